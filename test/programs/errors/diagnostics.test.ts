// Invalid programs, one to a row. Each `|` starts a line, and the line that must be refused starts with `>`.
import { compile } from "../../../dist";

const REFUSED = {
  declarations: [
    ["implicit none | real total | >totl = 1", /'totl'.*did you mean 'total'/],
    ["real x | >integer x", /'x' is given a type twice/],
    ["real a(2) | >dimension a(3)", /'a' is given dimensions twice/],
    [">real*16 x", /'REAL\*16'/],
    [">x = 1q0", /quadruple/],
    [">i = 300_1", /too large/],
    [">real a(n)", /'a' must have constant bounds/],
    [">integer, parameter :: n = m", /'n' is not a constant/],
    [">integer, parameter :: n = n + 1", /'n'/],
    [">integer :: v(2) = (/ 1, 2, 3 /)", /'v' has the wrong shape/],
    [">type(missing) x", /no type 'missing'/],
    ["type t | >type(t) inner | end type", /'t' contains itself/],
    ["type t | >x = 1 | end type", /component/],
    ["type t | real :: a | >real :: a(2) | end type", /'a'/],
    [">real, allocatable :: x", /'x'.*Fortran 2003/],
    [">intrinsic nonesuch", /'nonesuch'/],
    ["implicit real (a-c) | >implicit integer (b)", /'b'/],
    [">character(kind=4) c", /kind '4'/],
    ["real a(2) | >data a(3) /1/", /'a' is out of bounds/],
    ["common /c/ x | common /d/ y | >equivalence (x, y)", /EQUIVALENCE/],
    ["call s(1) | end | subroutine s(n) | >real a(m) | a = 0", /'m'/],
    ["end | >subroutine s(a, a)", /'a'/],
    ["x = 1 | >real y", /declaration cannot follow/],
    [">entry e", /ENTRY/],
  ],
  "specification expressions": [
    ["integer x(8) | >!hpf$ distribute x(indirect(x))", /mapping of 'x' depends on 'x'/],
    [">integer x(x(1))", /size of 'x' depends on 'x'/],
    [
      "integer :: k(8) = 1, x(8) | !hpf$ align k(i) with x(i) | >!hpf$ distribute x(indirect(k))",
      /'x' depends on 'k', which depends on 'x'/,
    ],
    [">!hpf$ processors p(n) | n = 2", /size of 'p' depends on 'n', which has no value on entry/],
    ["integer k(2) | >real x(k(1))", /'k', which has no value on entry/],
    ["real x(8) | >!hpf$ distribute x(cyclic(n))", /mapping of 'x' depends on 'n'/],
    ["end | subroutine s | real, allocatable :: a(:) | >real x(size(a))", /'a', which is not allocated/],
    ["end | function f() | integer f | >real x(f)", /'f', which has no value on entry/],
    ["end | subroutine s(n) | real, save :: x(8) | >!hpf$ distribute x(cyclic(n))", /'n'.*when the program starts/],
    [
      "end | subroutine s(n) | real, save :: x(8) | >!hpf$ template t(n) | !hpf$ align x(i) with t(i)",
      /'t' depends on 'n'.*'x' is made then/,
    ],
    [
      "common /c/ x(8) | data n /2/ | >!hpf$ processors p(n) | !hpf$ distribute x(block) onto p",
      /'p' depends on 'n'.*'x' is in COMMON/,
    ],
    ["module m | integer n | real x(8) | >!hpf$ distribute x(cyclic(n)) | end", /'n'.*when the program starts/],
    ["type t | real x(8) | >!hpf$ distribute x(cyclic(n)) | end type", /'n'.*when the program starts/],
  ],
  limits: [
    [">real, parameter :: a(2000000000) = 1", /'a' has more than 1048576 elements/],
    [">integer :: a(9999999) = (/ (i, i = 1, 9999999) /)", /'a' has more than 1048576 elements/],
    [">character(2000000000) :: a = 'x'", /longer than 16777216 characters/],
    [">real a(3000000000_8)", /'3000000000' is too large/],
    ["real a(200000000) | >data (a(i), i = 1, 200000000, 2) / 100000000 * 1. /", /more than 1048576 elements/],
    ["real a(200000000) | >data a(2:) / 199999999 * 1. /", /more than 1048576 elements/],
    ["type t | real v | end type | type(t) q(90000) | >data q%v / 90000 * 1. /", /more than 50000 components/],
    ["real a(9) | >data (a(i + 1), i = 1, 9) / 9 * 1. /", /'a' is out of bounds/],
  ],
  expressions: [
    ["real a(3), b(4) | >a = b", /shapes \(3\) and \(4\) do not conform/],
    ["real a(3), b(3, 3) | >a = a + b", /rank 1 and 2 do not conform/],
    ["real a(3) | >x = a", /scalar 'x'/],
    ["real a(3) | >x = a(1, 2)", /'a' has rank 1/],
    ["character c | >x = c + 1", /'\+' does not apply to CHARACTER and INTEGER/],
    ["character c | >x = c", /CHARACTER value cannot be used as REAL/],
    ["type t | real mass | end type | type(t) p | >p%mas = 1", /'mas'; did you mean 'mass'/],
    ["type t | real v(2) | end type | type(t) p(2) | >print *, p%v", /'v'/],
    ["type t | real v(2) | end type | type(t) p | >p = t((/ 1, 2, 3 /))", /do not conform/],
    ["type t | real v | end type | type(t) p, q | >p = p + q", /TYPE\(t\)/],
    ["module m | type t | private | real v | end type | end | use m | type(t) p | >p%v = 1", /'v' is PRIVATE/],
    ["end | subroutine s(a) | real a(*) | >a = 0", /'a' has an assumed size/],
    [">print *, null()", /NULL/],
    [">x = 1 + null()", /NULL/],
    ["real k(2) | >x = k(null())", /NULL/],
    [">x = abs(null())", /NULL/],
    [">k = -null()", /NULL/],
    ["real, pointer :: p | >x = 2 * (null(p))", /NULL/],
    [">if (null() == null()) stop", /NULL/],
    ["real, pointer :: p | >p => null(x)", /'mold' of NULL must be a POINTER/],
    ["real, pointer :: p | integer, pointer :: q | >p => null(q)", /'p' is REAL/],
    [">real :: x = null()", /NULL/],
    [">data x / null() /", /NULL/],
    ["real, pointer :: p | >data p, x / 1.0, null() /", /'p' can start only as NULL/],
    ["end | subroutine s(f) | >call f(null())", /NULL.*interface for 'f'/],
    ["end | subroutine r(n, u) | >real u(n) | i = n(1, 1)", /'n' is used as a variable/],
    ["end | subroutine s(f) | >f = f(1)", /'f' is used as a variable/],
    [
      "end | subroutine s(a, n) | real a(3) | optional n | >print *, cshift(a, 1, n), n(1)",
      /'n' is used as a variable/,
    ],
    ["type a | >type(b) p | end type | type b | type(a) q | end type | type(a) x", /'a' contains itself/],
    [">x = undefined(1)", /'undefined' is not defined/],
  ],
  statements: [
    ["select case (i) | case (1:5) | >case (3) | end select", /'3' overlaps/],
    ["select case (i) | >case (j) | end select", /'j' is not a scalar constant/],
    [">select case (x) | end select", /selector/],
    ["do i = 1, 2 | >i = 3 | end do", /'i' is the index of an enclosing loop/],
    ["a: do | >end do b", /'b' is not the name/],
    ["program p | >end program q | subroutine s", /'q' is not the name/],
    [">exit", /not inside a loop/],
    [">goto 10 | 10 format (a)", /'10' is that of a FORMAT/],
    ["10 continue | >10 continue", /'10' is defined twice/],
    ["real a(2) | >if (a > 0) stop", /must be a scalar/],
    ["real a(2), b(3) | >where (a > 0) b = 0", /do not conform/],
    ["real, pointer :: p | >p => x", /'x' is not a TARGET/],
    ["real, pointer :: p(:) | integer, target :: v(2) | >p => v", /'p' is REAL/],
    [">allocate (x)", /'x' is not ALLOCATABLE/],
    [">x = (1 + 2", /parenthesis is not closed/],
    [">end do", /no DO is open/],
  ],
  procedures: [
    ["end | subroutine s(n) | intent(in) n | >n = 1", /'n' has INTENT\(IN\)/],
    [">call s(1.0) | contains | subroutine s(n) | end subroutine", /'n' of 's' is INTEGER, but is given REAL/],
    [">call s() | contains | subroutine s(n) | end subroutine", /'n' of 's' is missing/],
    [">call s(cont=1) | contains | subroutine s(count) | end subroutine", /did you mean 'count'/],
    [">call s(x) | contains | subroutine s(v) | real v(:) | end subroutine", /has rank 1, but is given rank 0/],
    [">call s(x) | contains | subroutine s(p) | pointer p | end subroutine", /must be a POINTER/],
    ["logical f | >print *, f() | end | function f() | f = 1", /'f' is LOGICAL here, but is defined as REAL/],
    [">x = s() | end | subroutine s", /'s' is not a function/],
    [
      "interface g | subroutine s(n) | end subroutine | end interface | >call g(1.0)",
      /no specific procedure of 'g' takes \(REAL\)/,
    ],
    ["interface | >subroutine s(n) | end subroutine | end interface | end | subroutine s(n) | real n(:)", /'s'/],
    ["end | >elemental subroutine s(v) | real v(2)", /'v'/],
    ["end | subroutine s(f) | intrinsic max | >call s(max)", /'max' cannot be passed/],
  ],
  "later Fortran": [
    [">associate (a => b)", /'ASSOCIATE'/],
    [">class(t), pointer :: p", /'CLASS'/],
    [">do concurrent (i = 1:2)", /'DO CONCURRENT'/],
    [">character(len=:), allocatable :: s", /Fortran 2003/],
    [">use iso_c_binding", /'iso_c_binding' is Fortran 2003/],
    ["real, allocatable :: a(:) | >allocate (a(2), source=0.)", /'source'/],
    ["real, allocatable :: a(:) | >a = (/ 1., 2. /)", /allocation on assignment/],
  ],
};

