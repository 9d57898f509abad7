// The usual paths of runtime/math/elementary/trigonometric.ts, operation for operation.
import { K } from "../../../../runtime/math/elementary/constants";
import type { Value } from "../flat/values";
import type { FormulaBuilder } from "./formulas";
import { type Case, nearest, type Parts, quotientInParts, sumOf, within } from "./parts";
import { SINES } from "./tables";

export const QUARTER_TURN = BigInt(K.QuarterTurn);

/** The sine is the first less the second. */
function sineAsDifference(on: FormulaBuilder, x: Value, phase?: Value | bigint): [Value, Value] {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.SineRows);
  const [s, c, lost, fraction] = on.row(SINES, phase ? on.integer("add", bits, phase) : bits, 4);
  const a = real`${x} - ${k} * ${K.SineStep1} - ${k} * ${K.SineStep2}`;
  const b = real`${k} * ${K.SineStep3}`;
  const whole = on.apply("nearest", c);
  const high = real`${s} + ${whole} * ${a}`;
  const r = real`${a} - ${b}`;
  const z = real`${r} * ${r}`;
  const even = real`${s} * (${z} * (1 / 24 - ${z} * (1 / 720)) - 1 / 2)`;
  const odd = real`${c} * ${r} * (${z} * (1 / 120 - ${z} * (1 / 5040)) - 1 / 6)`;
  const small = real`${high} - ${s} - ${whole} * ${a} + (${whole} * ${b} - ${lost} - ${fraction} * ${r})`;
  return [high, real`${small} - ${z} * (${even} + ${odd})`];
}

const isAccurate = (on: FormulaBuilder, x: Value, y: Value): Value =>
  on.real`${within(on, x, K.SineLimit)} && ${on.apply("abs", x)} * ${K.SineLeast} <= ${on.apply("abs", y)}`;

export function sine(on: FormulaBuilder, x: Value, phase?: Value | bigint): Case {
  const [high, excess] = sineAsDifference(on, x, phase);
  const y = on.real`${high} - ${excess}`;
  return [isAccurate(on, x, y), y];
}

export function tan(on: FormulaBuilder, x: Value): Case {
  const { real } = on;
  const [n, d] = [undefined, QUARTER_TURN].map((phase): Parts => {
    const [high, excess] = sineAsDifference(on, x, phase);
    return [high, real`${on.apply("neg", excess)}`];
  });
  return [
    real`${isAccurate(on, x, sumOf(on, n))} && ${isAccurate(on, x, sumOf(on, d))}`,
    on.select(real`${x} == 0`, x, sumOf(on, quotientInParts(on, n, d))),
  ];
}

export function roughSine(on: FormulaBuilder, x: Value, phase?: bigint): Case {
  const { real } = on;
  const [k, bits] = nearest(on, x, K.SineRows);
  const [s, c] = on.row(SINES, phase ? on.integer("add", bits, phase) : bits, 2);
  const r = real`${x} - ${k} * ${K.SineStep1} - ${k} * ${K.SineStep2 + K.SineStep3}`;
  const z = real`${r} * ${r}`;
  const even = real`${s} * (1 + ${z} * (${z} * (1 / 24) - 1 / 2))`;
  const odd = real`${c} * ${r} * (1 + ${z} * (${z} * (1 / 120) - 1 / 6))`;
  return [within(on, x, K.SineLimit), real`${even} + ${odd}`];
}
