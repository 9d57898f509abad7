// Checks actual arguments against a table's parameters.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { isDesignator, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import { INTEGER } from "../../ir/types";
import { type Actual, inKeywordOrder } from "../expressions/calls";
import { commonType, convertTo, describe } from "../expressions/conversion";
import { withDefault } from "./optionals";
import type { Parameter } from "./parameters";

export type Args = (Expr | undefined)[];

const TYPE_LETTERS: Record<string, RegExp | undefined> = {
  integer: /[in*]/,
  real: /[r*]/,
  complex: /[z*]/,
  logical: /[l*]/,
  character: /[c*]/,
};

function describeRanks(ranks: string): string {
  if (ranks === "0") return "a scalar";
  return ranks === "+" ? "an array" : `an array of rank ${[...ranks].join(" or ")}`;
}

function check(name: string, parameter: Parameter, arg: Expr | undefined, location: Location): void {
  const { keyword, types, ranks, optional, defined } = parameter;
  const needs = (what: string): CompileError =>
    new CompileError(location, messages.missingIntrinsicArgument(name, what, keyword));
  if (!arg) {
    if (optional) return;
    throw needs("the argument");
  }
  if (arg.kind === "procedure") throw needs("a value, not a procedure, for");
  if (!(TYPE_LETTERS[arg.type.base] ?? /\*/).test(types)) {
    throw new CompileError(location, messages.intrinsicArgumentType(name, describe(arg.type), keyword));
  }
  if (ranks && !(ranks === "+" ? arg.rank > 0 : ranks.includes(String(arg.rank)))) {
    throw needs(`${describeRanks(ranks)} for`);
  }
  if (defined && !(isDesignator(arg) && rootOf(arg) && rootOf(arg)!.storage.class !== "parameter")) {
    throw needs("a variable for");
  }
}

/** The arguments in the order of `parameters`, checked and converted. Messages use `name`, which was written for `generic`. */
export function matchArguments(
  name: string,
  generic: string,
  parameters: Parameter[],
  actuals: Actual[],
  location: Location,
): Args {
  const keywords = parameters.map(({ keyword }) => keyword);
  const ordered = inKeywordOrder(name, keywords, actuals, location);
  parameters.forEach((parameter, k) => check(name, parameter, ordered[k], location));
  const args = ordered.map((arg, k) =>
    arg && parameters[k].optional ? withDefault(generic, keywords[k], arg, ordered) : arg,
  );
  const agreeing = args.flatMap((arg, k) => (arg && parameters[k].agrees ? [arg.type] : []));
  if (new Set(agreeing.map(({ base }) => base === "character")).size > 1) {
    throw new CompileError(location, messages.intrinsicArgumentsDiffer(name));
  }
  return args.map((arg, k) => {
    if (arg && parameters[k].agrees) return convertTo(arg, commonType(agreeing), location);
    return arg && parameters[k].types === "n" ? convertTo(arg, INTEGER, location) : arg;
  });
}
