// May two paths lead to the same memory? Translation gives a variable an `aliasGroup` where `analysis` cannot show that
// it stands alone; outlining and the WebAssembly back end ask only this file what the groups mean.
import type { Expr, Variable } from "./ir";
import { baseOf, rootOf } from "./paths";

/** The alias group of what may share memory with anything. */
export const UNKNOWN_ALIASES = {};

/** Whether data of another name may share its memory: it is a pointer, a target, or a dummy that is given one. */
export const hasAliases = ({ aliasGroup }: Pick<Variable, "aliasGroup">): boolean => aliasGroup !== undefined;

const followsPointer = (path: Expr | undefined): boolean =>
  path !== undefined && (path.kind === "unwrap" || followsPointer(baseOf(path)));

/** Whether a pointer may lead to the same data as the path. */
export const mayBeTarget = (path: Expr): boolean => hasAliases(rootOf(path)!) || followsPointer(path);

export const groupsMayOverlap = (a: object, b: object): boolean =>
  a === b || a === UNKNOWN_ALIASES || b === UNKNOWN_ALIASES;

/** The group of a path that starts from a variable outside all procedures. */
export function groupOfLasting(path: Expr): object {
  for (let step: Expr | undefined = path; step; step = baseOf(step))
    if (step.type.base === "record") return UNKNOWN_ALIASES;
  const root = rootOf(path)!;
  return root.aliasGroup ?? root;
}
