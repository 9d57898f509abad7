// One list of operands for two nests that have the same iterations. All is now fetched before the earlier one runs.
// Assumes: of an array that the earlier nest stores, the later reaches only what belongs to the same iterations, and so
// finds it in the same local array. It reaches that array under no other name (`mayMeet`).
import { int, rootOf } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import { goesByPosition, type NestOperand, splitLoopsOf } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import type { Do, Nest } from "../../ir/statements";
import { someExprIn } from "../../ir/walk";
import { formAt, NestFacts } from "../../analysis/accesses";
import type { ArrayNames } from "../../analysis/array-names";
import { extremesOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { toExpr } from "../../analysis/linear";
import {
  areEqual,
  areSameAxes,
  type Axes,
  coincide,
  homeAxes,
  liesAtHome,
  type Section,
  spans,
  spelledOut,
} from "../../analysis/nest-reaches";
import { staticMapping } from "../../analysis/static-mapping";
import { WIDEST_SHADOW } from "../partition/locality";

export type Operand = NestOperand<Expr, Variable>;
type Regular = Extract<Operand, { use: "read" | "update" }>;

/** Whether it is `array.local`. */
export const isOwnPart = ({ use, value }: Operand): boolean =>
  use === "plain" && value.kind === "runtime" && value.name === "local";

export const arrayOf = ({ value }: Operand): Variable =>
  rootOf(value.kind === "runtime" && value.receiver ? value.receiver : value)!;

/** Whether it is a section that is fetched in each run. */
export const isRegular = (operand: Operand): operand is Regular =>
  (operand.use === "update" || (operand.use === "read" && !operand.holder)) &&
  !operand.touched &&
  !operand.renumbering &&
  !operand.guard;

export const shortened = (axes: Axes, section: Section): Axes => (areSameAxes(axes, homeAxes(section)) ? [] : axes);

/** A short shift reaches the home's own section as well, for next to nothing. */
function withHome(operand: Regular): Regular {
  const { reach } = operand;
  if (operand.use !== "read" || !("shadows" in reach) || reach.wraps) return operand;
  const pairs = reach.shadows.map((pair) => pair.map((offset) => writtenValueOf(offset) ?? Infinity));
  if (pairs.flat().some((offset) => Math.abs(offset) > WIDEST_SHADOW)) return operand;
  const shadows = pairs.map(([low, high]) => [int(Math.min(low, 0)), int(Math.max(high, 0))]);
  return { ...operand, reach: { ...reach, shadows } };
}

export class OperandList {
  readonly all: Operand[];
  /** The earlier nest's name for each of the later's operands that it has too. */
  readonly renamed = new Map<Variable, Variable>();
  private readonly storedEarlier: Set<Variable>;

  /** `stored` has the names of the operands that either nest stores into. */
  constructor(
    private readonly earlier: Nest,
    private readonly later: Nest,
    private readonly stored: Set<Variable>,
    private readonly effects: Effects,
    private readonly names: ArrayNames,
  ) {
    this.all = earlier.operands.filter(({ use }) => use !== "outcome");
    this.storedEarlier = new Set(this.all.map(({ variable }) => variable).filter((name) => stored.has(name)));
  }

  /** False if this operand of the later nest must wait until the earlier has ended. */
  add(operand: Operand): boolean {
    const array = arrayOf(operand);
    const sources = this.all.filter(
      (own) => this.storedEarlier.has(own.variable) && this.names.mayMeet(arrayOf(own), array),
    );
    if (sources.length > 1) return false;
    const candidates = sources.length > 0 ? sources : this.all.slice(0, this.count);
    for (const own of candidates.filter((candidate) => arrayOf(candidate) === array)) {
      const both = this.unified(own, operand);
      if (!both) continue;
      this.all[this.all.indexOf(own)] = { ...both, variable: own.variable };
      this.renamed.set(operand.variable, own.variable);
      if (this.stored.has(operand.variable)) this.stored.add(own.variable);
      return true;
    }
    this.all.push(operand);
    return sources.length === 0;
  }

  /** Whether the later nest is given something that the earlier has stored. */
  get handsOn(): boolean {
    return [...this.renamed.values()].some((name) => this.storedEarlier.has(name));
  }

  private get count(): number {
    return this.earlier.operands.filter(({ use }) => use !== "outcome").length;
  }

  /** Whether the body is sure to get the array's own memory, as it is stored. */
  private isInPlace(operand: Operand): boolean {
    if (isOwnPart(operand)) return !operand.guard;
    if (!isRegular(operand) || operand.use !== "read") return false;
    const array = arrayOf(operand);
    return (
      this.stored.has(operand.variable) ||
      (staticMapping(array).axes.every(({ format }) => format !== "scattered") &&
        !splitLoopsOf(this.earlier).some(({ byPosition }) => byPosition) &&
        liesAtHome(array, this.reachOf(operand), this.earlier))
    );
  }

  private reachOf(operand: Regular): Axes {
    return spelledOut(operand.reach, arrayOf(operand), this.earlier.section);
  }

  private storesOf(operand: Regular): Axes | undefined {
    if (!this.stored.has(operand.variable)) return undefined;
    const reach = operand.use === "update" && operand.stores ? { axes: operand.stores } : operand.reach;
    return spelledOut(reach, arrayOf(operand), this.earlier.section);
  }

  private unified(first: Operand, second: Operand): Operand | undefined {
    if (isOwnPart(first) || isOwnPart(second))
      return this.isInPlace(first) && this.isInPlace(second) ? [first, second].find(isOwnPart) : undefined;
    if (!isRegular(first) || !isRegular(second)) return undefined;
    return this.joined(first, second) ?? this.joined(withHome(first), withHome(second));
  }

  /** One operand for both, if what one reaches holds what the other does. */
  private joined(first: Regular, second: Regular): Operand | undefined {
    const [mine, theirs] = [first, second].map((operand) => this.reachOf(operand));
    const [myStores, theirStores] = [first, second].map((operand) => this.storesOf(operand));
    if (this.storedEarlier.has(first.variable) && !this.keepsToIterations(myStores!, theirs)) return undefined;
    const within = (axes: Axes): Axes =>
      axes.map((own, axis) => own ?? (this.staysWithin(second, axis, mine) ? mine[axis] : undefined));
    const isWidest = this.holds(second, theirs, mine) && !this.holds(first, mine, theirs);
    if (!isWidest && !this.holds(first, mine, within(theirs))) return undefined;
    const [wider, reach] = isWidest ? [second, theirs] : [first, mine];
    const parts = [myStores, theirStores && (isWidest ? theirStores : within(theirStores))].filter((axes) => !!axes);
    if (parts.length === 0) return wider;
    const stores = parts.find((outer) => parts.every((inner) => inner.every((own, axis) => spans(outer[axis], own))));
    if (!stores || reach.some((own) => own?.period)) return undefined;
    const { section } = this.earlier;
    const { value, variable } = first;
    if (!areSameAxes(stores, reach))
      return { use: "update", value, variable, reach: wider.reach, stores: shortened(stores, section) };
    const sure = [first, second].find((own) => this.isInPlace(own) && areSameAxes(this.reachOf(own), reach));
    return sure?.use === "read" && this.stored.has(sure.variable)
      ? sure
      : { use: "update", value, variable, reach: { axes: shortened(reach, section) } };
  }

  /** Whether a local array for the `outer` reach, which is the operand's, also serves the `inner`. */
  private holds(operand: Regular, outer: Axes, inner: Axes): boolean {
    return outer.every((own, axis) => {
      const [mine, theirs] = [own?.period, inner[axis]?.period];
      // A subscript within the array does not wrap round at its ends.
      const wrapsAlike = theirs
        ? theirs.every((end, k) => areEqual(end, mine?.[k]))
        : !mine || "shadows" in operand.reach;
      const isExact = !goesByPosition(this.earlier, operand.reach, axis) || coincide(own, inner[axis]);
      return wrapsAlike && isExact && spans(own, inner[axis]);
    });
  }

  /** Whether no element that is reached can be stored by another processor's iterations. */
  private keepsToIterations(stores: Axes, reach: Axes): boolean {
    return this.earlier.section.every(
      (subscript, homeAxis) =>
        !subscript ||
        "index" in subscript ||
        stores.some((own, axis) => own?.along?.dim === homeAxis + 1 && !own.high && coincide(own, reach[axis])),
    );
  }

  /** For an axis that the later nest asks for whole because that costs nothing: whether less would do. */
  private staysWithin({ variable }: Operand, axis: number, reach: Axes): boolean {
    const range = reach[axis];
    if (!range || range.along) return false;
    const users = this.later.body.filter((s) =>
      someExprIn([s], (expr) => expr.kind === "variable" && expr.variable === variable),
    );
    const { defines } = this.effects.of(this.later.body);
    const isWithin = (loop: Do): boolean =>
      new NestFacts(loop, this.effects).accessesOf(variable).every((access) => {
        const form = formAt(access, axis);
        const [low, high] = form ? extremesOf({ form, ranges: access.loops }).map(toExpr) : [];
        return form && spans(range, { low, high });
      });
    const ends = [range.low, range.high ?? range.low];
    const { uses } = this.effects.of(ends.map((value) => ({ kind: "evaluate", location: variable.location, value })));
    return !defines.overlapsAny(uses) && users.every((s) => s.kind === "do" && isWithin(s));
  }
}
