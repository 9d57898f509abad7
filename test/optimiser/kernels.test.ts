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

function withTwins(folder, kernels) {
  const text = fs.readFileSync(path.join(folder, "twins.js"), "utf8");
  return kernels.filter((kernel) => new RegExp(`\\b${kernel}"?: *{ *"?fingerprint`).test(text));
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

test.concurrent.each([
  ["strings", "string-twins", ["updateSums", "callRefill", "updateX2", "rotate", "sort", "total"]],
  ["record-arguments", "record-twins", ["callAdvance", "callRelax", "advance", "relax", "fresh"]],
])("the loops of %s, with all that they call, are twins but for --skip-pass %s", (name, option, kernels) =>
  inScratch(async (scratch) => {
    await expectOnlyTwins(await built(scratch, read(`${name}.f90`)), read(`${name}.out`));
    expect(withTwins(path.join(scratch, "out"), kernels)).toEqual(kernels);
    await buildUnformatted(["program.f90", "--skip-pass", option], scratch, path.join(scratch, "off"));
    expect(withTwins(path.join(scratch, "off"), kernels)).toEqual([]);
  }),
);

test.concurrent("twins run from a module of more than a megabyte, which keeps the baseline tier", () =>
  inScratch(async (scratch) => {
    const run = await built(scratch, read("record-arguments.f90"));
    // A custom section with no name, of 2 ** 21 bytes.
    const padding = Buffer.concat([Buffer.from([0, 0x80, 0x80, 0x80, 1]), Buffer.alloc(2 ** 21)]);
    const padded = (base64) => Buffer.concat([Buffer.from(base64, "base64"), padding]).toString("base64");
    const file = path.join(scratch, "out/twins.js");
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/AGFzbQ[^"]*/, padded));
    expect(fs.statSync(file).size).toBeGreaterThan(padding.length);
    await expectOnlyTwins(run, read("record-arguments.out"));
  }),
);

test.concurrent("an edit of a string, or of what a new record holds, retires the twin", () =>
  inScratch(async (scratch) => {
    const run = await built(
      scratch,
      `integer function weigh(k)
         type load
           integer :: mass = 3003
         end type
         type(load) :: one
         character(9) :: text
         text = 'a b // cd'
         weigh = one%mass + index(text(k:), 'c')
       end function
       integer :: weigh
       n = 0
       do j = 1, 20
         n = n + weigh(j / 20 + 1)
       end do
       print '(i0)', n
       end`,
    );
    const edited = async (old, fresh) =>
      (await run([], (text) => (expect(text).toMatch(old), text.replace(old, fresh)))).stdout;
    await expectOnlyTwins(run, "60219\n");
    expect(await edited("a b // cd", "ab // cd ")).toBe("60199\n");
    expect(await edited("// cd", "// dc")).toBe("60239\n");
    expect(await edited("3003", "1")).toBe("179\n");
  }),
);

test.concurrent("little work on strings, and records that a twin cannot hold, stay in TypeScript", () =>
  inScratch(async (scratch) => {
    const run = await built(
      scratch,
      `module m
         type cell
           integer :: n = 0
           type(cell), pointer :: next => null()
         end type
         character(300) :: page = 'long'
       contains
         logical function begins(a, b)
           character(*) :: a, b
           begins = .false.
           do k = 1, len(b)
             if (a(k:k) /= b(k:k)) return
           end do
           begins = .true.
         end function
         subroutine follows(c, k)
           type(cell) :: c
           do i = 1, k
             c%next%n = c%next%n + i
           end do
         end subroutine
         subroutine aliased(a, b, k)
           type(cell) :: a, b
           do i = 1, k
             a%n = b%n + 1
           end do
         end subroutine
         subroutine unseen(a, b, k)
           type(cell), intent(inout) :: a
           type(cell), intent(in) :: b
           do i = 1, k
             a%n = b%n + 1
           end do
         end subroutine
         subroutine writes(k)
           do i = 1, k
             page(i:i) = 'L'
           end do
         end subroutine
       end module
       use m
       type(cell) :: c
       allocate (c%next)
       call follows(c, 10)
       call aliased(c, c, 10)
       call unseen(c, c, 10)
       call writes(2)
       print '(2i3,l2)', c%n, c%next%n, begins(page, 'LLng')
       end`,
    );
    expect((await run()).stdout).toBe(" 20 55 T\n");
    expect(withTwins(path.join(scratch, "out"), ["begins", "follows", "aliased", "unseen", "writes"])).toEqual([
      "unseen",
    ]);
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
