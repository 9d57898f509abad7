// Mapping directives as calls of the runtime.
import { constantOf, int, refer } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import { mapOperands } from "../../ir/walk";
import { minus, plus } from "../../analysis/linear";
import type { Expr } from "../../ir/expressions";
import type { Mapping, Onto, Placement } from "../../ir/mapping";
import { subscriptValue } from "../../passes/emitter";
import type { Variable } from "../../ir/program";
import { ABSENT, integer, list, member, runtime, unwrap } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { boundsArguments, boundsOf, expression, slot } from "./expressions";
import { runtimeName } from "../../ir/runtime";

/** What stands for each mapped assumed-shape dummy until it is mapped: its actual argument. */
const standIns = new WeakMap<Variable, Variable>();

export function noteActual(context: Context, dummy: Variable, parameter: spmd.Variable): void {
  const standIn: Variable = { ...dummy, mapping: undefined };
  context.variables.set(standIn, parameter);
  if (dummy.shape === "assumedShape" && dummy.mapping) standIns.set(dummy, standIn);
}

/** A dummy's mapping may depend on its own shape, as in `TEMPLATE T(SIZE(X))` with `ALIGN X(:) WITH T(:)`. */
function withShapesOfActuals(expr: Expr): Expr {
  const [array, dim] = expr.kind === "intrinsic" && expr.category === "inquiry" ? expr.args : [];
  const standIn = array?.kind === "variable" ? standIns.get(array.variable) : undefined;
  if (!standIn || expr.kind !== "intrinsic") return mapOperands(expr, withShapesOfActuals);
  const size: Expr = { ...expr, name: "size", args: [refer(standIn), dim] };
  const lower = standIn.dimensions[(constantOf(dim) ?? 1) - 1].lower ?? int(1);
  return { size, lbound: lower, ubound: minus(plus(lower, size), int(1)) }[expr.name] ?? expr;
}

export function placementOf(context: Context, placement: Placement): spmd.Expr {
  const optional = (expr?: Expr): spmd.Expr => (expr ? expression(context, withShapesOfActuals(expr)) : ABSENT);
  if (placement.kind === "unspecified") return runtime("REPLICATE");
  if (placement.kind === "inherit") return runtime("INHERIT");
  if (placement.kind === "align") {
    const subscripts = placement.subscripts.map((s) => {
      if (s.kind === "replicated") return runtime("EVERY");
      if (s.kind === "fixed") return runtime("fixedAt", [optional(s.index)]);
      if (s.kind === "triplet") return runtime("colon", [integer(s.axis + 1), optional(s.lower), optional(s.stride)]);
      const identity = writtenValueOf(s.stride) === 1 && writtenValueOf(s.offset) === 0;
      return runtime("dimension", [integer(s.axis + 1), ...(identity ? [] : [optional(s.stride), optional(s.offset)])]);
    });
    const { target } = placement;
    return runtime("alignWith", [
      target.kind === "variable" ? unwrap(slot(context, target.variable)) : optional(target),
      ...subscripts,
    ]);
  }
  const { formats, onto } = placement;
  if (formats === "transcriptive") return runtime("INHERIT");
  const described = formats.map((format) => {
    const size = "table" in format ? format.table : "size" in format ? format.size : undefined;
    return size ? runtime(runtimeName(format.kind), [optional(size)]) : runtime(runtimeName(format.kind.toUpperCase()));
  });
  return runtime("distribute", [list(described), typeof onto === "object" ? arrangement(context, onto) : ABSENT]);
}

function arrangement(context: Context, { processors, section }: Onto): spmd.Expr {
  const whole = slot(context, processors);
  return section
    ? member(
        whole,
        "section",
        section.map((subscript) => expression(context, subscriptValue(subscript))),
      )
    : whole;
}

/** The placement, with the shadow widths. */
export function mappingOf(context: Context, { placement, shadow }: Mapping): spmd.Expr {
  const where = placementOf(context, placement);
  return shadow?.flat().some(Boolean)
    ? runtime("withShadows", [where, ...shadow.map((widths) => list(widths.map(integer)))])
    : where;
}

/** The value of a template or processor arrangement. */
export function directiveObject(context: Context, variable: Variable): spmd.Expr {
  const bounds = boundsArguments(
    boundsOf(
      context,
      variable.dimensions.map(({ lower, upper }) => ({
        lower: lower && withShapesOfActuals(lower),
        upper: upper && withShapesOfActuals(upper),
      })),
    ),
  );
  if (variable.storage.class === "processors")
    return runtime(variable.subset ? "processorSubset" : "processors", bounds);
  return runtime("template", [placementOf(context, variable.mapping?.placement ?? { kind: "unspecified" }), ...bounds]);
}
