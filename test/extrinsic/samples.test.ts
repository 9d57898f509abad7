// The samples of samples/extrinsic print what they should, and their output reads as it did.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { hpf2ts, ROOT } from "../support/command";

const FOLDER = path.join(ROOT, "samples/extrinsic");
const hasCompiler = !spawnSync("cc", ["--version"]).error;
if (!hasCompiler) process.stderr.write("skipped: the native C sample needs 'cc'\n");

const ROW_SUMS = "  36.0  66.0  102\n";
const SAMPLES = [
  ["local.hpf", "  2  3  6  7 10\n  1  3  4  6  9\n  6  7  8  9 10\n  1  2  6  7  8\nswaps: 25\n"],
  ["serial.hpf", "1 #####\n2 ########\n3 #########\n4 ########\n5 #####\ntallest: 3\n"],
  ["f77-local.hpf f77-node.f", " 0.125 0.250 0.375 0.500 0.625 0.750 0.875 1.000\n"],
  ["javascript.hpf plot.ts", "parabola |:.___.:|\n"],
  ["c-binding.hpf row-sums.ts", ROW_SUMS],
  ["c-binding.hpf row-sums.c", ROW_SUMS],
];

describe.each(SAMPLES)("%s", (files, output) => {
  (hasCompiler || !files.endsWith(".c") ? test : test.skip)("runs", async () => {
    expect(await hpf2ts(["run", ...files.split(" "), "--np", "3"], FOLDER)).toEqual({
      status: 0,
      stdout: output,
      stderr: "",
    });
  });

  test("becomes", async () => {
    expect((await hpf2ts(files.split(" "), FOLDER)).stdout).toMatchSnapshot();
  });
});
