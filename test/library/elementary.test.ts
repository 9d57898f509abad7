// The elementary functions: their errors against series in fixed point, and the agreement of the two back ends.
import fs from "node:fs";
import path from "node:path";
import * as hpf from "../../runtime/math/elementary";
import { build, hpf2ts, inScratch, node } from "../support/command";

const BITS = 300n;
const ONE = 1n << BITS;
const fixed = (x: number): bigint => BigInt(Math.round(x * 2 ** Number(BITS)));

/** The sum of the Taylor terms of exp(x), the k-th times `signs[k % 4]`. */
function series(x: bigint, signs: bigint[]): bigint {
  let sum = 0n;
  for (let term = ONE, k = 0; term !== 0n; term = (term * x) / (ONE * BigInt(++k))) sum += signs[k % 4] * term;
  return sum;
}

const exp = (x: bigint): bigint => series(x, [1n, 1n, 1n, 1n]);
const sin = (x: bigint): bigint => series(x, [0n, 1n, 0n, -1n]);
const cos = (x: bigint): bigint => series(x, [1n, 0n, -1n, 0n]);
/** A step of Newton's method doubles the digits of Math's. */
const log = (x: number): bigint => fixed(Math.log(x)) + (fixed(x) * ONE) / exp(fixed(Math.log(x))) - ONE;
/** So does this, and more: pi is a fixed point of x + sin(x). */
const PI = [0, 1].reduce((x) => x + sin(x), fixed(Math.PI));
const angle = (x: number): bigint => fixed(x) % (2n * PI);
const over = (a: bigint, b: bigint): bigint => (a * ONE) / b;
const sinh = (x: number): bigint => series(fixed(x), [0n, 1n, 0n, 1n]);
const cosh = (x: number): bigint => series(fixed(x), [1n, 0n, 1n, 0n]);

/** Newton's method again. */
function atan2(y: number, x: number): bigint {
  const near = fixed(Math.atan2(y, x));
  return near + over(fixed(y) * cos(near) - fixed(x) * sin(near), fixed(x) * cos(near) + fixed(y) * sin(near));
}

function asin(x: number): bigint {
  const near = fixed(Math.asin(x));
  return near + over(fixed(x) - sin(near), cos(near));
}

/** Taylor's series, and Newton's method for the root of pi. */
function erf(x: number): bigint {
  const root = [0, 1, 2].reduce((near) => (near + over(PI, near)) / 2n, fixed(Math.sqrt(Math.PI)));
  const square = fixed(x) ** 2n / ONE;
  let sum = 0n;
  for (let term = fixed(x), k = 0n; term !== 0n; term = (-term * square) / (ONE * ++k)) sum += term / (2n * k + 1n);
  return over(2n * sum, root);
}

const EXACT = {
  erf,
  erfc: (x: number) => ONE - erf(x),
  exp: (x: number) => exp(fixed(x)),
  log,
  sin: (x: number) => sin(angle(x)),
  cos: (x: number) => cos(angle(x)),
  pow: (x: number, y: number) => exp((log(x) * fixed(y)) / ONE),
  log10: (x: number) => over(log(x), log(10)),
  tan: (x: number) => over(sin(angle(x)), cos(angle(x))),
  sinh,
  cosh,
  tanh: (x: number) => over(sinh(x), cosh(x)),
  atan: (x: number) => atan2(x, 1),
  atan2,
  asin,
  acos: (x: number) => PI / 2n - asin(x),
};

/** In units of the last place, over random arguments. The second is at most `reach` in size. */
function worstError(name, low, high, reach, single = false): number {
  const [compute, rounded, digits] = single ? [hpf[`${name}Single`], Math.fround, 23] : [hpf[name], Number, 52];
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  let worst = 0;
  for (let k = 0; k < 1000; k++) {
    const [x, y] = [rounded(low + (high - low) * random()), rounded(reach * (2 * random() - 1))];
    const result = compute(x, y);
    const unit = 2 ** (Math.floor(Math.log2(Math.abs(result))) - digits + Number(BITS));
    worst = Math.max(worst, Math.abs(Number(fixed(result) - EXACT[name](x, y))) / unit);
  }
  return worst;
}

test.each([
  ["exp", -30, 30, 0],
  ["log", 0, 9, 0],
  ["log", 0.99, 1.01, 0],
  ["sin", -0.1, 0.1, 0],
  ["sin", -1e6, 1e6, 0],
  ["cos", -7, 7, 0],
  ["pow", 0, 9, 8],
  ["pow", 0.99, 1.01, 500],
] as const)("%s from %d to %d is within 0.52 units of the last place", (name, low, high, largestPower) => {
  for (const single of [false, true]) expect(worstError(name, low, high, largestPower, single)).toBeLessThan(0.52);
});

test.each([
  ["log10", 0, 99, 0],
  ["log10", 0.99, 1.01, 0],
  ["tan", -2, 2, 0],
  ["tan", -1e6, 1e6, 0],
  ["sinh", -0.2, 0.2, 0],
  ["sinh", -30, 30, 0],
  ["cosh", -9, 9, 0],
  ["tanh", -0.2, 0.2, 0],
  ["tanh", -22, 22, 0],
  ["atan", -0.5, 0.5, 0],
  ["atan", -30, 30, 0],
  ["atan2", -1, 1, 9],
  ["atan2", -9, 9, 1],
  ["asin", -1, 1, 0],
  ["acos", -1, 1, 0],
  ["acos", 1 - 1e-7, 1, 0],
] as const)("%s from %d to %d is within 0.7 units of the last place", (name, low, high, reach) => {
  expect(worstError(name, low, high, reach)).toBeLessThan(0.7);
});

