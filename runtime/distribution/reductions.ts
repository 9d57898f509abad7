import { Complex } from "../fortran/complex";
import type { Data, ElementType } from "../fortran/elements";

export type ReductionOperator = "+" | "*" | "max" | "min" | "and" | "or" | "eqv" | "neqv" | "iand" | "ior" | "ieor";

/** They serve bigints and booleans too. Storing the result wraps or rounds it. */
const OPERATIONS: Record<ReductionOperator, (a: number, b: number) => number | boolean> = {
  "+": (a, b) => a + b,
  "*": (a, b) => a * b,
  max: (a, b) => (b > a ? b : a),
  min: (a, b) => (b < a ? b : a),
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  eqv: (a, b) => a === b,
  neqv: (a, b) => a !== b,
  iand: (a, b) => a & b,
  ior: (a, b) => a | b,
  ieor: (a, b) => a ^ b,
};

const cells = new Map<unknown, Data>();

export function combiner<T>(
  { category, kind, view, load, store }: ElementType<T>,
  operator: ReductionOperator,
): (a: T, b: T) => T {
  const complex = (a: Complex, b: Complex): Complex => (operator === "+" ? a.plus(b) : a.times(b));
  const combine = (category === "complex"
    ? complex
    : category === "integer" && kind < 8 && operator === "*"
      ? Math.imul
      : OPERATIONS[operator]) as unknown as (a: T, b: T) => T;
  if (category === "real" && kind === 8) return combine;
  const cell = cells.get(view) ?? cells.set(view, new view!(new ArrayBuffer(2 * kind), 0, 2)).get(view)!;
  return (a, b) => (store(cell, 0, combine(a, b)), load(cell, 0));
}

export function identity<T>({ category, kind }: ElementType<T>, operator: ReductionOperator): T {
  if (category === "logical") return (operator === "and" || operator === "eqv") as T;
  const isExtreme = operator === "max" || operator === "min";
  if (category === "real" && isExtreme) return (operator === "max" ? -Infinity : Infinity) as T;
  const limit = 1n << BigInt(8 * kind - 1);
  const value = { max: -limit, min: limit - 1n, "*": 1n, iand: -1n }[operator as string] ?? 0n;
  return (
    category === "complex"
      ? new Complex(Number(value), 0)
      : category === "integer" && kind === 8
        ? value
        : Number(value)
  ) as T;
}
