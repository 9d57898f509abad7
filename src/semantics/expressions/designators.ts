// Components, elements, sections and substrings.
import { messages } from "../../base/catalogue";
import { CompileError, type Location, suggestion } from "../../base/diagnostics";
import { declarationOf, index, int } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import { lengthOfRange } from "../intrinsics/extents";
import type { Designator, Expr, Subscript } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";
import { analyzeExpression, plainValue } from ".";
import { convertTo, describe } from "./conversion";
import { fold } from "./folding";

export function componentOf(scope: Scope, base: Expr, { name, spelling, location }: ast.Name): Expr {
  if (base.type.base !== "derived")
    throw new CompileError(location, messages.componentOfIntrinsicType(describe(base.type), spelling));
  const { definition } = base.type;
  const component = [...definition.components, ...(definition.unionMembers ?? [])].find(
    (candidate) => candidate.name === name,
  );
  if (!component) {
    const hint = suggestion(
      name,
      definition.components.map((other) => other.name),
    );
    throw new CompileError(location, messages.unknownComponent(definition.spelling, spelling, hint));
  }
  scope.checkAccess(definition, location, `the component '${spelling}'`);
  if (base.rank > 0 && (component.pointer || component.allocatable)) {
    throw new CompileError(location, messages.pointerComponentOfArray(spelling));
  }
  return fold(
    { kind: "component", type: component.type, rank: base.rank + component.dimensions.length, base, component },
    location,
  );
}

/** A subscript or substring bound. Legacy code has real ones. */
function position(scope: Scope, written: ast.Expr, mostRank: number): Expr {
  const value = analyzeExpression(scope, written);
  const { location } = written;
  if (value.rank > mostRank) throw new CompileError(location, messages.subscriptRank(value.rank));
  if (value.type.base === "real") scope.diagnostics.extension(location, messages.realSubscript(), "real subscript");
  return convertTo(value, INTEGER, location);
}

function substringOf(scope: Scope, base: Expr, range: ast.Range): Expr {
  const { location } = range;
  if (range.stride) throw new CompileError(location, messages.substringStride());
  const [lower, upper] = [range.lower, range.upper].map((end) => end && position(scope, end, 0));
  const whole = base.type.base === "character" ? base.type.length : undefined;
  const isOneCharacter = lower?.kind === "variable" && upper?.kind === "variable" && lower.variable === upper.variable;
  const length = isOneCharacter ? int(1) : lengthOfRange([lower ?? int(1), upper ?? whole], location);
  const type: Type = length ? { base: "character", length } : { base: "character" };
  return fold({ kind: "substring", type, rank: base.rank, base, lower, upper }, location);
}

function warnIfOutside(
  scope: Scope,
  { spelling, dimensions, storage }: Variable,
  subscripts: Subscript[],
  location: Location,
): void {
  subscripts.forEach((subscript, axis) => {
    const at = subscript.kind === "triplet" ? undefined : presentValueOf(subscript);
    const [lower, upper] = [presentValueOf(dimensions[axis].lower), presentValueOf(dimensions[axis].upper)];
    if (at === undefined || storage.class === "dummy" || !(at < (lower ?? at) || at > (upper ?? at))) return;
    scope.diagnostics.warning(location, messages.subscriptOutOfBounds(at, spelling), "constant subscript");
  });
}

/** Refuses `records%v`, which would be an array of arrays, where no subscripts follow it. */
export function requireOneArrayPart(expr: Expr, location: Location): Expr {
  if (expr.kind !== "component" || expr.base.rank === 0 || expr.component.dimensions.length === 0) return expr;
  throw new CompileError(location, messages.arrayComponentOfArray(expr.component.spelling));
}

export function partOf(scope: Scope, base: Expr, args: ast.Argument[], location: Location): Expr {
  const declared = declarationOf(base);
  const named = args.find(({ keyword }) => keyword);
  if (named) throw new CompileError(location, messages.keywordSubscript(named.keyword));
  if (!declared?.dimensions.length) {
    const range = args[0]?.value;
    if (base.type.base === "character" && args.length === 1 && range.kind === "range")
      return substringOf(scope, base, range);
    throw new CompileError(location, messages.notAnArray(declared ? `'${declared.spelling}'` : "this"));
  }
  const { spelling, dimensions, shape } = declared;
  if (args.length !== dimensions.length) {
    throw new CompileError(location, messages.subscriptCount(spelling, dimensions.length, args.length), [
      { location: declared.location, message: `'${spelling}' is declared here` },
    ]);
  }
  const subscripts = args.map((arg): Subscript => {
    const { value } = arg;
    if (value.kind !== "range") return position(scope, plainValue(arg), 1);
    const [lower, upper, stride] = [value.lower, value.upper, value.stride].map(
      (part) => part && position(scope, part, 0),
    );
    if (presentValueOf(stride) === 0) throw new CompileError(location, messages.zeroSectionStride(spelling));
    return { kind: "triplet", lower, upper, stride };
  });
  const last = subscripts.at(-1)!;
  if (shape === "assumedSize" && last.kind === "triplet" && !last.upper) {
    throw new CompileError(location, messages.assumedSizeNeedsUpperBound(spelling));
  }
  warnIfOutside(scope, declared, subscripts, location);
  const part = index(base as Designator, subscripts);
  const outerRank = base.rank - dimensions.length;
  if (outerRank > 0 && part.rank > 0) throw new CompileError(location, messages.sectionOfArrayComponent(spelling));
  return fold({ ...part, rank: part.rank + outerRank }, location);
}
