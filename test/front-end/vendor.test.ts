// The extensions of old compilers: what is refused, what gets a warning, and what must get none.
import { compile } from "../../dist";

/** Each `|` starts a line. Gives "line severity: message" for each diagnostic. */
async function reportOf(lines, options = {}) {
  const text = `${lines.replaceAll(" | ", "\n")}\nend\n`;
  const { diagnostics } = await compile({ "a.f90": text }, { wasm: false, format: false, verify: true, ...options });
  return diagnostics.map(({ line, severity, message }) => `${line} ${severity}: ${message}`);
}

const expectOne = async (lines, pattern, options?) =>
  expect(await reportOf(lines, options)).toEqual([expect.stringMatching(pattern)]);

const STRUCTURE = "structure /s/ | union | map | integer i | end map | end union | end structure | record /s/ r";
const LOCAL = "extrinsic(hpf_local) subroutine s(v) | real v(:)";

test.each([
  ["real p | pointer (p, x)", /^1 error: the Cray pointer 'p' must be an integer/],
  ["end | subroutine s(x) | pointer (p, x)", /error: 'x' is a Cray pointee/],
  ["pointer (p, x) | data x /1./", /^2 error: DATA cannot give 'x'/],
  ["pointer (p, x(4)) | !hpf$ distribute x(block)", /^2 error: 'x' cannot be mapped/],
  ["real a(4) | !hpf$ distribute a(block) | print *, loc(a)", /^3 error: the address of 'a' .* mapped/],
  ["real a(4) | !hpf$ distribute a(block) | call s(a) | end | subroutine s(v) | real v(4) | k = loc(v)", /^3 error/],
  ["print *, loc(1 + n)", /^1 error: LOC needs a variable/],
  ["end | recursive subroutine s | x = 1 | k = loc(x)", /^4 error: the address of 'x'/],
  ["x = %val(1)", /^1 error: '%VAL' may stand only round an actual/],
  ["call s(%val(1.0)) | end | subroutine s(x)", /^1 error: '%VAL' gives 's' the address/],
  ["x = f(%val(k + 4)) | end | function f(y) | f = y", /^1 error: .*assign the address/],
  ["call s(%descr(c))", /^1 error: .*%DESCR/],
  ["integer %fill", /^1 error: '%FILL' may stand only in a STRUCTURE/],
  ["structure /s/ x | integer i | end structure", /^1 error: only a 'STRUCTURE' within another/],
  ["record /s/ r", /^1 error: .*'\/s\/'/],
  [`${STRUCTURE} | print *, r`, /^9 error: .* has a UNION/],
  [`${STRUCTURE} | r.j = 1`, /^9 error: .*'j'/],
  ["end | subroutine s | automatic k | save k", /error: 'k' is AUTOMATIC/],
  ["real a(4) | !hpf$ distribute a(block) | !hpf$ distribute a(cyclic)", /^3 error: 'a' is mapped twice/],
])("refuses %s", (lines, pattern) => expectOne(lines, pattern));

test.each([
  "pointer (p, x)",
  "k = loc(x)",
  "k = malloc(4)",
  "call s(%ref(x)) | end | subroutine s(y)",
  STRUCTURE,
  "static k",
  "end | subroutine s | automatic k",
  "real a(4) | !hpf$ distribute a(cyclic(2)) | !hpf$ distribute a(cyclic(2))",
  "real a(4), b(4) | !hpf$ align a(i) with b(i) | !hpf$ align a(j) with b(j)",
  `end | ${LOCAL} | real w(4) | !hpf$ distribute w(*)`,
  "end | subroutine s(k) | if (k == 1) t = 0 | t = t + 1",
  "end | subroutine s | call t | end | subroutine t | call s",
  "double precision d | common i, d | end | subroutine s | common k(3)",
])("only --strict refuses %s", async (lines) => {
  expect((await reportOf(lines)).filter((line) => line.includes("error:"))).toEqual([]);
  expect((await reportOf(lines, { strict: true })).join()).toContain("error:");
});

