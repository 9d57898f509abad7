import fs from "node:fs";
import path from "node:path";
import { build, hpf2ts, inScratch, node, ROOT, writeFiles } from "../support/command";
import { esbuild, vite } from "./bundlers";

const FIXTURES = path.join(__dirname, "embedding");

test.concurrent("strict TypeScript calls a library, which keeps its state, checks arguments and outlives faults", () =>
  inScratch(async (scratch) => {
    const built = await hpf2ts(["build", "kinds.hpf", "--library", "-o", path.join(scratch, "out")], FIXTURES);
    expect(built.stderr).toMatch(
      /kinds\.hpf:\d+:\d+: warning: 'walk' is left out of the library: 'item' is of derived type/,
    );
    fs.copyFileSync(path.join(FIXTURES, "caller.ts.txt"), path.join(scratch, "caller.mts"));
    const tsc = [
      path.join(ROOT, "node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
    ];
    expect(await node([...tsc, "caller.mts"], scratch)).toMatchObject({ status: 0, stdout: "" });
    // The caller never closes the library, and must end all the same.
    const { stdout, stderr, status } = await node(["caller.mjs"], scratch);
    expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
    expect(Buffer.from(stdout, "latin1").toString().split("\n")).toEqual([
      "RangeError 'processors' needs a count from 1 to 256",
      "[301,321]",
      '[{"big":"1152921504606846977n","z":{"re":5,"im":2},"odd":true},"9,0.5,1,1.5,2,9"]',
      "hello Zoë",
      '{"greeting":"hello Zoë"}',
      '"1,2,3"',
      '{"data":"1,3,5,2,4,6","shape":[3,2]}',
      '"-1,-2"',
      "RangeError the argument 'a' of 'scale' must have the length 6, but has 5",
      "RangeError the argument 'copy' of 'delete' must have the length 2, but has 3",
      "TypeError the argument 'n' of 'tally' must be an integer from -2147483648 to 2147483647, but is 1.5",
      "TypeError the argument 'a' of 'divide' must be an Int32Array, but is of type Float64Array",
      "fault 2 kinds.hpf:60: error: integer division by zero (on processor 2)",
      '"1,2,0"',
      "stop 5 STOP 5",
      "307",
      "",
    ]);
  }),
);

test.concurrent("a bundle needs no other file, and does not start again in the workers", () =>
  inScratch(async (scratch) => {
    const app = path.join(scratch, "app");
    await build(["kinds.hpf", "--library"], FIXTURES, path.join(app, "lib"));
    writeFiles(app, {
      "main.js": `import { divide, open, tally } from "./lib/index.js";
        console.log("start");
        open({ processors: 2 })
          .then(() => tally(1))
          .then((total) => console.log(String(total)))
          .then(() => divide(Int32Array.of(1, 0)))
          .catch((error) => console.log(error.message));`,
    });
    const warnings = [
      await esbuild(app, "main.js", { platform: "node", outfile: "../common/main.js" }),
      await esbuild(app, "main.js", { platform: "node", format: "esm", minify: true, outfile: "../esm/main.mjs" }),
      await vite(app, "--ssr", "main.js", "--outDir", "../vite", "--emptyOutDir"),
    ];
    expect(warnings).toEqual(["", "", ""]);
    fs.rmSync(app, { recursive: true });
    const stdout = "start\n201\nkinds.hpf:60: error: integer division by zero (on processor 1)\n";
    for (const bundle of ["common/main.js", "esm/main.mjs", "vite/main.mjs"])
      expect({ bundle, ...(await node([bundle], scratch)) }).toEqual({ bundle, status: 0, stderr: "", stdout });
  }),
);

test.concurrent("a call's output can be captured, and a call can be aborted", () =>
  inScratch(async (scratch) => {
    await build(["control.f90", "--library"], FIXTURES, path.join(scratch, "out"));
    fs.copyFileSync(path.join(FIXTURES, "control.mjs"), path.join(scratch, "control.mjs"));
    const { stdout, stderr, status } = await node(["control.mjs"], scratch);
    expect({ stderr, status }).toEqual({ stderr: "note 2\n", status: 0 });
    expect(stdout.split("\n")).toEqual([
      '{"stdout":"call 1\\n","stderr":"note 1\\n"}',
      "call 2",
      "too late",
      "queued",
      "enough",
      "no room",
      '{"stdout":"call 1\\ncall 2\\n","stderr":"note 1\\nnote 2\\n"}',
      "",
    ]);
  }),
);

test.concurrent("the sample solves its equation", () =>
  inScratch(async (scratch) => {
    const sample = path.join(ROOT, "samples/embedding");
    await build(["poisson.hpf", "--library"], sample, path.join(scratch, "out"));
    fs.copyFileSync(path.join(sample, "use.mjs"), path.join(scratch, "use.mjs"));
    expect(await node(["--input-type=module", "-e", 'import "./use.mjs"'], scratch)).toEqual({
      status: 0,
      stderr: "",
      stdout: "2194 sweeps; centre 0.0736; rms 0.0400\n",
    });
  }),
);
