// The samples of samples/extrinsic print what they should, and their output reads as it did.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node, ROOT } from "../support/command";
import { residentHpf2ts } from "../support/resident";

const FOLDER = path.join(ROOT, "samples/extrinsic");
const hasCompiler = !spawnSync("cc", ["--version"]).error;
if (!hasCompiler) process.stderr.write("skipped: the native C sample needs 'cc'\n");

const ROW_SUMS = "  36.0  66.0  102\n";

/** The sources, what they print, and the files of the output that show the call. */
const SAMPLES = [
  ["local.hpf", "  2  3  6  7 10\n  1  3  4  6  9\n  6  7  8  9 10\n  1  2  6  7  8\nswaps: 25\n", ["local.ts"]],
  ["matrix-product.hpf", "  191.  242.  198.  249.    0.  191.  242.\nlargest difference from MATMUL: 0.0\n", []],
  ["serial.hpf", "1 #####\n2 ########\n3 #########\n4 ########\n5 #####\ntallest: 3\n", ["serial.ts"]],
  ["f77-local.hpf f77-node.f", " 0.125 0.250 0.375 0.500 0.625 0.750 0.875 1.000\n", ["f77-local.ts", "f77-node.ts"]],
  ["javascript.hpf plot.ts", "parabola |:.___.:|\n", ["javascript.ts", "foreign/index.ts", "foreign/plot.d.ts"]],
  ["c-binding.hpf row-sums.ts", ROW_SUMS, ["c-binding.ts", "foreign/index.ts", "foreign/row-sums.d.ts"]],
  ["c-binding.hpf row-sums.c", ROW_SUMS, ["foreign/index.ts"]],
];

for (const [sources, stdout, shown] of SAMPLES) {
  (hasCompiler || !sources.endsWith(".c") ? test : test.skip)(sources, () =>
    inScratch(async (scratch) => {
      const main = await build(["--no-wasm", ...sources.split(" ")], FOLDER, scratch, residentHpf2ts);
      expect(await node([main, "--np", "2"], scratch)).toEqual({ status: 0, stdout, stderr: "" });
      for (const name of shown) expect(fs.readFileSync(path.join(scratch, name), "utf8")).toMatchSnapshot(name);
    }),
  );
}

const blas = hasCompiler && spawnSync("cc", ["-print-file-name=libblas.so.3"], { encoding: "utf8" }).stdout.trim();
const hasBlas = Boolean(blas) && path.isAbsolute(blas);
if (!hasBlas) process.stderr.write("skipped: the BLAS sample needs 'cc' and 'libblas.so.3'\n");

(hasBlas ? test : test.skip)("blas.hpf", () =>
  inScratch(async (scratch) => {
    const main = await build(["--no-wasm", "blas.hpf", blas], FOLDER, scratch, residentHpf2ts);
    // Row i gives 28 i + 280.
    const stdout = "  308.  336.  364.  392.  420.  448.  476.\n";
    expect(await node([main, "--np", "3"], scratch)).toEqual({ status: 0, stdout, stderr: "" });
  }),
);
