// A short run of the program generator. docs/internals/generator.md says how to make a long one.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { node, ROOT } from "../support/command";

const generate = (...args) => node([path.join(__dirname, "main.mjs"), ...args], ROOT);

test("generated programs print the same on any count, with either back end and at -O0", async () => {
  if (spawnSync("gfortran", ["--version"]).error)
    process.stderr.write("skipped: comparing generated programs with 'gfortran'\n");
  const flags = ["--seeds", "1-60", "--np", "3,1,4", "--alternate", "--check"];
  const { status, stdout } = await generate(...flags);
  expect({ status, stdout }).toEqual({ status: 0, stdout: "60 cases, 0 with a difference\n" });
});

test("a wrong family lists the right ones", async () => {
  const { status, stderr } = await generate("--family", "none");
  expect(status).toBe(2);
  expect(stderr).toMatch(/there is no family 'none'; there are aliases, /);
});
