import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build, hpf2ts, inScratch, node, ROOT, writeFiles } from "../support/command";

const SAMPLE = path.join(ROOT, "samples/pi.f");
const contents = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .sort()
    .filter((name) => fs.statSync(path.join(folder, name)).isFile())
    .map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]);

test.concurrent("several errors are reported in one run, each with its line, and nothing is written", () =>
  inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "bad.f90"), "implicit none\nfirst = 1\nprint *, second\nend\n");
    const { status, stdout, stderr } = await hpf2ts(["build", "bad.f90", "-o", "out"], scratch);
    expect(stderr).toMatch(/^bad\.f90:2:1: error: 'first'.*\nfirst = 1\n\^\nbad\.f90:3:10: error: 'second'/);
    expect([status, stdout, fs.readdirSync(scratch)]).toEqual([1, "", ["bad.f90"]]);
  }),
);

test.concurrent("a built folder is the same wherever it is built, type-checks, and runs after a move", () =>
  inScratch(async (scratch) => {
    const [first, second, moved] = ["first", "second", "moved"].map((name) => path.join(scratch, name));
    fs.copyFileSync(SAMPLE, path.join(scratch, "pi.f"));
    await build([SAMPLE], ROOT, first);
    await build(["pi.f"], scratch, second);
    expect(contents(second)).toEqual(contents(first));
    fs.renameSync(first, moved);
    expect((await node([path.join(moved, "main.js"), "--np", "3"], scratch)).stdout).toBe("pi is about  3.14159265\n");
    const check = await node([path.join(ROOT, "node_modules/typescript/bin/tsc"), "-p", moved, "--noEmit"], scratch);
    expect(check).toMatchObject({ status: 0, stdout: "" });
  }),
);

test.concurrent("an edited kernel runs as edited, and a new build leaves it alone", () =>
  inScratch(async (scratch) => {
    const main = await build([SAMPLE], ROOT, scratch);
    const file = path.join(scratch, "pi.js");
    const edited = fs.readFileSync(file, "utf8").replace("height = 4 /", "height = 8 /");
    fs.writeFileSync(file, edited);
    expect((await node([main], scratch)).stdout).toBe("pi is about  6.28318531\n");
    const again = await hpf2ts(["build", SAMPLE, "-o", scratch]);
    expect([again.status, fs.readFileSync(file, "utf8")]).toEqual([1, edited]);
  }),
);

test.concurrent("after tsc a fault keeps its line, and only an unedited folder is built again", () =>
  inScratch(async (scratch) => {
    writeFiles(scratch, {
      "aux.f90": "! One // two\nread *, n\nprint *, 'a  b'\nprint *, 1 / n\nprint *, 1 / n\nend\n",
    });
    const main = await build(["aux.f90"], scratch, path.join(scratch, "out"));
    const tsc = () => node([path.join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "out", "--noCheck"], scratch);
    const rebuild = () => hpf2ts(["build", "aux.f90", "-o", "out"], scratch);
    // Windows has no file named aux.ts.
    const [script, source] = ["js", "ts"].map((suffix) => path.join(scratch, `out/aux_.${suffix}`));
    const built = fs.readFileSync(script, "utf8");
    await tsc();
    const compiled = fs.readFileSync(script, "utf8");
    expect(compiled).not.toBe(built);
    expect((await node([main], scratch, "0\n")).stderr).toBe("aux.f90:4: error: integer division by zero\n");
    fs.writeFileSync(script, compiled.replace("a  b", "a b"));
    expect((await rebuild()).stderr).toContain("has been edited");
    fs.writeFileSync(script, compiled);
    expect([await rebuild(), fs.readFileSync(script, "utf8")]).toEqual([{ status: 0, stdout: "", stderr: "" }, built]);
    fs.writeFileSync(source, `console.log("one");\nconsole.log("two");\n${fs.readFileSync(source, "utf8")}`);
    await tsc();
    expect((await node([main], scratch, "0\n")).stderr).toBe("aux.f90:4: error: integer division by zero\n");
    expect((await rebuild()).stderr).toContain("has been edited");
  }),
);

/** For what depends on the environment. */
function invoke(args, cwd, env = {}) {
  const cli = path.join(ROOT, "dist/cli.js");
  const settings = {
    HPF2TS_FORMAT: "off",
    FORCE_COLOR: "",
    NO_COLOR: "",
    ...env,
  };
  return spawnSync(process.execPath, [cli, ...args], { cwd, encoding: "utf8", env: { ...process.env, ...settings } });
}

