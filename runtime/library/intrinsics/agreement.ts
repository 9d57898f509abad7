// In global code, one processor's view of the host is taken, so that processors never branch differently.
import type { Complex } from "../../fortran/complex";
import { CHARACTER, COMPLEX16, REAL8 } from "../../fortran/elements";
import { broadcastValue } from "../../parallel/collectives";
import { inStep, leader } from "../../parallel/machine";

export const agreed = (value: number): number => (inStep() ? broadcastValue(REAL8, leader(), value) : value);

/** Two numbers in one message. */
export const agreedPair = (pair: Complex): Complex => (inStep() ? broadcastValue(COMPLEX16, leader(), pair) : pair);

export const agreedText = (text: string): string =>
  inStep() ? broadcastValue(CHARACTER(agreed(text.length)), leader(), text) : text;
