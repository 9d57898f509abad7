// How C and JavaScript files are linked, and what the build says when they cannot be.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { compile } from "../../dist/index.js";
import { build, inScratch, node, ROOT } from "../support/command";

const hasCompiler = !spawnSync("cc", ["--version"]).error;
if (!hasCompiler) process.stderr.write("skipped: linking native C needs 'cc'\n");
const withCompiler = hasCompiler ? test : test.skip;

const program = (prefix = "'C'", attributes = ", map_to('INT'), pass_by('*')") => `
interface
  extrinsic(${prefix}) subroutine bump(n)
    integer${attributes} :: n
  end
end interface
n = 1
call bump(n)
print '(i0)', n
end`;
const link = (files, source = program(), options = {}) =>
  compile({ "p.f90": source, ...files }, { format: false, wasm: false, ...options });

async function failure(...args) {
  const { ok, diagnostics } = await link(...args);
  expect(ok).toBe(false);
  return diagnostics.map(({ message }) => message).join("\n");
}

function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Builds, then moves the output and removes the sources before it runs. */
async function runElsewhere(scratch, files) {
  await build(files, path.join(scratch, "sources"), path.join(scratch, "out"));
  fs.rmSync(path.join(scratch, "sources"), { recursive: true });
  fs.renameSync(path.join(scratch, "out"), path.join(scratch, "moved here"));
  return node([path.join(scratch, "moved here/main.js")], scratch);
}

test("a missing callee is named, with both ways to supply it", async () => {
  const message = await failure({});
  expect(message).toContain("`void bump(int *n)`");
  expect(message).toContain("`export function bump(n: Int32Array): void`");
  expect(await failure({}, program("'COBOL'", ""))).toMatch(/no file supplies 'bump', for the COBOL SERIAL procedure/);
  expect(await failure({}, program("'F77'", ""))).toMatch(/'bump' .*not defined/);
});

test("an export that differs in case only is pointed out", async () => {
  expect(await failure({ "a.js": "export function Bump() {}" })).toContain(
    "to call 'Bump', give that as its EXTERNAL_NAME",
  );
});

test("two scripts may not supply one procedure, and a script must build", async () => {
  const script = "export function bump() {}";
  expect(await failure({ "a.js": script, "b.ts": script })).toContain("exported by both 'a' and 'b'");
  expect(await failure({ "a.ts": "export function bump( {" })).toContain("'a.ts' does not build");
  expect(await failure({ "a.ts": 'import x from "./nowhere"; export const bump = x;' })).toContain("./nowhere");
});

test("each script gets the declarations of what it supplies", async () => {
  const { files } = await link({ "a.ts": "export function bump() {}" }, program("'JAVASCRIPT'", ""));
  expect(files["foreign/a.d.ts"]).toContain("(n: hpf.Ref<number>, processor: hpf.Processor): void");
});

test("koffi comes only with native code, which a browser cannot run", async () => {
  const { ok, support } = await link({ "a.ts": "export function bump() {}" });
  expect(ok).toBe(true);
  expect(Object.keys(support).filter((name) => name.includes("koffi.node"))).toEqual([]);
  expect(await failure({ "a.c": "" }, program(), { target: "browser" })).toContain("a browser cannot run 'a.c'");
});

test("a missing C compiler is named", () =>
  inScratch((scratch) => {
    write(scratch, { "p.f90": program(), "a.c": "void bump(int *n) { ++*n; }" });
    const env = { ...process.env, CC: path.join(scratch, "no-such-compiler") };
    const { status, stderr } = spawnSync(
      process.execPath,
      [path.join(ROOT, "dist/cli.js"), "build", "p.f90", "a.c", "-o", "out"],
      { cwd: scratch, env, encoding: "utf8" },
    );
    expect(stderr).toMatch(/'a\.c' needs the C compiler '.*no-such-compiler'/);
    expect([status, fs.existsSync(path.join(scratch, "out"))]).toEqual([1, false]);
  }));

withCompiler("a C file that does not compile or load, or lacks the callee, fails with the cause", async () => {
  expect(await failure({ "a.c": "void bump(int *n) { *n = missing; }" })).toMatch(
    /'a\.c' does not compile[^]*a\.c:1:.*missing/,
  );
  expect(await failure({ "a.c": "void helper(void); void bump(int *n) { helper(); }" })).toMatch(
    /'a\.c' cannot be loaded.*helper/,
  );
  expect(await failure({ "a.c": "void other(void) {}" })).toContain("no file supplies 'bump'");
  expect(await failure({ "a.so": "not a library" })).toContain("'a.so' cannot be loaded");
});

withCompiler("a C file may call a shared library, and the folder carries both", () =>
  inScratch(async (scratch) => {
    const sources = path.join(scratch, "sources");
    write(sources, {
      "p.f90": program(),
      "stride.h": "int stride_of(void);",
      "stride.c": "int stride_of(void) { return 41; }",
      "bump it.c": '#include "stride.h"\nvoid bump(int *n) { *n += stride_of(); }',
    });
    expect(spawnSync("cc", ["-shared", "-fPIC", "stride.c", "-o", "libstride.so"], { cwd: sources }).status).toBe(0);
    expect(await runElsewhere(scratch, ["p.f90", "bump it.c", "libstride.so"])).toEqual({
      status: 0,
      stdout: "42\n",
      stderr: "",
    });
  }),
);

test("a script may import packages, and the folder carries them", () =>
  inScratch(async (scratch) => {
    write(path.join(scratch, "sources"), {
      "p.f90": program("'JAVASCRIPT'", ""),
      "index.ts":
        'import length from "name-length"; export function bump(n: { value: number }) { n.value += length("a/bcd"); }',
      "node_modules/name-length/index.js": 'module.exports = (file) => require("node:path").basename(file).length;',
    });
    expect(await runElsewhere(scratch, ["p.f90", "index.ts"])).toEqual({ status: 0, stdout: "4\n", stderr: "" });
  }));
