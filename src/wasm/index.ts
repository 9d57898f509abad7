// The WebAssembly back end: a twin for each kernel that it can compile.
import { ts } from "ts-morph";
import loadWabt from "wabt";
import { fingerprint } from "../../runtime/kernels/fingerprint";
import type { TwinInfo } from "../../runtime/kernels/twins";
import type { Procedure, Program, Variable } from "../spmd/ir";
import { ModuleWriter } from "./module";

export interface CompiledKernels {
  /** Those that have a twin. */
  kernels: Procedure[];
  binary: Uint8Array;
  places: string[];
}

export const NO_TWINS: CompiledKernels = { kernels: [], binary: new Uint8Array(), places: [] };

export async function compileKernels(program: Program): Promise<CompiledKernels> {
  const writer = new ModuleWriter();
  const kernels = program.modules
    .flatMap(({ body }) => body)
    .flatMap((statement) => (statement.kind === "procedure" && statement.procedure.kernel ? [statement.procedure] : []))
    .filter((kernel) => writer.export(kernel));
  if (kernels.length === 0) return NO_TWINS;
  const module = (await loadWabt()).parseWat("kernels.wat", writer.text(), { threads: true, simd: true });
  try {
    // The typings of wabt leave out this parameter, without which it refuses a shared memory.
    (module.validate as (features: object) => void)({ threads: true, simd: true });
    return { kernels, binary: module.toBinary({}).buffer, places: writer.places };
  } finally {
    module.destroy();
  }
}

/** For each `kernel(twins, name, body, ...callees)` in the modules, the fingerprints of its functions. */
function fingerprintsIn(javascript: string[]): Map<string, number[]> {
  const files = javascript.map((text) => ts.createSourceFile("module.js", text, ts.ScriptTarget.ES2022, true));
  const declarations = files.flatMap((file) => file.statements.filter(ts.isFunctionDeclaration));
  const textOf = (part: ts.Node): string => {
    if (!ts.isIdentifier(part)) return part.getText();
    const named = declarations.filter(({ name }) => name?.text === part.text);
    const declaration = named.find((candidate) => candidate.parent === part.getSourceFile()) ?? named[0];
    return declaration?.getText().replace(/^export\s+/, "") ?? "";
  };
  const found = new Map<string, number[]>();
  for (const statement of files.flatMap((file) => file.statements.filter(ts.isVariableStatement))) {
    const call = statement.declarationList.declarations[0].initializer;
    if (!call || !ts.isCallExpression(call) || call.arguments.length < 3) continue;
    const [, name, ...parts] = call.arguments;
    if (ts.isStringLiteral(name) && ts.isFunctionLike(parts[0]))
      found.set(name.text, parts.map(textOf).map(fingerprint));
  }
  return found;
}

function resultLetter({ type }: Variable): string {
  return type.base === "logical" ? "l" : type.base === "complex" ? "c" : "n";
}

/** The module that exports `twins`, as TypeScript and JavaScript at once. `javascript` is the program as it will run. */
export function printTwins(compiled: CompiledKernels, javascript: string[], runtimeSpecifier: string): string {
  const fingerprints = fingerprintsIn(compiled.kernels.length > 0 ? javascript : []);
  const entries = compiled.kernels.map(({ name, kernel }) => {
    const info: TwinInfo = {
      fingerprints: fingerprints.get(name) ?? [],
      results: kernel!.results.map(resultLetter).join(""),
    };
    return `    ${JSON.stringify(name)}: ${JSON.stringify(info)},`;
  });
  const base64 = btoa(Array.from(compiled.binary, (byte) => String.fromCharCode(byte)).join(""));
  return [
    "// The kernels, compiled to WebAssembly. A kernel whose text has been edited runs as it is written instead.",
    `import { Twins } from ${JSON.stringify(runtimeSpecifier)};`,
    "",
    "export const twins = new Twins(",
    `  "${base64}",`,
    "  {",
    ...entries,
    "  },",
    `  ${JSON.stringify(compiled.places)},`,
    ");",
    "",
  ].join("\n");
}
