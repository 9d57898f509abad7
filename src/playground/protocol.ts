// What the page and the compiler's worker tell one another.
import type { Place } from "../../runtime/parallel/places";
import type { PlainDiagnostic } from "../base/plain-diagnostic";
import type { TypeScriptModule } from "../explain/listing";
import type { MappedArray } from "../explain/mappings";
import type { Note } from "../explain/report";
import type { Project } from "./project";

export interface Translation {
  modules: TypeScriptModule[];
  arrays: MappedArray[];
  notes: Note[];
}

/** What the page shows as one types. */
export interface View {
  diagnostics: PlainDiagnostic[];
  /** Absent after an error. */
  translation?: Translation;
}

export interface Runnable {
  /** The scripts and their source maps, by path. */
  files: Map<string, string>;
  /** What the numbers in the scripts' line marks stand for, from 1 on. */
  places: Place[];
}

export interface Build {
  /** The diagnostics as the command prints them. */
  report: string;
  /** Absent after an error. */
  program?: Runnable;
}

export interface Answers {
  view: View;
  build: Build;
}

/** The worker takes one at a time. */
export interface Question {
  goal: keyof Answers;
  project: Project;
}

/** The part of loading that is the download. */
export const DOWNLOADED = 0.9;

/** `loaded` is a fraction, and is 1 once the compiler is ready. */
export type Reply = { loaded: number } | { answer: Answers[keyof Answers] } | { failure: string };
