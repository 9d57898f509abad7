// `--library`: a module of typed async functions, and the one that its processors run.
import type { FortranType } from "../../../../runtime/fortran/signatures";
import { typedArrayName } from "../../../../runtime/fortran/signatures";
import type { PrintedModule } from "..";
import { Names } from "../names";
import { commentLines, type Declaration, type Parameter, statements } from "../module-text";
import type { CompileOptions } from "../../../base/options";
import { VOID } from "../../../spmd/build";
import type { Procedure, Type } from "../../../spmd/ir";
import { type Entry, entryModule, loader, objectOf, PACKED_LOADER } from "./entry";
import type { Exported } from "./exports";

const RUNTIME = "./runtime/embedding/index.js";
const OWN_NAMES = ["embedding", "library", "open", "close", "HpfError", "URL"];

const CONTROLS: Declaration[] = [
  { kind: "variable", isExported: true, isConstant: true, name: "HpfError", initializer: "embedding.HpfError" },
  { kind: "type", isExported: true, name: "HpfError", type: "embedding.HpfError" },
  {
    kind: "function",
    comments: ["/** Starts the processors. Without this, the first call does. */"],
    isExported: true,
    name: "open",
    parameters: [{ name: "options", hasQuestionToken: true, type: "embedding.LibraryOptions" }],
    returnType: "Promise<void>",
    body: [statements("return library.open(options);")],
  },
  {
    kind: "function",
    comments: ["/** Closes the files and ends the processors, after the calls that were already made. */"],
    isExported: true,
    name: "close",
    parameters: [],
    returnType: "Promise<void>",
    body: [statements("return library.close();")],
  },
];

function typeText(type: FortranType): string {
  const { base, kind, rank } = type;
  if (rank) return rank > 1 ? `embedding.Shaped<${typedArrayName(type)}>` : typedArrayName(type);
  return {
    integer: kind === 8 ? "bigint" : "number",
    real: "number",
    complex: "embedding.ComplexNumber",
    logical: "boolean",
    character: "string",
  }[base];
}

function resultText({ name, parameters, result }: Exported): string {
  const defined = parameters.filter(({ rank, intent }) => !rank && intent !== "in");
  if (defined.length === 0) return result ? typeText(result) : "void";
  const fields = defined.map(
    (parameter) => `${parameter.name}${parameter.optional ? "?" : ""}: ${typeText(parameter)}`,
  );
  return `{ ${[...(result ? [`${name}: ${typeText(result)}`] : []), ...fields].join("; ")} }`;
}

const isReference = (type: Type): boolean => type.base === "ref" || (type.base === "optional" && isReference(type.of));

/** Gives names that are not reserved words, nor this module's own. */
function namer(): (name: string) => string {
  const names = new Names();
  const declare = (name: string): string => {
    const symbol = { name, type: VOID };
    names.declare(symbol);
    return names.of(symbol);
  };
  OWN_NAMES.forEach(declare);
  return declare;
}

function functionOf(exported: Exported, name: string, lowered: Procedure): Declaration {
  const declare = namer();
  const taken = exported.parameters.filter(({ intent }) => intent !== "out");
  const called = new Map(taken.map((parameter) => [parameter.name, declare(parameter.name)]));
  const parameters = taken.map((parameter, position): Parameter => {
    const [variable, type] = [called.get(parameter.name)!, typeText(parameter)];
    if (taken.slice(position).every(({ optional }) => optional))
      return { name: variable, hasQuestionToken: true, type };
    return { name: variable, type: `${type}${parameter.optional ? " | undefined" : ""}` };
  });
  const options = declare("options");
  parameters.push({ name: options, hasQuestionToken: true, type: "embedding.CallOptions" });
  const typeFields = ({ base, kind, rank }: FortranType): Record<string, string | undefined> => ({
    base: `"${base}"`,
    kind: kind?.toString(),
    rank: rank?.toString(),
  });
  const args = exported.parameters.map((parameter, position) =>
    objectOf({
      name: JSON.stringify(parameter.name),
      value: called.get(parameter.name),
      ...typeFields(parameter),
      intent: `"${parameter.intent}"`,
      size: parameter.size && `() => ${parameter.size((dummy) => called.get(dummy)!)}`,
      optional: parameter.optional ? "true" : undefined,
      byReference: isReference(lowered.parameters[position].type) ? "true" : undefined,
    }),
  );
  const call = [
    JSON.stringify(exported.name),
    `[\n${args.join(",\n")}\n]`,
    exported.result ? objectOf(typeFields(exported.result)) : "undefined",
    options,
  ];
  return {
    kind: "function",
    comments: commentLines(exported.comments),
    isExported: true,
    name,
    parameters,
    returnType: `Promise<${resultText(exported)}>`,
    body: [statements(`return library.call(${call.join(", ")});`)],
  };
}

export function libraryModules(entry: Entry, { convert }: CompileOptions): PrintedModule[] {
  const { modules, exported = [], defaultProcessors } = entry.program;
  const procedures = modules.flatMap(({ body }) =>
    body.flatMap((s) => (s.kind === "procedure" && !s.procedure.kernel ? [s.procedure] : [])),
  );
  const lowered = exported.map(({ name, location }) =>
    procedures.find((other) => other.location === location && other.name === name)!,
  );
  const homes = lowered.map(entry.locate);
  const table = homes.map(
    ({ specifier, name }, k) => `${JSON.stringify(exported[k].name)}: (await import("${specifier}")).${name},\n`,
  );
  const load = loader(
    entry,
    homes.map(({ specifier }) => specifier),
    `{\n${table.join("")}}`,
  );
  const build = objectOf({
    packed: PACKED_LOADER,
    defaultProcessors: JSON.stringify(defaultProcessors),
    convert: JSON.stringify(convert),
  });
  const declare = namer();
  const functions = exported.map((procedure, k) => functionOf(procedure, declare(procedure.name), lowered[k]));
  return [
    entryModule(
      "main",
      "What each processor runs.",
      [{ from: RUNTIME, names: ["serve"] }],
      statements(`await serve(import.meta.url, ${load});`),
    ),
    entryModule(
      "index",
      "The library. Arrays are in Fortran's order, and are defined in place when a call resolves.",
      [{ from: RUNTIME, namespace: "embedding" }],
      { kind: "variable", isConstant: true, name: "library", initializer: `embedding.library(${build})` },
      ...functions,
      ...CONTROLS,
    ),
  ];
}
