// Tells a host when nests have run so often that the engine is about to optimise the code that plans and starts them.

/** By then a loop in TypeScript that takes much of each step has been optimised. */
const HOT_RUNS = 500;

let runs = 0;
let listener: (() => void) | undefined;

export function whenNestsAreHot(action: () => void): void {
  listener = action;
}

export function countRun(): void {
  if (runs < HOT_RUNS && ++runs === HOT_RUNS) listener?.();
}
