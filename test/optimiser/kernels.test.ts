// Twins: that they run, that they agree with the TypeScript, and that an edit retires them.
import fs from "node:fs";
import path from "node:path";
import { randomLoops } from "./random-loops";
import { hpf2ts, inScratch, node } from "../support/command";
import { buildUnformatted } from "../support/resident";

const PROGRAMS = path.join(__dirname, "../programs/kernels");

async function built(scratch, source) {
  fs.writeFileSync(path.join(scratch, "program.f90"), source);
  const main = await buildUnformatted(["program.f90"], scratch, path.join(scratch, "out"));
  const script = path.join(scratch, "out/program.js");
  const original = fs.readFileSync(script, "utf8");
  return (flags = [], edit = (text) => text) => {
    fs.writeFileSync(script, edit(original));
    return node([main, ...flags], scratch);
  };
}

/** Puts a function that fails in the place of each kernel's TypeScript. It shows the same text, so the twin stays. */
const withoutTypeScriptKernels = (text) => `import { nests as sites, twins as compiled } from "./twins.js";
${text.replaceAll("hpf.kernel(", "failingKernel(")}
function failing(body) {
  const fail = () => {
    throw new Error("not in a twin");
  };
  return Object.assign(fail, { toString: () => String(body) });
}
function failingKernel(twins, name, body) {
  return hpf.kernel(twins, name, failing(body));
}
for (const [name, site] of Object.entries(sites)) {
  if (!compiled.manifest.kernels[name]) continue;
  const call = site.call.bind(site);
  site.call = (body, ...rest) => call(failing(body), ...rest);
}`;

/** The second run shows that there are kernels, and that the first would have noticed their TypeScript. */
async function expectOnlyTwins(run, stdout) {
  expect(await run([], withoutTypeScriptKernels)).toEqual({ status: 0, stdout, stderr: "" });
  expect((await run(["--no-wasm"], withoutTypeScriptKernels)).stderr).toContain("not in a twin");
}

const read = (name) => fs.readFileSync(path.join(PROGRAMS, name), "latin1");

async function expectLoopsInWebAssembly(name, lines) {
  const { stdout } = await hpf2ts(["explain", name], PROGRAMS);
  for (const line of lines)
    expect(stdout).toMatch(new RegExp(`:${line}: the loop (is vectorised|runs in WebAssembly)`));
}

test.concurrent("calls with every kind of argument stay inside WebAssembly", () =>
  inScratch(async (scratch) => expectOnlyTwins(await built(scratch, read("procedures.f90")), read("procedures.out"))),
);

test.concurrent.each([
  ["known-actuals", [22, 86, 107, 124]],
  ["character-codes", [10, 18, 26, 41, 50]],
])("the loops of %s run in WebAssembly", (name, lines) =>
  inScratch(async (scratch) => {
    await expectLoopsInWebAssembly(`${name}.f90`, lines);
    await expectOnlyTwins(await built(scratch, read(`${name}.f90`)), read(`${name}.out`));
  }),
);

test.concurrent("an edited kernel, callee or array runs as it is written", () =>
  inScratch(async (scratch) => {
    const run = await built(
      scratch,
      `integer function twice(k)
         twice = 2002 * k
       end function
       integer :: a(17, 12), twice
       a = 0
       do j = 1, 12
         a(2, j) = twice(j) + 1001
       end do
       print '(i0)', a(2, 10)
       end`,
    );
    const edited = async (old, fresh) =>
      (await run([], (text) => (expect(text).toMatch(old), text.replace(old, fresh)))).stdout;
    await expectOnlyTwins(run, "21021\n");
    expect(await edited("1001", "5")).toBe("20025\n");
    expect(await edited("2002", "3")).toBe("1031\n");
    expect(await edited(/(?<=INTEGER4, \(?)17/, "40")).toBe("21021\n");
  }),
);

test.concurrent("a nest runs as its twin until it is edited, and a copy of it needs a site of its own", () =>
  inScratch(async (scratch) => {
    const run = await built(
      scratch,
      `integer :: a(40), b(40)
       !hpf$ distribute a(block)
       !hpf$ distribute b(cyclic(3))
       forall (i = 1:40) a(i) = i
       forall (i = 1:40) b(i) = 1001 * i
       print '(i0)', sum(a(2:40) * a(1:39)) + b(7)
       end`,
    );
    const edited = (old, fresh) => run(["--np", "3"], (text) => (expect(text).toMatch(old), text.replace(old, fresh)));
    await expectOnlyTwins((flags, edit) => run([...flags, "--np", "3"], edit), "28327\n");
    expect((await edited("1001", "5")).stdout).toBe("21355\n");
    expect((await edited("nests.setB", "nests.setA")).stderr).toMatch(/two nests use the site 'setA'/);
  }),
);

test.concurrent("both back ends give the same bits for random loops", () =>
  inScratch(async (scratch) => {
    const run = await built(scratch, randomLoops(1, 120));
    const { stdout, status } = await run([], withoutTypeScriptKernels);
    expect([status, stdout.trim().split("\n").length]).toEqual([0, 121]);
    expect(stdout).toBe((await run(["--no-wasm"])).stdout);
    expect((await run(["--no-wasm"], withoutTypeScriptKernels)).stderr).toContain("not in a twin");
  }),
);

test.concurrent("a loop is vectorised where its dependences allow", async () => {
  const { stdout } = await hpf2ts(["explain", "recurrences.f90"], PROGRAMS);
  // A matrix product, line solves, sums of rows, and a DO WHILE that ends at different times.
  for (const line of [12, 18, 29, 50]) expect(stdout).toContain(`recurrences.f90:${line}: the loop is vectorised`);
  expect(stdout).toMatch(/recurrences.f90:40: .* not vectorised: an iteration may need/);
});

test.concurrent("loops are kernels in a function with a mapped result, and round products of small matrices", () =>
  expectLoopsInWebAssembly("array-values.f90", [13, 52]),
);

test.concurrent("a loop over records, with a function of records and a scalar one, stays inside WebAssembly", () =>
  inScratch(async (scratch) => {
    const run = await built(
      scratch,
      `type vec
         integer :: c(2)
       end type
       type(vec) :: p(100), t
       do i = 1, 100
         t = vec((/i, 1/))
         p(i) = doubled(t)
       end do
       print '(i0)', sum(p%c(1) + p%c(2))
       contains
       type(vec) function doubled(a)
         type(vec) :: a
         doubled%c = 2 * a%c
       end function
       end`,
    );
    await expectOnlyTwins(run, "10300\n");
  }),
);
