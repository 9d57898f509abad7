// A short run of the program generator. See generator/main.mjs for a long one.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { node, ROOT } from "../support/command";

test("generated programs print the same on any count, with either back end", async () => {
  if (spawnSync("gfortran", ["--version"]).error)
    process.stderr.write("skipped: comparing generated programs with 'gfortran'\n");
  const { status, stdout } = await node(
    [path.join(__dirname, "main.mjs"), "--seeds", "1-16", "--np", "1,3,4", "--alternate"],
    ROOT,
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: "16 cases, 0 with a difference\n" });
});
