// The transformational intrinsics on constants.
import { modulo, trim } from "../../../../runtime/fortran/intrinsics/scalars";
import { int, text } from "../../../ir/build";
import type { ComplexValue, Expr, Intrinsic, Literal, Value } from "../../../ir/expressions";
import type { BinaryOperator } from "../../../base/operators";
import { isNumeric, LOGICAL, type Type } from "../../../ir/types";
import { literal, numberOf } from "../../expressions/folding";
import { REDUCTIONS, volume } from "../shapes";
import { arrayConstant, elementAt, elementsOf, orderOf, positionsOf, shapeOf, tabulate } from "./arrays";
import { operate } from "./scalars";
import { transferred } from "./transfer";

const valueOf = (constant: Expr | undefined): Value => (constant as Literal).value;
const without = (list: number[], axis: number): number[] => list.filter((_, k) => k !== axis);
const inserted = (list: number[], axis: number, item: number): number[] => [
  ...list.slice(0, axis),
  item,
  ...list.slice(axis),
];

function accumulated(operator: BinaryOperator, type: Type, values: Value[]): Expr {
  const start = literal(type, operator === "*" || operator === "and" ? 1 : 0);
  return values.reduce((total: Expr, value) => literal(type, operate(operator, valueOf(total), value, type)), start);
}

const ACCUMULATIONS: Record<string, BinaryOperator> = { sum: "+", product: "*", count: "+", any: "or", all: "and" };

function reduction({ name, type }: Intrinsic, [array, dim, mask, back]: Expr[]): Expr | undefined {
  const shape = shapeOf(array);
  const axis = dim && numberOf(dim) - 1;
  const length = dim ? shape[axis] : volume(shape);
  const placeOf = (outer: number[], k: number): number[] => (dim ? inserted(outer, axis, k) : positionsOf(shape, k));
  const along = (outer: number[]): Expr | undefined => {
    const value = (k: number): Value => valueOf(elementAt(array, placeOf(outer, k)));
    const chosen = [...Array(length).keys()].filter((k) => !mask || valueOf(elementAt(mask, placeOf(outer, k))));
    if (name in ACCUMULATIONS) return accumulated(ACCUMULATIONS[name], type, chosen.map(value));
    if (back && valueOf(back)) chosen.reverse();
    const beats = name.startsWith("max") ? ">" : "<";
    const best = chosen.reduce(
      (found, k) => (found < 0 || operate(beats, value(k), value(found), LOGICAL) ? k : found),
      -1,
    );
    if (name.endsWith("val")) return best < 0 ? extremeOf(type, beats === ">") : literal(type, value(best));
    if (dim) return int(best + 1);
    return arrayConstant(
      type,
      [shape.length],
      positionsOf(shape, best).map((position) => int(best < 0 ? 0 : position + 1)),
    );
  };
  return dim ? tabulate(type, without(shape, axis), along) : along([]);
}

/** MAXVAL or MINVAL of no elements. */
function extremeOf(type: Type, lowest: boolean): Expr | undefined {
  if (!isNumeric(type)) return undefined;
  if (type.base === "integer") return literal(type, (1n << BigInt(8 * type.kind - 1)) - (lowest ? 0n : 1n));
  return literal(type, (lowest ? -1 : 1) * (type.kind === 4 ? (2 - 2 ** -23) * 2 ** 127 : Number.MAX_VALUE));
}

function product({ name, type }: Intrinsic, [a, b]: Expr[]): Expr | undefined {
  const [rows, [inner, ...columns]] = [shapeOf(a).slice(0, -1), shapeOf(b)];
  const [times, plus] = type.base === "logical" ? (["and", "or"] as const) : (["*", "+"] as const);
  const conjugates = name === "dot_product" && type.base === "complex";
  return tabulate(type, [...rows, ...columns], (positions) => {
    const terms = Array.from({ length: inner }, (_, k) => {
      const x = valueOf(elementAt(a, [...positions.slice(0, rows.length), k]));
      const y = valueOf(elementAt(b, [k, ...positions.slice(rows.length)]));
      const left = conjugates ? { re: (x as ComplexValue).re, im: -(x as ComplexValue).im } : x;
      return valueOf(literal(type, operate(times, left, y, type)));
    });
    return accumulated(plus, type, terms);
  });
}

function shifted(array: Expr, shift: Expr, dim: Expr | undefined, boundary?: Expr): Expr | undefined {
  const axis = dim ? numberOf(dim) - 1 : 0;
  return tabulate(array.type, shapeOf(array), (positions) => {
    const others = without(positions, axis);
    const moved = positions[axis] + numberOf(elementAt(shift, others)!);
    const from = boundary ? moved : modulo(moved, shapeOf(array)[axis]);
    return elementAt(array, inserted(others, axis, from)) ?? elementAt(boundary!, others);
  });
}

function blankOf(type: Type): Expr {
  return type.base === "character" ? text(" ".repeat(numberOf(type.length!) || 0)) : literal(type, 0);
}

function reshaped([source, extents, pad, order]: Expr[]): Expr | undefined {
  const [values, padding] = [elementsOf(source), pad ? elementsOf(pad) : []];
  const shape = elementsOf(extents).map(numberOf);
  const axes = order ? elementsOf(order).map((dim) => numberOf(dim) - 1) : [...shape.keys()];
  if (axes.length !== shape.length || shape.some((_, axis) => !axes.includes(axis))) return undefined;
  const permuted = (list: number[]): number[] => axes.map((axis) => list[axis]);
  return tabulate(source.type, shape, (positions) => {
    const k = orderOf(permuted(shape), permuted(positions));
    return values[k] ?? padding[(k - values.length) % padding.length];
  });
}

/** `args` are constants, or undefined where the call has none. The result is undefined if it is left to the run. */
export function transformed(call: Intrinsic, args: Expr[]): Expr | undefined {
  const { name, type } = call;
  const [first, second, third, fourth] = args;
  if (REDUCTIONS.includes(name)) return reduction(call, args);
  switch (name) {
    case "dot_product":
    case "matmul":
      return product(call, args);
    case "transpose":
      if (second) return undefined;
      return tabulate(type, [...shapeOf(first)].reverse(), (positions) => elementAt(first, positions.reverse()));
    case "cshift":
      return shifted(first, second, third);
    case "eoshift":
      return shifted(first, second, fourth, third ?? blankOf(first.type));
    case "reshape":
      return reshaped(args);
    case "spread": {
      const axis = numberOf(second) - 1;
      const shape = inserted(shapeOf(first), axis, Math.max(0, numberOf(third)));
      return tabulate(type, shape, (positions) => elementAt(first, without(positions, axis)));
    }
    case "pack": {
      const kept = elementsOf(first).filter((_, k) => valueOf(elementAt(second, positionsOf(shapeOf(first), k))));
      const elements = third ? [...kept, ...elementsOf(third).slice(kept.length)] : kept;
      return arrayConstant(type, [elements.length], elements);
    }
    case "unpack": {
      let next = 0;
      return tabulate(type, shapeOf(second), (positions) =>
        valueOf(elementAt(second, positions)) ? elementsOf(first)[next++] : elementAt(third, positions),
      );
    }
    case "trim":
      return text(trim(valueOf(first) as string));
    case "repeat": {
      const copies = numberOf(second);
      const string = valueOf(first) as string;
      return copies >= 0 && copies * string.length <= 2 ** 20 ? text(string.repeat(copies)) : undefined;
    }
    case "transfer":
      return transferred(call, first, second);
    default:
      return undefined;
  }
}
