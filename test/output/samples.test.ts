// Pins how the output reads. Read a changed snapshot before accepting it.
import fs from "node:fs";
import path from "node:path";
import { hpf2ts, ROOT } from "../support/command";

const SAMPLES = path.join(ROOT, "samples");

test("the README shows the whole of heat.hpf, and of what it becomes", async () => {
  const readme = fs.readFileSync(path.join(ROOT, "README.md"), "utf8");
  const [fortran, typescript] = ["fortran", "ts"].map(
    (language) => readme.split(`\`\`\`${language}\n`)[1].split("```")[0],
  );
  expect(fortran).toBe(fs.readFileSync(path.join(SAMPLES, "heat.hpf"), "utf8"));
  expect(typescript.trimEnd()).toBe((await hpf2ts(["heat.hpf"], SAMPLES)).stdout.trimEnd());
});

test.each(fs.readdirSync(SAMPLES).filter((name) => /\.(hpf|f|f90)$/.test(name)))("%s", async (name) => {
  const { status, stdout } = await hpf2ts([name], SAMPLES);
  expect(status).toBe(0);
  expect(`${fs.readFileSync(path.join(SAMPLES, name), "utf8")}\n----- becomes -----\n\n${stdout}`).toMatchSnapshot();
});
