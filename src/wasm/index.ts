// The WebAssembly back end: a twin for each kernel that it can compile.
import { type AnyNode, parse } from "acorn";
import { fingerprint } from "../../runtime/kernels/fingerprint";
import { LINK_TABLE, type Manifest } from "../../runtime/kernels/layout";
import type { Program } from "../spmd/ir";
import { forgetValues } from "./flat/values";
import { ModuleBuilder } from "./lower/module";
import type { Remark } from "./optimize";
import { proceduresIn } from "./tree";

export interface CompiledKernels {
  binary: Uint8Array;
  /** Without its fingerprints, which only the printed program can give. */
  manifest: Manifest;
}

export const NO_TWINS: CompiledKernels = {
  binary: new Uint8Array(),
  manifest: { forms: [], kernels: {}, supplies: [], fingerprints: [], places: [], stackStart: LINK_TABLE },
};

function lowered({ modules }: Program): ModuleBuilder {
  try {
    const builder = new ModuleBuilder(modules);
    for (const procedure of proceduresIn(modules.flatMap(({ body }) => body)))
      if (procedure.twin) builder.export(procedure);
    return builder;
  } finally {
    forgetValues();
  }
}

/** What became of the loops in kernels. A loop may be mentioned more than once. */
export function kernelRemarks(program: Program): Remark[] {
  return lowered(program).remarks;
}

export async function compileKernels(program: Program): Promise<CompiledKernels> {
  const builder = lowered(program);
  const { manifest } = builder;
  if (Object.keys(manifest.kernels).length === 0) return NO_TWINS;
  const { default: loadWabt } = await import("wabt");
  const features = { threads: true, simd: true };
  const module = (await loadWabt()).parseWat("kernels.wat", builder.text(), features);
  try {
    // The typings of wabt leave out this parameter, without which it refuses a shared memory.
    (module.validate as (features: object) => void)(features);
    return { binary: module.toBinary({}).buffer, manifest };
  } finally {
    module.destroy();
  }
}

/** Adds the fingerprints of the kernels in a module, and of the functions that it supplies to them. */
function addFingerprints(manifest: Manifest, javascript: string): void {
  if (!/hpf\.(kernel|supply)\(/.test(javascript)) return;
  const { body } = parse(javascript, { ecmaVersion: "latest", sourceType: "module" });
  const printOf = ({ start, end }: AnyNode): number => fingerprint(javascript.slice(start, end));
  const functions = new Map<string, AnyNode>();
  for (const statement of body.map(
    (outer) => (outer.type === "ExportNamedDeclaration" && outer.declaration) || outer,
  )) {
    if (statement.type === "FunctionDeclaration") functions.set(statement.id.name, statement);
    const call =
      statement.type === "VariableDeclaration"
        ? statement.declarations[0].init
        : statement.type === "ExpressionStatement" && statement.expression;
    if (!call || call.type !== "CallExpression") continue;
    const [, second, third] = call.arguments;
    const callee = javascript.slice(call.callee.start, call.callee.end);
    if (callee === "hpf.kernel" && second.type === "Literal" && Object.hasOwn(manifest.kernels, String(second.value)))
      manifest.kernels[String(second.value)]!.fingerprint = printOf(third);
    if (callee !== "hpf.supply" || second.type !== "ArrayExpression") continue;
    const supplied = second.elements.flatMap((item) => (item?.type === "Identifier" && functions.get(item.name)) || []);
    manifest.fingerprints.push(...supplied.map(printOf));
  }
}

/** The module that exports `twins`, as TypeScript and JavaScript at once. `javascript` is the program as it will run. */
export function printTwins(
  { binary, manifest }: CompiledKernels,
  javascript: string[],
  runtimeSpecifier: string,
): string {
  if (binary.length > 0) for (const text of javascript) addFingerprints(manifest, text);
  return [
    "// The kernels, compiled to WebAssembly. A kernel whose text has been edited runs as it is written instead.",
    `import { Twins } from ${JSON.stringify(runtimeSpecifier)};`,
    "",
    "export const twins = new Twins(",
    `  "${btoa(Array.from(binary, (byte) => String.fromCharCode(byte)).join(""))}",`,
    `  ${JSON.stringify(manifest)},`,
    ");",
    "",
  ].join("\n");
}
