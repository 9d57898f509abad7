// ALLOCATE and DEALLOCATE.
import { declarationOf } from "../../ir/build";
import type { Designator } from "../../ir/expressions";
import type { Allocate, Deallocate } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { ABSENT, lambda, runtime, STRING, string, unwrap, use } from "../build";
import type * as spmd from "../ir";
import { writtenName } from "../../ir/designators";
import type { Context } from "./context";
import { makerOf } from "./declarations";
import { boundsArguments, boundsOf, elementType, zeroOf } from "./expressions";
import { mappingOf } from "./mapping";
import { repoint, slotOf, store } from "./places";
import { ownsMemory } from "./records";

function withStatus(context: Context, stat: Designator | undefined, body: spmd.Statement[]): spmd.Statement[] {
  if (!stat) return body;
  const status = runtime("statusOf", [lambda([], body)], INTEGER);
  const type = context.scalarType(stat.type);
  return [store(context, stat, sameType(stat.type, INTEGER) ? status : { kind: "convert", type, operand: status })];
}

/** An INTEGER*8 bound must not wrap round to a small one. */
function fitting(bound: spmd.Expr): spmd.Expr {
  const isLong = bound.kind === "convert" && bound.operand.type.base === "integer" && bound.operand.type.kind === 8;
  return isLong ? runtime("longBound", [bound.operand], INTEGER) : bound;
}

function newTarget(context: Context, { object, bounds }: Allocate["objects"][number]): spmd.Expr {
  const isAssumed = object.kind === "variable" && object.type.base === "character" && !object.type.length;
  const length = isAssumed && runtime("passedLength", [unwrap(use(context.variable(object.variable)))], INTEGER);
  if (object.rank === 0) {
    const value = length ? runtime("blanks", [length], STRING) : zeroOf(context, object.type);
    return object.type.base === "derived" ? value : { kind: "box", type: { base: "ref", element: value.type }, value };
  }
  const { mapping, allocatable } = declarationOf(object)!;
  const create = runtime(makerOf(declarationOf(object)!), [
    length ? runtime("CHARACTER", [length]) : elementType(context, object.type),
    ...(mapping ? [mappingOf(context, mapping)] : []),
    ...boundsArguments(
      boundsOf(context, bounds).map(({ lower, upper }) => ({ lower: fitting(lower), upper: upper && fitting(upper) })),
    ),
  ]);
  return runtime("allocate", [
    string(writtenName(object)),
    allocatable ? slotOf(context, object) : ABSENT,
    lambda([], create),
  ]);
}

export function allocation(context: Context, { objects, stat }: Allocate): spmd.Statement[] {
  return withStatus(
    context,
    stat,
    objects.map((one) => repoint(context, one.object, newTarget(context, one))),
  );
}

export function deallocation(context: Context, { objects, stat }: Deallocate): spmd.Statement[] {
  const body = objects.map((object) => {
    const owner = object.rank === 0 && ownsMemory(object.type) ? elementType(context, object.type) : ABSENT;
    const args = [string(writtenName(object)), slotOf(context, object), owner];
    return repoint(context, object, runtime(object.rank > 0 ? "deallocate" : "deallocateScalar", args));
  });
  return withStatus(context, stat, body);
}
