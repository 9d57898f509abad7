// Each supported Node: this one, and those that `npm run nodes` installs.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { CASES } from "../programs/cases";
import { build, inScratch, node, ROOT, writeFiles } from "../support/command";
import { residentHpf2ts } from "../support/resident";

const SAMPLE_SIZE = 10;

const others = [20, 22, 24, 26]
  .filter((version) => version !== parseInt(process.versions.node))
  .flatMap((version) => {
    const executable = path.join(ROOT, `.nodes/${version}/node_modules/node/bin/node`);
    if (fs.existsSync(executable)) return [{ version, executable }];
    process.stderr.write(`skipped: the tests on Node ${version}, which 'npm run nodes' installs\n`);
    return [];
  });
const all = [{ version: parseInt(process.versions.node), executable: process.execPath }, ...others];

const quiet = CASES.filter(
  ({ marks, exit, missing, stderr }) => marks.length === 0 && exit === 0 && !missing && !stderr,
);
const sample = Array.from({ length: SAMPLE_SIZE }, (_, k) => quiet[Math.floor((k * quiet.length) / SAMPLE_SIZE)]);

(others.length > 0 ? test.concurrent : test.skip).each(sample)("$name prints the same, and nothing else", (program) =>
  inScratch(async (scratch) => {
    const { args, folder, counts, stdin, stdout } = program;
    const main = await build(args, folder, path.join(scratch, "out"), residentHpf2ts);
    const flags = ["--np", counts[1] ?? counts[0], ...(sample.indexOf(program) % 4 === 3 ? ["--no-wasm"] : [])];
    const run = (executable) => node([main, ...flags], fs.mkdtempSync(path.join(scratch, "run-")), stdin, executable);
    for (const { version, executable } of others)
      expect({ version, ...(await run(executable)) }).toEqual({ version, status: 0, stdout, stderr: "" });
  }),
);

test.concurrent("the command, and a recursive twin on two processors", () =>
  inScratch(async (scratch) => {
    writeFiles(scratch, {
      "a.f90": `integer :: a(20)
!hpf$ distribute a(block)
interface
pure recursive integer function fibonacci(n)
integer, intent(in) :: n
end function
end interface
forall (i = 1:20) a(i) = fibonacci(i + 10)
print '(i0)', sum(a)
end
pure recursive integer function fibonacci(n) result(f)
integer, intent(in) :: n
f = n
if (n > 1) f = fibonacci(n - 1) + fibonacci(n - 2)
end
`,
    });
    for (const { version, executable } of all) {
      const run = await node([path.join(ROOT, "dist/cli.js"), "run", "a.f90", "--np", "2"], scratch, "", executable);
      // F(32) - F(12).
      expect({ version, ...run }).toEqual({ version, status: 0, stdout: `${2178309 - 144}\n`, stderr: "" });
    }
  }),
);

describe("a library", () => {
  let scratch;
  afterAll(() => fs.rmSync(scratch, { recursive: true }));
  beforeAll(() => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
    writeFiles(scratch, {
      "m.f90": `module m
contains
real(8) function total(n)
total = 0
do i = 1, n
do j = 1, n
total = total + sqrt(dble(i * i * j * j))
end do
end do
end function
end
`,
      // The tag changes with any of V8's flags.
      "use.mjs": `import v8 from "node:v8";
        import { total } from "./lib/index.js";
        const tag = v8.cachedDataVersionTag();
        console.log("total", await total(40), tag === v8.cachedDataVersionTag());`,
    });
    return build(["m.f90", "--library"], scratch, path.join(scratch, "lib"));
  });

  // By itself so short a loop would never be optimised.
  test.each(all)("sets no flag on Node $version, and its first call runs optimised code", async ({ executable }) => {
    const { stdout, stderr } = await node(["--trace-wasm-compilation-times", "use.mjs"], scratch, "", executable);
    expect([stdout, stderr]).toEqual([expect.stringMatching(/using TurboFan.*\ntotal 672400 true\n$/), ""]);
  });

  test("runs where nothing is ever optimised", async () => {
    expect((await node(["--liftoff-only", "use.mjs"], scratch)).stdout).toBe("total 672400 true\n");
  });
});
