// Legacy code passes one actual twice, or a COMMON variable to a procedure that defines it. The standard forbids both.
import { rootOf } from "../ir/build";
import { isSaved } from "../ir/lifetimes";
import type { Expr } from "../ir/expressions";
import type { Program, Variable } from "../ir/program";
import { CallGraph } from "../ir/call-graph";
import type { Effects } from "./effects";
import { keyOf } from "./linear";

/** The scalar dummies whose actual their procedure may change under another name. */
export function aliasedDummies(program: Program, effects: Effects): Set<Variable> {
  const aliased = new Set<Variable>();
  for (const { callee, args } of new CallGraph(program).sites) {
    const summary = effects.summary(callee);
    args.forEach((arg, position) => {
      const [root, dummy] = [arg && rootOf(arg), callee.procedure?.dummies[position]];
      if (!root || !dummy || !summary || arg!.rank > 0 || dummy.dimensions.length > 0 || dummy.intent === "in") return;
      const isChangedAs = (other: Expr | undefined, k: number): boolean =>
        k !== position &&
        other !== undefined &&
        rootOf(other) === root &&
        (other.rank > 0 || keyOf(other) === keyOf(arg!)) &&
        effects.definesArgument(callee, k);
      const isChangedDirectly =
        (isSaved(root) || callee.procedure!.host === root.owner) && summary.defines.overlaps(root);
      if (isChangedDirectly || args.some(isChangedAs)) aliased.add(dummy);
    });
  }
  return aliased;
}
