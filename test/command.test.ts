import fs from "node:fs";
import path from "node:path";
import { build, hpf2ts, inScratch, node, ROOT } from "./support/command";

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
