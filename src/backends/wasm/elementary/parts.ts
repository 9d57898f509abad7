// What the recipes share: numbers in two parts, as in runtime/math/elementary/parts.ts, and the choice of a row.
import { K } from "../../../../runtime/math/elementary/constants";
import type { Value } from "../flat/values";
import type { FormulaBuilder, Term } from "./formulas";

/** The value counts only if the condition holds. Computing it is always safe. */
export type Case = [condition: Value, value: Value];

/** Their sum has more bits than a double. */
export type Parts = [high: Value, low: Term];

export const sumOf = ({ real }: FormulaBuilder, [high, low]: Parts): Value => real`${high} + ${low}`;
export const sizeOf = (on: FormulaBuilder, x: Value): Value => on.real`${on.apply("abs", x)}`;
export const withSignOf = (on: FormulaBuilder, x: Value, size: Term): Value =>
  on.real`${on.apply("copysign", size, x)}`;
export const within = (on: FormulaBuilder, x: Value, limit: number): Value => on.real`${on.apply("abs", x)} < ${limit}`;

/** The whole number nearest to `x * rows`, as a double and in the low bits of an integer. */
export function nearest(on: FormulaBuilder, x: Value, rows: number): [Value, Value] {
  const sum = on.real`${x} * ${rows} + ${K.Rounder}`;
  return [on.real`${sum} - ${K.Rounder}`, on.bitsOf(sum)];
}

export const upperHalf = ({ real }: FormulaBuilder, x: Value): Value => {
  const product = real`${x} * ${K.Splitter}`;
  return real`${product} - (${product} - ${x})`;
};

export function quotientInParts(on: FormulaBuilder, [n, nLow]: Parts, [d, dLow]: Parts): Parts {
  const { real } = on;
  const inverse = real`1 / (${d} + ${dLow})`;
  const q = upperHalf(on, real`(${n} + ${nLow}) * ${inverse}`);
  const u = upperHalf(on, d);
  return [q, real`(${n} - ${q} * ${u} + ${nLow} - ${q} * (${d} - ${u} + ${dLow})) * ${inverse}`];
}
