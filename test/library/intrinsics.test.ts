import fs from "node:fs";
import path from "node:path";
import * as hpf from "../../runtime/fortran/intrinsics/scalars";
import { hpf2ts, inScratch } from "../support/command";

/** Seeded 32-bit words. */
function words(count) {
  let state = 12345;
  return Array.from({ length: count }, () => (state = (Math.imul(state, 1664525) + 1013904223) | 0));
}

const upTo = (last) => Array.from({ length: last + 1 }, (_, k) => k);

// The model: an integer as a list of its bits, the lowest first.
describe.each([
  { width: 32, of: hpf, values: [0, -1, -(2 ** 31), ...words(3)], narrow: Number },
  {
    width: 64,
    of: hpf.long,
    values: [0n, -(2n ** 63n), ...words(2).map((word) => BigInt(word) * 0x7fedcba9n)],
    narrow: BigInt,
  },
])("bits of width $width", ({ width, of, values, narrow }) => {
  const bit = (i, at) => (at >= 0 && at < width ? (BigInt(i) >> BigInt(at)) & 1n : 0n);
  const made = (bitAt) =>
    narrow(
      BigInt.asIntN(
        width,
        upTo(width - 1).reduce((sum, at) => sum | (bitAt(at) << BigInt(at)), 0n),
      ),
    );

  test("shifts and fields match the bit-by-bit definitions", () => {
    const [actual, expected] = [[], []];
    const check = (value, bitAt) => (actual.push(value), expected.push(made(bitAt)));
    for (const i of values) {
      for (const n of upTo(width)) {
        check(of.ishft(i, n), (at) => bit(i, at - n));
        check(of.ishft(i, -n), (at) => bit(i, at + n));
        check(of.shifta(i, n), (at) => bit(i, Math.min(at + n, width - 1)));
        check(of.ibits(i, width - n, n), (at) => bit(i, at + width - n));
        check(of.mvbits(i, 0, n, ~i, width - n), (at) => (at >= width - n ? bit(i, at - width + n) : bit(~i, at)));
        for (const shift of n > 0 ? [-n, -1, n >> 1, n] : [])
          check(of.ishftc(i, shift, n), (at) => bit(i, at < n ? (at - shift + n) % n : at));
      }
    }
    // An integer is never a negative zero, or unsigned, once generated code has wrapped it.
    expect(actual.map((value) => (typeof value === "number" ? value | 0 : value))).toEqual(expected);
  });
});

test("NEAREST steps to the neighbouring bit pattern, through the subnormal numbers", () => {
  const single = (bits) => new Float32Array(Int32Array.of(bits).buffer)[0];
  const double = (bits) => new Float64Array(BigInt64Array.of(bits).buffer)[0];
  for (const bits of [1, 2, 0x7fffff, 0x800000, 0x3f800000, 0x7f7ffffe, ...words(50).map((word) => word >>> 2)]) {
    expect([1, -1].map((way) => hpf.real4.nearest(single(bits), way))).toEqual([bits + 1, bits - 1].map(single));
    expect(hpf.real4.nearest(-single(bits), -1)).toBe(-single(bits + 1));
  }
  for (const bits of [1n, 2n ** 52n, 0x3ffn << 52n, ...words(50).map((word) => BigInt(word >>> 2) << 32n)])
    expect([1, -1].map((way) => hpf.real8.nearest(double(bits), way))).toEqual([bits + 1n, bits - 1n].map(double));
});

const REFUSALS = [
  ["x = sqrt(i)", "'sqrt' does not take INTEGER for 'x'"],
  ["x = amod(x)", "'amod' needs the argument 'p'"],
  ["x = sum(x)", "'sum' needs an array for 'array'"],
  ["x = sum(v, dim=2)", "the DIM of 'sum' is out of range"],
  ["x = sum(v, v(:2) > 0)", "'sum' is given arrays whose shapes do not conform"],
  ["v = matmul(m, v)", "'matmul' is given arrays whose shapes do not conform"],
  ["v = matmul(v, v)", "'matmul' needs at least one matrix"],
  ["v = cshift(v, (/ 1, 2 /))", "'cshift' needs scalars, or arrays of one rank less"],
  ["m = reshape(v, shape(m), pad=x)", "'reshape' needs an array for 'pad'"],
  ["x = real(i, i)", "the KIND of 'real' must be a constant"],
  ["x = merge(x, 'a', i > 0)", "the arguments of 'merge' differ in type"],
  ["x = cmplx((1, 2), x)", "'cmplx' takes no 'y'"],
  ["i = size(rest)", "the assumed-size 'rest'"],
  ["print *, present(rest)", "'rest' to be an OPTIONAL dummy"],
  ["print *, allocated(v)", "'v' to be ALLOCATABLE"],
  ["call random_number(2 * x)", "'random_number' needs a variable for 'harvest'"],
  ["call system_clock(x)", "'system_clock' does not take REAL for 'count'"],
  ["call random_seed(i, (/ 1 /))", "'random_seed' takes one argument at most"],
  ["x = norm2(v)", "'norm2' is an intrinsic of Fortran 2003 or later"],
  ["call move_alloc(v, v)", "'move_alloc' is an intrinsic of Fortran 2003 or later"],
  ["x = derf(1d0)", "'derf' is not an intrinsic of Fortran 95"],
  ["call flush(6)", "'flush' is not an intrinsic of Fortran 95"],
];

function withSource(lines, args) {
  return inScratch((scratch) => {
    fs.writeFileSync(path.join(scratch, "case.f90"), `${lines.join("\n")}\n`);
    return hpf2ts([args[0], "case.f90", ...args.slice(1)], scratch);
  });
}

test("a faulty reference is refused at its line", async () => {
  const head = ["subroutine faulty(rest)", "real rest(*), v(3), m(3, 2)"];
  const { stderr } = await withSource([...head, ...REFUSALS.map(([line]) => line), "end"], ["check", "--strict"]);
  const messageAt = (k) => new RegExp(`^case.f90:${head.length + k + 1}:\\d+: error: (.*)`, "m").exec(stderr)?.[1];
  expect(REFUSALS.map((_, k) => messageAt(k))).toEqual(REFUSALS.map(([, message]) => expect.stringContaining(message)));
});

test("a program reads its arguments, and leaves by EXIT with a status and no message", async () => {
  const program = [
    "character(4) word",
    "do k = 1, iargc()",
    "  call get_command_argument(k, word, length, istat)",
    "  print '(a, 2i3)', word, length, istat",
    "end do",
    "call getarg(1, word(2:))",
    "print '(a)', word",
    "call exit(7)",
    "end",
  ];
  const result = await withSource(program, ["run", "--np", "2", "--", "ab", "", "too long"]);
  expect(result).toEqual({ stdout: "ab    2  0\n      0  0\ntoo   8 -1\ntab \n", stderr: "", status: 7 });
});
