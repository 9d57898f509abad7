// The programs under test/programs, and what their comment lines ask for. See docs/internals/testing.md.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

function limitsOf(text = "") {
  if (!/^(\w+ +\d+ *)*$/.test(text)) throw new Error(`'at-most' needs pairs of a figure and a number, not '${text}'`);
  return [...text.matchAll(/(\w+) +(\d+)/g)].map(([, figure, most]) => ({ figure, most: Number(most) }));
}

function readCase(area, name) {
  const folder = path.join(__dirname, area);
  const read = (file) =>
    fs.existsSync(path.join(folder, file)) ? fs.readFileSync(path.join(folder, file), "latin1") : undefined;
  const source = read(name);
  const header = (key) => source.match(new RegExp(`^! ${key}: *(.*?)\\s*$`, "m"))?.[1];
  const words = (key) => header(key)?.split(/\s+/);
  const marksOf = (text, index) =>
    text
      .split("! error:")
      .slice(1)
      .map((pattern) => ({ line: index + 1, pattern: new RegExp(pattern.trim(), "i") }));
  return {
    area,
    name,
    folder,
    args: [...(words("flags") ?? []), ...(words("with") ?? []), name],
    counts: words("np") ?? (/^\s*[!c*]hpf\$/im.test(source) ? ["1", "3", "4"] : ["1"]),
    missing: words("needs")?.find((tool) => spawnSync(tool, ["--version"]).error),
    exit: Number(header("exit")?.replace("nonzero", "2") ?? 0),
    stderr: header("stderr"),
    limits: limitsOf(header("at-most")),
    stdout: read(name.replace(/\.\w+$/, ".out")),
    stdin: read(name.replace(/\.\w+$/, ".in")),
    marks: source.split("\n").flatMap(marksOf),
  };
}

export const AREAS = fs.readdirSync(__dirname).filter((name) => !name.includes("."));

export const filesOf = (area, pattern) =>
  fs.readdirSync(path.join(__dirname, area)).filter((name) => pattern.test(name));

export const CASES = AREAS.flatMap((area) => filesOf(area, /\.(hpf|f|f90)$/i).map((name) => readCase(area, name)));
