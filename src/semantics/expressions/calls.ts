// Resolves a procedure reference against the whole program.
import { CompileError, type Location } from "../../diagnostics";
import { rootOf } from "../../ir/build";
import type { Callee, Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import { sameType, type Type } from "../../ir/types";
import { checkExtrinsicCall } from "../extrinsic/calls";
import type { Entity, Scope } from "../scope";
import { conformingRank, convertTo, describe } from "./conversion";

export interface Actual {
  keyword?: string;
  value: Expr;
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
    if (at < 0) throw new CompileError(location, `'${name}' has no argument '${keyword}'`);
    if (at >= keywords.length) throw new CompileError(location, `'${name}' is given too many arguments`);
    if (ordered[at]) throw new CompileError(location, `'${name}' is given '${keywords[at]}' twice`);
    ordered[at] = value;
  });
  return ordered;
}

/** The specific procedure that takes these arguments. */
export function chooseSpecific(entity: Entity | undefined, actuals: Actual[]): Procedure | undefined {
  if (entity?.kind !== "generic") return undefined;
  const fits = ({ dummies }: Procedure, anyRank: boolean): boolean => {
    const places = actuals.map(({ keyword }, position) =>
      keyword ? dummies.find(({ name }) => name === keyword) : dummies[position],
    );
    const typed = actuals.every(
      ({ value }, k) =>
        places[k] && sameType(places[k].type, value.type) && (anyRank || places[k].dimensions.length === value.rank),
    );
    return typed && dummies.every((dummy) => dummy.optional || places.includes(dummy));
  };
  return (
    entity.specifics.find((specific) => fits(specific, false)) ??
    entity.specifics.find((specific) => specific.elemental && fits(specific, true))
  );
}

export function calleeOf(scope: Scope, entity: Entity, name: string, location: Location): Callee {
  if (entity.kind === "variable") return { dummy: entity.variable, view: entity.variable.procedure?.view };
  const callee =
    entity.kind === "procedure"
      ? scope.calleeOf(entity.procedure)
      : { procedure: entity.kind === "external" ? scope.findExternal(entity.name) : undefined };
  if (!callee.procedure)
    throw new CompileError(
      location,
      `'${name}' is not defined in any of the files given, and is not a supported intrinsic`,
    );
  return callee;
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
    if (!procedure) throw new CompileError(location, `no specific procedure of '${name}' takes these arguments`);
    entity = { kind: "procedure", procedure };
  }
  const callee = calleeOf(scope, entity, name, location);
  const seen = callee.view ?? callee.procedure;
  if (!seen) return { callee, args: actuals.map(({ value }) => value) };
  if (seen.kind !== (isFunction ? "function" : "subroutine"))
    throw new CompileError(location, `'${name}' is not a ${isFunction ? "function" : "subroutine"}`);
  const args = inKeywordOrder(
    name,
    seen.dummies.map((dummy) => dummy.name),
    actuals,
    location,
  );
  return checkExtrinsicCall(
    scope,
    {
      callee,
      args: seen.dummies.map((dummy, k) => {
        const arg = args[k];
        const fault = (problem: string): CompileError =>
          new CompileError(location, `the argument '${dummy.spelling}' of '${name}' ${problem}`);
        if (!arg && !dummy.optional) throw fault("is missing");
        if (!arg || arg.kind === "procedure") return arg;
        if (arg.kind === "intrinsic" && arg.name === "null") return convertTo(arg, dummy.type, location);
        if (!sameType(arg.type, dummy.type))
          throw fault(`is ${describe(dummy.type)}; passing another type or kind is not supported`);
        const rank = dummy.dimensions.length;
        const associates =
          rank > 0 &&
          (dummy.shape === "explicit" || dummy.shape === "assumedSize") &&
          (arg.rank > 0 || (arg.kind === "index" && rootOf(arg)));
        if (rank !== arg.rank && !seen.elemental && !associates)
          throw fault(`has rank ${rank}, but is given rank ${arg.rank}`);
        return arg;
      }),
    },
    location,
  );
}

export function functionReference(call: ResolvedCall, declared: Type | undefined, location: Location): Expr {
  const { callee, args } = call;
  const seen = callee.view ?? callee.procedure;
  let type = seen?.result?.type ?? declared!;
  if (type.base === "character" && type.length?.kind !== "literal") type = { base: "character" };
  const rank = seen?.elemental ? conformingRank(args, location) : (seen?.result?.dimensions.length ?? 0);
  return { kind: "call", ...call, type, rank };
}
