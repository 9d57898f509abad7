// The caller's side of a library: its processors, and the calls that wait for them.
import { coreCount } from "../node/cores";
import { Crew } from "../node/crew";
import { parseFlags } from "../node/flags";
import { conclude, type Report } from "../../parallel/ending";
import { processorCount } from "../../parallel/program";
import { type Call, checked, dataOf, type Reply, type Request } from "./arguments";
import { HpfError } from "./error";
import { type Home, homeOf } from "./unpack";
import type { CallOptions, Library, LibraryBuild, LibraryOptions } from ".";
import type { Argument, FortranType, Shaped, TypedArray } from "../../fortran/signatures";

const bytesOf = (data: TypedArray): Uint8Array => new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

/** Rejects as soon as the signal is aborted. */
function abortable<T>(pending: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    signal.addEventListener("abort", abort);
    void pending.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    if (signal.aborted) abort();
  });
}

export class Session implements Library {
  private crew?: Crew;
  private home?: Home;
  private options: LibraryOptions = {};
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly build: LibraryBuild) {}

  open(options: LibraryOptions = {}): Promise<void> {
    return this.inTurn(async () => {
      if (this.crew) throw new Error("the library is open already; close it first");
      await this.start(options);
      this.options = options;
    }, options.signal);
  }

  call<Result>(procedure: string, args: Argument[], result?: FortranType, options?: CallOptions): Promise<Result> {
    const { signal, onOutput } = options ?? {};
    return this.inTurn(async () => {
      const request: Request = { procedure, args: checked(procedure, args), result };
      const crew = this.crew ?? (await this.start({ ...this.options, signal }));
      const reply = (await this.perform(crew, request, { signal, onOutput: onOutput ?? this.options.onOutput }))[0]
        .value as Reply;
      const scalars: [string, unknown][] = [];
      args.forEach((argument, position) => {
        const value = reply.defined[position];
        if (value === undefined) return;
        if (argument.rank) bytesOf(dataOf(argument)).set(bytesOf((value as Shaped<TypedArray>).data));
        else scalars.push([argument.name, value]);
      });
      const value = result?.rank === 1 ? (reply.result as Shaped<TypedArray>).data : reply.result;
      if (args.every(({ rank, intent }) => rank || intent === "in")) return value as Result;
      return Object.fromEntries(result ? [[procedure, value], ...scalars] : scalars) as Result;
    }, signal);
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const { crew } = this;
      if (!crew) return;
      await this.perform(crew, undefined, { onOutput: this.options.onOutput });
      await this.dismiss(crew);
    });
  }

  /** Calls run one at a time, in the order in which they were made. */
  private inTurn<T>(action: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const result = this.queue.then(() => (signal?.throwIfAborted(), action()));
    this.queue = result.catch(() => {});
    return abortable(result, signal);
  }

  private async start({ processors, wasm = true, signal }: LibraryOptions): Promise<Crew> {
    const { defaultProcessors, convert } = this.build;
    const cores = coreCount();
    const size = processorCount(processors, "'processors'", defaultProcessors, cores);
    const { url } = (this.home ??= await homeOf(this.build));
    const crew = new Crew({ url, size, cores, ownsProcess: false, flags: { ...parseFlags([], convert), wasm } });
    await this.finished(crew, abortable(crew.reports, signal));
    return (this.crew = crew);
  }

  /** What `onOutput` throws ends the call. */
  private perform(crew: Crew, request: Request | undefined, { signal, onOutput }: CallOptions): Promise<Report[]> {
    const pending = new Promise<Report[]>((resolve, reject) => {
      crew.onOutput = (text, stream) => {
        try {
          onOutput?.(text, stream);
        } catch (error) {
          reject(error as Error);
        }
      };
      crew.call({ request, capturesOutput: onOutput !== undefined } satisfies Call).then(resolve, reject);
    });
    return this.finished(crew, abortable(pending, signal));
  }

  /** Idle processors do not keep the caller's process alive. */
  private async finished(crew: Crew, pending: Promise<Report[]>): Promise<Report[]> {
    crew.hold(true);
    try {
      const reports = await pending;
      const { kind, status, message } = conclude(reports);
      if (kind !== "finished") throw new HpfError(message || "STOP", kind === "stopped" ? "stop" : "fault", status);
      crew.hold(false);
      return reports;
    } catch (error) {
      await this.dismiss(crew);
      throw error;
    }
  }

  private async dismiss(crew: Crew): Promise<void> {
    this.crew = crew.onOutput = undefined;
    await crew.dismiss();
    this.home?.release?.();
    this.home = undefined;
  }
}
