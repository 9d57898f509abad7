// References to intrinsic and library procedures.
import { constantOf, rootOf } from "../../ir/build";
import type * as ir from "../../ir/expressions";
import type { IntrinsicCall } from "../../ir/statements";
import { INTEGER, LOGICAL } from "../../ir/types";
import { ABSENT, evaluate, member, runtime, use } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import type { Context } from "./context";
import { expression, reference, slot, store } from "./expressions";

/** The runtime has no function for these. */
const INLINE_ONLY = ["spread", "transpose", "dot_product"];

const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());

export function intrinsicValue(context: Context, expr: ir.Intrinsic, type: spmd.Type): spmd.Expr {
  const inner = (operand: ir.Expr): spmd.Expr => expression(context, operand);
  const optional = (operand: ir.Expr | undefined): spmd.Expr => (operand ? inner(operand) : ABSENT);
  if (expr.category === "inquiry") return inquiry(context, expr);
  if (expr.name === "null") return ABSENT;
  if (INLINE_ONLY.includes(expr.name))
    context.unsupported(`'${expr.name}' in an implied DO, or with a DIM that is not constant,`);
  if (expr.category === "elemental")
    return { kind: "intrinsic", type, name: expr.name, args: expr.args.map((arg) => arg && inner(arg)) };
  return runtime(camelCase(expr.name), expr.args.map(optional), type);
}

function inquiry(context: Context, { name, args: [subject, second] }: ir.Intrinsic): spmd.Expr {
  const variable = rootOf(subject!)!;
  if (name === "present") return { kind: "present", type: LOGICAL, value: use(context.variable(variable)) };
  if (name === "allocated" || (name === "associated" && !second))
    return { kind: "present", type: LOGICAL, value: slot(context, variable) };
  const value = expression(context, subject!);
  if (name === "associated")
    return runtime(
      name,
      [
        slot(context, variable),
        second!.kind === "variable" ? slot(context, second!.variable) : expression(context, second!),
      ],
      LOGICAL,
    );
  if (name === "len")
    return subject!.rank > 0
      ? member(member(value, "type"), "slots", undefined, INTEGER)
      : member(value, "length", undefined, INTEGER);
  if (name === "size" && !second) return member(value, "size", undefined, INTEGER);
  const dim = constantOf(second);
  if (name === "size" && dim) return { kind: "bound", type: INTEGER, array: value, axis: dim - 1, which: "extent" };
  return runtime(name, [value, expression(context, second!)], INTEGER);
}

export function intrinsicCall(context: Context, { name, args, defines }: IntrinsicCall): spmd.Statement[] {
  const sources = {
    cpu_time: ["cpuTime"],
    system_clock: ["clockCount", "clockRate", "clockMaximum"],
    random_number: ["random"],
  }[name];
  if (!sources) {
    const pass = (arg: ir.Expr | undefined, position: number): spmd.Expr =>
      !arg ? ABSENT : arg.rank === 0 && defines[position] ? reference(context, arg) : expression(context, arg);
    return [evaluate(runtime(camelCase(name), args.map(pass)))];
  }
  return args.flatMap((arg, position) => {
    if (!arg) return [];
    if (arg.rank > 0) return evaluate(runtime("fillRandom", [expression(context, arg)]));
    const reading = { name: "reading", type: { base: "real", kind: 8 } as const };
    const converted: spmd.Expr = { kind: "convert", type: context.valueType(arg.type, 0), operand: use(reading) };
    return {
      kind: "block",
      body: [
        { kind: "let", variable: reading, value: runtime(sources[position], [], reading.type) },
        store(context, arg, converted),
      ],
    };
  });
}
