// Pins how the output reads. Read a changed snapshot before accepting it.
import fs from "node:fs";
import path from "node:path";
import { hpf2ts, ROOT } from "../support/command";

const SAMPLES = path.join(ROOT, "samples");

test.each(fs.readdirSync(SAMPLES).filter((name) => /\.(hpf|f|f90)$/.test(name)))("%s", async (name) => {
  const { status, stdout } = await hpf2ts([name], SAMPLES);
  expect(status).toBe(0);
  expect(`${fs.readFileSync(path.join(SAMPLES, name), "utf8")}\n----- becomes -----\n\n${stdout}`).toMatchSnapshot();
});
