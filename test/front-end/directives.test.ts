// What the compiler and the run say about directives that break a rule, and what the compiler says of loops.
import fs from "node:fs";
import path from "node:path";
import { translateFiles } from "../../src/driver/compile";
import { Diagnostics } from "../../src/base/diagnostics";
import { build, inScratch, node } from "../support/command";

/** A program from lines joined by "|". One that starts with "$" is a directive. */
const programOf = (lines) =>
  `program p\n${lines
    .split(/\s*\|\s*/)
    .map((line) => line.replace(/^\$/, "!hpf$ "))
    .join("\n")}\nend\n`;

function translate(lines, strict = false) {
  const diagnostics = new Diagnostics(strict);
  const lowered = translateFiles({
    paths: ["p.f90"],
    reader: { read: () => Buffer.from(programOf(lines)) },
    options: { strict, verify: true },
    diagnostics,
  });
  return {
    remarks: lowered?.remarks,
    said: diagnostics.all
      .map(({ severity, location, message }) => `${location.line - 1}: ${severity}: ${message}`)
      .join("\n"),
  };
}

test.each([
  ["real a(8) | $processors q(4) | $distribute a(block) onto q(3:5)", /3: error: .*'q' is outside its bounds/],
  ["real a(8) | $processors q(4) | $distribute a(block(1)) onto q", /3: error: blocks of 1/],
  [
    "real a(8) | $processors q(4) | $distribute a(gen_block((/4,4/))) onto q",
    /3: error: the GEN_BLOCK array of 'a' has 2/,
  ],
  [
    "real a(8) | $processors q(2) | $distribute a(indirect((/1,2/))) onto q",
    /3: error: the INDIRECT array of 'a' has 2/,
  ],
  ["real a(8), b(8) | $align a(i) with b(i+1)", /2: error: .*outside 'b'/],
  ["real a(8) | $distribute a(block) | $range a (block)", /3: error: RANGE needs 'a'/],
  [
    "real a(8) | $dynamic a | $range a (block), (cyclic) | $redistribute a(cyclic(2))",
    /4: error: .*outside the RANGE of 'a'/,
  ],
  ["real a(8) | $dynamic a | $dynamic a", /3: error: 'a' is made DYNAMIC twice/],
  ["real a(8), b(8) | equivalence (a, b) | $distribute a(block)", /[23]: error: .*'a'.*EQUIVALENCE/],
  ["real a(8) | $independent, new(s), reduction(s) | do i = 1, 8 | s = s + 1 | end do", /2: error: .*'s' is also NEW/],
  [
    "real a(8) | $independent, reduction(s) | do i = 1, 8 | s = s + 1 | a(i) = s | end do",
    /2: error: .*'s' may appear in the loop only/,
  ],
  ["real a(8) | $independent, reduction(s) | do i = 1, 8 | s = s + 1 | s = s * 2 | end do", /2: error: .*one operator/],
  [
    "real a(8) | $distribute a(block) | $on home(a(1)) begin | x = 1 | goto 9 | $end on | 9 continue",
    /5: error: .*out of an ON block/,
  ],
])("%s is refused", (lines, message) => {
  expect(translate(lines).said).toMatch(message);
});

test.each([
  ["real a(8), b(9) | $align a(:) with b(:)", /differ in extent/],
  ["real a(8), b(8) | $dynamic a | $distribute (block) :: a, b | $realign a(i) with b(i)", /'a' is distributed/],
  ["real a(8) | $distribute a(block) | $resident | a = 1", /not inside an ON block/],
])("%s has a meaning, but not under --strict", (lines, message) => {
  expect(translate(lines).said).toMatch(new RegExp(`warning: .*${message.source}`));
  expect(translate(lines, true).said).toMatch(new RegExp(`error: .*${message.source}`));
});

test("a home that cannot be followed is not dropped in silence", () => {
  const { said } = translate(
    "real a(8) | $distribute a(block) | do i = 2, 8 | $on home(a(i)) | a(i) = a(i-1) | end do",
  );
  expect(said).toMatch(/3: warning: the loop cannot be split by its home 'a'/);
});

