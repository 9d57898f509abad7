// The printer tidies declarations, jumps and arithmetic only where that changes nothing.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "../support/command";
import { residentHpf2ts } from "../support/resident";

let text, result;

beforeAll(() =>
  inScratch(async (scratch) => {
    const main = await build(["-O0", "tidiness.f90"], __dirname, scratch, residentHpf2ts);
    text = fs.readFileSync(path.join(scratch, "tidiness.ts"), "utf8");
    result = await node([main], scratch);
  }),
);

test("the program prints what gfortran's does", () => {
  const stdout = fs.readFileSync(path.join(__dirname, "tidiness.out"), "utf8");
  expect(result).toEqual({ status: 0, stdout, stderr: "" });
});

test.each([
  "for (let i = 1; i <= n; i++) {",
  "const own = i / 2;",
  "const status = hpf.read(",
  "if (k === 3) break;",
  "m = (m + k) | 0;\n      }\n      m = -m | 0;",
  "total += own * carried;",
  'out.text("last").put(hpf.INTEGER4, last)',
  "c.set([i % 3], i + 1);",
  "if (i % 2 === 0) hits++;",
  "c.set([3], big + big);",
  "b.set([1], fround(x * x) + fround(0.3));",
])("it tidies to %s", (line) => expect(text).toContain(line));

test.each([
  "for (kept = 1; kept <= n; kept++) {",
  "let carried = 1;",
  "if (k === 4) break to30;",
  "const wrapped = (big + 1) | 0;",
  "hpf.mod(negative, 4)",
  "wide.set([1], fround(x * x));",
  "wide.set([2], fround(odd));",
])("it leaves %s", (line) => expect(text).toContain(line));
