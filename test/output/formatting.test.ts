// Laying out one statement of each shape must give what prettier gives for the whole text.
import fs from "node:fs";
import path from "node:path";
import { disk } from "../../src/platforms/node/disk";
import { translateFiles } from "../../src/driver/compile";
import { Diagnostics } from "../../src/base/diagnostics";
import { printProgram } from "../../src/backends/typescript";
import { withoutMarks } from "../../src/backends/typescript/source-marks";
import { printModules } from "../../src/backends/typescript/structures";
import { StatementFormatter } from "../../src/backends/typescript/format-statements";
import { layOut } from "../../src/backends/typescript/prettier";

const PROGRAMS = path.join(__dirname, "../programs");
/** All of them would take too long. */
const STRIDE = 12;

async function expectAsPrettier(bodies) {
  const texts = await new StatementFormatter().format(bodies);
  for (const [k, body] of bodies.entries()) expect(texts[k]).toBe(await layOut(body));
}

const nested = (depth, text) => `${"if (a) {\n".repeat(depth)}${text}\n${"}\n".repeat(depth)}`;

test.each(
  Object.entries({
    "lines on both sides of the margin": [0, 1, 5]
      .flatMap((depth) =>
        Array.from({ length: 20 }, (_, k) => nested(depth, `${"x".repeat(85 + k)} = ((left + (1)) * right);`)),
      )
      .join(""),
    "chains after short, long and capital names": ["a", "abc", "Abc", "$", "ab"]
      .map((name) => `${name}.one(f(g(h(x)))).two(() => (x + 1)).three(x);`)
      .join("\n"),
    "strings and numbers that prettier rewrites": [
      ...['"plain"', String.raw`"\"quoted\""`, `"it's"`, '"// not a comment"', "(1.5)", "(1e+21)", "(1e-7)", "(2n)"],
      ...['{ "key": 1 }', '{ "a key": 1 }', `["${"字".repeat(54)}", 1]`, `["${"z".repeat(54)}", 1]`],
    ]
      .map((value) => `x = ${value};`)
      .join("\n"),
    "names that prettier knows": ["test", "tent"]
      .map((name) => `${name}("${"x".repeat(110)}", () => {\nx = 1;\n});`)
      .join("\n"),
    "comments, blanks and empty blocks": "{\n\n// one \nx = 1;\n\n\n// last\n\n}\nif (a) {\n\n} else {\n// only\n}",
    "jumps without braces": [100, 101, 102, 103, 104, 105]
      .map((width) => `outer: for (;;) {\nif (${"x".repeat(width)}) break outer;\nif (a) continue;\n}`)
      .join("\n"),
    "jumps out of a switch":
      "outer: for (;;) {\nswitch (x) {\ncase 1:\ncase 2: \ncontinue outer;\ncase 3: {\nlet y = 1;\nbreak;\n}\ndefault: \n\n// why\nbreak outer;\n}\n}",
  }),
)("%s", (_, text) => expectAsPrettier([text]));

test("a sample of the test programs", async () => {
  const files = fs.readdirSync(PROGRAMS, { recursive: true }).filter((name) => /\.(hpf|f|f90)$/.test(name));
  const modules = files
    .sort()
    .filter((_, k) => k % STRIDE === 0)
    .flatMap((name) => {
      const job = { paths: [path.join(PROGRAMS, name)], reader: disk, options: {}, diagnostics: new Diagnostics() };
      const program = translateFiles(job);
      return program ? printProgram(program, {}).filter(({ isByLine }) => isByLine) : [];
    });
  const bodies = printModules(modules).map(withoutMarks);
  expect(bodies.length).toBeGreaterThan(10);
  await expectAsPrettier(bodies);
});
