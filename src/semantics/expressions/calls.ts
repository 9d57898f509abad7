// Resolves a procedure reference against the whole program.
import { messages } from "../../base/catalogue";
import { CompileError, type Location, suggestion } from "../../base/diagnostics";
import { binary } from "../../ir/build";
import type { Callee, Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { INTEGER, sameType, type Type } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";
import { checkExtrinsicCall } from "../extrinsic/calls";
import type { Entity, Scope } from "../scope";
import { ArgumentMatcher } from "./arguments";
import { conformingRank, describe, isNull } from "./conversion";
import { followingAddresses } from "../addresses";

export interface Actual {
  keyword?: string;
  value: Expr;
  /** Of a BOZ constant, whose type an intrinsic may settle. */
  bits?: bigint;
  /** It stands in `%VAL`. */
  isByValue?: boolean;
}

export interface ResolvedCall {
  callee: Callee;
  args: (Expr | undefined)[];
}

export function inKeywordOrder(
  name: string,
  keywords: string[],
  actuals: Actual[],
  location: Location,
): (Expr | undefined)[] {
  const ordered: (Expr | undefined)[] = keywords.map(() => undefined);
  actuals.forEach(({ keyword, value }, position) => {
    const at = keyword ? keywords.indexOf(keyword) : position;
    if (at < 0)
      throw new CompileError(location, messages.unknownKeyword(name, keyword, suggestion(keyword!, keywords)));
    if (at >= keywords.length) throw new CompileError(location, messages.tooManyArguments(name));
    if (ordered[at]) throw new CompileError(location, messages.duplicateArgument(name, keywords[at]));
    ordered[at] = value;
  });
  return ordered;
}

function suits(dummy: Variable | undefined, value: Expr, anyRank: boolean): boolean {
  if (!dummy || Boolean(dummy.procedure) !== (value.kind === "procedure")) return false;
  if (value.kind === "procedure") return !dummy.procedure!.isFunction || sameType(dummy.type, value.type);
  if (isNull(value) && !value.args[0]) return dummy.pointer === true;
  return sameType(dummy.type, value.type) && (anyRank || dummy.dimensions.length === value.rank);
}

/** The specific procedure that takes these arguments. */
export function chooseSpecific(entity: Entity | undefined, actuals: Actual[]): Procedure | undefined {
  if (entity?.kind !== "generic") return undefined;
  entity.declareSpecifics?.();
  const fits = ({ dummies }: Procedure, anyRank: boolean): boolean => {
    const places = actuals.map(({ keyword }, position) =>
      keyword ? dummies.find(({ name }) => name === keyword) : dummies[position],
    );
    return (
      new Set(places).size === places.length &&
      actuals.every(({ value }, k) => suits(places[k], value, anyRank)) &&
      dummies.every((dummy) => dummy.optional || places.includes(dummy))
    );
  };
  return (
    entity.specifics.find((specific) => fits(specific, false)) ??
    entity.specifics.find((specific) => specific.elemental && fits(specific, true)) ??
    chooseSpecific(entity.outer, actuals)
  );
}

export function calleeOf(scope: Scope, entity: Entity, name: string, location: Location): Callee {
  if (entity.kind === "variable") return { dummy: entity.variable, view: entity.variable.procedure?.view };
  if (entity.kind === "procedure") return scope.calleeOf(entity.procedure);
  if (entity.kind !== "external") throw new CompileError(location, messages.notAProcedure(name));
  const procedure = scope.findExternal(entity.name);
  if (procedure) return { procedure };
  const hint = scope.hint(name, scope.globals.externals.keys());
  throw new CompileError(location, messages.undefinedProcedure(name, hint));
}

export function resolveCall(
  scope: Scope,
  entity: Entity,
  name: string,
  actuals: Actual[],
  isFunction: boolean,
  location: Location,
): ResolvedCall {
  if (entity.kind === "generic") {
    const procedure = chooseSpecific(entity, actuals);
    const given = actuals.map(
      ({ value }) => `${describe(value.type)}${value.rank > 0 ? ` of rank ${value.rank}` : ""}`,
    );
    if (!procedure) throw new CompileError(location, messages.noSpecificProcedure(name, given.join(", ")));
    entity = { kind: "procedure", procedure };
  }
  const callee = calleeOf(scope, entity, name, location);
  const seen = callee.view ?? callee.procedure;
  if (!seen) {
    const keyword = actuals.find((actual) => actual.keyword)?.keyword;
    if (keyword) throw new CompileError(location, messages.keywordNeedsInterface(keyword, name));
    if (actuals.some(({ isByValue }) => isByValue)) throw new CompileError(location, messages.valueForFortran(name));
    if (actuals.some(({ value }) => isNull(value))) throw new CompileError(location, messages.nullNeedsInterface(name));
    return { callee, args: actuals.map(({ value }) => value) };
  }
  const isExplicit = entity.kind !== "external";
  if (seen.kind !== (isFunction ? "function" : "subroutine")) {
    const message = messages.wrongKindOfProcedure(name, isFunction);
    if (isFunction || isExplicit)
      throw new CompileError(location, message, [{ location: seen.location, message: `'${name}' is defined here` }]);
    scope.diagnostics.extension(location, messages.functionCalledAsSubroutine(name, isFunction), "function called");
  }
  const args = new ArgumentMatcher(scope, name, seen, isExplicit, location).match(
    followingAddresses(scope, seen, actuals, location),
  );
  return checkExtrinsicCall(scope, { callee, args }, location);
}

/** An elemental function's result length in terms of its actuals, since an array of results is made before any call. */
function lengthAtCall(length: Expr | undefined, { dummies }: Procedure, args: (Expr | undefined)[]): Expr | undefined {
  const lengthOf = (text: Expr): Expr => {
    if (text.type.base === "character" && text.type.length?.kind === "literal") return text.type.length;
    if (text.kind === "binary") return binary("+", lengthOf(text.left), lengthOf(text.right));
    if (text.kind === "call" && text.type.base === "character" && text.type.length) return text.type.length;
    if (text.kind === "unary" || (text.kind === "intrinsic" && text.rank > 0)) return lengthOf(operands(text)[0]);
    return { kind: "intrinsic", name: "len", category: "inquiry", type: INTEGER, rank: 0, args: [text] };
  };
  const actualOf = (expr: Expr | undefined): Expr | undefined =>
    expr?.kind === "variable" ? args[dummies.indexOf(expr.variable)] : undefined;
  const substituted = (expr: Expr): Expr => {
    const measured = expr.kind === "intrinsic" && expr.name === "len" ? actualOf(expr.args[0]) : undefined;
    return measured ? lengthOf(measured) : (actualOf(expr) ?? mapOperands(expr, substituted));
  };
  return length && args.some((arg) => arg?.rank) ? substituted(length) : undefined;
}

/** `declared` is the type that the caller gives the function, which settles an assumed length. */
export function functionReference(call: ResolvedCall, declared: Type | undefined, location: Location): Expr {
  const { callee, args } = call;
  const seen = callee.view ?? callee.procedure;
  let type = seen?.result?.type ?? declared!;
  if (type.base === "character" && seen) {
    if (!type.length && declared?.base === "character") type = declared;
    else if (type.length?.kind !== "literal")
      type = { base: "character", length: seen.elemental ? lengthAtCall(type.length, seen, args) : undefined };
  }
  const rank = seen?.elemental ? conformingRank(args, location) : (seen?.result?.dimensions.length ?? 0);
  return { kind: "call", ...call, type, rank };
}
