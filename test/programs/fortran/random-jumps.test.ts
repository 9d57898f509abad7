// Seeded random subroutines full of jumps must visit their statements in the order that a direct walk does.
import fs from "node:fs";
import path from "node:path";
import { hpf2ts, inScratch } from "../../support/command";

const SUBROUTINES = Number(process.env.JUMP_SUBROUTINES ?? 60);
/** Each subroutine returns after this many marks. */
const FUEL = 40;

let state = Number(process.env.JUMP_SEED ?? 1);
const below = (limit) => (state = (state * 48271) % 2147483647) % limit;

/** Flat lines, each `{ text, run }`. `run` changes the machine, and gives the label to jump to, if any. */
function randomLines() {
  const lines = [];
  const count = 3 + below(10);
  const anyLabel = () => 1 + below(count);
  let [placed, made] = [0, 1000];
  const add = (text, run = () => undefined, label?) => lines.push({ text, run, label });
  const mark = (label) =>
    add(
      `if (mark(${label})) return`,
      (m) => ((m.hash = (m.hash * 31 + label) % 10007), ++m.marks >= FUEL ? "end" : undefined),
      label,
    );
  const test = () => {
    const divisor = 2 + below(2);
    return { text: `mod(hash, ${divisor}) == 0`, holds: (m) => m.hash % divisor === 0 };
  };
  const block = (depth, loop?) => {
    for (let left = 1 + below(depth ? 4 : 12); left > 0; left--) {
      const [choice, to, other, { text, holds }] = [below(12), anyLabel(), anyLabel(), test()];
      if (choice < 4 && placed < count) mark(++placed);
      else if (choice < 7) add(`if (${text}) goto ${to}`, (m) => (holds(m) ? to : undefined));
      else if (choice === 7) add(`goto ${to}`, () => to);
      else if (choice === 8) add(`goto (${to}, ${other}), mod(hash, 3)`, (m) => [undefined, to, other][m.hash % 3]);
      else if (choice === 9 && loop)
        add(`if (${text}) ${to % 2 ? "exit" : "cycle"}`, (m) => (holds(m) ? loop[to % 2] : undefined));
      else if (depth < 3 && choice === 10) {
        const [otherwise, end] = [made++, made++];
        add(`if (${text}) then`, (m) => (holds(m) ? undefined : otherwise));
        block(depth + 1, loop);
        add("else", () => end);
        add("", undefined, otherwise);
        block(depth + 1, loop);
        add("end if", undefined, end);
      } else if (depth < 3) {
        const [top, end] = [made++, made++];
        add(`do while (${text})`, (m) => (holds(m) ? undefined : end), top);
        mark(made++);
        block(depth + 1, [top, end]);
        add("end do", () => top);
        add("", undefined, end);
      }
    }
  };
  block(0);
  while (placed < count) mark(++placed);
  return lines;
}

function walk(lines) {
  const machine = { hash: 1, marks: 0 };
  for (let at = 0; at >= 0 && at < lines.length;) {
    const label = lines[at].run(machine);
    at = label === undefined ? at + 1 : lines.findIndex((line) => line.label === label);
  }
  return `${machine.hash} ${machine.marks}\n`;
}

test("jumps anywhere keep their meaning", async () => {
  const bodies = Array.from({ length: SUBROUTINES }, randomLines);
  const source = [
    "module trace; integer hash, marks; contains",
    `logical function mark(label); hash = mod(hash * 31 + label, 10007); marks = marks + 1; mark = marks >= ${FUEL}; end function`,
    ...bodies.flatMap((lines, k) => [
      `subroutine s${k}`,
      ...lines.map(({ text, label }) => (label < 1000 ? `${label} ${text}` : text)),
      "end subroutine",
    ]),
    "end module",
    "use trace",
    ...bodies.map((_, k) => `hash = 1; marks = 0; call s${k}; print '(i0, 1x, i0)', hash, marks`),
    "end",
  ];
  await inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "jumps.f90"), source.join("\n"));
    expect(await hpf2ts(["run", "jumps.f90"], scratch)).toMatchObject({ status: 0, stdout: bodies.map(walk).join("") });
  });
});
