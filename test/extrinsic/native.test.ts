// Native C as real programs have it: several libraries, the C library, large stacks, and exit().
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { compile } from "../../dist/index.js";
import { inScratch, node, ROOT, writeFiles } from "../support/command";
import { buildUnformatted } from "../support/resident";

const FOLDER = path.join(__dirname, "native");
const canLink = process.platform === "linux" && !spawnSync("cc", ["--version"]).error;
if (!canLink) process.stderr.write("skipped: C files among shared libraries need Linux and 'cc'\n");

const calling = (prefix, name) => `
interface
  extrinsic(${prefix}) function ${name}()
    integer, map_to('INT') :: ${name}
  end
end interface
print '(i0)', ${name}()
end`;

async function diagnose(files, options = {}) {
  const { diagnostics } = await compile(files, { format: false, wasm: false, ...options });
  return diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
}

(canLink ? describe : describe.skip)("a C file and two shared libraries", () => {
  let scratch, main, libraries;
  beforeAll(async () => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
    libraries = ["adder", "counter"].map((name) => {
      const library = path.join(scratch, `lib${name}.so`);
      const flags = ["-shared", "-fPIC", `-I${path.join(ROOT, "include")}`];
      expect(spawnSync("cc", [...flags, `${name}.c`, "-o", library], { cwd: FOLDER }).status).toBe(0);
      return library;
    });
    main = await buildUnformatted(["--no-wasm", "ways.hpf", "ways.c", ...libraries], FOLDER, path.join(scratch, "out"));
  });
  afterAll(() => fs.rmSync(scratch, { recursive: true }));
  const run = (way) => node([main, "--np", "3"], scratch, `${way}\n`);

  test("each processor has the libraries' data to itself, and 12 MB fit on the stack", async () => {
    expect(await run(0)).toEqual({ status: 0, stdout: "before\n  2  4  6 2999999\n", stderr: "" });
  });

  test.each([
    ["SERIAL C", 1, 0, "goodbye\n", "begun\n"],
    ["LOCAL C on one processor", 2, 5, "", "begun\n"],
    ["a shared library", 3, 7, "quitting\n", "begun"],
    ["an interface to it", 4, 8, "", "begun\n"],
  ])("exit() from %s ends the run with its status, and loses no output", async (_, way, status, said, last) => {
    expect(await run(way)).toEqual({ status, stdout: `before\n${said}`, stderr: "" });
    expect(fs.readFileSync(path.join(scratch, "log.txt"), "utf8")).toBe(`kept\n${last}`);
  });

  test("a bad inquiry is a fault", async () => {
    expect(await run(5)).toMatchObject({ status: 2, stderr: expect.stringMatching(/not one of its array arguments/) });
  });

  test("with no C compiler, libraries still load in the order that they need", async () => {
    writeFiles(scratch, { "p.f90": calling("'C'", "add_twice") });
    const env = { ...process.env, CC: path.join(scratch, "no-such-compiler") };
    const cli = path.join(ROOT, "dist/cli.js");
    const args = [cli, "run", "--np", "1", "--no-wasm", "p.f90", ...libraries];
    expect(spawnSync(process.execPath, args, { cwd: scratch, env, encoding: "utf8" })).toMatchObject({ stdout: "1\n" });
  });

  test("LOCAL C that needs a process to itself gets a warning, unless it is built for MPI", async () => {
    const files = (prefix) => ({
      "p.f90": calling(prefix, "draw"),
      "a.c": "int roll(void); int draw(void) { return roll(); }",
      "b.c": "#include <stdlib.h>\nint roll(void) { return rand() % 6; }",
    });
    expect(await diagnose(files("c_local"))).toEqual([expect.stringMatching(/^warning: .*'b\.c'.* 'rand'.*--mpi/)]);
    expect(await diagnose(files("c_local"), { mpi: true })).toEqual([]);
    expect(await diagnose(files("c"))).toEqual([]);
    expect(await diagnose({ ...files("c_local"), "a.c": "int draw(void) { return 4; }" })).toEqual([]);
    expect(await diagnose({ "p.f90": calling("c_local", "rand") })).toEqual([expect.stringMatching(/'rand'.*--mpi/)]);
  });
});

test("functions of the C library and libm need no file, except in a browser", () =>
  inScratch(async (scratch) => {
    const source = `
interface
  extrinsic('C') function cbrt(x)
    real, map_to('DOUBLE') :: x, cbrt
  end
  extrinsic('C') function atoi(text)
    character(*), map_to('CHAR_PTR') :: text
    integer, map_to('INT') :: atoi
  end
end interface
print '(f3.1,i3)', cbrt(27.0), atoi('42')
end`;
    writeFiles(scratch, { "p.f90": source });
    const main = await buildUnformatted(["--no-wasm", "p.f90"], scratch, path.join(scratch, "out"));
    expect(await node([main, "--np", "2"], scratch)).toEqual({ status: 0, stdout: "3.0 42\n", stderr: "" });
    expect((await diagnose({ "p.f90": source }, { target: "browser" }))[0]).toContain("no file supplies");
  }));
