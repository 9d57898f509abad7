// Extrinsic calls on many processors, what they cost, and what --runtime-checks catches in them.
import fs from "node:fs";
import path from "node:path";
import { inScratch, node } from "../support/command";
import { buildUnformatted } from "../support/resident";

const FOLDER = __dirname;
const PART_BYTES = 200 * 200 * 4;

test("a matching LOCAL call moves and copies nothing, and a SERIAL call gathers on one processor", () =>
  inScratch(async (scratch) => {
    const main = await buildUnformatted(["traffic.hpf"], FOLDER, path.join(scratch, "out"));
    /** By processor, how many whole parts it sent, and held at once. */
    const parts = async (input) => {
      expect((await node([main, "--np", "4", "--stats", "stats.json"], scratch, input)).status).toBe(0);
      const { processors } = JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8"));
      const inParts = (key) => processors.map((figures) => Math.round(figures[key] / PART_BYTES));
      return { sent: inParts("bytesSent"), held: inParts("peakArrayBytes") };
    };
    expect(await parts("0\n")).toEqual({ sent: [0, 0, 0, 0], held: [1, 1, 1, 1] });
    const { sent, held } = await parts("1\n");
    expect(sent).toEqual([0, 1, 1, 1]);
    expect(Math.max(...held.slice(1))).toBeLessThanOrEqual(2);
  }));

test("the examples of sections 11.3.2 and 11.7.1 give what the text states", () =>
  inScratch(async (scratch) => {
    const main = await buildUnformatted(
      ["--no-wasm", "chapter-11-local-examples.hpf"],
      FOLDER,
      path.join(scratch, "out"),
    );
    const stdout = fs.readFileSync(path.join(FOLDER, "chapter-11-local-examples.out"), "utf8");
    expect(await node([main, "--np", "25"], scratch)).toEqual({ status: 0, stdout, stderr: "" });
  }));

const BROKEN = [
  /:42: .*'total' of the LOCAL procedure 'differ' is replicated, but differs between processors 0 and 1/,
  /:42: .*'copies' .* differs between processors 0 and 2/,
  /:43: .*result 'mine' .* differs/,
  /:44: .*'x' of the F77 LOCAL procedure 'spoil' is INTENT\(IN\), but was changed/,
  /:46: .*40000 of the argument 'small' .* does not fit MAP_TO\('SHORT'\)/,
  /:46: .*1099511627776 of the argument 'wide' .* does not fit its Fortran type/,
  /:46: .*'kept' .* is INTENT\(IN\), but was changed/,
  /:47: .*'script' threw RangeError: out of ink/,
  /:47: .*'n' of 'script' is nine, which is not a value of its INTEGER type/,
  /:17: .*L_INDEX is \(5\), outside the extents \(4\)/,
];

/** By promise, where one processor is too few. */
const PROCESSORS = { 0: 4, 1: 2, 2: 4, 3: 2 };

test("each broken promise is a fault at its call", () =>
  inScratch(async (scratch) => {
    const main = await buildUnformatted(
      ["--runtime-checks", "promises.hpf", "promises.ts"],
      FOLDER,
      path.join(scratch, "out"),
    );
    const run = (promise) => node([main, "--np", String(PROCESSORS[promise] ?? 1)], scratch, `${promise}\n`);
    expect(await run(0)).toEqual({ status: 0, stdout: "kept\n", stderr: "" });
    for (const [k, fault] of BROKEN.entries()) {
      expect(await run(k + 1)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(fault) });
    }
  }));