test("run uses its translation again until an include file, the search for it or a flag changes", () =>
  inScratch((scratch) => {
    writeFiles(scratch, { "a.F90": "include 'n.h'\nprint '(i0)', n + K\nend\n", "inc/n.h": "n = 1\n" });
    const run = (k) => invoke(["run", "a.F90", "-Iinc", `-DK=${k}`], scratch, { HPF2TS_CACHE: "cache" }).stdout;
    expect(run(10)).toBe("11\n");
    const [entry] = fs.readdirSync(path.join(scratch, "cache/runs")).sort((a, b) => a.length - b.length);
    fs.writeFileSync(path.join(scratch, "cache/runs", entry, "main.js"), "console.log('cached')");
    expect(run(10)).toBe("cached\n");
    writeFiles(scratch, { "inc/n.h": "n = 2\n" });
    expect(run(10)).toBe("12\n");
    writeFiles(scratch, { "n.h": "n = 3\n" });
    expect([run(10), run(20)]).toEqual(["13\n", "23\n"]);
  }));

test("build replaces and removes only its own files, unless it is forced", () =>
  inScratch((scratch) => {
    const program = "print *, 1\nend\n";
    writeFiles(scratch, { "old.f90": program, "new.f90": program, "out/notes.txt": "mine", "out/main.ts": "mine" });
    const listing = () => fs.readdirSync(path.join(scratch, "out")).sort();
    const refused = invoke(["build", "old.f90", "-o", "out"], scratch);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/main\.ts' was not written.*--force/) });
    expect(listing()).toEqual(["main.ts", "notes.txt"]);
    expect(invoke(["build", "old.f90", "-o", "out", "--force"], scratch).status).toBe(0);
    writeFiles(scratch, { "out/old.ts": "edited" });
    expect(invoke(["build", "new.f90", "-o", "out"], scratch).status).toBe(0);
    expect(listing().filter((name) => /^(old|notes)/.test(name))).toEqual(["notes.txt", "old.ts"]);
  }));

test("diagnostics come in colour, without it, or as JSON", () =>
  inScratch((scratch) => {
    writeFiles(scratch, { "a.f90": "subroutine s\nend\nsubroutine s ! \x1b[2J\nend\n" });
    const check = (env, ...flags) => invoke(["check", "a.f90", ...flags], scratch, env).stderr;
    expect(check({ FORCE_COLOR: "1" })).toContain("\x1b[31merror:");
    const plain = check({ FORCE_COLOR: "1", NO_COLOR: "1" });
    expect(plain).toMatch(/^a\.f90:3:\d+: error: /);
    expect(plain).not.toContain("\x1b");
    expect(JSON.parse(check({}, "--diagnostics", "json"))).toMatchObject([
      { severity: "error", code: "duplicate-unit", file: "a.f90", line: 3, notes: [{ line: 1 }] },
    ]);
  }));

test.each([
  [["check", "missing.f"], "cannot read 'missing.f'"],
  [["run", SAMPLE, "--nq", "2"], "nq"],
  [["build", SAMPLE, "-o", SAMPLE], "is not a folder"],
  [["check", SAMPLE, "--fixed-line-length", "wide"], "--fixed-line-length needs"],
  [["run", SAMPLE, "-fdefault-real-16"], "'-fdefault-real-16' is not supported"],
  [["biuld", SAMPLE, "-o", "out"], "did you mean 'build'?"],
  [["check", path.dirname(SAMPLE)], "is a folder; name its source files"],
  [["build"], "no source file"],
])("a wrong command line is refused in one line: %j", (args, message) =>
  inScratch((scratch) => {
    const { status, stdout, stderr } = invoke(args, scratch);
    expect([status, stdout, stderr.split("\n")]).toEqual([1, "", [expect.stringContaining(message), ""]]);
  }),
);

test("100 nested parentheses and 1,000 branches translate and run", () =>
  inScratch((scratch) => {
    const branches = Array.from({ length: 1000 }, (_, k) => `else if (i == ${k + 1}) then\nj = ${2 * k}\n`);
    const nested = `${"(1 + ".repeat(100)}j${")".repeat(100)}`;
    writeFiles(scratch, {
      "a.f90": `i = 1000\nif (i == 0) then\n${branches.join("")}end if\nprint '(i0)', ${nested}\nend\n`,
    });
    expect(invoke(["run", "a.f90"], scratch)).toMatchObject({ stderr: "", stdout: "2098\n" });
  }));
