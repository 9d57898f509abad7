// The list of passes: its switches, its printer and its verifier.
import fs from "node:fs";
import path from "node:path";
import { compile } from "../../dist";
import { Diagnostics } from "../../src/base/diagnostics";
import { PassRunner } from "../../src/base/passes";
import { verifyProgram } from "../../src/ir/verify";
import { GLOBAL_STAGE, Lowering } from "../../src/passes";
import { analyze } from "../../src/semantics";
import { inMemory } from "../../src/source/memory";
import { parseFiles } from "../../src/syntax";
import { hpf2ts, ROOT } from "../support/command";

const SOURCE = `program p
  real :: a(100), b(100), c(100)
!hpf$ distribute (block) :: a, b, c
  k = 0
10 k = k + 1
  if (k < 3) goto 10
  b = k
  c = b + 1
  a(2:) = b(:99)
  do i = 1, 3
    if (i > k) exit
  end do
  print *, sum(a), c(1)
end
`;

async function dump(dumpAfter, options = {}) {
  const { files, report } = await compile({ "p.hpf": SOURCE }, { dumpAfter, ...options });
  expect(report).toBe("");
  return files[`${dumpAfter}.ir`];
}

function analyzed() {
  const diagnostics = new Diagnostics();
  const reader = inMemory(new Map([["p.hpf", Buffer.from(SOURCE)]]));
  return analyze(parseFiles(["p.hpf"], reader, {}, diagnostics), {}, diagnostics);
}

test("the IR is printed as the pass leaves it", async () => {
  expect(await dump("semantics")).toMatch(/GO TO 10[^]*a\(2:\) = b\(:99\)/);
  expect(await dump("gotos")).not.toMatch(/GO TO/);
  expect(await dump("scalarize")).toMatch(/DO i\S* = 2, 100, independent\n +a\(i\S*\) = b\(i\S* - 1\)/);
  expect(await dump("partition")).toMatch(/shadows/i);
});

test("an optimisation can be left out, alone or with all the others", async () => {
  const loops = async (options) => (await dump("scalarize", options)).match(/, independent/g).length;
  const fused = await loops({});
  expect(await loops({ skipPasses: ["fusion"] })).toBeGreaterThan(fused);
  expect(await loops({ optimize: false })).toBeGreaterThan(fused);
  expect(await dump("partition", { skipPasses: ["partition"] })).not.toMatch(/shadows/i);
});

test("-O0 makes no twins", async () => {
  const twins = async (options) => (await compile({ "p.hpf": SOURCE }, options)).files["twins.ts"];
  // WebAssembly's magic number, in base 64.
  expect(await twins({})).toContain("AGFzbQ");
  expect(await twins({ optimize: false })).not.toContain("AGFzbQ");
});

test("a program is right with no loop split", async () => {
  const program = "test/programs/mapping/overlapping-sections";
  const { stdout } = await hpf2ts(["run", `${program}.hpf`, "--np", "2", "--skip-pass", "partition"]);
  expect(stdout).toBe(fs.readFileSync(path.join(ROOT, `${program}.out`), "latin1"));
});

test.each([
  ["--dump-after", "partitoin", /no pass 'partitoin'.* scalarize, .*did you mean 'partition'/],
  ["--skip-pass", "nothing", /no pass 'nothing'.* records, .* fusion/],
  ["--skip-pass", "scalarize", /'scalarize' cannot be left out.* records/],
])("%s %s lists the right names", async (flag, name, message) => {
  const { status, stdout, stderr } = await hpf2ts(["samples/heat.hpf", flag, name]);
  expect(stderr).toMatch(message);
  expect([status, stdout]).toEqual([1, ""]);
});

describe("the verifier", () => {
  const find = (body, kind) => body.find((statement) => statement.kind === kind);
  test.each([
    ["a jump out of its loop", /outside its construct/, (body) => body.push(...find(body, "do").body)],
    ["a missing label", /no label 10/, (body) => body.splice(body.indexOf(find(body, "label")), 1)],
    ["a missing conversion", /differ in type/, (body) => (find(body, "assign").value.type = { base: "real", kind: 4 })],
    [
      "an undeclared temporary",
      /out of its scope/,
      (body) => (find(body, "assign").target.variable.storage = { class: "temporary" }),
    ],
  ])("finds %s", (_, message, damage) => {
    const program = analyzed();
    verifyProgram(program);
    damage(program.main.body);
    expect(() => verifyProgram(program)).toThrow(message);
  });

  test("names a pass that does not ensure what it says", () => {
    const passes = [{ name: "idle", ensures: ["structured"], run() {} }];
    const lowering = new Lowering(analyzed(), {}, new Diagnostics());
    const run = () => new PassRunner({ verify: true }).run({ ...GLOBAL_STAGE, passes }, lowering);
    expect(run).toThrow("after the pass 'idle': 'label' stands in structured code");
  });
});

test("a pass cannot come before what it needs", () => {
  const passes = GLOBAL_STAGE.passes.filter(({ name }) => name !== "scalarize");
  const lowering = new Lowering(analyzed(), {}, new Diagnostics());
  expect(() => new PassRunner({}).run({ ...GLOBAL_STAGE, passes }, lowering)).toThrow(/needs 'scalarized'/);
});

test("an analysis outlives only the passes that preserve it", () => {
  const seen = [];
  const run = ({ effects }) => seen.push(effects);
  const passes = [
    { name: "a", run, preserves: ["effects"] },
    { name: "b", run },
    { name: "c", run },
  ];
  new PassRunner({}).run({ ...GLOBAL_STAGE, passes }, new Lowering(analyzed(), {}, new Diagnostics()));
  expect([seen[1] === seen[0], seen[2] === seen[1]]).toEqual([true, false]);
});
