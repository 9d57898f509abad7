// Type specifications and array bounds.
import { CompileError } from "../../base/diagnostics";
import { constantOf, int } from "../../ir/build";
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
    throw new CompileError(length!.location, "a deferred length, 'LEN=:', is Fortran 2003, and is not supported");
  const value = length ? integerExpression(scope, length) : int(1);
  return { base: "character", length: (constantOf(value) ?? 0) < 0 ? int(0) : value };
}

export function resolveType(scope: Scope, spec: ast.TypeSpec): Type {
  const { base, location } = spec;
  switch (base) {
    case "type": {
      const name = spec.typeName?.name ?? "";
      const entity = scope.lookup(name, location);
      if (entity?.kind !== "type") throw new CompileError(location, `there is no type '${name}'${scope.hint(name)}`);
      return { base: "derived", definition: entity.definition };
    }
    case "character":
      if (spec.kindParameter && integerConstant(scope, spec.kindParameter) !== 1) {
        throw new CompileError(
          location,
          `CHARACTER of kind '${integerConstant(scope, spec.kindParameter)}' is not supported`,
        );
      }
      return characterType(scope, spec.length ?? (spec.bytes === undefined ? undefined : literal(spec.bytes, spec)));
    case "doubleprecision":
      return DOUBLE;
    case "doublecomplex":
      scope.diagnostics.nonstandard(location, "'DOUBLE COMPLEX' is not standard");
      return { base: "complex", kind: 8 };
    case "byte":
      scope.diagnostics.nonstandard(location, "'BYTE' is not standard");
      return { base: "integer", kind: 1 };
    default: {
      let kind = base === "real" || base === "complex" ? scope.defaultReal.kind : 4;
      if (spec.kindParameter) kind = integerConstant(scope, spec.kindParameter);
      if (spec.bytes !== undefined) {
        scope.diagnostics.nonstandard(location, `'${base}*${spec.bytes}' is not standard`);
        kind = base === "complex" ? spec.bytes / 2 : spec.bytes;
      }
      if (spec.bytes !== undefined && !KINDS[base].includes(kind))
        throw new CompileError(location, `'${base.toUpperCase()}*${spec.bytes}' is not supported`);
      return withKind(base, kind, location);
    }
  }
}

function literal(value: number, { location }: ast.Node): ast.Expr {
  return { kind: "integer", text: String(value), location };
}

export function resolveDimensions(scope: Scope, variable: Variable, dimensions: ast.Dimension[]): void {
  const fail = (fault: string): never => {
    throw new CompileError(variable.location, `'${variable.name}' ${fault}`);
  };
  const isDummy = variable.storage.class === "dummy";
  const isOpen = dimensions.every(({ upper }) => upper === undefined);
  // The rank is set first, so that a faulty bound does not make every use an error too.
  variable.dimensions = dimensions.map(() => ({}));
  variable.shape = "deferred";
  if (dimensions.length > 7) fail("has more than 7 dimensions");
  if (variable.pointer || variable.allocatable) {
    if (!isOpen || dimensions.some(({ lower }) => lower)) fail("must have a deferred shape");
    return;
  }
  if (isOpen && !isDummy) fail("has no bounds, but is not a dummy argument, a pointer or allocatable");
  if (!isOpen && dimensions.some(({ upper }) => upper === undefined)) fail("lacks an upper bound");
  const star = dimensions.findIndex(({ upper }) => upper === "*");
  if (star >= 0 && !isDummy) fail("has an assumed size, but is not a dummy argument");
  if (star >= 0 && star < dimensions.length - 1) fail("may have '*' only as its last bound");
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
