// An array assignment that reads what it overwrites can store in place, if the operands at fault are copied first:
//     A = A - SPREAD(A(:,K), 2, N)   =>   COLUMN = A(:,K);  A = A - SPREAD(COLUMN, 2, N)
//     P(2:N) = Q(1:N-1)              =>   Q1 = Q(1:N-1), which is copied only if the run finds that P and Q overlap;  P(2:N) = Q1
// `Conflicts` says which operands are at fault. The first pays since the source of a SPREAD is the smaller array.
import { declarationOf, index, isDesignator, isMapped } from "../../ir/build";
import { isElementwise } from "../../ir/elemental";
import type { Designator, Expr } from "../../ir/expressions";
import { isNumeric } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";
import type { Conflicts } from "../../analysis/conflicts";
import { keyOf } from "../../analysis/linear";
import { axisFormats } from "../../analysis/static-mapping";
import { runtime } from "../emitter";
import { type ExpressionLowering, isScattered } from "./expressions";

const wholeOf = (part: Designator): Designator => (part.kind === "index" ? part.base : part);

/** Whether the runtime can tell what it overlaps. */
const isTestable = (part: Designator): boolean => isMapped(part) && isNumeric(part.type) && !isScattered(part);

export class OperandCopies {
  private readonly sources = new Set<Expr>();
  /** The references that may be the target under another name, by their whole array. */
  private readonly suspects = new Map<string, Designator[]>();

  constructor(
    private readonly target: Designator,
    private readonly conflicts: Conflicts,
    private readonly lowering: ExpressionLowering,
    private readonly allows: { copies: boolean; tests: boolean },
  ) {}

  /** A value that is safe to store in place; undefined if there is none to be had so. */
  safeValue(value: Expr): Expr | undefined {
    if (!this.findFaults(value, true)) return undefined;
    const groups = [...this.suspects.values()];
    // To copy the whole array for several parts of it pays only if they are not thin.
    if (groups.some((parts) => parts.length > 1 && parts.some((part) => part.rank < wholeOf(part).rank)))
      return undefined;
    const copies = new Map<Expr, Expr>([...this.sources].map((source) => [source, this.lowering.stored(source)]));
    for (const parts of groups) {
      const settled = parts.map((part) => this.lowering.settle(part));
      const safe = this.unaliased(parts.length > 1 ? wholeOf(settled[0]) : settled[0]);
      settled.forEach((part, k) =>
        copies.set(parts[k], parts.length > 1 && part.kind === "index" ? index(safe, part.subscripts) : safe),
      );
    }
    // What has been evaluated already is known by its identity.
    const replaced = (expr: Expr): Expr => {
      const parts = new Map(copies.has(expr) ? [] : operands(expr).map((part) => [part, replaced(part)]));
      const isChanged = [...parts].some(([part, other]) => part !== other);
      return copies.get(expr) ?? (isChanged ? mapOperands(expr, (part) => parts.get(part)!) : expr);
    };
    return replaced(value);
  }

  /** False if there is one that no copy mends. */
  private findFaults(expr: Expr, inStep: boolean): boolean {
    if (!this.conflicts.acrossElements(this.lowering.withResults(expr), inStep)) return true;
    if (isDesignator(expr)) {
      const key = keyOf(wholeOf(expr));
      this.suspects.set(key, [...(this.suspects.get(key) ?? []), expr]);
      return this.allows.tests && key !== keyOf(wholeOf(this.target)) && [expr, this.target].every(isTestable);
    }
    if (expr.kind === "intrinsic" && expr.name === "spread") {
      this.sources.add(expr.args[0]!);
      return this.allows.copies && isNumeric(expr.type);
    }
    const isShift = expr.kind === "intrinsic" && (expr.name === "cshift" || expr.name === "eoshift");
    const isPlain = isShift || (isElementwise(expr) && expr.kind !== "call");
    return isPlain && operands(expr).every((operand) => this.findFaults(operand, inStep && !isShift));
  }

  private unaliased(operand: Designator): Designator {
    const { lowering } = this;
    const call = runtime("unaliased", [operand, lowering.settle(this.target)], operand.type, operand.rank);
    const safe = lowering.out.bind(declarationOf(wholeOf(operand))!.name, { ...call, distributed: true });
    safe.variable.mapping!.formats = axisFormats(operand);
    if (operand.kind === "index") safe.variable.startsAtOne = safe.variable.dimensions.map(() => true);
    return safe;
  }
}
