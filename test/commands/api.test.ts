// The compiler as a library, and what is best checked through it.
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { compile } from "../../dist";
import { layOut } from "../../src/backends/typescript/prettier";
import { inScratch, node, ROOT } from "../support/command";
import { installPackage } from "../support/package";

const SUM = `program total
  include 'size.h'
  real :: a(n)
!HPF$ DISTRIBUTE a(BLOCK)
  a = 2
  if (n < 0) then
    print *, 'none'
  else if (n > 1) then
    print '(f5.1)', sum(a)
  end if
end
`;
const includes = { "size.h": "integer, parameter :: n = 21\n" };

test("errors come as data, and a syntax error in an action does not hide the others", async () => {
  const { ok, files, diagnostics } = await compile({ "a.f90": "implicit none\nprint *, missing\nprint *, (1\nend\n" });
  expect([ok, files]).toEqual([false, {}]);
  expect(diagnostics).toMatchObject([
    {
      severity: "error",
      code: "undeclared-name",
      file: "a.f90",
      line: 2,
      column: 10,
      message: expect.stringContaining("'missing'"),
    },
    { severity: "error", code: "syntax-error", line: 3 },
  ]);
});

test("a bad declaration brings no false errors about its names", async () => {
  const { diagnostics } = await compile({ "a.f90": "implicit none\nreal :: a(\na = 1\nend\n" });
  expect(diagnostics.map(({ line }) => line)).toEqual([2]);
});

test("what --strict refuses in the source form does not hide other errors", async () => {
  const { diagnostics } = await compile({ "a.f": "\timplicit none\n      x = 1\n      end\n" }, { strict: true });
  expect(diagnostics.map(({ line }) => line)).toEqual([1, 2]);
});

test("a module formatted in pieces reads as if it were formatted whole", async () => {
  const procedure = (_, k) => `! Step ${k}.\nsubroutine s${k}(i)\nprint *, i + ${k}, '${"text ".repeat(40)}'\nend\n`;
  const sources = { "a.f90": Array.from({ length: 80 }, procedure).join("") };
  const [plain, formatted] = [await compile(sources, { format: false }), await compile(sources)];
  expect(formatted.files["a.ts"]).toBe(await layOut(plain.files["a.ts"]));
});

test("the disk is never read, and a wrong argument is refused by name", async () => {
  const { report } = await compile({ "a.f90": `include '${path.join(ROOT, "samples/pi.f")}'` });
  expect(report).toMatch("cannot find the include file");
  await expect(compile({ "a.f90": 5 })).rejects.toThrow("'a.f90' must be a string");
  await expect(compile({ "a.f90": "end" }, { defines: ["N=1"] })).rejects.toThrow("'defines' must be an object");
  await expect(compile({ "a.f90": "end" }, { stict: true })).rejects.toThrow("no option 'stict'");
});

test.each([true, false])("source maps lead to the Fortran lines (format: %s)", async (format) => {
  const { files } = await compile({ "src/total.hpf": SUM }, { includes, format });
  const map = new SourceMap(JSON.parse(files["total.js.map"]));
  const lines = files["total.js"].split("\n");
  const origin = (text) =>
    map.findEntry(
      lines.findIndex((line) => line.includes(text)),
      99,
    );
  expect(["none", "else if", "f5.1"].map((text) => origin(text).originalLine + 1)).toEqual([7, 8, 9]);
  expect(origin("none").originalSource).toBe("total.hpf");
  expect(files["total.ts"]).not.toMatch(/[^\P{Cc}\n]/u);
});

test("a scratch project uses the packed tarball from strict TypeScript, as ESM and as CommonJS", () =>
  inScratch(async (scratch) => {
    const cli = installPackage(scratch);
    const solver =
      "module m\ncontains\nreal(8) function twice(x)\nreal(8), intent(in) :: x\ntwice = 2 * x\nend function\nend\n";
    const use = `import { compile, type Result } from "hpf2ts";
      void compile({ "total.hpf": ${JSON.stringify(SUM)} }, { includes: ${JSON.stringify(includes)}, format: false })
        .then(({ files, support }: Result) => console.log(JSON.stringify({ ...files, ...Object.fromEntries(
          Object.entries(support).map(([name, data]) => [name, typeof data === "string" ? data : new TextDecoder().decode(data)])) })));`;
    const call = `import { close, twice } from "./lib/index.js";
      const doubled: number = await twice(21);
      console.log(doubled);
      await close();`;
    for (const [name, text] of Object.entries({ "esm.mts": use, "common.cts": use, "call.mts": call, "m.f90": solver }))
      fs.writeFileSync(path.join(scratch, name), text);
    expect(await node([cli, "build", "m.f90", "--library", "-o", "lib"], scratch)).toMatchObject({ status: 0 });
    const tsc = [
      path.join(ROOT, "node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
    ];
    expect(await node([...tsc, "esm.mts", "common.cts", "call.mts"], scratch)).toMatchObject({ stdout: "", status: 0 });
    expect((await node(["call.mjs"], scratch)).stdout).toBe("42\n");

    const { stdout } = await node(["esm.mjs"], scratch);
    expect((await node(["common.cjs"], scratch)).stdout).toBe(stdout);
    for (const [name, text] of Object.entries(JSON.parse(Buffer.from(stdout, "latin1").toString()))) {
      fs.mkdirSync(path.dirname(path.join(scratch, "out", name)), { recursive: true });
      fs.writeFileSync(path.join(scratch, "out", name), text);
    }
    expect((await node(["out/main.js", "--np", "2"], scratch)).stdout).toBe(" 42.0\n");
  }));
