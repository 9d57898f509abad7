// How the user must declare a foreign procedure, in C and in TypeScript.
import type { Parameter } from "../backends/typescript/module-text";
import type { MapTo, Procedure, Variable } from "../ir/program";
import type { Type } from "../ir/types";
import { keyOf } from "../spmd/translate/records";
import type { ForeignProcedure } from "../ir/foreign";

/** By MAP_TO value: the C type, and the typed array that stands for a pointer to it. */
const C_TYPES: Record<string, [string, string?]> = {
  INT: ["int", "Int32Array"],
  LONG: ["long", "BigInt64Array"],
  SHORT: ["short", "Int16Array"],
  SIGNED_CHAR: ["signed char", "Int8Array"],
  FLOAT: ["float", "Float32Array"],
  DOUBLE: ["double", "Float64Array"],
  LONG_DOUBLE: ["double", "Float64Array"],
  CHAR: ["char", "Uint8Array"],
  CHAR_PTR: ["char *"],
  VOID_PTR: ["void *"],
};

const INTEGER_ARRAYS: Record<number, string> = { 1: "Int8Array", 2: "Int16Array", 4: "Int32Array", 8: "BigInt64Array" };

const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally for function if implements import in instanceof interface let new null package private processor protected public return static super switch this throw true try typeof var void while with yield`.split(
    " ",
  );

const isArray = ({ dimensions }: Variable): boolean => dimensions.length > 0;
const componentsOf = (type: Type): Variable[] => (type.base === "derived" ? type.definition.components : []);

/** An array result is passed as one more argument. */
function parametersOf({ dummies, result }: Procedure): Variable[] {
  return result && isArray(result) ? [...dummies, result] : dummies;
}

function indirectionOf(variable: Variable): number {
  const { passBy } = variable.passing ?? {};
  return passBy === "**" ? 2 : passBy === "*" || isArray(variable) ? 1 : 0;
}

function cDeclarator(mapTo: MapTo, type: Type, declarator: string): string {
  const base =
    typeof mapTo === "string" ? C_TYPES[mapTo][0] : `struct ${type.base === "derived" ? type.definition.name : ""}`;
  return `${base}${base.endsWith("*") ? "" : " "}${declarator}`;
}

export function cPrototype({ view, symbol }: ForeignProcedure): string {
  const parameters = parametersOf(view).map((variable) =>
    cDeclarator(variable.passing!.mapTo!, variable.type, "*".repeat(indirectionOf(variable)) + variable.name),
  );
  const declarator = `${symbol}(${parameters.join(", ") || "void"})`;
  return view.result && !isArray(view.result)
    ? cDeclarator(view.result.passing!.mapTo!, view.result.type, declarator)
    : `void ${declarator}`;
}

function emulatedType(mapTo: MapTo, type: Type, indirection: number): string {
  if (indirection > 0) {
    const typedArray = indirection === 1 && typeof mapTo === "string" && C_TYPES[mapTo][1];
    return typedArray || `hpf.CPointer<${emulatedType(mapTo, type, indirection - 1)}>`;
  }
  if (typeof mapTo === "string")
    return { LONG: "bigint", CHAR_PTR: "Uint8Array", VOID_PTR: "unknown" }[mapTo] ?? "number";
  return `{ ${componentsOf(type)
    .map((component, k) => `${component.name}: ${emulatedType(mapTo[k], component.type, Number(isArray(component)))}`)
    .join("; ")} }`;
}

function valueType(type: Type): string {
  switch (type.base) {
    case "derived":
      return `{ ${componentsOf(type)
        .map(
          (component) =>
            `${keyOf(component)}: ${isArray(component) ? `hpf.FortranArray<${valueType(component.type)}>` : valueType(component.type)}`,
        )
        .join("; ")} }`;
    case "character":
      return "string";
    case "logical":
      return "boolean";
    case "complex":
      return "{ re: number; im: number }";
    default:
      return type.base === "integer" && type.kind === 8 ? "bigint" : "number";
  }
}

function dataType(type: Type): string {
  if (!("kind" in type)) return type.base === "character" ? "Uint8Array" : `${valueType(type)}[]`;
  return type.base === "real" || type.base === "complex" ? `Float${8 * type.kind}Array` : INTEGER_ARRAYS[type.kind];
}

function javaScriptType(variable: Variable): string {
  const { type, intent } = variable;
  if (isArray(variable)) return `hpf.ExtrinsicArray<${dataType(type)}, ${valueType(type)}>`;
  return intent === "in" || type.base === "derived" ? valueType(type) : `hpf.Ref<${valueType(type)}>`;
}

/** The parameter list and the result type of the function that supplies the procedure. */
export function typeScriptSignature({ view }: ForeignProcedure): { parameters: Parameter[]; result: string } {
  const isC = view.extrinsic.language === "C";
  const parameters = parametersOf(view).map((variable): Parameter => {
    const type = isC
      ? emulatedType(variable.passing!.mapTo!, variable.type, indirectionOf(variable))
      : javaScriptType(variable);
    const absent = !variable.optional ? "" : isC ? " | null" : " | undefined";
    return { name: `${variable.name}${RESERVED.includes(variable.name) ? "_" : ""}`, type: type + absent };
  });
  const { result } = view;
  const returned =
    !result || isArray(result)
      ? "void"
      : isC
        ? emulatedType(result.passing!.mapTo!, result.type, 0)
        : valueType(result.type);
  if (!isC) parameters.push({ name: "processor", type: "hpf.Processor" });
  else if (view.extrinsic.model === "local") parameters.push({ name: "hpfLocal", type: "hpf.CLocalLibrary" });
  return { parameters, result: returned };
}
