// The functions that twins compute themselves: the elementary ones, and exact remainders.
import { K } from "../../../../runtime/math/elementary/constants";
import { op, type Value } from "../flat/values";
import { erf, erfc } from "./error";
import { cosh, expOfSum, log, log10, pow, roughExp, roughLog, roughPow, sinh, tanh } from "./exponential";
import type { FormulaBuilder } from "./formulas";
import { acos, asin, atan, atan2 } from "./inverse";
import type { Case } from "./parts";
import { QUARTER_TURN, roughSine, sine, tan } from "./trigonometric";

export interface Recipe {
  arity: 1 | 2;
  usual(on: FormulaBuilder, x: Value, y: Value): Case;
  /** The function that each lane computes, if they differ. */
  lanes?: [string, string];
  /** What is tried next, before the runtime's function of the same name. */
  shortcuts?(on: FormulaBuilder, x: Value, y: Value): Case[];
}

/** Exact, since the quotient has at most 26 bits and each part of the divisor 27. */
function mod(on: FormulaBuilder, x: Value, y: Value): Case {
  const { real } = on;
  const [a, p] = [x, y].map((value) => real`${on.apply("abs", value)}`);
  const q = real`${on.apply("trunc", real`${a} / ${p}`)}`;
  const upper = on.fromBits(on.integer("and", on.bitsOf(p), -1n << 27n));
  const rest = real`${a} - ${q} * ${upper} - ${q} * (${p} - ${upper})`;
  // The rest is negative if the division rounded up to a whole number.
  return [real`${q} < ${2 ** 26} && 0 <= ${rest} && ${a} < ${K.LogMost}`, on.apply("copysign", rest, x)];
}

function modulo(on: FormulaBuilder, x: Value, y: Value): Case {
  const { real } = on;
  const [isExact, signed] = mod(on, x, y);
  const rest = real`${signed}`;
  const isOpposed = real`${rest} * ${on.apply("copysign", 1, y)} < 0`;
  return [isExact, on.apply("copysign", on.select(isOpposed, real`${rest} + ${y}`, rest), y)];
}

const vanishing = ({ real }: FormulaBuilder, x: Value): Case[] => [[real`${x} < ${-746}`, real`0`]];
const easyPowers = (on: FormulaBuilder, x: Value, y: Value): Case[] => [
  [on.real`${y} == 2`, on.real`${x} * ${x}`],
  [on.real`${x} == 0 && 0 < ${y} && 0 < ${on.apply("copysign", 1, x)}`, x],
];

export const RECIPES: Record<string, Recipe | undefined> = {
  exp: { arity: 1, usual: (on, x) => expOfSum(on, x), shortcuts: vanishing },
  log: { arity: 1, usual: log },
  sin: { arity: 1, usual: (on, x) => sine(on, x) },
  cos: { arity: 1, usual: (on, x) => sine(on, x, QUARTER_TURN) },
  cis: { arity: 1, usual: (on, x) => sine(on, x, op(`v128.const i64x2 ${QUARTER_TURN} 0`)), lanes: ["cos", "sin"] },
  pow: { arity: 2, usual: pow, shortcuts: easyPowers },
  log10: { arity: 1, usual: log10 },
  sinh: { arity: 1, usual: sinh },
  cosh: { arity: 1, usual: cosh },
  tanh: { arity: 1, usual: tanh },
  tan: { arity: 1, usual: tan },
  asin: { arity: 1, usual: asin },
  acos: { arity: 1, usual: acos },
  atan: { arity: 1, usual: atan },
  atan2: { arity: 2, usual: atan2 },
  erf: { arity: 1, usual: erf },
  erfc: { arity: 1, usual: erfc },
  expSingle: { arity: 1, usual: roughExp, shortcuts: vanishing },
  logSingle: { arity: 1, usual: roughLog },
  sinSingle: { arity: 1, usual: (on, x) => roughSine(on, x) },
  cosSingle: { arity: 1, usual: (on, x) => roughSine(on, x, QUARTER_TURN) },
  powSingle: { arity: 2, usual: roughPow, shortcuts: easyPowers },
  mod: { arity: 2, usual: mod },
  modulo: { arity: 2, usual: modulo },
};
