// The usual paths of runtime/math/elementary/error.ts, operation for operation.
import { K } from "../../../../runtime/math/elementary/constants";
import { erfSeries } from "../../../../runtime/math/elementary/tables";
import type { Value } from "../flat/values";
import { expOfSum } from "./exponential";
import type { FormulaBuilder } from "./formulas";
import { type Case, nearest, sizeOf, upperHalf, withSignOf } from "./parts";
import { SCALED_ERFCS } from "./tables";

function complement(on: FormulaBuilder, a: Value): Value {
  const { real } = on;
  const [k, bits] = nearest(on, a, K.ErfcRows);
  const [value, lost, slope, bend] = on.row(SCALED_ERFCS, bits, 4);
  const c = real`${k} * ${1 / K.ErfcRows}`;
  const h = real`${a} - ${c}`;
  const [p, q] = [real`${c} * ${h}`, real`${h} * ${h}`];
  const first = real`${slope} * ${h}`;
  let [before, term] = [first, real`${bend} * ${q}`];
  let rest = real`${lost} + ${term}`;
  for (let n = 3; n <= K.ErfcDegree; n++) {
    [before, term] = [term, real`(${p} * ${term} + ${q} * ${before}) * ${2 / n}`];
    rest = real`${rest} + ${term}`;
  }
  const u = upperHalf(on, a);
  const [, gaussian] = expOfSum(on, real`0 - ${u} * ${u}`, real`(${u} - ${a}) * (${u} + ${a})`);
  return real`${gaussian} * (${value} + (${first} + ${rest}))`;
}

export function erf(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const a = on.min(sizeOf(on, x), K.ErfcLimit);
  const series = erfSeries();
  const z = real`${a} * ${a}`;
  const w = real`${z} * ${z}`;
  let sum = real`0`;
  for (let n = series.length - 2; n >= 0; n -= 2) sum = real`${series[n]} + ${z} * ${series[n + 1]} + ${w} * ${sum}`;
  const size = on.select(real`${a} < 1`, real`${a} + ${a} * ${sum}`, real`1 - ${complement(on, a)}`);
  return [real`${x} == ${x}`, withSignOf(on, x, size)];
}

export function erfc(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const tail = complement(on, on.min(sizeOf(on, x), K.ErfcLimit));
  return [real`${x} < ${K.ErfcLimit}`, on.select(real`${x} < 0`, real`2 - ${tail}`, tail)];
}
