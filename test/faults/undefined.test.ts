// Who is blamed when a program meets `undefined`: the program, or the runtime.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "../support/command";

test("the program is blamed for its own use of what is not there, and for nothing else", () =>
  inScratch(async (scratch) => {
    const main = await build(["undefined.hpf"], __dirname, scratch);
    const run = async (what) => (await node([main, "--np", "1", what], scratch)).stderr;
    for (const what of ["element", "printed", "mapped", "pointer", "passed", "absent"])
      expect(`${what} ${await run(what)}`).toMatch(/undefined.hpf:\d+: error: .* not allocated, associated or present/);

    // A runtime with a bug: its `write` reads a property of undefined.
    const index = path.join(scratch, "runtime/core.js");
    fs.renameSync(index, path.join(scratch, "runtime/sound.js"));
    fs.writeFileSync(index, 'export * from "./sound.js";\nexport const write = (unit) => unit.nothing.more;\n');
    expect(await run("sound")).toMatch(/^undefined.hpf:17: error: this is a bug in the runtime of hpf2ts: TypeError/);
  }));
