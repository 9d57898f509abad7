// The modules through which a build is entered: a program under Node or in a browser, or a library.
import type { PrintedModule } from "../emit";
import type { CompileOptions } from "../options";
import type { Procedure, Program } from "../spmd/ir";

/** What the printer knows of the program's modules. */
export interface Entry {
  program: Program;
  /** Of every module, in an order in which they can be loaded. */
  specifiers: string[];
  locate(procedure: Procedure): { specifier: string; name: string };
}

export function entryModules({ program, specifiers, locate }: Entry, { convert }: CompileOptions): PrintedModule[] {
  if (!program.main) return [];
  const { specifier, name } = locate(program.main);
  // Every module is loaded, since one may hold nothing but initial values for COMMON.
  const others = specifiers.filter((other) => other !== specifier).map((other) => `await import("${other}");\n`);
  const settings = [
    "url: import.meta.url",
    `defaultProcessors: ${JSON.stringify(program.defaultProcessors)}`,
    ...(convert ? [`convert: ${JSON.stringify(convert)}`] : []),
    `load: async () => {\n${others.join("")}return (await import("${specifier}")).${name};\n}`,
  ];
  const imports = [{ from: "./runtime/node/index.js", names: ["launch"] }];
  return [{ name: "main", comments: [], imports, body: `await launch({\n${settings.join(",\n")},\n});`, marks: [] }];
}

/** Files that the target needs besides, by name. */
export function targetFiles(_options: CompileOptions): Map<string, string> {
  return new Map();
}
