// Every program under test/programs prints its .out file, or is refused at the marked lines. See docs/internals/testing.md.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build, node, ROOT } from "../support/command";
import { buildUnformatted, residentHpf2ts } from "../support/resident";
import { AREAS, CASES, filesOf } from "./cases";

let scratch;
const newFolder = () =>
  fs.mkdtempSync(path.join((scratch ??= fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"))), "_"));
afterAll(() => scratch && fs.rmSync(scratch, { recursive: true, force: true }));

const builds = new Map();

/** The main.js of the ordinary build, which is made once for the runs and the type check. */
function built(program) {
  if (!builds.has(program))
    builds.set(program, build(program.args, program.folder, path.join(newFolder(), program.name), residentHpf2ts));
  return builds.get(program);
}

async function expectRefusal({ folder, name, args, marks }) {
  const { status, stderr } = await residentHpf2ts(["check", "--diagnostics", "json", ...args], folder);
  const errors = JSON.parse(stderr || "[]").filter(({ severity }) => severity === "error");
  const meets = (error, { line, pattern }) => error.file === name && error.line === line && pattern.test(error.message);
  expect({
    status,
    unmet: marks.filter((mark) => !errors.some((error) => meets(error, mark))),
    unmarked: errors.filter((error) => !marks.some((mark) => meets(error, mark))),
  }).toEqual({ status: 1, unmet: [], unmarked: [] });
}

/** `how` names the run in a failure. */
async function expectRun({ exit, stdin, stdout, stderr }, main, flags, { how = flags.join(" "), limits = [] }) {
  const cwd = newFolder();
  const stats = `${cwd}.json`;
  const run = await node([main, ...flags, ...(limits.length > 0 ? ["--stats", stats] : [])], cwd, stdin);
  const expected = { status: exit, stdout, stderr: stderr ? expect.stringMatching(new RegExp(stderr, "i")) : "" };
  expect({ how, ...run }).toEqual({ how, ...expected });
  const largest = (figure) => Math.max(...JSON.parse(fs.readFileSync(stats, "utf8")).processors.map((p) => p[figure]));
  // A figure that does not exist is NaN, which is within no limit.
  const excesses = limits
    .map((limit) => ({ ...limit, found: largest(limit.figure) }))
    .filter((l) => !(l.found <= l.most));
  expect({ how, excesses }).toEqual({ how, excesses: [] });
  fs.rmSync(cwd, { recursive: true });
}

const hasNoTwins = (main) => fs.readFileSync(path.join(main, "../twins.js"), "utf8").includes('"kernels":{}');

async function expectOutput(program) {
  const { args, folder, counts, limits } = program;
  const main = await built(program);
  for (const count of counts) await expectRun(program, main, ["--np", count], { limits });
  const flags = ["--np", counts.find((count) => count !== "1") ?? "1", "--no-wasm"];
  // Where there are no twins, the runs above have tried all the TypeScript, and the next tries the runtime's own.
  if (!hasNoTwins(main)) await expectRun(program, main, flags, { limits });
  const plain = await buildUnformatted(["-O0", ...args], folder, path.join(newFolder(), "out"));
  await expectRun(program, plain, flags, { how: `-O0 ${flags.join(" ")}` });
}

describe.each(AREAS)("%s", (area) => {
  for (const program of CASES.filter((candidate) => candidate.area === area)) {
    if (program.missing) process.stderr.write(`skipped: ${area}/${program.name} needs '${program.missing}'\n`);
    const check = program.marks.length > 0 ? expectRefusal : expectOutput;
    (program.missing ? test.skip : test.concurrent)(program.name, () => check(program));
  }
});

test("every .out file belongs to a program that is run", () => {
  const expected = CASES.filter(({ marks }) => marks.length === 0).map(
    ({ area, name }) => `${area}/${path.parse(name).name}.out`,
  );
  const present = AREAS.flatMap((area) => filesOf(area, /\.out$/).map((name) => `${area}/${name}`));
  expect(present.sort()).toEqual(expected.sort());
});

test("the TypeScript of every program passes tsc", async () => {
  const mains = await Promise.all(CASES.filter(({ marks, missing }) => marks.length === 0 && !missing).map(built));
  const result = await node(
    [path.join(ROOT, "test/support/type-check.cjs"), ...mains.map((main) => path.dirname(main))],
    scratch,
  );
  expect(result).toEqual({ status: 0, stdout: `${mains.length} folders, 0 errors\n`, stderr: "" });
}, 300_000);