test.each([
  [
    "do i = 2, 8 | a(i,1) = a(i-1,1) | end do",
    "serial",
    /'a\(i-1,1\)' is the element that another iteration defines as 'a\(i,1\)'$/,
  ],
  ["do i = 1, 8 | a(k(i),1) = a(i,1) | end do", "serial", /say so with INDEPENDENT/],
  ["do i = 1, 8 | s = 2 * s | a(i,1) = a(i,2) + s | s = s + 1 | end do", "serial", /'s' carries a value/],
  ["do i = 2, 7, 2 | a(i,1) = a(i-1,1) + a(i+1,1) | end do", "parallel", /over 'i'/],
  ["$independent | do i = 1, 8 | call cpu_time(s) | call clear(a(i,:)) | end do", "parallel", /over 'i'/],
  ["do j = 1, 8 | call clear(b(1,j)) | end do", "parallel", /over 'j'/],
  ["$independent | do i = 1, 7 | $on home(b(1,i+1)) | a(i,1) = b(1,i+1) | end do", "parallel", /where 'b' lies/],
  ["a = 1 | a(:,:) = a * 2", "parallel", /in one loop with line/],
])("%s is %s", (lines, kind, message) => {
  const declarations = "real a(8,8), b(8,8) | integer k(8) | $distribute a(block,*) | $distribute b(*,block)";
  const { remarks } = translate(
    `${declarations} | ${lines} | contains | subroutine clear(x) | real x(8) | x = 0 | end subroutine`,
  );
  expect(remarks).toContainEqual(expect.objectContaining({ kind, message: expect.stringMatching(message) }));
});

const LOOPS = [
  ["a(i) = a(i-1) + 1", /p\.f90:\d+: .*iteration i = 2 defines a\(2\), and iteration i = 3 reads it/],
  ["a(i-1) = a(i)", /iteration i = 2 reads a\(2\), and iteration i = 3 defines it/],
  ["a(mod(i, 3) + 1) = i", /iteration i = 2 defines a\(3\), and iteration i = 5 defines it/],
  ["s = 2 * s + 1 | a(i) = s", /iteration i = 2 defines 's', and iteration i = 3 reads it/],
  ["q(1)%v(i) = q(1)%v(i-1)", /iteration i = 2 defines q\(1\)%v\(2\), and iteration i = 3 reads it/],
  ["q(i)%x = q(i-1)%v(1) | q(1)%v(i) = 0", /^$/],
  ["s = i | w(1) = s | a(i) = w(1) | total = total + s", /^$/],
];
const MAPPINGS = [
  ["$realign b(i) with a(i + chosen)", /p\.f90:\d+: .*alignment puts elements outside its target/],
  ["sizes = 1 | $redistribute a(gen_block(sizes))", /p\.f90:\d+: .*too few for an extent of 9/],
];

test("--runtime-checks finds iterations that interfere, and a run finds a bad mapping", () =>
  inScratch(async (scratch) => {
    const cases = [
      ...LOOPS.map(([body]) => `$independent | do i = 2, 9 | ${body} | end do`),
      ...MAPPINGS.map(([body]) => body),
    ];
    const declarations =
      "type t | real x, v(9) | end type | type(t) q(9) | real a(9), b(9), w(2) | integer chosen, sizes(2) | $dynamic a, b | $distribute a(block) | $align b(i) with a(i)";
    const select = `select case (chosen) | ${cases.map((body, k) => `case (${k}) | ${body}`).join(" | ")} | end select`;
    fs.writeFileSync(path.join(scratch, "p.f90"), programOf(`${declarations} | read *, chosen | ${select}`));
    const main = await build(["--runtime-checks", "p.f90"], scratch, path.join(scratch, "out"));
    for (const [k, [, message]] of [...LOOPS, ...MAPPINGS].entries()) {
      const { status, stderr } = await node([main, "--np", "2"], scratch, `${k}\n`);
      expect(stderr).toMatch(message);
      expect(status).toBe(stderr ? 2 : 0);
    }
  }));
