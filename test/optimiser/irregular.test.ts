// The methods of inspectors, scatters and MATMUL, each told from its alternative by what it sends.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build, node } from "../support/command";

const N = 32000;
const STEPS = 10;
const PART = N / 2;
const steps = (indices, statement) =>
  `do step = 1, ${STEPS}\n forall (i = 1:n) to(i) = modulo(${indices}, n) + 1\n x(1) = step\n ${statement}\n end do`;

const CASES = {
  nothing: "continue",
  "stores that change": steps("7919 * i + step", "y(to) = x"),
  "stores in long runs": steps("i + 4000 + step", "y(to) = x"),
  "a few stray stores": steps("i + merge(n / 2, 0, mod(i + step, 800) == 0)", "y(to) = x"),
  "reads of two in five": steps("5 * (i / 2) + mod(i, 2) + step", "y = x(to)"),
  "reads of one in ten": steps("10 * i + step", "y = x(to)"),
  "stores into a grid": steps("7919 * i + step", "forall (i = 1:n) grid(mod(to(i), 200) + 1, (to(i) + 199) / 200) = i"),
  "a scatter over a mesh": steps("min(n - 1, i + mod(i, 3) + step)", "y = sum_scatter(x, y, to)"),
  "a scatter of the base": steps("min(n - 1, i + mod(i, 3) + step)", "y = sum_scatter(y, y, to)"),
  "a scatter to two far elements": steps("merge(10, n - 10, mod(i, 2) == 0)", "y = sum_scatter(x, y, to)"),
  "a product in rows": "rows = matmul(rows, rows)",
  "a product in columns": "columns = matmul(columns, columns)",
};

const SOURCE = `program irregular
  use hpf_library
  integer, parameter :: n = ${N}
  integer :: x(n), y(n), to(n), grid(200,n/200), rows(40,40), columns(40,40), step, chosen
!hpf$ distribute (block) :: x, y, to
!hpf$ distribute (block,*) :: rows, grid
!hpf$ distribute columns(*,block)
  read *, chosen
  x = 1; y = 0; grid = 0; rows = 1; columns = 1
  select case (chosen)
${Object.values(CASES)
  .map((statement, k) => `  case (${k})\n ${statement}`)
  .join("\n")}
  end select
  print *, sum(y) + maxval(grid) + sum(rows) + sum(columns)
end program`;

let scratch, main, idle;

async function figuresOf(name) {
  // The input is sent too, so it has the same length in every case.
  const chosen = String(Object.keys(CASES).indexOf(name)).padStart(2);
  const file = path.join(scratch, `${name}.json`);
  const result = await node([main, "--np", "2", "--stats", file], scratch, `${chosen}\n`);
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return JSON.parse(fs.readFileSync(file, "utf8")).processors;
}

/** Those of the busier processor, for each of so many steps. */
async function measure(name, count = STEPS) {
  const processors = await figuresOf(name);
  const most = (figure) => Math.max(...processors.map((own, rank) => own[figure] - idle[rank][figure])) / count;
  return { messages: most("messages"), bytes: most("bytesSent") };
}

beforeAll(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  fs.writeFileSync(path.join(scratch, "irregular.f90"), SOURCE);
  main = await build(["irregular.f90"], scratch, path.join(scratch, "out"));
  idle = await figuresOf("nothing");
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

test("indices that keep changing cost one message more than the data, and a bit for each element", async () => {
  const { messages, bytes } = await measure("stores that change");
  expect(messages).toBe(2);
  expect(bytes).toBeLessThan(1.01 * ((4 * PART) / 2 + PART / 8));
});

test("the same holds of a grid whose lines are split", async () => {
  expect((await measure("stores into a grid")).bytes).toBeLessThan(1.01 * ((4 * PART) / 2 + N / 8));
});

test.each([
  ["stores in long runs", 4 * 4010],
  ["a few stray stores", 8 * 20],
  ["reads of one in ten", (4 + 4) * (PART / 10)],
])("%s send a list or bitmap of just their elements", async (name, needed) => {
  expect((await measure(name)).bytes).toBeLessThan(needed + 40);
});

test("a range of which more than a third is read comes whole", async () => {
  const { bytes } = await measure("reads of two in five");
  expect(Math.abs(bytes - 4 * PART)).toBeLessThan(40);
});

test("a scatter over a mesh sends the ends of its window, though its indices change", async () => {
  const { messages, bytes } = await measure("a scatter over a mesh");
  expect(messages).toBeLessThanOrEqual(3);
  expect(bytes).toBeLessThan(4 * (STEPS + 3) + 24);
});

test("a scatter to far elements uses no window", async () => {
  // Its first call sends a part of the base.
  expect((await measure("a scatter to two far elements", 1)).bytes).toBeLessThan(4 * PART + 300);
});

test("a scatter is built in its own base, but not if that is also its values", async () => {
  const peak = async (name) => (await figuresOf(name))[0].peakArrayBytes;
  const saved = (await peak("a scatter of the base")) - (await peak("a scatter over a mesh"));
  expect(saved).toBeGreaterThanOrEqual(4 * PART);
});

test.each(["a product in rows", "a product in columns"])("%s moves only half of one operand", async (name) => {
  expect(await measure(name, 1)).toEqual({ messages: 1, bytes: 4 * 40 * 20 });
});
