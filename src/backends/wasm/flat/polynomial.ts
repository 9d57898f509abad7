// Addresses as sums of products. Arithmetic wraps at 32 bits, so any rearrangement gives the same result.
import { type Access, add, i32, integerOf, mul, type Value } from "./values";

export interface Term {
  coefficient: number;
  /** In the order of their ids. None for the constant term. */
  factors: Value[];
}

export type Polynomial = Term[];

const MOST_TERMS = 32;
const expansions = new WeakMap<Value, Polynomial>();

function collected(terms: Term[]): Polynomial {
  const sums = new Map<string, Term>();
  for (const { coefficient, factors } of terms) {
    const key = factors.map(({ id }) => id).join();
    sums.set(key, { factors, coefficient: ((sums.get(key)?.coefficient ?? 0) + coefficient) | 0 });
  }
  return [...sums.values()].filter(({ coefficient }) => coefficient !== 0);
}

function difference(a: Polynomial, b: Polynomial): Polynomial {
  return collected([...a, ...b.map(({ coefficient, factors }) => ({ coefficient: -coefficient, factors }))]);
}

function expand(value: Value): Polynomial {
  const known = integerOf(value);
  if (known !== undefined) return collected([{ coefficient: known, factors: [] }]);
  const atom = [{ coefficient: 1, factors: [value] }];
  if (value.kind !== "operation" || !["i32.add", "i32.sub", "i32.mul"].includes(value.name)) return atom;
  const [a, b] = value.operands.map(polynomialOf);
  if (value.name !== "i32.mul") return value.name === "i32.add" ? collected([...a, ...b]) : difference(a, b);
  if (a.length * b.length > MOST_TERMS) return atom;
  const product = (x: Term, y: Term): Term => ({
    coefficient: Math.imul(x.coefficient, y.coefficient),
    factors: [...x.factors, ...y.factors].sort((p, q) => p.id - q.id),
  });
  return collected(a.flatMap((x) => b.map((y) => product(x, y))));
}

export function polynomialOf(value: Value): Polynomial {
  if (!expansions.has(value)) expansions.set(value, expand(value));
  return expansions.get(value)!;
}

/** Equal polynomials give one value. */
export function valueOf(polynomial: Polynomial): Value {
  const rank = ({ factors }: Term): number => factors.at(-1)?.id ?? -1;
  return [...polynomial]
    .sort((a, b) => rank(a) - rank(b) || a.factors.length - b.factors.length || a.factors[0].id - b.factors[0].id)
    .map(({ coefficient, factors }) => mul(factors.reduce(mul, i32(1)), i32(coefficient)))
    .reduce(add, i32(0));
}

/** How much `value` grows with `counter`, if it is linear in it and `isSteady` accepts every other factor. */
export function slopeIn(value: Value, counter: Value, isSteady: (factor: Value) => boolean): Value | undefined {
  const slope: Polynomial = [];
  for (const { coefficient, factors } of polynomialOf(value)) {
    const others = factors.filter((factor) => factor !== counter);
    if (others.length < factors.length - 1 || !others.every(isSteady)) return undefined;
    if (others.length < factors.length) slope.push({ coefficient, factors: others });
  }
  return valueOf(slope);
}

const splits = new WeakMap<Value, { changing: Value; known: number }>();

/** An address as a constant, and the rest in a normal form. */
export function splitOf(address: Value): { changing: Value; known: number } {
  let split = splits.get(address);
  if (!split) {
    const terms = polynomialOf(address);
    const known = terms.find(({ factors }) => factors.length === 0)?.coefficient ?? 0;
    split = { changing: valueOf(terms.filter(({ factors }) => factors.length > 0)), known };
    splits.set(address, split);
  }
  return split;
}

/** How many bytes `b` lies beyond `a`, if that is a constant. */
export function distance(a: Access, b: Access): number | undefined {
  const first = splitOf(a.address);
  const second = splitOf(b.address);
  return first.changing === second.changing ? ((second.known - first.known) | 0) + b.offset - a.offset : undefined;
}

/** Whether the two are known to share no byte, when evaluated at the same time. */
export function areApart(a: Access, b: Access): boolean {
  const gap = distance(a, b);
  return gap !== undefined && (gap >= a.bytes || -gap >= b.bytes);
}
