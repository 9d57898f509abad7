// INDEPENDENT and the executable directives that enclose statements.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { index, refer, rootOf } from "../../ir/build";
import type { Designator } from "../../ir/expressions";
import type { Independent, ReductionClause } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Region, Statement } from "../../ir/statements";
import { forEachStatement, mapBodies, someExpr } from "../../ir/walk";
import type * as ast from "../../syntax/ast";
import { resolveSubscripts } from "../declarations/placements";
import { analyzeVariable } from "../expressions";
import type { Scope } from "../scope";

const REDUCTION_KINDS = "+ * and or eqv neqv max min iand ior ieor firstmax firstmin lastmax lastmin".split(" ");

/** Part of a variable, a template or a processor arrangement. */
function analyzeHome(scope: Scope, written: ast.Expr): Designator {
  const base = written.kind === "apply" ? written.base : written;
  const entity = base.kind === "name" ? scope.lookup(base.name, base.location) : undefined;
  if (entity?.kind !== "variable" || !["template", "processors"].includes(entity.variable.storage.class))
    return analyzeVariable(scope, written);
  const whole = refer(entity.variable);
  return written.kind === "apply" ? index(whole, resolveSubscripts(scope, entity.variable, written)) : whole;
}

function privateVariable(scope: Scope, { spelling, location }: ast.Name): Variable {
  const variable = scope.variable(spelling, location);
  if (["parameter", "template", "processors"].includes(variable.storage.class) || variable.procedure)
    throw new CompileError(location, messages.newOfNonvariable(spelling));
  if (variable.storage.class !== "local" || variable.pointer || variable.target) {
    scope.diagnostics.nonstandard(location, messages.newOfNonlocal(spelling));
  }
  return variable;
}

export function analyzeIndependent(scope: Scope, written: ast.Independent | undefined): Independent | undefined {
  if (!written) return undefined;
  const { location } = written;
  const variable = ({ spelling }: ast.Name): Variable => scope.variable(spelling, location);
  const reductions = written.reductions.map(({ variable: name, operator, locations }): ReductionClause => {
    if (operator && !REDUCTION_KINDS.includes(operator))
      throw new CompileError(location, messages.unknownReduction(operator));
    if (locations.length > 0 && !/^(first|last)/.test(operator ?? ""))
      throw new CompileError(location, messages.reductionLocationsNotAllowed(name.spelling));
    return {
      variable: variable(name),
      operator: operator as ReductionClause["operator"],
      locations: locations.map(variable),
    };
  });
  const home = written.home && scope.unit.extrinsic.model === "global" ? analyzeHome(scope, written.home) : undefined;
  return { location, fresh: written.fresh.map((name) => privateVariable(scope, name)), reductions, home };
}

/** HPF 2.0 section 9.2.1. */
function checkNoJumpOut(body: Statement[]): void {
  const inside = new Set<unknown>();
  forEachStatement(body, (s) =>
    inside.add(s.kind === "label" ? s.label : s.kind === "do" || s.kind === "while" ? s.target : undefined),
  );
  forEachStatement(body, (s) => {
    const leaves =
      s.kind === "goto"
        ? !inside.has(s.label)
        : s.kind === "exit" || s.kind === "cycle"
          ? !inside.has(s.target)
          : s.kind === "return";
    if (leaves) throw new CompileError(s.location, messages.jumpOutOfOnBlock());
  });
}

/** Within an ON block, RESIDENT asserts what the compiler finds out for itself. */
function withoutResident(body: Statement[]): Statement[] {
  return body.flatMap((s) =>
    s.kind === "region" && s.directive === "resident" ? withoutResident(s.body) : mapBodies(s, withoutResident),
  );
}

export function analyzeRegion(scope: Scope, s: ast.StatementOf<"region">, body: Statement[]): Statement[] {
  const { location, directive } = s;
  if (scope.unit.extrinsic.model !== "global") {
    scope.diagnostics.warning(location, messages.executableDirectiveIgnored(), "directive in extrinsic code");
    return body;
  }
  const resident = s.resident?.map((written) => analyzeVariable(scope, written));
  const unmapped = resident?.find(
    (part) =>
      !someExpr(
        part,
        (inner) =>
          (inner.kind === "variable" ? inner.variable : inner.kind === "component" ? inner.component : undefined)
            ?.mapping !== undefined,
      ),
  );
  if (unmapped) {
    const message = messages.unmappedObjectInDirective(rootOf(unmapped)!.spelling, directive === "reflect");
    scope.diagnostics.extension(location, message, "unmapped object in a directive");
  }
  // Every nest refreshes the shadows that it reads, and a task needs no region round it to run apart.
  if (directive !== "on" && directive !== "resident") return body;
  const region: Region = {
    kind: "region",
    location,
    directive,
    resident,
    fresh: s.fresh.map((name) => privateVariable(scope, name)),
    body,
  };
  if (directive === "resident") return [region];
  // Only a block can be jumped out of: the one statement after ON may well be a conditional jump.
  if (s.body.length > 1) checkNoJumpOut(body);
  const [only, ...others] = body.filter(({ kind }) => kind !== "nothing");
  const inner =
    others.length === 0 && only?.kind === "region" && only.directive === "resident" ? only.resident : undefined;
  return [{ ...region, home: analyzeHome(scope, s.home!), resident: resident ?? inner, body: withoutResident(body) }];
}
