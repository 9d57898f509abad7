// The numbers that a plain record consists of, and the way to each.
import { constantOf, index, int } from "../../ir/build";
import { fixing, unrecorded } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Dimension, Variable } from "../../ir/program";
import { isNumeric, type Type } from "../../ir/types";

/** A component, with constant subscripts if it is an array. */
export interface Step {
  component: Variable;
  at: number[];
}

/** The way from a record to one number or logical in it. */
export type Cell = Step[];

/** An operation on a whole record is written out for each cell. And kernels reach a larger component where it is. */
const MOST_CELLS = 64;

export function extentOf({ lower, upper }: Dimension): number {
  return fixing("the splitting of records", () => (constantOf(upper) ?? NaN) - (constantOf(lower) ?? NaN) + 1);
}

/** NaN unless the bounds are constant. */
export function sizeOf({ dimensions }: Variable): number {
  return dimensions.reduce(
    (size, dimension) =>
      size *
      Math.max(
        0,
        unrecorded(() => extentOf(dimension)),
      ),
    1,
  );
}

function cellCount(type: Type): number {
  if (type.base !== "derived") return isNumeric(type) ? 1 : NaN;
  const counts = type.definition.components.map((part) =>
    part.pointer || part.allocatable || part.mapping ? NaN : sizeOf(part) * cellCount(part.type) || NaN,
  );
  return counts.reduce((a, b) => a + b, 0);
}

/** Whether it is a small derived type that holds only numbers and logicals, in place. */
export function isPlain(type: Type): boolean {
  return type.base === "derived" && cellCount(type) > 0 && cellCount(type) <= MOST_CELLS;
}

/** The subscripts of each element, in array element order. */
export function subscriptLists({ dimensions }: Variable): number[][] {
  return dimensions.reduce<number[][]>(
    (lists, dimension) =>
      Array.from({ length: extentOf(dimension) }, (_, k) => constantOf(dimension.lower)! + k).flatMap((subscript) =>
        lists.map((list) => [...list, subscript]),
      ),
    [[]],
  );
}

/** In the order of input and output. A number is its own one cell. */
export function cellsOf(type: Type): Cell[] {
  if (type.base !== "derived") return [[]];
  return type.definition.components.flatMap((component) =>
    subscriptLists(component).flatMap((at) => cellsOf(component.type).map((rest) => [{ component, at }, ...rest])),
  );
}

/** The components that lead to each part of intrinsic type. */
export function pathsOf(type: Type): Variable[][] {
  if (type.base !== "derived") return [[]];
  return type.definition.components.flatMap((part) => pathsOf(part.type).map((rest) => [part, ...rest]));
}

export function componentOf(base: Expr, component: Variable): Designator {
  return { kind: "component", type: component.type, rank: base.rank || component.dimensions.length, base, component };
}

/** That cell of a record, or of each record of an array. */
export function select(record: Designator, cell: Cell): Designator {
  return cell.reduce((base: Designator, { component, at }) => {
    const part = componentOf(base, component);
    return at.length > 0 ? { ...index(part, at.map(int)), rank: base.rank } : part;
  }, record);
}
