// The dependence tests: whether subscripts can name the same element, as their loops run.
import { constantOf, int, refer } from "../ir/build";
import type { Expr, Subscript } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { combine, factorOf, type Linear, linear, linearKey, toExpr } from "./linear";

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
    const step = constantOf(stepOf(range));
    if (step === undefined || (factorOf(low, variable) === 0 && factorOf(high, variable) === 0)) continue;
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
    const step = constantOf(stepOf(range)) ?? 1;
    modulus = greatestDivisor(modulus, factor * step);
    start = replaced(start, range.variable, linear(Math.abs(step) > 1 ? range.first : int(0)));
  }
  return { start, modulus };
}

/** `a - b`, if that is a constant. */
export function distance(a: Linear, b: Linear): number | undefined {
  const difference = combine(a, b, -1);
  return difference.terms.size === 0 ? difference.constant : undefined;
}

/** True if one lies wholly below the other, or they differ modulo their strides. */
export function neverMeet(a: Sweep, b: Sweep, isInvariant: (expr: Expr) => boolean): boolean {
  const gap = (x: Linear, y: Linear): number | undefined => {
    const found = distance(x, y);
    return found && isInvariant(toExpr(x)) ? found : undefined;
  };
  const [[aLow, aHigh], [bLow, bHigh]] = [a, b].map(extremesOf);
  if ((gap(aLow, bHigh) ?? 0) > 0 || (gap(bLow, aHigh) ?? 0) > 0) return true;
  const [x, y] = [a, b].map(residueOf);
  const [offset, modulus] = [gap(x.start, y.start), greatestDivisor(x.modulus, y.modulus)];
  return offset !== undefined && (modulus === 0 || offset % modulus !== 0);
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
  return (references[0] ?? []).some((subscript, axis) => {
    const form = formOf(subscript);
    if (!form || !affineIn(form, index, isInvariant)) return false;
    return references.every((subscripts) => {
      const other = formOf(subscripts?.[axis]);
      return other !== undefined && linearKey(other) === linearKey(form);
    });
  });
}
