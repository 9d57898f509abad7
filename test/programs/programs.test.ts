// Every program under test/programs prints its .out file, or is refused at the marked line. See docs/testing.md.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "../support/command";
import { residentHpf2ts } from "../support/resident";

const AREAS = fs.readdirSync(__dirname).filter((name) => !name.includes("."));

function readCase(folder, name) {
  const read = (file) =>
    fs.existsSync(path.join(folder, file)) ? fs.readFileSync(path.join(folder, file), "latin1") : undefined;
  const source = read(name);
  const header = (key) => source.match(new RegExp(`^! ${key}: *(.*?)\\s*$`, "m"))?.[1];
  const words = (key) => header(key)?.split(/\s+/);
  const errors = source.split("\n").flatMap((line, index) => {
    const pattern = line.match(/! error: *(.*?)\s*$/)?.[1];
    return pattern ? [`${name.replace(".", "\\.")}:${index + 1}:\\d+: error: .*(?:${pattern})`] : [];
  });
  return {
    args: [...(words("flags") ?? []), ...(words("with") ?? []), name],
    counts: words("np") ?? (/^\s*[!c*]hpf\$/im.test(source) ? ["1", "3", "4"] : ["1"]),
    missing: words("needs")?.find((tool) => spawnSync(tool, ["--version"]).error),
    exit: header("exit") ?? "0",
    stderr: header("stderr"),
    stdout: read(name.replace(/\.\w+$/, ".out")),
    stdin: read(name.replace(/\.\w+$/, ".in")),
    errors,
  };
}

async function expectRefusal(folder, { args, errors }) {
  const { status, stderr } = await residentHpf2ts(["check", ...args], folder);
  expect(stderr).toMatch(new RegExp(errors.join("|"), "i"));
  expect(status).toBe(1);
}

async function expectOutput(folder, { args, counts, exit, stderr, stdout, stdin }, scratch) {
  const main = await build(args, folder, path.join(scratch, "out"), residentHpf2ts);
  for (const flags of [...counts.map((count) => ["--np", count]), ["--np", counts.at(-1), "--no-wasm"]]) {
    const run = await node([main, ...flags], fs.mkdtempSync(path.join(scratch, "run-")), stdin);
    expect({ flags, stdout: run.stdout }).toEqual({ flags, stdout });
    expect(run.status).toBe(exit === "nonzero" ? 2 : Number(exit));
    if (stderr) expect(run.stderr).toMatch(new RegExp(stderr, "i"));
  }
}

describe.each(AREAS)("%s", (area) => {
  const folder = path.join(__dirname, area);
  for (const name of fs.readdirSync(folder).filter((file) => /\.(hpf|f|f90)$/i.test(file))) {
    const program = readCase(folder, name);
    if (program.missing) {
      process.stderr.write(`skipped: ${area}/${name} needs '${program.missing}'\n`);
      test.skip(name, () => {});
    } else {
      test.concurrent(name, () =>
        program.errors.length > 0
          ? expectRefusal(folder, program)
          : inScratch((scratch) => expectOutput(folder, program, scratch)),
      );
    }
  }
});
