// Assignment, pointer assignment and NULLIFY.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { declarationOf, isDesignator, rootOf } from "../../ir/build";
import { isEditable, presentValueOf } from "../../ir/constants";
import type { Designator, Expr, ImpliedDo } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { sameType } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeOrNull, analyzeValueFor, analyzeVariable, asValue, mention, plainValue } from "../expressions";
import { chooseSpecific, resolveCall } from "../expressions/calls";
import { assignedValue, checkShapes, describe, isNull, requireKnownSize } from "../expressions/conversion";
import type { Scope } from "../scope";

/** A string constant is padded by the compiler up to this length, and by the program beyond it. */
const LONGEST_PADDED = 16;

function assignedVariable(scope: Scope, written: ast.Expr): Designator {
  if (written.kind === "apply" && written.base.kind === "name") {
    const { name, spelling, location } = written.base;
    const entity = scope.lookup(name, location);
    if (
      !entity ||
      (entity.kind === "variable" &&
        entity.variable.dimensions.length === 0 &&
        entity.variable.type.base !== "character")
    ) {
      throw new CompileError(
        location,
        messages.assignmentToUndeclaredArray(spelling, entity ? "an array" : `declared as an array${scope.hint(name)}`),
      );
    }
  }
  return analyzeVariable(scope, written);
}

export function assignment(
  scope: Scope,
  { target: left, value: right, location }: ast.StatementOf<"assign">,
): Statement {
  const target = assignedVariable(scope, left);
  const value = analyzeValueFor(scope, right, target.type);
  const defined = scope.lookup("assignment(=)");
  if (defined && chooseSpecific(defined, [{ value: target }, { value }])) {
    const actuals = [
      { value: target },
      { value: rootOf(value) === rootOf(target) && value.rank === target.rank ? asValue(value) : value },
    ];
    return { kind: "call", location, ...resolveCall(scope, defined, "=", actuals, false, location) };
  }
  if (value.rank > 0 && value.rank !== target.rank) {
    const subject =
      target.rank === 0
        ? `the scalar ${mention(left)}`
        : `${mention(left)}, which has rank ${target.rank} and does not conform`;
    throw new CompileError(location, messages.assignmentRank(value.rank, subject));
  }
  checkShapes(
    [target, value].map((side) => requireKnownSize(side, location)),
    location,
  );
  const holdsTarget = (item: Expr | ImpliedDo<Expr>): boolean =>
    item.kind === "variable" && item.variable === declarationOf(target);
  if (value.kind === "arrayConstructor" && value.items.length > 1 && value.items.some(holdsTarget)) {
    throw new CompileError(location, messages.assignmentWouldReallocate(mention(left)));
  }
  const { type } = target;
  const isPaddedLater =
    type.base === "character" &&
    (isEditable(type.length) || isEditable(value) || (presentValueOf(type.length) ?? 0) > LONGEST_PADDED);
  return {
    kind: "assign",
    location,
    target,
    value: assignedValue(scope, value, isPaddedLater ? { base: "character" } : type, location),
  };
}

function pointerOf(scope: Scope, written: ast.Expr): Designator {
  if (written.kind === "apply") throw new CompileError(written.location, messages.pointerBounds(mention(written)));
  const pointer = analyzeVariable(scope, written);
  const { spelling, pointer: isPointer } = declarationOf(pointer)!;
  if (!isPointer) throw new CompileError(written.location, messages.notAPointer(spelling));
  return pointer;
}

function isTarget(expr: Expr): boolean {
  if (expr.kind === "call") return (expr.callee.view ?? expr.callee.procedure)?.result?.pointer === true;
  if (!isDesignator(expr)) return false;
  const declared = declarationOf(expr);
  if (expr.kind === "index" && expr.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0)) return false;
  return Boolean(declared?.pointer ?? declared?.target) || (expr.kind !== "variable" && isTarget(expr.base));
}

function disassociation(pointer: Designator, location: Location): Statement {
  const target: Expr = {
    kind: "intrinsic",
    name: "null",
    category: "transformational",
    type: pointer.type,
    rank: 0,
    args: [],
  };
  return { kind: "pointerAssign", location, pointer, target };
}

export function pointerAssignment(
  scope: Scope,
  { target: left, value: right, location }: ast.StatementOf<"pointerAssign">,
): Statement {
  const [pointer, target] = [pointerOf(scope, left), requireKnownSize(analyzeOrNull(scope, right), location)];
  if (isNull(target) && !target.args[0]) return disassociation(pointer, location);
  const name = `'${declarationOf(pointer)!.spelling}'`;
  if (!isNull(target) && !isTarget(target))
    throw new CompileError(right.location, messages.notATarget(mention(right), name));
  if (!sameType(pointer.type, target.type))
    throw new CompileError(location, messages.pointerTargetType(name, describe(pointer.type), describe(target.type)));
  if (pointer.rank !== target.rank)
    throw new CompileError(location, messages.pointerTargetRank(name, pointer.rank, target.rank));
  return isNull(target) ? disassociation(pointer, location) : { kind: "pointerAssign", location, pointer, target };
}

export function nullification(scope: Scope, args: ast.Argument[], location: Location): Statement[] {
  return args.map((arg) => disassociation(pointerOf(scope, plainValue(arg)), location));
}
