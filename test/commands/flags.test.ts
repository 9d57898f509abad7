// The flags that people paste from a makefile, and those that a built program takes.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { DEFAULT_COMMAND, normalized } from "../../src/cli/command-line";
import { BUILD_FLAGS, EXPLAIN_FLAGS, PRINT_FLAGS, RUN_FLAGS, SOURCE_FLAGS } from "../../src/cli/flags";
import { build, hpf2ts, inScratch, node, writeFiles } from "../support/command";

const COMMANDS = { [DEFAULT_COMMAND]: PRINT_FLAGS, run: RUN_FLAGS, build: BUILD_FLAGS, explain: EXPLAIN_FLAGS };
const vocabulary = new Map(Object.entries(COMMANDS).map(([name, flags]) => [name, { ...flags, ...SOURCE_FLAGS }]));
const respell = (line) => normalized(line.split(" "), vocabulary).join(" ");

test.each([
  ["a.f -fdefault-real-8 -fdefault-double-8 -Mpreprocess", "a.f --r8 --cpp"],
  ["a.f -fdefault-integer-8 -Msave -Mnobackslash -fcray-pointer -fdec-structure", "a.f --i8 --save --backslash"],
  ["a.f -ffixed-line-length-132 -ffixed-line-length-none", "a.f --fixed-line-length=132 --fixed-line-length=0"],
  ["a.f -fcheck=array-temps -fcheck=bounds,do -byteswapio", "a.f --runtime-checks --convert=big-endian"],
  ["a.f -g -Wall -std=legacy -fast -Mautopar -Moverlap=size:2 -Wh,-version -J mod -march=native -lm", "a.f"],
  ["run a.f -pghpf -np 4 -- -Wall -c", "run a.f --np 4 -- -Wall -c"],
  ["-I run -Iinc -DN=1 build a.f -o out --no-wasm", "-I run -I inc -D N=1 build a.f -o out --no-wasm"],
])("%s", (line, expected) => expect(respell(line)).toBe(expected));

test.each([
  ["a.f -finit-real=nan", "'-finit-real=nan' is not supported"],
  ["a.f -fwhatever", "there is no flag '-fwhatever'; --help"],
  ["a.f -fdefault-rael-8", "did you mean '-fdefault-real-8'?"],
  ["a.f --runtime-check", "did you mean '--runtime-checks'?"],
  ["a.f --no-wsam", "did you mean '--no-wasm'?"],
  ["a.f -strict", "did you mean '--strict'?"],
  ["a.f -openmp", "there is no flag '-openmp'"],
  ["-c a.f", "no object files"],
  ["a.f -llapack", "'-llapack' is not searched for"],
  ["a.f -o a.out", "'-o' is a flag of 'hpf2ts build'"],
  ["build a.f -o out --np 2", "'--np' is a flag of 'hpf2ts run'"],
  ["run a.f --library", "'--library' is a flag of 'hpf2ts build'"],
  ["rnu a.f --np 2", "did you mean 'run'?"],
])("%s is refused", (line, message) => expect(() => respell(line)).toThrow(message));

test.concurrent("one list of flags serves every command, and wildcards need no shell", () =>
  inScratch(async (scratch) => {
    const sum = `      n = 1${" ".repeat(70)}+ 2\n      call show(n, kind(1.0))\n      end\n`;
    writeFiles(scratch, {
      "src (1)/a.f": sum,
      "src (1)/b.f": "      subroutine show(i, j)\n      print '(2i2)', i, j\n      end\n",
    });
    const flags = [
      "src (1)/*.f",
      ..."-O -O2 -g -Wall -fdefault-real-8 -Mextend --no-wasm --force -byteswapio".split(" "),
    ];
    expect(await hpf2ts(["run", ...flags, "-np", "2"], scratch)).toEqual({ status: 0, stdout: " 3 8\n", stderr: "" });
    for (const command of [[], ["check", "-o", "out"], ["explain"]])
      expect(await hpf2ts([...command, ...flags], scratch)).toMatchObject({ status: 0, stderr: "" });
  }),
);

test.concurrent("-h and -v", async () => {
  expect((await hpf2ts(["-v"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect((await hpf2ts(["run", "-h"])).stdout).toContain("--np");
});

test.concurrent("a program takes pghpf's count, and speaks of arguments only if it reads none", () =>
  inScratch(async (scratch) => {
    const print = "print '(2i2)', number_of_processors()";
    writeFiles(scratch, { "deaf.f90": `${print}\nend\n`, "keen.f90": `${print}, iargc()\nend\n` });
    const [deaf, keen] = await Promise.all(
      ["deaf", "keen"].map((name) => build([`${name}.f90`], scratch, path.join(scratch, name))),
    );
    expect(await node([keen, "--help", "-np", "-pghpf", "-np", "3"])).toEqual({
      status: 0,
      stdout: " 3 2\n",
      stderr: "",
    });
    expect(await node([deaf, "--help"])).toEqual({ status: 0, stdout: expect.stringContaining("--np N"), stderr: "" });
    expect(await node([deaf, "-np", "3"])).toMatchObject({
      stdout: " 1\n",
      stderr: expect.stringMatching(/^warning: '-np 3'/),
    });
    const asRank = (rank) => {
      const env = { ...process.env, OMPI_COMM_WORLD_SIZE: "2", OMPI_COMM_WORLD_RANK: rank };
      return spawnSync(process.execPath, [deaf], { env, encoding: "utf8" }).stderr;
    };
    expect(["0", "1"].map(asRank)).toEqual([expect.stringContaining("without --mpi"), ""]);
  }),
);
