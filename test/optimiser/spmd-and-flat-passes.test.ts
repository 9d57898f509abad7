// The passes over the SPMD and flat IRs: their switches, printers and verifiers.
import { compile } from "../../dist";
import { set, store } from "../../src/backends/wasm/flat/steps";
import { constant, get, i32, newLocal, op } from "../../src/backends/wasm/flat/values";
import { verifyFlat } from "../../src/backends/wasm/flat/verify";
import { functionTexts } from "../../src/backends/typescript/function-texts";
import { printProgram, withSubjects } from "../../src/backends/typescript";
import { toJavaScript } from "../../src/backends/typescript/javascript";
import { collectMarks } from "../../src/backends/typescript/source-marks";
import { printModules } from "../../src/backends/typescript/structures";
import { addFingerprints, NO_TWINS } from "../../src/backends/wasm";
import { Diagnostics } from "../../src/base/diagnostics";
import { translateFiles } from "../../src/driver/compile";
import { inMemory } from "../../src/source/memory";
import { evaluate, integer, runtime } from "../../src/spmd/build";
import { verifySpmd } from "../../src/spmd/verify";
import { kernelsIn, nodesIn, wholeOf } from "../../src/spmd/walk";

const SOURCE = `program function
  real :: a(100), m(9, 9), w(9, 9)
!hpf$ distribute (*, block) :: m, w
  do i = 1, 100
    ! } 1 }
    a(i) = twice(real(i))
  end do
  m(:, 2:) = 1
  w = matmul(m, m)
  print *, a(7), w(1, 1)
end
! }
real function twice(x)
  twice = 2 * x
end
`;

async function dump(dumpAfter, options = {}) {
  const { files, report } = await compile({ "p.hpf": SOURCE }, { dumpAfter, ...options });
  expect(report).toBe("");
  return files[`${dumpAfter}.ir`];
}

function translated(source = SOURCE) {
  const reader = inMemory(new Map([["p.hpf", Buffer.from(source)]]));
  return translateFiles({ paths: ["p.hpf"], reader, options: {}, diagnostics: new Diagnostics() });
}

test("the IRs are printed as each pass leaves them", async () => {
  expect(await dump("translate")).toMatch(
    /for i\S* = 1, 100 parallel private\(i\)\n +a\[i\S*\] = twice\(real\*4\(i\S*\)\)/,
  );
  expect(await dump("translate")).not.toMatch(/outlined|assignResult/);
  expect(await dump("outline")).toMatch(/outlined kernel\S*\(a\S*: real\*4\(:\).*\) twin hot/);
  expect(await dump("flatten")).toMatch(/count v\d+ from 0 below 100 by 1 parallel \(line 4\)/);
});

test.each([
  ["results-in-place", "results-in-place", /assignResult/],
  ["outline", "outline", /twin/],
  ["vectorize", "loops", /f32x4/],
  ["loops", "loops", /entered/],
  ["offsets", "offsets", /\+ 3\d{4}\]/],
])("%s can be left out, alone or by -O0", async (name, pass, trace) => {
  expect(await dump(pass)).toMatch(trace);
  expect(await dump(pass, { skipPasses: [name] })).not.toMatch(trace);
  expect(await dump(pass, { optimize: false })).not.toMatch(trace);
});

test("a twin takes MODULO by a power of two without a division, unless that is switched off", async () => {
  const source = "integer :: m(100)\n read *, m\n m = modulo(m, 8)\n print *, m\n end";
  const divides = async (skipPasses) =>
    (await compile({ "p.hpf": source }, { dumpAfter: "flatten", skipPasses })).files["flatten.ir"].includes("rem_s");
  expect([await divides([]), await divides(["constant-modulo"])]).toEqual([false, true]);
});

test("without inlining, a small function is called", async () => {
  expect(await dump("flatten")).not.toMatch(/call twice/);
  expect(await dump("flatten", { skipPasses: ["inlining"] })).toMatch(/call twice/);
});

