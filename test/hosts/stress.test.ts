// HPF2TS_STRESS_RUNS and HPF2TS_STRESS_CALLS make these longer.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "../support/command";

const FIXTURES = path.join(__dirname, "stress");
const RUNS = Number(process.env.HPF2TS_STRESS_RUNS ?? 3);
const CALLS = Number(process.env.HPF2TS_STRESS_CALLS ?? 2000);
const NO_TIME_LIMIT = 2 ** 31 - 1;

test(
  "heavy traffic gives one answer on 2 to 16 processors",
  () =>
    inScratch(async (scratch) => {
      const main = await build(["traffic.hpf"], FIXTURES, scratch);
      for (let run = 0; run < RUNS; run++) {
        const count = 2 + ((run * 4) % 15);
        const result = await node([main, "--np", String(count)], scratch);
        expect({ count, ...result }).toEqual({ count, status: 0, stderr: "", stdout: "  1151937       34        0\n" });
      }
    }),
  NO_TIME_LIMIT,
);

test(
  "memory stays level over calls that allocate, remap and return, and --stats puts their messages on lines",
  () =>
    inScratch(async (scratch) => {
      const main = await build(["churn.hpf"], FIXTURES, scratch);
      const figures = async (calls) => {
        const { stdout } = await node([main, "--np", "2", "--stats", "stats.json"], scratch, `${calls}\n`);
        expect(Number(stdout)).toBe(16 * calls);
        return JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8")).processors[1];
      };
      const [few, many] = [await figures(7), await figures(CALLS)];
      expect(many.peakArrayBytes).toBe(few.peakArrayBytes);
      // Each call remaps there and back.
      expect(many.messages - few.messages).toBe(2 * (CALLS - 7));
      expect(many.lines.reduce((sum, { messages }) => sum + messages, 0)).toBe(many.messages);
      expect(many.lines.some(({ file, seconds }) => file === "churn.hpf" && seconds > 0)).toBe(true);
    }),
  NO_TIME_LIMIT,
);
