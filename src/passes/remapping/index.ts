// Spares remappings, by directive or at calls, the values that are dead or that have made the same move before.
import type { Procedure } from "../../ir/program";
import { someStatement } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import type { ElementLiveness } from "../../analysis/element-liveness";
import { findDeadValues } from "./dead-values";
import { keepCopies } from "./kept-copies";
import { isRemappedOnEntry, Moves } from "./moves";

const remaps = ({ dummies, body }: Procedure): boolean =>
  dummies.some(isRemappedOnEntry) || someStatement(body, ({ kind }) => kind === "remap");

export function lightenRemappings(
  procedures: Procedure[],
  effects: Effects,
  liveness: ElementLiveness,
  isOn: (name: string) => boolean,
): void {
  if (!procedures.some(remaps)) return;
  if (isOn("dead-values")) findDeadValues(procedures, new Moves(procedures, effects), liveness);
  if (!isOn("kept-copies")) return;
  const moves = new Moves(procedures, effects);
  for (const procedure of procedures) keepCopies(procedure, moves, effects);
}
