import type { Procedure } from "../ir/program";

/** An interface whose procedure is written in C or JavaScript, and is called somewhere. */
export interface ForeignProcedure {
  view: Procedure;
  /** Its name in its own language. */
  symbol: string;
  /** What the module FOREIGN_MODULE exports it as. */
  binding: string;
}

export const FOREIGN_MODULE = "./foreign/index.js";
