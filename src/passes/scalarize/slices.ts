// A FORALL that reads a few rows or columns of what it overwrites copies those, and then stores in place:
//     FORALL (I = 1:N, J = 1:N) D(I,J) = D(I,K) + D(K,J)   =>   COLUMN = D(1:N,K);  ROW = D(K,1:N);  FORALL ... COLUMN(I) + ROW(J)
// It assumes nothing: the caller asks `Conflicts` again about what is left. A mask, or an empty range, may keep a subscript
// from being used, so only what lies within the array is copied.
import { boundOf } from "../../ir/bounds";
import { declarationOf, elemental, index, int, isMapped } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Designator, Expr, Index, Subscript } from "../../ir/expressions";
import { isNumeric } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";
import type { Conflicts } from "../../analysis/conflicts";
import { extremesOf, type Range } from "../../analysis/dependence";
import { mayFault } from "../../analysis/evaluation";
import { isShapeInquiry, isSurelyPositive, keyOf, linear, minus, plus, toExpr } from "../../analysis/linear";
import { allOf, safetyTests } from "../../analysis/preconditions";
import { identityOf } from "../../analysis/reduction-operators";
import { mentions } from "../../analysis/scalars";
import { axisFormats } from "../../analysis/static-mapping";
import { Emitter, list, runtime } from "../emitter";
import { designatorElements, elementwise, loopOver } from "./elements";

interface Span {
  kind: "triplet";
  lower: Expr;
  upper: Expr;
}

const isSpan = (subscript: Subscript): subscript is Span => subscript.kind === "triplet";

function nameFor(array: string, subscripts: Subscript[]): string {
  if (!subscripts.some(isSpan)) return `${array}Value`;
  return array + (subscripts.length > 2 ? "Slice" : isSpan(subscripts[0]) ? "Column" : "Row");
}

export class Slices {
  /** What makes the copies. */
  readonly setUp: Emitter;
  private readonly copies = new Map<string, Designator>();

  constructor(
    private readonly target: Index,
    private readonly indices: readonly Range[],
    private readonly conflicts: Conflicts,
    out: Emitter,
  ) {
    this.setUp = new Emitter(out.location);
  }

  /** Whether copies can be made of parts of this target. */
  static suit(target: Designator, inIteration: boolean): target is Index {
    if (target.kind !== "index" || !isNumeric(target.type) || (inIteration && isMapped(target.base))) return false;
    const { shape, dimensions } = declarationOf(target.base)!;
    // Legacy code writes X(1) for X(*).
    const isOpenEnded = shape === "assumedSize" || presentValueOf(dimensions.at(-1)!.upper) === 1;
    const { base } = target;
    // With an array of records, G%U(K) is an element of each.
    return !isOpenEnded && (base.kind === "variable" || (base.base.kind === "variable" && base.base.rank === 0));
  }

  /** `expr`, reading copies where it can. A function or an inquiry may need the array itself. */
  readIn = (expr: Expr): Expr => {
    const isOpaque =
      expr.kind === "call" ||
      expr.kind === "arrayConstructor" ||
      (expr.kind === "intrinsic" && (expr.category === "inquiry" || expr.category === "impure"));
    if (isOpaque) return expr;
    const inner = mapOperands(expr, this.readIn);
    if (inner.kind !== "index" || keyOf(inner.base) !== keyOf(this.target.base)) return inner;
    if (!this.conflicts.acrossIndices(expr, true)) return inner;
    const subscripts = inner.subscripts.map((subscript, axis) => this.hullOf(subscript, axis));
    if (subscripts.filter(isSpan).length >= Math.min(this.indices.length + this.target.rank, subscripts.length))
      return inner;
    const slice = index(inner.base, subscripts);
    if (!this.copies.has(keyOf(slice))) this.copies.set(keyOf(slice), this.copy(slice));
    const copy = this.copies.get(keyOf(slice))!;
    const kept = inner.subscripts.filter((_, axis) => isSpan(subscripts[axis]));
    return kept.length > 0 ? index(copy, kept) : copy;
  };

  /** Whether it can be evaluated before the FORALL, whatever its ranges and masks. */
  private isKnownEarly(expr: Expr): boolean {
    const isPlain = (part: Expr): boolean =>
      isShapeInquiry(part) ||
      (part.rank === 0 && part.kind !== "index" && part.kind !== "call" && operands(part).every(isPlain));
    return isPlain(expr) && !mayFault(expr) && !this.indices.some(({ variable }) => mentions(expr, variable));
  }

  /** The subscript if it stays the same, or else a range that holds all its values. */
  private hullOf(subscript: Subscript, axis: number): Expr | Span {
    if (subscript.kind !== "triplet" && this.isKnownEarly(subscript)) return subscript;
    const [lower, upper] = (["lower", "upper"] as const).map((which, k) => {
      const whole = boundOf(this.target.base, axis, which);
      const end = subscript.kind !== "triplet" ? subscript : subscript.stride ? undefined : subscript[which];
      const extreme = end?.rank === 0 && toExpr(extremesOf({ form: linear(end), ranges: this.indices })[k]);
      return extreme && this.isKnownEarly(extreme) ? extreme : whole;
    });
    return { kind: "triplet", lower, upper };
  }

  private copy(slice: Index): Designator {
    const { setUp } = this;
    const { base, subscripts, type, rank } = slice;
    const name = nameFor(declarationOf(base)!.name, subscripts);
    const bounds = subscripts.filter(isSpan).map(({ lower, upper }) => ({ lower, upper }));
    if (isMapped(slice)) {
      const args = subscripts.map((subscript) =>
        isSpan(subscript) ? list([subscript.lower, subscript.upper]) : subscript,
      );
      const copy = setUp.bind(name, {
        ...runtime("copyOfSection", [base, ...(args as Expr[])], type, rank),
        distributed: true,
      });
      copy.variable.dimensions = bounds;
      copy.variable.mapping!.formats = axisFormats(slice);
      return copy;
    }
    const tests = safetyTests(slice);
    if (rank === 0 && tests.length === 0) return setUp.bind(name, slice);
    const copy = setUp.bind(name, rank > 0 ? { kind: "newArray", type, rank, bounds } : identityOf("or", type));
    const filling = setUp.nested((into) => this.fill(copy, slice, into));
    if (tests.length > 0) setUp.when(allOf(tests), filling);
    else setUp.add(...filling);
    return copy;
  }

  private fill(copy: Designator, { base, subscripts, rank }: Index, out: Emitter): void {
    if (rank === 0) return out.assign(copy, index(base, subscripts));
    const isAtMost = (low: Expr, high: Expr): boolean => isSurelyPositive(plus(minus(high, low), int(1)));
    const inside = subscripts.map((subscript, axis): Subscript => {
      if (!isSpan(subscript)) return subscript;
      const [first, last] = [boundOf(base, axis, "lower"), boundOf(base, axis, "upper")];
      const { lower, upper } = subscript;
      return {
        kind: "triplet",
        lower: isAtMost(first, lower) ? lower : elemental("max", lower, first),
        upper: isAtMost(upper, last) ? upper : elemental("min", upper, last),
      };
    });
    const [to, from] = [index(copy, inside.filter(isSpan)), index(base, inside)].map((part) =>
      designatorElements(part, () => {
        throw new Error("a slice has a vector subscript");
      }),
    );
    loopOver(to.axes, out, elementwise(out), (positions, body) =>
      body.assign(to.at(positions, body) as Designator, from.at(positions, body)),
    );
  }
}