test("erf is within 1.5 units of the last place, and erfc within 3", () => {
  expect(worstError("erf", -3, 3, 0)).toBeLessThan(1.5);
  expect(worstError("erfc", -2, 7.9, 0)).toBeLessThan(3);
});

test("zeros keep their signs, and limits and exact cases are as in C", () => {
  for (const odd of [hpf.sin, hpf.tan, hpf.sinh, hpf.tanh, hpf.asin, hpf.atan])
    for (const x of [0, -0, 5e-324, -1e-300, NaN]) expect(odd(x)).toBe(x);
  expect([hpf.tanh(Infinity), hpf.tanh(-50), hpf.cosh(0), hpf.sinh(-711)]).toEqual([1, -1, 1, -Infinity]);
  expect([hpf.log10(0), hpf.log10(-1), hpf.asin(1.5), hpf.tan(Infinity)]).toEqual([-Infinity, NaN, NaN, NaN]);
  expect([-0, Infinity, -9, NaN].map(hpf.erf)).toEqual([-0, 1, -1, NaN]);
  expect([0, Infinity, -Infinity, NaN].map(hpf.erfc)).toEqual([1, 0, 2, NaN]);
  for (let n = 0; n <= 22; n++) expect(hpf.log10(Number(`1e${n}`))).toBe(n);
  const halfTurns = [4 * hpf.atan(1), -2 * hpf.atan(-Infinity), 2 * hpf.asin(1), 2 * hpf.acos(0), hpf.acos(-1)];
  expect(halfTurns).toEqual(halfTurns.map(() => Math.PI));
  // ECMAScript prescribes the values of C here.
  const sides = [0, -0, 2, -2, Infinity, -Infinity, NaN];
  for (const y of sides) for (const x of sides) expect(hpf.atan2(y, x)).toBe(Math.atan2(y, x));
});

const FORMULAS = [
  ...["exp(X)", "log(X)", "log(abs(X))", "sin(X)", "cos(X)", "X**Y", "abs(X)**Y", "mod(X, Y)"],
  ...[
    "modulo(X, merge(Y, 3.0_k, Y /= 0))",
    "modulo(X, -0.3_k)",
    "merge(log(X), exp(X) + X**2.0, X > 0)",
    "abs(cmplx(X, Y, k))",
  ],
  ...["log10(X)", "tan(X)", "sinh(X)", "cosh(X)", "tanh(X)", "atan(X)", "atan2(Y, X)", "asin(X / 2)", "acos(X / 2)"],
  ...["erf(X)", "erfc(X)"],
  ...["real", "aimag"].flatMap((part) => ["sqrt", "log"].map((name) => `${part}(${name}(cmplx(X, Y, k)))`)),
  ...["real(exp(cmplx(Y, X, k)))", "aimag(exp(cmplx(Y, X, k)))", "aimag(exp(cmplx(0, X, k)))"],
];

/** Each formula in a plain loop, under a mask, and in a loop that must run one iteration at a time. */
function loopsOf(formula: string): string {
  const value = formula.replaceAll("X", "x(i)").replaceAll("Y", "y(i)");
  return `do i = 1, n; z(i, 1) = ${value}; end do
    do i = 1, n; if (y(i) > 1) z(i, 2) = ${value}; end do
    do i = 1, n; z(next(i), 3) = ${value}; end do
    call digest(dble(z), 3 * n)`;
}

const SOURCE = `${[4, 8]
  .map(
    (kind) => `subroutine kind${kind}
  integer, parameter :: k = ${kind}, n = 20001
  real(k) :: x(n), y(n), z(n, 3), r(n, 3), zero, edges(14)
  integer :: next(n)
  call random_number(r)
  x = (2 * r(:, 1) - 1) * 2.0_k**int(r(:, 2)**3 * 32 - 4 * r(:, 3))
  x(::7) = 1 + x(::7) / 64
  x(::31) = anint(x(::31)) * acos(0.0_k)
  y = r(:, 3) * 9 - 3.01_k
  y(::5) = aint(y(::5))
  zero = aint(r(1, 1))
  edges = (/ zero, -zero, 1 / zero, -1 / zero, zero / zero, huge(x), tiny(x), tiny(x) / 8, 1 + zero, zero - 1, &
    2 + zero, 709.5_k, -740.0_k, -750.0_k /)
  x(:168) = reshape(spread(edges, 2, 12), (/ 168 /))
  y(:168) = reshape(spread(edges(3:), 1, 14), (/ 168 /))
  next = (/ (n + 1 - i, i = 1, n) /)
  z = 0
  ${FORMULAS.map(loopsOf).join("\n")}
end`,
  )
  .join("\n")}
subroutine digest(z, n)
  real(8) :: z(n)
  integer :: words(2 * n), total
  words = transfer(merge(z, 7d0, z == z), words)
  total = 0
  do i = 1, 2 * n; total = ieor(ishftc(total, 5), words(i)) * 31; end do
  print *, total
end
call random_seed(put = (/ (i, i = 1, 64) /))
call kind4
call kind8
end`;

test("both back ends give the same bits, in vectors, under masks and one at a time", () =>
  inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "program.f90"), SOURCE);
    const main = await build(["program.f90"], scratch, path.join(scratch, "out"));
    const [twins, typeScript] = await Promise.all([node([main], scratch), node([main, "--no-wasm"], scratch)]);
    expect([twins.status, twins.stdout.trim().split("\n").length]).toEqual([0, 2 * FORMULAS.length]);
    expect(twins.stdout).toBe(typeScript.stdout);
    const { stdout } = await hpf2ts(["explain", "program.f90"], scratch);
    const line = SOURCE.split("\n").findIndex((text) => text.includes("z(i, 2) = log(x(i))")) + 1;
    expect(stdout).toContain(`program.f90:${line}: the loop is vectorised, 4 iterations`);
  }));
