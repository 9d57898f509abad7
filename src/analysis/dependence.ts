// The dependence tests: whether subscripts can name the same element, as their loops run.
import { constantOf, int, refer } from "../ir/build";
import { someExpr } from "../ir/walk";
import { anyHolds, fix, fixing, isEditable, limit, presentValueOf } from "../ir/constants";
import type { Expr, Subscript } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { combine, factorOf, isAtLeast, type Linear, linear, linearKey, toExpr, withPresentValues } from "./linear";

/** A DO loop, a FORALL index, or a triplet given an index. */
export interface Range {
  variable: Variable;
  first: Expr;
  last: Expr;
  step?: Expr;
}

/** A subscript, with the ranges round it, outermost first. */
export interface Sweep {
  form: Linear;
  ranges: readonly Range[];
}

export const stepOf = (range: Range): Expr => range.step ?? int(1);

function replaced(form: Linear, variable: Variable, value: Linear): Linear {
  const factor = factorOf(form, variable);
  return factor === 0 ? form : combine(combine(form, linear(refer(variable)), -factor), value, factor);
}

/** The least and greatest values. The index of a range whose direction is unknown stays in them. */
export function extremesOf({ form, ranges }: Sweep): [Linear, Linear] {
  let [low, high] = [form, form];
  // The bounds of a range may in turn name the indices outside it.
  for (const range of [...ranges].reverse()) {
    const { variable, first, last } = range;
    const step = presentValueOf(stepOf(range));
    if (step === undefined || (factorOf(low, variable) === 0 && factorOf(high, variable) === 0)) continue;
    limit(stepOf(range), step > 0 ? "at least" : "at most", Math.sign(step));
    const [least, greatest] = (step > 0 ? [first, last] : [last, first]).map(linear);
    low = replaced(low, variable, factorOf(low, variable) > 0 ? least : greatest);
    high = replaced(high, variable, factorOf(high, variable) > 0 ? greatest : least);
  }
  return [low, high];
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? Math.abs(a) : greatestDivisor(b, a % b));

/** Every value is `start` plus a multiple of `modulus`. */
function residueOf({ form, ranges }: Sweep): { start: Linear; modulus: number } {
  let [start, modulus] = [form, 0];
  for (const range of [...ranges].reverse()) {
    const factor = factorOf(start, range.variable);
    if (factor === 0) continue;
    const step = constantOf(stepOf(range)) ?? 1;
    modulus = greatestDivisor(modulus, factor * step);
    start = replaced(start, range.variable, linear(Math.abs(step) > 1 ? range.first : int(0)));
  }
  return { start, modulus };
}

const DEPENDENCE = "a dependence that this value rules out";

/** `a - b`, if that is the same number for all values of the variables and named constants. */
export function distance(a: Linear, b: Linear): number | undefined {
  const difference = combine(a, b, -1);
  return difference.terms.size === 0 ? difference.constant : undefined;
}

/** The same for the named constants as they stand, to serve as an estimate. */
export const presentDistance = (a: Linear, b: Linear): number | undefined =>
  distance(withPresentValues(a), withPresentValues(b));

/** Whether `a - b` is `gap`. If only the present values of named constants make it so, they are fixed. */
export function liesAt(a: Linear, b: Linear, gap = 0): boolean {
  if (presentDistance(a, b) !== gap) return false;
  fix(toExpr(combine(a, b, -1)));
  return true;
}

/** True if one lies wholly below the other, or they differ modulo their strides. */
export function neverMeet(a: Sweep, b: Sweep, isInvariant: (expr: Expr) => boolean): boolean {
  const isAbove = (upper: Sweep, lower: Sweep): boolean => {
    const [[low], [, high]] = [upper, lower].map(extremesOf);
    return isAtLeast(combine(low, high, -1), 1) && isInvariant(toExpr(low));
  };
  const interleave = (): boolean => {
    const [x, y] = [a, b].map(residueOf);
    const [offset, modulus] = [presentDistance(x.start, y.start), greatestDivisor(x.modulus, y.modulus)];
    if (!offset || !isInvariant(toExpr(x.start)) || offset % modulus === 0) return false;
    // Terms that are multiples of the modulus cannot change the answer.
    for (const { expr, factor } of combine(x.start, y.start, -1).terms.values()) if (factor % modulus !== 0) fix(expr);
    return true;
  };
  return fixing(DEPENDENCE, () => anyHolds([() => isAbove(a, b), () => isAbove(b, a), interleave]));
}

/** The form as `scale * index + offset`, if it is that with an invariant offset. */
export function affineIn(
  form: Linear | undefined,
  index: Variable,
  isInvariant: (expr: Expr) => boolean,
): { scale: number; offset: Linear } | undefined {
  const scale = form ? factorOf(form, index) : 0;
  const offset = scale === 0 ? undefined : combine(form!, linear(refer(index)), -scale);
  return offset && isInvariant(toExpr(offset)) ? { scale, offset } : undefined;
}

const forms = new WeakMap<Expr, Linear>();

/** Undefined for a triplet or a vector subscript. */
export function formOf(subscript: Subscript | undefined): Linear | undefined {
  if (!subscript || subscript.kind === "triplet" || subscript.rank > 0) return undefined;
  if (!forms.has(subscript)) forms.set(subscript, linear(subscript));
  return forms.get(subscript);
}

/**
 * Whether different values of `index` reach different elements of an array, given the subscripts of the references to it.
 * They do if all have one subscript in common that is affine in the index. Undefined is a reference to any element.
 */
export function separatesIterations(
  references: (Subscript[] | undefined)[],
  index: Variable,
  isInvariant: (expr: Expr) => boolean,
): boolean {
  const separates = (axis: number, isByValue: boolean): boolean => {
    const written = references.map((subscripts) => formOf(subscripts?.[axis]));
    if (!written.every((form) => form !== undefined)) return false;
    const [form, ...others] = isByValue ? written.map(withPresentValues) : written;
    if (!affineIn(form, index, isInvariant) || others.some((other) => linearKey(other) !== linearKey(form)))
      return false;
    if (isByValue) for (const each of written) fix(toExpr(each), DEPENDENCE);
    return true;
  };
  const axes = [...(references[0] ?? []).keys()];
  const hasConstants = (axis: number): boolean =>
    references.some((subscripts) =>
      [...(formOf(subscripts?.[axis])?.terms.values() ?? [])].some(({ expr }) => someExpr(expr, isEditable)),
    );
  return (
    axes.some((axis) => separates(axis, false)) || axes.some((axis) => hasConstants(axis) && separates(axis, true))
  );
}
