// Type specifications and array bounds.
import { type Message, messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { constantOf, int } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { DOUBLE, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { withKind } from "../expressions/conversion";
import type { Scope } from "../scope";
import { integerConstant, integerExpression } from "./constants";
import { withDeclaredBounds } from "./declared-bounds";

const KINDS = { integer: [1, 2, 4, 8], logical: [1, 2, 4, 8], real: [4, 8], complex: [4, 8] };

export function characterType(scope: Scope, length: ast.Expr | "*" | undefined): Type {
  if (length === "*") return { base: "character" };

  if (["range", "star"].includes(length?.kind ?? ""))
    throw new CompileError(length!.location, messages.deferredLength());
  const value = length ? integerExpression(scope, length) : int(1);
  return { base: "character", length: (presentValueOf(value) ?? 0) < 0 ? int(Math.max(0, constantOf(value)!)) : value };
}

export function resolveType(scope: Scope, spec: ast.TypeSpec): Type {
  const { base, location } = spec;
  switch (base) {
    case "type": {
      const name = spec.typeName?.name ?? "";
      const other = name.startsWith("/") ? name.slice(1, -1) : `/${name}/`;
      const entity = [name, other].map((key) => scope.lookup(key, location)).find((one) => one?.kind === "type");
      if (entity?.kind !== "type") throw new CompileError(location, messages.unknownType(name, scope.hint(name)));
      return { base: "derived", definition: entity.definition };
    }
    case "character":
      if (spec.kindParameter && integerConstant(scope, spec.kindParameter, "a kind") !== 1) {
        throw new CompileError(
          location,
          messages.unsupportedCharacterKind(integerConstant(scope, spec.kindParameter, "a kind")),
        );
      }
      return characterType(scope, spec.length ?? (spec.bytes === undefined ? undefined : literal(spec.bytes, spec)));
    case "doubleprecision":
      return DOUBLE;
    case "doublecomplex":
      scope.diagnostics.nonstandard(location, messages.doubleComplex());
      return { base: "complex", kind: 8 };
    case "byte":
      scope.diagnostics.nonstandard(location, messages.byteType());
      return { base: "integer", kind: 1 };
    default: {
      let kind = base === "real" || base === "complex" ? scope.defaultReal.kind : scope.defaultInteger.kind;
      if (spec.kindParameter) kind = integerConstant(scope, spec.kindParameter, "a kind");
      if (spec.bytes !== undefined) {
        scope.diagnostics.nonstandard(location, messages.nonstandardTypeSize(base, spec.bytes));
        kind = base === "complex" ? spec.bytes / 2 : spec.bytes;
      }
      if (spec.bytes !== undefined && !KINDS[base].includes(kind))
        throw new CompileError(location, messages.unsupportedTypeSize(base, spec.bytes));
      return withKind(base, kind, location);
    }
  }
}

function literal(value: number, { location }: ast.Node): ast.Expr {
  return { kind: "integer", text: String(value), location };
}

export function resolveDimensions(scope: Scope, variable: Variable, dimensions: ast.Dimension[]): void {
  const fail = (message: Message): never => {
    throw new CompileError(variable.location, message);
  };
  const isDummy = variable.storage.class === "dummy";
  const isOpen = dimensions.every(({ upper }) => upper === undefined);
  // The rank is set first, so that a faulty bound does not make every use an error too.
  variable.dimensions = dimensions.map(() => ({}));
  variable.shape = "deferred";
  if (dimensions.length > 7) fail(messages.tooManyDimensions(variable.name));
  if (variable.pointer || variable.allocatable) {
    if (!isOpen || dimensions.some(({ lower }) => lower)) fail(messages.deferredShapeNeeded(variable.name));
    return;
  }
  if (isOpen && !isDummy) fail(messages.missingBounds(variable.name));
  if (!isOpen && dimensions.some(({ upper }) => upper === undefined)) fail(messages.missingUpperBound(variable.name));
  const star = dimensions.findIndex(({ upper }) => upper === "*");
  if (star >= 0 && !isDummy && !variable.crayPointer) fail(messages.assumedSizeOfNondummy(variable.name));
  if (star >= 0 && star < dimensions.length - 1) fail(messages.assumedSizeNotLast(variable.name));
  const isDirectiveObject = variable.storage.class === "template" || variable.storage.class === "processors";
  const bound = (source: ast.Expr): Expr => {
    const value = integerExpression(scope, source);
    return isDirectiveObject ? withDeclaredBounds(value, variable.owner) : value;
  };
  variable.dimensions = dimensions.map(({ lower, upper }) => ({
    lower: lower ? bound(lower) : int(1),
    upper: upper && upper !== "*" ? bound(upper) : undefined,
  }));
  variable.shape = isOpen ? "assumedShape" : star >= 0 ? "assumedSize" : "explicit";
}
