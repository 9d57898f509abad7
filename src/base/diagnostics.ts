import leven from "leven";
import { type Message, messages } from "./catalogue";
import type { PlainDiagnostic, PlainMessage } from "./plain-diagnostic";

/** A file as it was read, for showing source lines. */
export interface SourceFile {
  /** As the user named it, or as an INCLUDE resolved it. */
  path: string;
  /** Decoded for display, without line ends. */
  lines: string[];
}

/** Lines and columns count from 1. */
export interface Location {
  file: SourceFile;
  line: number;
  column: number;
}

/** A second place that bears on a diagnostic, such as the other side of a conflict. */
export interface Note {
  location: Location;
  message: string;
}

export interface Diagnostic {
  severity: "error" | "warning";
  /** Names the entry of the catalogue. */
  code: string;
  /** Absent when the fault lies with no line, such as a missing file. */
  location?: Location;
  message: string;
  notes: Note[];
  /** Warnings of one group are shown once, with a count. */
  group?: string;
  /** The text was understood, and only `--strict` objects to it. */
  isExtension?: boolean;
}

function plainMessage({ location, message }: Note | Diagnostic): PlainMessage {
  return location ? { file: location.file.path, line: location.line, column: location.column, message } : { message };
}

export function plainDiagnostic(diagnostic: Diagnostic): PlainDiagnostic {
  const { severity, code, notes } = diagnostic;
  return { severity, code, ...plainMessage(diagnostic), notes: notes.map(plainMessage) };
}

/** The end of a message about a misspelt name: "; did you mean 'x'?", or nothing if no known name is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const sorted = (word: string): string => [...word].sort().join("");
  let [best, least] = ["", Math.min(Math.floor(name.length / 3), 3) + 1];
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const edits = leven(name, candidate);
    // Two letters that changed places are one slip.
    const distance = edits === 2 && sorted(name) === sorted(candidate) ? 1 : edits;
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best && `; did you mean '${best}'?`;
}

const blamed = new WeakMap<object, Location>();

/** Runs `action`. Should the compiler itself fail in it, the report names the innermost such place. */
export function workingAt<T>(location: Location | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (location && error instanceof Object && !blamed.has(error)) blamed.set(error, location);
    throw error;
  }
}

export const isStackOverflow = (error: unknown): boolean =>
  /^Maximum call stack size/.test((error as Error | undefined)?.message ?? "");

/** Abandons one statement or declaration; whoever catches it reports it and goes on. */
export class CompileError extends Error {
  constructor(
    readonly location: Location | undefined,
    readonly reason: Message,
    readonly notes: Note[] = [],
  ) {
    super(reason.text);
  }
}

export class Diagnostics {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  hasErrors = false;

  constructor(readonly strict = false) {}

  error(location: Location | undefined, message: Message, notes: Note[] = []): void {
    this.add(message, { severity: "error", location, notes });
  }

  warning(location: Location | undefined, message: Message, group?: string): void {
    this.add(message, { severity: "warning", location, notes: [], group });
  }

  /** A form outside the standard with one clear meaning: a warning, or an error under `--strict`. */
  extension(location: Location, message: Message, group: string): void {
    this.add(message, { severity: this.strict ? "error" : "warning", location, notes: [], group, isExtension: true });
  }

  /** An extension too common to warn about, such as `REAL*8`: only `--strict` mentions it. */
  nonstandard(location: Location, message: Message): void {
    if (this.strict) this.extension(location, message, message.text);
  }

  /** Runs `action`; a CompileError is reported and gives undefined. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      this.error(error.location, error.reason, error.notes);
      return undefined;
    }
  }

  /** File by file, in the order in which the files first come up. */
  inSourceOrder(): Diagnostic[] {
    const paths = [...new Set(this.all.map(({ location }) => location?.file.path))];
    const rank = ({ location }: Diagnostic): number => paths.indexOf(location?.file.path);
    return this.all.toSorted((a, b) => rank(a) - rank(b) || (a.location?.line ?? 0) - (b.location?.line ?? 0));
  }

  /** Reports whatever ended a translation: the program's fault, the system's, or ours. */
  failure(error: unknown): void {
    const { message = String(error), stack, syscall } = error as NodeJS.ErrnoException;
    const location = blamed.get(error as object);
    if (error instanceof CompileError) this.error(error.location, error.reason, error.notes);
    else if (syscall) this.error(undefined, messages.systemError(message));
    else if (isStackOverflow(error)) this.error(location, messages.programTooDeep());
    else
      this.error(
        location,
        messages.internalError(globalThis.process?.env.HPF2TS_TRACE ? stack : message.split("\n")[0]),
      );
  }

  private add({ code, text: message }: Message, details: Omit<Diagnostic, "code" | "message">): void {
    // An include file is read once for each unit that names it.
    const { location, severity } = details;
    const key = `${location?.file.path}:${location?.line}:${location?.column}:${message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.all.push({ ...details, code, message });
    this.hasErrors ||= severity === "error";
  }
}
