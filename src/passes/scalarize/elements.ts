// An array expression as a shape and a rule for each element, and loops over such a shape.
import { boundOf } from "../../ir/bounds";
import { binary, constantOf, index, int, refer, temporary } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Independent } from "../../ir/mapping";
import { INTEGER } from "../../ir/types";
import type { Emitter } from "../emitter";
import { minus, plus, times, tripCount } from "../../analysis/linear";

export interface Axis {
  /** Where a loop over this axis best starts, so that its index is the source's own subscript. */
  origin: Expr;
  extent: Expr;
}

export interface Elements {
  axes: Axis[];
  /** The length of a short list of values in it, for which a statement for each element does better than a loop. */
  listed?: number;
  /** The mapped result of a function, if that is all that it is. */
  result?: Designator;
  /** Positions count from 0. Statements that the element needs go to `out`. */
  at(positions: Expr[], out: Emitter): Expr;
}

/** With `isReused`, each element is asked for several times. */
export type Expand = (expr: Expr, isReused?: boolean) => Elements;

export const without = <T>(list: T[], at: number): T[] => list.filter((_, k) => k !== at);
export const inserted = <T>(list: T[], at: number, item: T): T[] => [...list.slice(0, at), item, ...list.slice(at)];

/** What a DIM argument names, from 0; undefined if only the run can tell. */
export function axisOf(dim: Expr | undefined, array: Expr): number | undefined {
  if (!dim || array.rank === 1) return 0;
  const value = constantOf(dim);
  return value === undefined ? undefined : value - 1;
}

const INDEX_NAMES = ["i", "j", "k", "l", "m", "n", "p"];

export function wholeAxes(array: Expr): Axis[] {
  return Array.from({ length: array.rank }, (_, axis) => {
    const origin = boundOf(array, axis, "lower");
    return { origin, extent: tripCount(origin, boundOf(array, axis, "upper"), int(1)) };
  });
}

/** `vector` gives the elements of a vector subscript. The designator's scalar parts are already evaluated. */
export function designatorElements(array: Designator, vector: (subscript: Expr) => Elements): Elements {
  if (array.kind !== "variable" && array.base.rank > 0 && !(array.kind === "index" && ownsRank(array.base))) {
    const inner = designatorElements(array.base as Designator, vector);
    return { axes: inner.axes, at: (p, out) => ({ ...array, rank: 0, base: inner.at(p, out) as Designator }) };
  }
  if (array.kind !== "index") {
    const axes = wholeAxes(array);
    return {
      axes,
      at: (p) =>
        index(
          array,
          axes.map(({ origin }, axis) => plus(origin, p[axis])),
        ),
    };
  }
  const parts = array.subscripts.map((subscript, axis): Elements => {
    if (subscript.kind !== "triplet") return subscript.rank > 0 ? vector(subscript) : { axes: [], at: () => subscript };
    const first = subscript.lower ?? boundOf(array.base, axis, "lower");
    const step = subscript.stride ?? int(1);
    const extent = tripCount(first, subscript.upper ?? boundOf(array.base, axis, "upper"), step);
    const origin = writtenValueOf(step) === 1 ? first : int(0);
    return { axes: [{ origin, extent }], at: ([position]) => plus(first, times(step, position)) };
  });
  return {
    axes: parts.flatMap((part) => part.axes),
    at(positions, out) {
      const rest = [...positions];
      return index(
        array.base,
        parts.map((part) => part.at(rest.splice(0, part.axes.length), out)),
      );
    },
  };
}

/** The values of a short constructor, which then needs no array. */
export function listedElements(values: Expr[]): Elements {
  const choose = (position: Expr, from: number): Expr =>
    from === values.length - 1
      ? values[from]
      : {
          kind: "conditional",
          type: values[from].type,
          rank: 0,
          condition: binary("==", position, int(from)),
          whenTrue: values[from],
          whenFalse: choose(position, from + 1),
        };
  return {
    axes: [{ origin: int(1), extent: int(values.length) }],
    listed: values.length,
    at: ([position]) => values[writtenValueOf(position) ?? -1] ?? choose(position, 0),
  };
}

/** False for `p(:)%x`, whose rank comes from `p`. */
function ownsRank(base: Designator): boolean {
  return base.kind === "variable" || base.base.rank === 0;
}

/** A loop nest over `axes`, the first innermost. Their indices are named for the axes from `firstAxis` on. */
export function loopOver(
  axes: Axis[],
  out: Emitter,
  independent: Independent | undefined,
  body: (positions: Expr[], out: Emitter) => void,
  firstAxis = 0,
): void {
  const { location } = out;
  const variables = axes.map((_, axis) => temporary(INDEX_NAMES[firstAxis + axis], INTEGER, location));
  const positions = axes.map(({ origin }, axis) => minus(refer(variables[axis]), origin));
  let statements = out.nested((inner) => body(positions, inner));
  axes.forEach(({ origin, extent }, axis) => {
    const last = minus(plus(origin, extent), int(1));
    const variable = variables[axis];
    statements = [{ kind: "do", location, target: {}, variable, first: origin, last, body: statements, independent }];
  });
  out.add(...statements);
}

/** The assertion for a loop made from array syntax. */
export function elementwise(out: Emitter): Independent {
  return { location: out.location, fresh: [], reductions: [], derived: true };
}
