// The page's side of the compiler's worker.
import type { Project } from "../project";
import { type Answers, DOWNLOADED, type Reply } from "../protocol";
import { ASSETS } from "../site";

/** How long a translation may go on once it is out of date. */
const PATIENCE_MILLISECONDS = 10_000;

export class Compiler {
  private worker?: Worker;
  private isLoaded = false;
  private queue: Promise<unknown> = Promise.resolve();
  private current?: { resolve(answer: unknown): void; reject(error: Error): void };
  private patience?: ReturnType<typeof setTimeout>;

  constructor(private readonly onProgress: (loaded: number) => void) {}

  /** Undefined if the question is out of date by the time that its turn, or its answer, comes. */
  ask<Goal extends keyof Answers>(
    goal: Goal,
    project: Project,
    outdated: AbortSignal,
  ): Promise<Answers[Goal] | undefined> {
    const asking = async (): Promise<Answers[Goal] | undefined> => {
      if (outdated.aborted) return undefined;
      const giveUp = (): void => {
        if (this.isLoaded) this.patience = setTimeout(() => this.dismiss(), PATIENCE_MILLISECONDS);
      };
      outdated.addEventListener("abort", giveUp);
      try {
        const answer = await new Promise((resolve, reject) => {
          this.current = { resolve, reject };
          (this.worker ??= this.start()).postMessage({ goal, project });
        });
        return outdated.aborted ? undefined : (answer as Answers[Goal]);
      } finally {
        outdated.removeEventListener("abort", giveUp);
        clearTimeout(this.patience);
      }
    };
    const answer = this.queue.then(asking);
    this.queue = answer.catch(() => {});
    return answer;
  }

  private start(): Worker {
    const worker = new Worker(`${ASSETS}compiler/worker.js`, { type: "module", name: "compiler" });
    worker.onerror = ({ message }) => this.dismiss(message ?? "its files did not load");
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("answer" in data) this.current?.resolve(data.answer);
      else if ("failure" in data) this.dismiss(data.failure);
      else {
        this.isLoaded = data.loaded >= DOWNLOADED;
        this.onProgress(data.loaded);
      }
    };
    return worker;
  }

  /** The next question starts a new worker. */
  private dismiss(failure?: string): void {
    this.worker?.terminate();
    [this.worker, this.isLoaded] = [undefined, false];
    if (failure === undefined) this.current?.resolve(undefined);
    else this.current?.reject(new Error(`The compiler failed: ${failure}`));
  }
}
