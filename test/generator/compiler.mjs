// The compiler under test. It stays loaded in this process, where it runs several times faster than from a cold start.
import { buildSync } from "esbuild";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { filesOf } from "./program.mjs";
import { execute } from "./running.mjs";

export class Compiler {
  /** `project` is a built checkout, perhaps of an older version. */
  constructor(project) {
    process.env.HPF2TS_FORMAT = "off";
    this.project = project;
    this.command = createRequire(import.meta.url)(path.resolve(project, "dist/command.js"));
  }

  async obey(args) {
    const { write } = process.stderr;
    let stderr = "";
    process.stderr.write = (text) => Boolean((stderr += text));
    try {
      await this.command.obey(args);
      return { isDone: !process.exitCode, stderr };
    } finally {
      process.stderr.write = write;
      process.exitCode = 0;
    }
  }

  /** Writes `out/all.js` in the folder. Returns undefined, or else the report and the errors by the number of the case. */
  async build(folder, cases, flags) {
    const files = [...filesOf(cases, "hpf")].map(([name, text]) => [path.join(folder, name), text]);
    for (const [file, text] of files) fs.writeFileSync(file, text);
    const out = path.join(folder, "out");
    const { isDone, stderr } = await this.obey(["build", ...files.map(([file]) => file), "-o", out, ...flags]);
    if (!isDone) {
      const errors = [...stderr.matchAll(/case(\d+)\.f90:[\d:]+ (?:internal )?error: (.*)/g)].reverse();
      return { report: stderr, errors: new Map(errors.map(([, number, message]) => [Number(number), message])) };
    }
    // Each processor would spend longer on loading a module for each case than on running it.
    const bundling = { bundle: true, format: "esm", external: ["./runtime/*"], minifyWhitespace: true };
    buildSync({ ...bundling, entryPoints: [`${out}/main.js`], outfile: `${out}/all.js`, logLevel: "error" });
    return undefined;
  }

  /** The passes that can be left out, which a wrong name lists. None in a version without `--skip-pass` and `-O0`. */
  optionalPasses() {
    const args = ["dist/cli.js", "check", "samples/heat.hpf", "--skip-pass", "?"];
    const { stderr } = execute(this.project, [process.execPath, ...args]);
    return /--skip-pass takes (.*)/.exec(stderr)?.[1].split(", ") ?? [];
  }
}
