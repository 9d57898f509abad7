// An OPTIONAL dummy may be passed on to an optional argument of an intrinsic, even while it is absent.
import { bool, text } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { isNumeric, LOGICAL } from "../../ir/types";
import type { Location } from "../../base/diagnostics";
import { literal } from "../expressions/folding";

/** PRESENT(arg), or undefined if it cannot be absent. */
export function presenceOf(arg: Expr | undefined): Expr | undefined {
  if (arg?.kind !== "variable" || !arg.variable.optional) return undefined;
  return { kind: "intrinsic", name: "present", category: "inquiry", type: LOGICAL, rank: 0, args: [arg] };
}

/** `whenPresent` if `arg` is there, else `whenAbsent`. Only the chosen one is evaluated. */
export function ifPresent(arg: Expr, whenPresent: Expr, whenAbsent: Expr): Expr {
  const condition = presenceOf(arg);
  const { type, rank } = whenPresent;
  if (!condition) return whenPresent;
  if (rank === 0) return { kind: "conditional", type, rank, condition, whenTrue: whenPresent, whenFalse: whenAbsent };
  return {
    kind: "intrinsic",
    name: "merge",
    category: "elemental",
    type,
    rank,
    args: [whenPresent, whenAbsent, condition],
  };
}

export function whenPresent(arg: Expr | undefined, body: Statement[], location: Location): Statement[] {
  const condition = presenceOf(arg);
  return condition ? [{ kind: "if", location, branches: [{ condition, body }], otherwise: [] }] : body;
}

function defaultOf(name: string, keyword: string, arg: Expr, [first]: (Expr | undefined)[]): Expr | undefined {
  const { type } = arg;
  if (name === "max" || name === "min") return first;
  if (name === "ishftc" && isNumeric(first!.type)) return literal(type, 8 * first!.type.kind);
  if (keyword === "back" || keyword === "y") return literal(type, 0);
  // The runtime takes the array arguments of the other functions as undefined.
  if (arg.rank > 0) return undefined;
  if (keyword === "mask" || keyword === "trim_name") return bool(true);
  if (keyword === "dim" && name.endsWith("shift")) return literal(type, 1);
  if (keyword === "boundary")
    return isNumeric(type) ? literal(type, 0) : type.base === "character" ? text(" ") : undefined;
  return name === "selected_real_kind" ? literal(type, 0) : undefined;
}

/** `arg`, or while it is absent the value that means the same as leaving it out. */
export function withDefault(name: string, keyword: string, arg: Expr, all: (Expr | undefined)[]): Expr {
  const fallback = presenceOf(arg) && defaultOf(name, keyword, arg, all);
  return fallback ? ifPresent(arg, arg, fallback) : arg;
}
