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
  /** Absent when the fault lies with no line, such as a missing file. */
  location?: Location;
  message: string;
  notes: Note[];
  /** Warnings of one group are shown once, with a count. */
  group?: string;
}

/** Abandons one statement or declaration; whoever catches it reports it and goes on. */
export class CompileError extends Error {
  constructor(
    readonly location: Location | undefined,
    message: string,
    readonly notes: Note[] = [],
  ) {
    super(message);
  }
}

export class Diagnostics {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  constructor(readonly strict = false) {}

  get hasErrors(): boolean {
    return this.all.some((diagnostic) => diagnostic.severity === "error");
  }

  error(location: Location | undefined, message: string, notes: Note[] = []): void {
    this.add({ severity: "error", location, message, notes });
  }

  warning(location: Location | undefined, message: string, group?: string): void {
    this.add({ severity: "warning", location, message, notes: [], group });
  }

  /** A form outside the standard with one clear meaning: a warning, or an error under `--strict`. */
  extension(location: Location, message: string, group: string): void {
    this.add({ severity: this.strict ? "error" : "warning", location, message, notes: [], group });
  }

  /** An extension too common to warn about, such as `REAL*8`: only `--strict` mentions it. */
  nonstandard(location: Location, message: string): void {
    if (this.strict) this.error(location, message);
  }

  /** Runs `action`; a CompileError is reported and gives undefined. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      this.error(error.location, error.message, error.notes);
      return undefined;
    }
  }

  private add(diagnostic: Diagnostic): void {
    // An include file is read once for each unit that names it.
    const { location, message } = diagnostic;
    const key = `${location?.file.path}:${location?.line}:${location?.column}:${message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.all.push(diagnostic);
  }
}
