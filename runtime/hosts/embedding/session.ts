// The caller's side of a library: its processors, and the calls that wait for them.
import { coreCount } from "../node/cores";
import { Crew } from "../node/crew";
import { parseFlags } from "../node/flags";
import { conclude, type Report } from "../../parallel/ending";
import { processorCount } from "../../parallel/program";
import { checked, dataOf, type Reply, type Request } from "./arguments";
import { HpfError } from "./error";
import type { Library, LibraryBuild, LibraryOptions } from ".";
import type { Argument } from "../../fortran/signatures";
import type { FortranType } from "../../fortran/signatures";
import type { Shaped } from "../../fortran/signatures";
import type { TypedArray } from "../../fortran/signatures";

const bytesOf = (data: TypedArray): Uint8Array => new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

export class Session implements Library {
  private crew?: Crew;
  private options: LibraryOptions = {};
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly build: LibraryBuild) {}

  open(options: LibraryOptions = {}): Promise<void> {
    return this.inTurn(async () => {
      if (this.crew) throw new Error("the library is open already; close it first");
      await this.start(options);
      this.options = options;
    });
  }

  call<Result>(procedure: string, args: Argument[], result?: FortranType): Promise<Result> {
    return this.inTurn(async () => {
      const request: Request = { procedure, args: checked(procedure, args), result };
      const crew = this.crew ?? (await this.start(this.options));
      const reply = (await this.finished(crew, crew.call(request)))[0].value as Reply;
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
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      const { crew } = this;
      if (!crew) return;
      await this.finished(crew, crew.call(null));
      this.crew = undefined;
      await crew.dismiss();
    });
  }

  /** Calls run one at a time, in the order in which they were made. */
  private inTurn<T>(action: () => Promise<T>): Promise<T> {
    const result = this.queue.then(action);
    this.queue = result.catch(() => {});
    return result;
  }

  private async start({ processors, wasm = true }: LibraryOptions): Promise<Crew> {
    const { url, defaultProcessors, convert } = this.build;
    const cores = coreCount();
    const size = processorCount(processors, "'processors'", defaultProcessors, cores);
    const crew = new Crew({ url, size, cores, ownsProcess: false, flags: { ...parseFlags([], convert), wasm } });
    await this.finished(crew, crew.reports);
    return (this.crew = crew);
  }

  /** Idle processors do not keep the caller's process alive. */
  private async finished(crew: Crew, pending: Promise<Report[]>): Promise<Report[]> {
    crew.hold(true);
    const reports = await pending;
    const { kind, status, message } = conclude(reports);
    if (kind === "finished") {
      crew.hold(false);
      return reports;
    }
    this.crew = undefined;
    await crew.dismiss();
    throw new HpfError(message || "STOP", kind === "stopped" ? "stop" : "fault", status);
  }
}
