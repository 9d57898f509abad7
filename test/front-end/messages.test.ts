// Messages that must name the cause, and nothing that merely follows from it.
import { compile } from "../../dist";

async function messagesOf(name, lines, options = {}) {
  const text = `${lines.replaceAll(" | ", "\n")}\n`;
  const { diagnostics } = await compile({ [name]: text }, { wasm: false, format: false, ...options });
  return diagnostics.map(({ line, message }) => `${line}: ${message}`);
}

test.each([
  ["ASSOCIATE", "do i = 1, 2 | associate (a => b) | end associate | end do | end"],
  ["ASSOCIATE", "outer: associate (a => b) | end associate outer | end"],
  ["BLOCK", "if (x > 0) then | block | real y | end block | end if | end"],
  ["SELECT TYPE", "subroutine s(p) | select type (p) | type is (t) | class default | end select | end"],
  ["CLASS", "module m | contains | class(t) function f(x) | end function | end module"],
  ["ENUM", "module m | enum, bind(c) | enumerator :: red = 1 | end enum | end module"],
  [
    "type-bound",
    "module m | type t | real x | contains | procedure :: f | end type | contains | subroutine f | end subroutine | end",
  ],
  ["EXTENDS", "module m | type, extends(a) :: t | contains | procedure :: f | end type t | end module m"],
  ["ABSTRACT INTERFACE", "module m | abstract interface | subroutine s | end subroutine | end interface | end module"],
  ["PROCEDURE", "module m | interface g | procedure f | end interface | procedure(f), pointer :: p => null() | end"],
  ["DO CONCURRENT", "do j = 1, 2 | do concurrent (i = 1:2) | end do | end do | end"],
  ["SUBMODULE", "submodule (m) s | contains | module subroutine f(x) | end subroutine | end submodule"],
  ["BIND", "module m | contains | subroutine s(x) bind(c) | end subroutine s | end module m"],
  ["IMPURE", "module m | contains | impure elemental subroutine s(x) | end subroutine s | end module"],
])("%s is named as later Fortran, with no word of a missing END", async (feature, lines) => {
  const messages = await messagesOf("a.f90", lines);
  expect(messages[0]).toContain(feature);
  expect(messages.filter((message) => !message.includes("Fortran 2003"))).toEqual([]);
});

test.each([
  ["a.f90", 'x = "日本語" +* 1 | end', /^1: cannot understand the statement 'x="日本語"\+\*1'/],
  ["a.f", "C comment | \u00a0\u00a0\u00a0\u00a0\u00a0\u00a0N = 1 |       END", /^2: a no-break space \(U\+00A0\)/],
  ["a.f", "      N = 1 |      \u00a0M = 1 |       END", /^2: a no-break space/],
  ["a.f90", "n =\u30001 | end", /^1: an ideographic space/],
  ["a.f90", "if (x > 0) then | goto 5 | 5 else | end if | end", /^2: the label '5' is on ELSE,/],
  ["a.f90", "select case (i) | 5 case (1) | end select | 5 end", /^4: .*'5'/],
  ["a.f90", "real a(2) | goto 5 | where (a > 0) | a = 1 | 5 end where | end", /^2: the label '5' is on END WHERE/],
  ["a.f90", "real a(2) | w: where (a > 0) | a = 1 | end where v | end", /^4: 'v' is not the name .* 'w'/],
  ["a.f90", "real a(2) | forall (i = 1:2) | a(i) = 1 | end forall f | end", /^4: 'f' is not the name/],
  ["a.f90", "t: if (x > 0) then | else u | end if t | end", /^2: 'u' is not the name/],
  ["a.f90", "real a(2) | where (a > 0) | elsewhere | elsewhere | end where | end", /^4: an 'ELSEWHERE' cannot/],
])("%s: %s", async (name, lines, pattern) => {
  expect(await messagesOf(name, lines)).toEqual([expect.stringMatching(pattern)]);
});

test("advice does not repeat a flag that was given", async () => {
  const long = `${"      N = 1".padEnd(132)}+ 1 |       END`;
  expect(await messagesOf("a.f", long, { fixedLineLength: 132 })).toEqual([
    expect.stringContaining("--fixed-line-length 0 keeps it"),
  ]);
  const [missing] = await messagesOf("a.f90", "include 'gone.h' | end", { includeDirectories: ["inc"] });
  expect(missing).toMatch(/not in 'inc' either$/);
  const options = { preprocess: true, strict: true, includes: { "n.h": "#define N 1\n" } };
  expect(await messagesOf("a.f90", "include 'n.h' | end", options)).toEqual([expect.not.stringContaining("-cpp")]);
});
