// What needs a compiler, real files or several processors.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { compile } from "../../dist";
import { inScratch, node } from "../support/command";
import { buildUnformatted } from "../support/resident";

function withProgram(source, action) {
  return inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "p.f90"), source);
    return action(await buildUnformatted(["p.f90"], scratch, path.join(scratch, "out")), scratch);
  });
}

function testIf(available, need) {
  if (!available) process.stderr.write(`skipped: an I/O test needs ${need}\n`);
  return available ? test : test.skip;
}

test.each([
  ["print '(i3,q)', 1", /unexpected 'Q'/],
  ["10 format (2(i3, -x))", /sign that no scale factor follows/],
  ["print '(dc,f3.1)', x", /Fortran 2003 descriptor 'DC'/],
  ["print *, head", /'head'.*pointer component 'next'/],
  ["open (10, statsu='old')", /no specifier 'statsu'.*'status'/],
  ["open (10, status='ancient')", /'status' cannot be 'ancient'/],
  ["open (10, decimal='comma')", /Fortran 2003 specifier 'decimal'/],
  ["read (text, '(a)', rec=1) x", /'rec' does not suit an internal file/],
  ["read (10, *, iostat=x) text", /'iostat' needs a scalar of type INTEGER/],
  ["write (10, group) x", /'group' cannot have a list/],
  ["inquire (10, file=text)", /either 'unit' or 'file'/],
  ["wait (10, id=i, id=j)", /'id' is given twice/],
  ["print '(<i +>i3)', 1", /'<i \+>' in the format is not/],
  ["encode (8, text) i", /ENCODE needs a count of characters, a format and a buffer/],
  ["decode (8, '(i8)', head) i", /buffer of DECODE/],
  ["open (10, associatevariable=i)", /DEC's specifier 'associatevariable'/],
  ["i = sizeof(head)", /component 'next'/],
])("%s is refused", async (statement, message) => {
  const head =
    "type node\ntype(node), pointer :: next\nend type\ntype(node) head\ncharacter(8) text\nnamelist /group/ x";
  const { diagnostics } = await compile({ "p.f90": `${head}\n${statement}\nend\n` });
  expect(diagnostics).toMatchObject([{ severity: "error", line: 7, message: expect.stringMatching(message) }]);
});

test("--strict refuses each vendor's form", async () => {
  const lines = [
    ...["print '(i2,$)', i", "print '(i<i>)', i", "print *, (i, j)", "print *, (i, j, k)", "read *, (i)"],
    ...["encode (4, '(i4)', j) i", "open (9, readonly)", "open (9, shared)", "open (9, carriagecontrol='list')"],
    ...["i = unlink('a')", "call system('a')", "x = ran(i)", "x = besj0(x)", "i = sizeof(x)", "i = int2(x)"],
  ];
  const sources = { "p.f90": `${lines.join("\n")}\nend\n` };
  const refused = (await compile(sources, { strict: true })).diagnostics.filter(({ severity }) => severity === "error");
  expect(refused.map(({ line }) => line).sort((a, b) => a - b)).toEqual(lines.map((_, k) => k + 1));
});

test("mapped arrays and short records cost few messages, and are never gathered", () =>
  withProgram(
    `integer, parameter :: n = 400000
    double precision a(n)
    integer i, k
!hpf$ distribute a(block)
    forall (i = 1:n) a(i) = i
    open (10, status='scratch', form='unformatted')
    write (10) (a(i), i = 1, n)
    rewind 10
    read (10) a(n:1:-1)
    open (11, status='scratch')
    write (11, '(i6,f8.0)') (i, a(i), i = 1, n, 20)
    rewind 11
    do i = 1, n, 20
      read (11, *) k, x
    end do
    print '(i6,f4.0)', k, x
    end`,
    async (main, scratch) => {
      expect((await node([main, "--np", "4", "--stats", "stats.json"], scratch)).stdout).toBe("399981 20.\n");
      for (const { messages, peakArrayBytes } of JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8"))
        .processors) {
        expect(messages).toBeLessThan(400);
        expect(peakArrayBytes).toBeLessThan(1.25 * 800000);
      }
    },
  ));

const EXCHANGE = `type item
  integer(1) tag
  complex z
end type
character(5) mode, text
real(8) x(3)
type(item) it
call get_command_argument(1, mode)
open (10, file='data.bin', form='unformatted')
if (mode == 'write') then
  write (10) (/ 1d0, -2.5d0, 3d100 /), 'hello', item(7, (1, 2))
  write (10)
  write (10) 42_8
else
  read (10) x(3:1:-1), text, it
  print *, x, text, it
end if
end`;

testIf(!spawnSync("gfortran", ["--version"]).error, "gfortran")("big-endian files are exchanged with gfortran", () =>
  withProgram(EXCHANGE, async (main, cwd) => {
    const native = (mode, ...flags) => {
      execFileSync("gfortran", ["-fconvert=big-endian", ...flags, "p.f90", "-o", "native"], { cwd });
      return execFileSync("./native", [mode], { cwd, encoding: "latin1" });
    };
    const ours = async (mode) => (await node([main, "--convert", "big-endian", mode], cwd)).stdout;
    const data = () => fs.readFileSync(path.join(cwd, "data.bin"));
    native("write");
    const theirs = data();
    fs.rmSync(path.join(cwd, "data.bin"));
    await ours("write");
    expect(data()).toEqual(theirs);
    native("write", "-fmax-subrecord-length=7");
    expect(await ours("read")).toBe(native("read"));
  }),
);

testIf(fs.existsSync("/dev/full"), "/dev/full")("a prompt precedes its answer, and a full disk is an error", () =>
  withProgram(
    `write (*, '(a)', advance='no') 'count? '
    read *, n
    open (10, file='/dev/full')
    write (10, *, iostat=k) (i, i = 1, n)
    print '(i0)', k
    write (10, *) 'lost'
    end`,
    async (main) => {
      const child = spawn(process.execPath, [main]);
      const seen = { stdout: "", stderr: "" };
      child.stdout.once("data", () => child.stdin.end("100000\n"));
      for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (seen[name] += data));
      expect(await new Promise((resolve) => child.on("close", resolve))).toBe(2);
      expect(seen).toEqual({ stdout: "count? 28\n", stderr: expect.stringMatching(/No space left.*'\/dev\/full'/) });
    },
  ),
);
