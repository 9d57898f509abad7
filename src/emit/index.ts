// The SPMD IR as TypeScript modules.
import * as estree from "prettier/plugins/estree";
import * as typescript from "prettier/plugins/typescript";
import { format } from "prettier/standalone";
import { type ImportDeclarationStructure, Project, StructureKind, ts } from "ts-morph";
import type { Module, Procedure, Program, Statement, Variable } from "../spmd/ir";
import { Names } from "./names";
import { commentLines, StatementPrinter } from "./statements";

export const RUNTIME = "./runtime/index.js";

const symbolOf = (s: Statement): Variable | Procedure | undefined =>
  s.kind === "let" ? s.variable : s.kind === "procedure" ? s.procedure : undefined;

function importOf(moduleSpecifier: string, names: Partial<ImportDeclarationStructure>): ImportDeclarationStructure {
  return { kind: StructureKind.ImportDeclaration, moduleSpecifier, ...names };
}

function fileNames(modules: Module[]): Map<Module, string> {
  const taken = new Set(["main", "twins", "runtime"]);
  return new Map(
    modules.map((module) => {
      let name = module.name.replace(/[^\w-]/g, "_");
      while (taken.has(name.toLowerCase())) name += "_";
      taken.add(name.toLowerCase());
      return [module, name];
    }),
  );
}

/** By file name. `main.ts` starts the processors. */
export async function printProgram({ modules, main, defaultProcessors }: Program): Promise<Map<string, string>> {
  const names = new Names();
  const files = fileNames(modules);
  const symbols = new Map(
    modules.map((module) => [module, module.body.map(symbolOf).filter((symbol) => symbol !== undefined)]),
  );
  const all = [...symbols.values()].flat();
  for (const symbol of [
    ...all.filter((candidate) => "body" in candidate),
    ...all.filter((candidate) => !("body" in candidate)),
  ])
    names.declare(symbol);
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const output = new Map<string, string>();
  const add = async (file: string, statements: (string | ImportDeclarationStructure)[]): Promise<void> => {
    const text = project.createSourceFile(file, { statements }).getFullText();
    output.set(file, await format(text, { parser: "typescript", plugins: [typescript, estree], printWidth: 120 }));
  };
  for (const module of modules) {
    const printer = new StatementPrinter(names);
    const isKernel = (s: Statement): boolean => s.kind === "procedure" && s.procedure.kernel !== undefined;
    const body = module.body.map((s) => printer.topLevel(s, symbolOf(s) !== undefined && !isKernel(s)));
    const imports = modules.flatMap((other) => {
      const namedImports = symbols
        .get(other)!
        .filter((symbol) => printer.used.has(symbol))
        .map((symbol) => names.of(symbol));
      return other !== module && namedImports.length > 0
        ? [importOf(`./${files.get(other)}.js`, { namedImports })]
        : [];
    });
    if (module.body.some(isKernel)) imports.push(importOf("./twins.js", { namedImports: ["twins"] }));
    await add(`${files.get(module)}.ts`, [
      ...commentLines(module.comments),
      importOf(RUNTIME, { namespaceImport: "hpf" }),
      ...imports,
      `\n${body.join("\n")}`,
    ]);
  }
  if (!main) return output;
  const home = modules.find((module) => symbols.get(module)!.includes(main))!;
  // Every module is loaded, since one may hold nothing but initial values for COMMON.
  const load = modules
    .filter((module) => module !== home)
    .map((module) => `await import("./${files.get(module)}.js");`);
  const body = `${load.join("\n")} return (await import("./${files.get(home)}.js")).${names.of(main)};`;
  await add("main.ts", [
    importOf(RUNTIME, { namedImports: ["launch"] }),
    `\nawait launch({ url: import.meta.url, defaultProcessors: ${JSON.stringify(defaultProcessors)}, load: async () => { ${body} } });`,
  ]);
  return output;
}

export function toJavaScript(source: string): string {
  return ts.transpileModule(source, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, newLine: ts.NewLineKind.LineFeed },
  }).outputText;
}
