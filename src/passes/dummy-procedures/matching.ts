// Whether a call through a dummy procedure would mean the same as a direct call of its actual.
import { constantOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { sameType } from "../../ir/types";
import { dummyIn, type Site, type Uses } from "./uses";

/** What only an interface can tell a caller. */
function passingOf(variable: Variable | undefined): string {
  const { optional, pointer, allocatable, shape } = variable ?? {};
  return [optional, pointer, allocatable, shape === "assumedShape"].map(Boolean).join();
}

function takes(dummy: Variable, seen: Variable | undefined, arg: Expr | undefined): boolean {
  if (passingOf(dummy) !== passingOf(seen)) return false;
  if (!arg) return Boolean(dummy.optional);
  const isProcedure = arg.kind === "procedure" || dummyIn(arg) !== undefined;
  if (isProcedure || dummy.procedure) return isProcedure && dummy.procedure !== undefined;
  const isSequence = dummy.shape === "explicit" || dummy.shape === "assumedSize";
  const hasRank = isSequence ? arg.rank > 0 || arg.kind === "index" : arg.rank === dummy.dimensions.length;
  return hasRank && sameType(arg.type, dummy.type);
}

function returns({ result, alternateReturns }: Procedure, site: Site): boolean {
  if (!("rank" in site)) return !result && Boolean(alternateReturns) === Boolean(site.alternate);
  const seen = site.callee.view?.result;
  if (!result || passingOf(result) !== passingOf(seen)) return false;
  if ([result, seen].some((side) => side?.mapping ?? side?.passing?.mapping)) return false;
  if (result.type.base === "character" && site.type.base === "character") {
    const length = constantOf(result.type.length);
    if (length === undefined || length !== constantOf(site.type.length)) return false;
  }
  return sameType(result.type, site.type) && result.dimensions.length === site.rank;
}

function matches(actual: Procedure, site: Site): boolean {
  const { view } = site.callee;
  return (
    !view?.elemental &&
    returns(actual, site) &&
    site.args.length === actual.dummies.length &&
    actual.dummies.every((dummy, k) => takes(dummy, view?.dummies[k], site.args[k]))
  );
}

/** Whether `actual` can take the place of `dummy` throughout its procedure. */
export function canStandFor(actual: Procedure, dummy: Variable, uses: Uses): boolean {
  const owner = dummy.owner as Procedure;
  const isInScope = !actual.isInterface && (!actual.host || actual.host.kind === "module");
  // A call from one extrinsic kind to another goes through a gate.
  const views = [dummy.procedure!.view, ...uses.callsOf(owner).map(({ callee }) => callee.view)];
  const isOneKind = [owner, actual, ...views].every(
    (unit) => !unit || (unit.extrinsic.language === "HPF" && unit.extrinsic.model === owner.extrinsic.model),
  );
  return (
    isInScope &&
    isOneKind &&
    (actual.kind === "function" || actual.kind === "subroutine") &&
    !actual.elemental &&
    !uses.isInquired(dummy) &&
    uses.callsOf(dummy).every((site) => matches(actual, site))
  );
}
