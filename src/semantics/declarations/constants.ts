// Expressions that declarations need to be constant or integer.
import { CompileError, type Location } from "../../diagnostics";
import { constantOf, text } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, isNumeric, type NumericType, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo } from "../expressions";
import type { Scope } from "../scope";

export function integerExpression(scope: Scope, source: ast.Expr): Expr {
  const value = analyzeExpression(scope, source);
  if (value.type.base !== "integer" || value.rank > 0)
    throw new CompileError(source.location, "expected a scalar integer");
  return convertTo(value, INTEGER, source.location);
}

export function integerConstant(scope: Scope, source: ast.Expr): number {
  const value = constantOf(integerExpression(scope, source));
  if (value === undefined) throw new CompileError(source.location, "expected a constant integer");
  return value;
}

export function stringConstant(scope: Scope, source: ast.Argument["value"]): string {
  const value = source.kind === "range" || source.kind === "star" ? undefined : analyzeExpression(scope, source);
  if (value?.kind === "literal" && typeof value.value === "string") return value.value.trim();
  throw new CompileError(source.location, "expected a constant string");
}

/** Undefined where the extent is not known before the run. */
export function extentOf({ dimensions }: Variable, axis: number): number | undefined {
  const [lower, upper] = [constantOf(dimensions[axis].lower), constantOf(dimensions[axis].upper)];
  return lower === undefined || upper === undefined ? undefined : Math.max(0, upper - lower + 1);
}

export function constantShape(variable: Variable): number[] {
  return variable.dimensions.map((_, axis) => {
    const extent = extentOf(variable, axis);
    if (extent === undefined) throw new CompileError(variable.location, `'${variable.name}' must have constant bounds`);
    return extent;
  });
}

export function elementCount(variable: Variable): number {
  return constantShape(variable).reduce((product, extent) => product * extent, 1);
}

/** Hollerith data: the number whose bytes are these characters. */
function numberFromCharacters(characters: string, type: NumericType, location: Location): Expr {
  const bytes = Uint8Array.from(characters.padEnd(8).slice(0, 8), (character) => character.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  if (type.base === "real") {
    return {
      kind: "literal",
      type,
      rank: 0,
      value: type.kind === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true),
    };
  }
  if (type.base !== "integer") throw new CompileError(location, `characters as a ${type.base} value are not supported`);
  const value = BigInt.asIntN(8 * type.kind, view.getBigInt64(0, true));
  return { kind: "literal", type, rank: 0, value: type.kind === 8 ? value : Number(value) };
}

function isConstant(value: Expr): boolean {
  if (value.kind === "structure") return value.values.every(isConstant);
  if (value.kind === "variable") return value.variable.storage.class === "parameter";
  return (
    value.kind === "literal" || value.kind === "arrayConstant" || (value.kind === "intrinsic" && value.name === "null")
  );
}

/** Converts as assignment does. The result is a scalar constant or an `arrayConstant`. */
export function constantOfType(value: Expr, type: Type, name: string, location: Location): Expr {
  if (value.kind === "variable" && value.variable.storage.class === "parameter" && value.variable.initial) {
    return constantOfType(value.variable.initial, type, name, location);
  }
  if (value.kind === "arrayConstant") {
    return { ...value, type, elements: value.elements.map((element) => constantOfType(element, type, name, location)) };
  }
  if (value.kind === "literal" && typeof value.value === "string") {
    if (isNumeric(type)) return numberFromCharacters(value.value, type, location);
    const length = type.base === "character" ? constantOf(type.length) : undefined;
    if (length !== undefined) return text(value.value.padEnd(length).slice(0, length));
  }
  const converted = convertTo(value, type, location);
  if (isConstant(converted)) return converted;
  throw new CompileError(location, `the value of '${name}' is not a constant that the compiler can work out`);
}