/** Accepted, but not under --strict. */
const EXTENSIONS = [
  "double complex z",
  "data n /2/ | real, save :: x(8) | !hpf$ distribute x(cyclic(n))",
  "end | subroutine s(n) | intent(out) n | real x(n)",
  "logical l | l = 1",
  "i = 4habcd",
  "i = 'ff'x",
  "print *, [1, 2]",
  "real a(2) | a(1.5) = 0",
  "call s(1.0) | end | subroutine s(n)",
  "call s(1, 2) | end | subroutine s(n)",
  "call s(1) | contains | subroutine s(n) | intent(inout) n | end subroutine",
  "real a(2) | call s(a) | end | subroutine s(v) | real v(:)",
  "end | pure subroutine s() | common n | n = 1",
];

const linesOf = (row) => [...row.split(" | "), "end"];
const errorsOf = async (row, options) => {
  const text = linesOf(row)
    .map((line) => line.replace(/^>/, ""))
    .join("\n");
  const settings = { wasm: false, format: false, verify: true, ...options };
  const { diagnostics, report } = await compile({ "case.f90": `${text}\n` }, settings);
  // A crash of the compiler is an error too, and its text might match.
  expect(report).not.toContain("a bug in hpf2ts");
  return diagnostics.filter(({ severity }) => severity === "error");
};

describe.each(Object.entries(REFUSED))("%s", (_, rows) => {
  test.each(rows)("refuses %s", async (row, message) => {
    const line = linesOf(row).findLastIndex((text) => text.startsWith(">")) + 1;
    const errors = await errorsOf(row);
    expect(errors).toContainEqual(expect.objectContaining({ line, message: expect.stringMatching(message) }));
    expect(errors.filter((error) => !linesOf(row)[error.line - 1].startsWith(">"))).toEqual([]);
  });
});

test.each(EXTENSIONS)("only --strict refuses %s", async (row) => {
  expect(await errorsOf(row)).toEqual([]);
  expect(await errorsOf(row, { strict: true })).not.toEqual([]);
});

test("constructs may nest only so deep", async () => {
  const [error] = await errorsOf(`${"do | ".repeat(1001)}exit${" | end do".repeat(1001)}`);
  expect(error).toMatchObject({ line: 1002, message: "constructs are nested more than 1000 deep" });
});

test("a conflict gives both places", async () => {
  const [error] = await errorsOf("real x | integer x");
  expect(error).toMatchObject({ line: 2, notes: [{ line: 1 }] });
});
