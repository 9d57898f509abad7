// Modules that import each other run in an order that depends on which is loaded first. That is wrong where one needs
// another while it loads, for a class or a template. Then each also imports the one before it, and the last is loaded first.

/** Modules go by their places in the program's list. */
export interface Needs {
  /** All that it imports. */
  imports: number[];
  /** Those that its declarations use. */
  atLoad: number[];
}

/** The first module of the chain, if one is needed and would help. */
export function chainStart(modules: Needs[]): number | undefined {
  const start = modules.findIndex(({ imports }, k) => imports.some((other) => other > k));
  const isNeeded = start >= 0 && modules.some(({ atLoad }) => atLoad.some((other) => other >= start));
  return isNeeded && modules.every(({ atLoad }, k) => atLoad.every((other) => other < k)) ? start : undefined;
}