describe("the verifier of the SPMD IR", () => {
  const find = (body, kind) => nodesIn(body).find((node) => node.kind === kind);
  test.each([
    ["a missing parameter", /'a' is not in scope/, (kernel) => (kernel.parameters[0] = { ...kernel.parameters[0] })],
    [
      "a jump out of its loop",
      /'break' stands outside its target/,
      ({ body }) => body.push({ kind: "break", target: find(body, "for").target }),
    ],
    [
      "a missing conversion",
      /are real\*4 and integer\*4, in 'setA' at p.hpf:6/,
      ({ body }) => (find(body, "assign").value = integer(1)),
    ],
    ["a missing subscript", /rank 1 has 0 subscripts/, ({ body }) => find(body, "element").subscripts.pop()],
    ["a missing argument", /'twice' takes 1 arguments, but is given 0/, ({ body }) => find(body, "call").args.pop()],
    ["an unknown function", /runtime has no 'newThing'/, ({ body }) => body.push(evaluate(runtime("newThing", [])))],
    ["a constant that is called", /'BLOCK' is not a function/, ({ body }) => body.push(evaluate(runtime("BLOCK", [])))],
    [
      "a STOP in a kernel",
      /a kernel holds the runtime's 'stop'/,
      ({ body }) => body.push(evaluate(runtime("stop", []))),
    ],
  ])("finds %s", (_, message, damage) => {
    const program = translated();
    verifySpmd(program);
    damage(kernelsIn(wholeOf(program.modules[0].body)).find(({ name }) => name === "setA"));
    expect(() => verifySpmd(program)).toThrow(message);
  });
});

describe("the verifier of the flat IR", () => {
  const [x, once] = [newLocal("f64"), newLocal("f64", true)];
  const one = constant("f64", 1);
  const place = { type: "f64", bytes: 8, address: one, offset: 0, region: 1, safe: true };
  test.each([
    [/a local is read before .*, in 'f'/, [set(x, get(once)), set(once, one)]],
    [/the value of a local is i32, not f64/, [set(x, i32(1))]],
    [/an operand of f64.add is i32/, [set(x, op("f64.add", one, i32(1)))]],
    [/an address is f64/, [store(place, one)]],
    [/'break' stands outside its block/, [{ kind: "block", label: {}, body: [{ kind: "break", label: {} }] }]],
  ])("says %s", (message, body) => expect(() => verifyFlat({ name: "f", parameters: [], body })).toThrow(message));
});

describe("the printer's report", () => {
  test("says where each function is, whatever the names and comments", () => {
    const [printed] = printProgram(translated(), {});
    const { text, places } = collectMarks(printModules([printed])[0]);
    const finished = { typescript: text, javascript: toJavaScript(text), places };
    const module = withSubjects(printed, finished);
    const texts = functionTexts(module.functions, finished);
    expect(texts.map(([{ name }]) => name)).toEqual(expect.arrayContaining(["function", "setA", "twice"]));
    for (const [, text] of texts) expect(String(new Function(`return ${text}`)())).toBe(text);
    const moved = { typescript: `${finished.typescript} more`, javascript: finished.javascript };
    expect(() => functionTexts(module.functions, moved)).toThrow(/is not where the printer put it/);
  });

  test("must have every kernel", () => {
    const kernels = { ...NO_TWINS, procedures: [{ name: "lost", twin: true }] };
    expect(() => addFingerprints(kernels, new Map())).toThrow("'lost' has a twin, but was not printed");
  });
});

describe("what is proved of a loop", () => {
  const source = `subroutine s(a, b, p, n, *, *)
  real :: a(n), b(n)
  integer :: p(n)
  print *, n
  do i = 1, n
    t = b(i); a(i) = t * t
  end do
  do j = 2, n
    last = j; a(j) = a(j - 1)
  end do
!hpf$ independent
  do m = 1, n
    a(p(m)) = b(m)
  end do
  do l = 1, n
    k = p(l)
    if (k < 3) return k
  end do
  print *, last
end
end
`;
  const outlined = async (options) =>
    (await compile({ "p.hpf": source }, { dumpAfter: "outline", ...options })).files["outline.ir"].replace(/#\d+/g, "");

  test("reaches its kernel, and INDEPENDENT proves nothing", async () => {
    const ir = await outlined({});
    expect(ir).toMatch(/for i: .* parallel private\((i, t|t, i)\)\n/);
    expect(ir).toMatch(/for j: \S+ = 2, n private\(j\)\n/);
    expect(ir).toMatch(/for m: \S+ = 1, n private\(m\)\n/);
    expect(ir).toMatch(/^ +kernel\([^]*^ +last = kernel\(/m);
    expect(ir).toMatch(/\bk\b.* = kernel\(/);
  });

  test("is not found again", async () => {
    const ir = await outlined({ skipPasses: ["annotate-loops"] });
    expect(ir).not.toMatch(/parallel|private/);
    expect(ir).toMatch(/\bt\b.* = kernel\(/);
  });
});
