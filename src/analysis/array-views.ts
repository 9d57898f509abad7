// How a procedure sees one array of the program, and the integers of its callers: by their own names, or through dummies.
import { int, refer, rootOf } from "../ir/build";
import type { CallSite } from "../ir/call-graph";
import { presentValueOf } from "../ir/constants";
import type { Expr, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import { INTEGER, sameType } from "../ir/types";
import { mapOperands } from "../ir/walk";
import { isSameStorage, mayOverlap, storageOf, type VariableSet } from "./aliasing";
import type { Box } from "./boxes";
import { liesAt } from "./dependence";
import { currentBound } from "./dummy-extents";
import type { Effects } from "./effects";
import { isInvariantUnder } from "./evaluation";
import { combine, constant, isShapeInquiry, type Linear, linear, toExpr } from "./linear";

/** A variable that names elements of the array. */
interface View {
  /** By axis of the array: the variable's axis that runs along it, if any, and what to add to that subscript. */
  axes: { axis?: number; offset: Linear }[];
  /** The variable's own. */
  bounds: Box;
}

/** The elements that a reference may name. `isExact`: it names all of them. */
export interface Part {
  box: Box;
  isExact: boolean;
}

const spanOf = ([low, high]: Box[number]): Linear => combine(high, low, -1);

export class ArrayViews {
  /** Those of the callers too, which an internal procedure may name. */
  private readonly dummies: Map<Variable, View>;
  private readonly values: Map<Variable, Expr>;
  private knownBounds?: Box;

  constructor(
    readonly array: Variable,
    private readonly effects: Effects,
    private readonly caller?: ArrayViews,
    /** One name for each member of COMMON, so that the subscripts of different units can be compared. */
    private readonly members = new Map<object, Variable>(),
  ) {
    this.dummies = new Map(caller?.dummies);
    this.values = new Map(caller?.values);
  }

  /** Of the whole array. */
  get bounds(): Box {
    return (this.knownBounds ??= this.caller?.bounds ?? this.declaredBounds(this.array, (e) => this.renamed(e)));
  }

  mayName(variable: Variable): boolean {
    return this.dummies.has(variable) || mayOverlap(variable, this.array);
  }

  isNamedIn(variables: VariableSet): boolean {
    return variables.overlaps(this.array) || variables.overlapsAny(this.dummies.keys());
  }

  /** In the terms of the outermost caller. */
  translated = (expr: Expr): Expr => {
    if (expr.kind === "variable") return this.values.get(expr.variable) ?? this.renamed(expr);
    if (expr.kind !== "intrinsic" || !isShapeInquiry(expr)) return mapOperands(expr, this.translated);
    const ends = this.viewOf(rootOf(expr.args[0]!)!)?.bounds;
    const own = ends?.[(presentValueOf(expr.args[1]) ?? (ends.length === 1 ? 1 : 0)) - 1];
    if (!own || !sameType(expr.type, INTEGER)) return expr;
    const answer = { lbound: own[0], ubound: own[1], size: combine(spanOf(own), constant(1)) }[expr.name];
    return answer ? toExpr(answer) : expr;
  };

  /** For a whole variable that `mayName` the array, or an element or section of one. */
  partNamedBy(reference: Expr): Part {
    const view = this.viewOf(rootOf(reference)!);
    if (!view) return { box: this.bounds, isExact: false };
    const subscripts = subscriptsIn(reference);
    const isPlain = (subscript: Subscript): boolean =>
      subscript.kind === "triplet" ? !subscript.stride : subscript.rank === 0;
    const own = subscripts.map((subscript, axis): Box[number] => {
      if (!isPlain(subscript)) return view.bounds[axis];
      const ends = subscript.kind === "triplet" ? [subscript.lower, subscript.upper] : [subscript, subscript];
      return ends.map((end, k) => (end ? linear(this.translated(end)) : view.bounds[axis][k])) as Box[number];
    });
    const box = view.axes.map(({ axis, offset }): Box[number] =>
      axis === undefined ? [offset, offset] : [combine(own[axis][0], offset), combine(own[axis][1], offset)],
    );
    return { box, isExact: subscripts.every(isPlain) };
  }

  /** The callee's views, and the actuals that name the array but got none. `changes` is what the call may define. */
  within(procedure: Procedure, { args }: CallSite, changes: VariableSet): { views: ArrayViews; unviewed: Expr[] } {
    const views = new ArrayViews(this.array, this.effects, this, this.members);
    const isSteady = (expr: Expr): boolean => isInvariantUnder(expr, (variable) => changes.overlaps(variable));
    const pairs = args.flatMap((actual, k) => (actual ? { actual, dummy: procedure.dummies[k], k } : []));
    for (const { actual, dummy, k } of pairs) {
      const isInteger = [actual, dummy && refer(dummy)].every((e) => e?.rank === 0 && sameType(e.type, INTEGER));
      if (isInteger && !this.effects.definesDummy(procedure, k) && isSteady(actual))
        views.values.set(dummy, this.translated(actual));
    }
    const unviewed: Expr[] = [];
    for (const { actual, dummy } of pairs) {
      if (!rootOf(actual) || !this.mayName(rootOf(actual)!)) continue;
      const ends = subscriptsIn(actual).flatMap((s) => (s.kind === "triplet" ? [s.lower, s.upper] : [s]));
      const view = dummy && ends.every((end) => !end || isSteady(end)) && this.viewFor(dummy, actual, views);
      if (view) views.dummies.set(dummy, view);
      else unviewed.push(actual);
    }
    return { views, unviewed };
  }

  private viewFor(dummy: Variable, actual: Expr, callee: ArrayViews): View | undefined {
    const { box, isExact } = this.partNamedBy(actual);
    const outer = this.viewOf(rootOf(actual)!);
    const rank = dummy.dimensions.length;
    const startsVector = actual.rank === 0 && rank === 1 && rootOf(actual)!.dimensions.length === 1;
    const isPlain = !dummy.pointer && !dummy.allocatable && !dummy.target && sameType(dummy.type, actual.type);
    if (!outer || !isExact || !isPlain || (actual.rank !== rank && !startsVector)) return undefined;
    const subscripts = subscriptsIn(actual);
    // The axes of the array along which those of the dummy run.
    const along = outer.axes.flatMap(({ axis }, k) =>
      axis !== undefined && (startsVector || subscripts[axis].kind === "triplet") ? k : [],
    );
    const declared = callee.declaredBounds(dummy, callee.translated);
    const bounds = declared.map(([low, high], axis): Box[number] => {
      if (dummy.shape !== "assumedShape") return [low, high];
      const start = linear(callee.translated(dummy.dimensions[axis].lower ?? int(1)));
      return [start, combine(start, spanOf(box[along[axis]]))];
    });
    const hasSteadyStart = dummy.dimensions.every(({ lower }) => !lower || lower.kind === "literal");
    const keepsColumns = bounds.slice(0, -1).every((ends, axis) => liesAt(spanOf(ends), spanOf(box[along[axis]])));
    if (!hasSteadyStart || !keepsColumns) return undefined;
    const axes = box.map(([first], k) => {
      const axis = along.indexOf(k);
      return axis < 0 ? { offset: first } : { axis, offset: combine(first, bounds[axis][0], -1) };
    });
    return { axes, bounds };
  }

  /** Undefined for a variable that overlaps the array in some other way than element for element. */
  private viewOf(variable: Variable): View | undefined {
    const { array } = this;
    if (this.dummies.has(variable) || !isSameStorage(variable, array)) return this.dummies.get(variable);
    const { bounds } = this;
    const isAlike = (own: Box): boolean =>
      own.length === bounds.length && own.flat().every((end, k) => liesAt(end, bounds.flat()[k]));
    if (variable !== array && !isAlike(this.declaredBounds(variable, (expr) => expr))) return undefined;
    return { axes: bounds.map((_, axis) => ({ axis, offset: constant(0) })), bounds };
  }

  private declaredBounds(variable: Variable, translate: (expr: Expr) => Expr): Box {
    const bound = (axis: number, which: "lower" | "upper"): Linear =>
      linear(translate(currentBound(variable, axis, which, this.effects)));
    return variable.dimensions.map((_, axis) => [bound(axis, "lower"), bound(axis, "upper")]);
  }

  private renamed(expr: Expr): Expr {
    if (expr.kind !== "variable") return mapOperands(expr, (operand) => this.renamed(operand));
    const { variable } = expr;
    if (variable.storage.class !== "block" || expr.rank > 0) return expr;
    if (!this.members.has(storageOf(variable))) this.members.set(storageOf(variable), variable);
    return refer(this.members.get(storageOf(variable))!);
  }
}

function subscriptsIn(reference: Expr): Subscript[] {
  if (reference.kind === "index" && reference.base.kind === "variable") return reference.subscripts;
  return rootOf(reference)!.dimensions.map(() => ({ kind: "triplet" }));
}
