// An edit of a named constant or a kernel in a built folder acts as the same edit of the source.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node, ROOT, writeFiles } from "../support/command";
import { residentHpf2ts } from "../support/resident";

const read = (name) => fs.readFileSync(path.join(__dirname, "editing", name), "latin1");
const SOURCE = read("constants.hpf");

/** The old and new text in Fortran, and then in TypeScript if that differs. */
const EDITS = {
  unedited: [],
  steps: [["steps = 6", "steps = 3"]],
  sizes: [
    ["n = 40", "n = 57"],
    ["cells = 24", "cells = 31"],
    ["m = 16", "m = 9"],
  ],
  others: [
    ["reach = 1", "reach = 3"],
    ["block = 2", "block = 5"],
    ["rate = 0.25", "rate = 0.1", "(0.25)", "(0.1)"],
    ["gravity = 9.75", "gravity = 1.625"],
    ["scale = 3", "scale = 11"],
    ["2, 5, 7", "4, 9, 1"],
    ["slow = 1", "slow = 2"],
    ["fast = 2", "fast = 4"],
    ["power = 2", "power = 3"],
    ["stride = 2", "stride = 5"],
    ["length = 30", "length = 45"],
    ["verbose = .false.", "verbose = .true.", "verbose = false", "verbose = true"],
    ["'rod'", "'long rod'", '"rod"', '"long rod"'],
    ["(a, i6)", "(a, i3)"],
  ],
  kernel: [["pull * t * t", "pull * t"]],
};

function replaced(texts, pairs) {
  return pairs.reduce((all, [old, fresh]) => {
    expect(all.join()).toContain(old);
    return all.map((text) => text.replaceAll(old, fresh));
  }, texts);
}

const builtIn = (scratch, files) => {
  writeFiles(scratch, files);
  const sources = Object.keys(files).filter((name) => !name.endsWith(".h"));
  return build(sources, scratch, path.join(scratch, "out"), residentHpf2ts).then(path.dirname);
};

const modulesIn = (folder, suffix) =>
  fs
    .readdirSync(folder)
    .filter((name) => name.endsWith(suffix) && !/^(twins|main)\./.test(name))
    .map((name) => path.join(folder, name));

const textsOf = (files) => files.map((file) => fs.readFileSync(file, "utf8"));

/** Makes a run fail if any twin has retired. */
const NO_RETIREMENT = `
  const { bind } = hpf.Twins.prototype;
  hpf.Twins.prototype.bind = function (name, ...rest) {
    const bound = bind.call(this, name, ...rest);
    if (!bound && this.manifest.kernels[name]) throw new Error("a twin has retired");
    return bound;
  };`;

test("edits of the output give the answers of the edited source", () =>
  inScratch(async (scratch) => {
    const folder = await builtIn(scratch, { "rod.hpf": SOURCE });
    const run = (...flags) => node([path.join(folder, "main.js"), ...flags], scratch);
    const answer = (name) => ({ status: 0, stdout: read(`${name}.out`), stderr: "" });
    const [scripts, sources] = [".js", ".ts"].map((suffix) => modulesIn(folder, suffix));
    const originals = new Map([scripts, sources].map((files) => [files, textsOf(files)]));
    const edit = (files, name) => {
      const pairs = EDITS[name].map((texts) => texts.slice(-2));
      replaced(originals.get(files), pairs).forEach((text, k) => fs.writeFileSync(files[k], text));
    };
    expect(
      originals
        .get(sources)
        .join()
        .match(/Fixed by.*\n.*/g),
    ).toBeNull();

    for (const name of ["unedited", "steps"]) {
      edit(scripts, name);
      fs.appendFileSync(path.join(folder, "rod.js"), NO_RETIREMENT);
      expect(await run("--np", "2")).toEqual(answer(name));
    }
    for (const name of ["sizes", "others", "kernel"]) {
      edit(scripts, name);
      expect(await run("--np", "3")).toEqual(answer(name));
      expect(await run("--np", "2", "--no-wasm")).toEqual(answer(name));
    }
    fs.appendFileSync(path.join(folder, "rod.js"), NO_RETIREMENT);
    expect((await run("--np", "1")).stderr).toContain("a twin has retired");

    edit(sources, "others");
    const tsc = await node([path.join(ROOT, "node_modules/typescript/bin/tsc"), "-p", folder], scratch);
    expect(tsc).toMatchObject({ status: 0, stdout: "" });
    expect(await run("--np", "1")).toEqual(answer("others"));
  }));

const withGfortran = spawnSync("gfortran", ["--version"]).error ? test.skip : test;

withGfortran("those answers are gfortran's (needs gfortran)", () =>
  inScratch((scratch) => {
    for (const [name, pairs] of Object.entries(EDITS)) {
      writeFiles(scratch, { "rod.f90": replaced([SOURCE], pairs)[0] });
      spawnSync("gfortran", ["-O0", "-std=legacy", "-ffp-contract=off", "rod.f90", "-o", name], { cwd: scratch });
      expect(spawnSync(path.join(scratch, name), { encoding: "latin1" }).stdout).toBe(read(`${name}.out`));
    }
  }),
);

test("a stride on a distributed axis is fixed, so that its loop can be split", () =>
  inScratch(async (scratch) => {
    const folder = await builtIn(scratch, {
      "strides.f90": `
        integer, parameter :: across = 3, along = 2
        real :: a(30,30)
!hpf$ distribute a(*,block)
        a(::along,::across) = 1
        print *, a(1,1)
        end`,
    });
    const text = textsOf(modulesIn(folder, ".ts")).join("\n");
    expect(text).toMatch(/onHome\(a, [^]*a\.set\(.*across/);
    expect(text.match(/Fixed by.*\n.*/g)).toEqual([
      expect.stringMatching(/a stride on a distributed axis.*\n.*across/),
    ]);
  }));

test("a declaration says what has fixed or limited its constant, and an included one is declared once", () =>
  inScratch(async (scratch) => {
    const folder = await builtIn(scratch, {
      "sizes.h": "integer, parameter :: shared = 5\n",
      "other.f90": "subroutine other\ninclude 'sizes.h'\nprint *, shared\nend\n",
      "notes.f90": `
        include 'sizes.h'
        integer, parameter :: wide = 8, base = 4, twice = 2 * base, copies = 3, rows = 4, gap = 10, free = 7
        real(wide) :: a(40), b(twice), c(copies)
        integer :: squares(rows) = (/ (i * i, i = 1, rows) /)
        common b
        data c /copies * 1.0/
        a = free
        a(1:8) = a(gap:gap + 7)
        print *, a, b, c, squares, wide, shared
        end`,
    });
    const text = textsOf(modulesIn(folder, ".ts")).join("\n");
    const noteOn = (name) => new RegExp(`// (Fixed by .*?:|Keep .*?,).*\\n.*const ${name}\\b`).exec(text)?.[1];
    expect(["wide", "base", "twice", "copies", "rows", "gap", "free"].map(noteOn)).toEqual([
      "Fixed by a kind:",
      "Fixed by the layout of COMMON or EQUIVALENCE:",
      "Fixed by the layout of COMMON or EQUIVALENCE:",
      "Fixed by a DATA statement:",
      "Fixed by a constant that was worked out from it:",
      "Keep gap at least 9,",
      undefined,
    ]);
    expect(text.match(/const shared\w*/g)).toEqual(["const shared"]);
  }));