describe("a local that may be read before it is set", () => {
  const inSubroutine = (body) => `end | subroutine s(k, r) | ${body}`;

  test.each([
    "if (k == 1) t = 0 | r = t",
    "if (k > 1) goto 5 | t = 0 | 5 r = t",
    "do i = 1, k | r = t | t = i | end do",
    "if (k == 1) t = 0 | call show(t) | end | subroutine show(x) | print *, x",
    "f(x) = x * t | if (k == 1) t = 2 | r = f(1.0)",
  ])("gets a warning that names --save, unless that is given: %s", async (body) => {
    await expectOne(inSubroutine(body), /warning: 't' may be read before 's' has set it.*--save/);
    expect(await reportOf(inSubroutine(body), { save: true })).toEqual([]);
  });

  test.each([
    "if (k == 1) then | t = 0 | else | t = 1 | end if | r = t",
    "do i = 1, k | t = i | end do | r = t",
    "call get(t) | r = t | end | subroutine get(x) | x = 1",
    "read *, t | r = t",
    "goto 7 | 5 r = t | return | 7 t = 1 | goto 5",
    "select case (k) | case (1) | t = 1 | case (2) | t = 2 | end select | r = t",
    "save t | if (k == 1) t = 0 | r = t",
  ])("is not found in %s", async (body) => expect(await reportOf(inSubroutine(body))).toEqual([]));

  test("does not make --strict refuse a program that may be valid", async () => {
    await expectOne(inSubroutine("if (k > 0) t = 1 | if (k > 0) r = t"), /warning/, { strict: true });
  });
});

test("padding that every unit agrees on gets no warning, nor does a procedure that is only passed twice", async () => {
  const common = "double precision d | common i, d, j";
  expect(await reportOf(`${common} | end | subroutine s | ${common}`)).toEqual([]);
  const rule = "function rule(f) | real v(2) | v = f(1.0) | rule = v(1)";
  expect(await reportOf(`intrinsic sin, cos | x = rule(sin) + rule(cos) | end | ${rule}`)).toEqual([]);
});

describe("a stale directive", () => {
  const ignoring = { ignoreBadDirectives: true };
  const STALE = "real a(4), b(4) | !hpf$ distribute a(block) onto gone | !hpf$ align b(i) with a(i)";
  const local = (directive) => `interface | ${LOCAL} | ${directive} | end subroutine | end interface`;

  test("is an error that names the flag", async () => {
    await expectOne("!hpf$ distribute gone(block)", /^1 error: .*'gone'.*--ignore-bad-directives/);
    await expectOne("!hpf$ distributte a(block)", /^1 error: .*--ignore-bad-directives/);
  });

  test("is left out under the flag, with what was aligned to it", async () => {
    expect(await reportOf(STALE, ignoring)).toEqual([
      expect.stringMatching(/^2 warning: 'gone'/),
      expect.stringMatching(/^3 warning: 'b' is aligned with 'a'/),
    ]);
  });

  test.each([
    `use hpf_library | ${STALE} | call hpf_distribution(b, processors_rank=k)`,
    `${STALE} | ${local("!hpf$ inherit v")} | call s(a) | end | ${LOCAL}`,
    `${STALE} | call t(b) | end | subroutine t(w) | real w(:) | ${local("!hpf$ inherit v")} | call s(w) | end | ${LOCAL}`,
    `real a(4) | ${local("!hpf$ distribute v(block) onto gone")} | call s(a) | end | ${LOCAL}`,
  ])("is still refused where the difference would show: %s", async (lines) => {
    const errors = (await reportOf(lines, ignoring)).filter((line) => line.includes("error:"));
    expect(errors).toEqual([expect.stringMatching(/cannot be left out, since '(s|HPF_DISTRIBUTION)' would see/)]);
  });

  test("is left out where the interface remaps the array anyway", async () => {
    const lines = `${STALE} | ${local("!hpf$ distribute v(block)")} | call s(a) | end | ${LOCAL}`;
    expect((await reportOf(lines, ignoring)).join()).not.toContain("error:");
  });
});
