// The usual paths of runtime/math/elementary/inverse.ts, operation for operation.
import { K } from "../../../../runtime/math/elementary/constants";
import type { Value } from "../flat/values";
import type { FormulaBuilder } from "./formulas";
import { type Case, type Parts, quotientInParts, sizeOf, sumOf, upperHalf, within, withSignOf } from "./parts";
import { ARCTANGENTS } from "./tables";

function atanInParts(on: FormulaBuilder, t: Value, extra?: Value): Parts {
  const { real } = on;
  const rounded = on.integer("add", on.bitsOf(on.min(on.max(t, K.AtanFirstRow), K.AtanLastRow)), 1n << 47n);
  const tangent = on.fromBits(on.integer("and", rounded, -1n << 48n));
  const c = real`${on.select(real`${K.AtanFirstRow} < ${tangent}`, tangent, 0)}`;
  const [angle, lost] = on.row(ARCTANGENTS, on.integer("shr_u", rounded, 48n), 2);
  const r = real`(${t} - ${c}) / (1 + ${t} * ${c})`;
  const z = real`${r} * ${r}`;
  const w = real`${z} * ${z}`;
  const tail = real`${z} * (1 / 9) - 1 / 7 + ${w} * (${z} * (1 / 13) - 1 / 11)`;
  const series = real`${r} * ${z} * (${z} * (1 / 5) - 1 / 3 + ${w} * ${tail})`;
  return [angle, real`${r} + (${extra ? real`${lost} + ${extra}` : lost} + ${series})`];
}

function angleInParts(on: FormulaBuilder, n: Parts, d: Parts): Parts {
  const [q, low] = quotientInParts(on, n, d);
  const t = on.real`${q} + ${low}`;
  return atanInParts(on, t, on.real`(${q} - ${t} + ${low}) / (1 + ${t} * ${t})`);
}

function reflected(on: FormulaBuilder, x: Value, [angle, low]: Parts): Value {
  const { real } = on;
  const sign = withSignOf(on, x, 1);
  const start = real`(1 - ${sign}) * ${K.RightAngle1}`;
  const high = real`${start} + ${sign} * ${angle}`;
  return real`${high} + (${start} - ${high} + ${sign} * ${angle} + (1 - ${sign}) * ${K.RightAngle2} + ${sign} * ${low})`;
}

function otherSideInParts(on: FormulaBuilder, a: Value): Parts {
  const { real } = on;
  const root = real`${on.apply("sqrt", real`(1 - ${a}) * (1 + ${a})`)}`;
  const [high, u] = [upperHalf(on, root), upperHalf(on, a)];
  const v = real`${a} - ${u}`;
  const square = real`1 - ${u} * ${u}`;
  const rest = real`${square} - ${high} * ${high} - (${u} + ${u}) * ${v} - ${v} * ${v} + (1 - ${square} - ${u} * ${u})`;
  return [high, real`${rest} / (${high} + ${root})`];
}

export function atan(on: FormulaBuilder, x: Value): Case {
  const size = sumOf(on, atanInParts(on, on.min(sizeOf(on, x), K.TangentMost)));
  return [on.real`${x} == ${x}`, withSignOf(on, x, size)];
}

export function atan2(on: FormulaBuilder, y: Value, x: Value): Case {
  const { real } = on;
  const n = sizeOf(on, y);
  const d = on.max(sizeOf(on, x), real`${n} * ${1 / K.TangentMost}`);
  return [
    real`${K.SideLeast} < ${d} && ${d} < ${K.SideMost} && (${K.SideLeast} < ${n} || ${n} == 0)`,
    withSignOf(on, y, reflected(on, x, angleInParts(on, [n, 0], [d, 0]))),
  ];
}

export function asin(on: FormulaBuilder, x: Value): Case {
  const a = sizeOf(on, x);
  return [within(on, x, 1), withSignOf(on, x, sumOf(on, angleInParts(on, [a, 0], otherSideInParts(on, a))))];
}

export function acos(on: FormulaBuilder, x: Value): Case {
  const a = sizeOf(on, x);
  const angle = angleInParts(on, otherSideInParts(on, a), [on.max(a, 1 / K.TangentMost), 0]);
  return [within(on, x, 1), reflected(on, x, angle)];
}
