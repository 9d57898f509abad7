// What is known of an expression's shape before the run. NaN stands for an extent or bound that only the run can tell.
import { declarationOf, int } from "../../ir/build";
import { unrecorded } from "../../ir/constants";
import type { Expr, ImpliedDo, Index, Intrinsic } from "../../ir/expressions";
import type { Dimension, Variable } from "../../ir/program";
import { operands } from "../../ir/walk";
import { constantValue, numberOf } from "../expressions/folding";

export const REDUCTIONS = ["sum", "product", "maxval", "minval", "count", "any", "all", "maxloc", "minloc"];

export const volume = (shape: number[]): number => shape.reduce((product, extent) => product * extent, 1);
export const tripCount = (first: number, last: number, step = 1): number =>
  Math.max(0, Math.floor((last - first + step) / step));

const known = (expr: Expr | undefined): number => (expr ? numberOf(expr) : NaN);
const extentOf = ({ lower, upper }: Dimension): number => tripCount(known(lower), known(upper));

/** The variable or component whose bounds a whole array has. Any other array's start at 1. */
export function wholeArray(expr: Expr): Variable | undefined {
  if (expr.kind === "variable") return expr.variable;
  return expr.kind === "component" && expr.base.rank === 0 ? expr.component : undefined;
}

/** A triplet's bounds and stride, with the defaults filled in. */
export function tripletOf({ base, subscripts }: Index, axis: number): [Expr | undefined, Expr | undefined, Expr] {
  const declared = declarationOf(base);
  const { lower, upper } = declared?.dimensions[axis] ?? {};
  const written = subscripts[axis];
  const triplet = written.kind === "triplet" ? written : undefined;
  return [triplet?.lower ?? lower, triplet?.upper ?? upper, triplet?.stride ?? int(1)];
}

function sectionShape(section: Index): number[] {
  const shape = section.subscripts.flatMap((subscript, axis) => {
    if (subscript.kind !== "triplet") return staticShape(subscript);
    const [first, last, step] = tripletOf(section, axis).map(known);
    return [tripCount(first, last, step)];
  });
  return shape.length === 0 && section.base.kind === "component" ? staticShape(section.base.base) : shape;
}

function itemCount(items: (Expr | ImpliedDo<Expr>)[]): number {
  const countOf = (item: Expr | ImpliedDo<Expr>): number =>
    item.kind === "impliedDo"
      ? tripCount(known(item.first), known(item.last), known(item.step ?? int(1))) * itemCount(item.items)
      : volume(staticShape(item));
  return items.reduce((count, item) => count + countOf(item), 0);
}

function transformedShape({ name, args, rank }: Intrinsic): number[] | undefined {
  const [first, second, third] = args;
  const shape = first ? staticShape(first) : [];
  const axis = known(second) - 1;
  if (REDUCTIONS.includes(name)) {
    if (!second) return [first!.rank];
    return axis >= 0 ? shape.filter((_, k) => k !== axis) : undefined;
  }
  switch (name) {
    case "cshift":
    case "eoshift":
      return shape;
    case "transpose":
      return second ? undefined : [...shape].reverse();
    case "matmul":
      return [...shape.slice(0, -1), ...staticShape(second!).slice(1)];
    case "spread":
      return axis >= 0 ? [...shape.slice(0, axis), Math.max(0, known(third)), ...shape.slice(axis)] : undefined;
    case "reshape": {
      const extents = constantValue(second!);
      return extents.kind === "arrayConstant" ? extents.elements.map(numberOf) : undefined;
    }
    case "pack":
      return third?.kind === "variable" && third.variable.optional ? undefined : third && staticShape(third);
    case "unpack":
      return staticShape(second!);
    case "transfer":
      return rank > 0 && second ? [Math.max(0, known(second))] : undefined;
    default:
      return undefined;
  }
}

/** The shape that conforming arrays have, from whichever of them shows each extent. */
function commonShape(exprs: Expr[], rank: number): number[] {
  const shapes = exprs.filter((expr) => expr.rank === rank).map(staticShape);
  return Array.from(
    { length: rank },
    (_, axis) => shapes.map((shape) => shape[axis]).find((extent) => extent >= 0) ?? NaN,
  );
}

function shapeIfKnown(expr: Expr): number[] | undefined {
  switch (expr.kind) {
    case "arrayConstant":
      return expr.shape;
    case "arrayConstructor":
      return [itemCount(expr.items)];
    case "variable":
      return expr.variable.dimensions.map(extentOf);
    case "component":
      return expr.base.rank > 0 ? staticShape(expr.base) : expr.component.dimensions.map(extentOf);
    case "index":
      return sectionShape(expr);
    case "call": {
      const seen = expr.callee.view ?? expr.callee.procedure;
      return seen?.elemental ? commonShape(operands(expr), expr.rank) : seen?.result?.dimensions.map(extentOf);
    }
    case "intrinsic":
      return expr.category === "elemental" ? commonShape(operands(expr), expr.rank) : transformedShape(expr);
    default:
      return commonShape(operands(expr), expr.rank);
  }
}

export function staticShape(expr: Expr): number[] {
  const shape = expr.rank === 0 ? [] : shapeIfKnown(expr);
  return shape?.length === expr.rank ? shape : Array<number>(expr.rank).fill(NaN);
}

/** For a check or an estimate: it fixes no named constant. */
export const presentShape = (expr: Expr): number[] => unrecorded(() => staticShape(expr));
