// SELECT CASE: a switch on a default integer with few values, else a chain of tests.
import { binary, refer, temporary } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Select, Statement } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression } from "./expressions";
import { translateBody } from "./statements";

type Range = Select["cases"][number]["ranges"][number];

/** A longer range reads better as a comparison than as a label for each value. */
const LONGEST_LISTED_RANGE = 8;

function valuesIn({ lower, upper }: Range): number[] | undefined {
  const first = writtenValueOf(lower) ?? NaN;
  const length = (writtenValueOf(upper) ?? NaN) - first + 1;
  return length <= LONGEST_LISTED_RANGE ? Array.from({ length }, (_, k) => first + k) : undefined;
}

function asTests({ selector, cases, otherwise, location }: Select): Statement[] {
  const variable = temporary("selector", selector.type, location);
  const matches = ({ lower, upper }: Range): Expr => {
    if (lower === upper) return binary(selector.type.base === "logical" ? "eqv" : "==", refer(variable), lower!);
    const tests = [lower && binary(">=", refer(variable), lower), upper && binary("<=", refer(variable), upper)];
    return tests.filter((test) => test !== undefined).reduce((a, b) => binary("and", a, b));
  };
  const branches = cases.map(({ ranges, body }) => ({
    condition: ranges.map(matches).reduce((a, b) => binary("or", a, b)),
    body,
  }));
  return [
    { kind: "let", location, variable, value: selector },
    { kind: "if", location, branches, otherwise },
  ];
}

export function selection(context: Context, select: Select): spmd.Statement[] {
  const { selector, cases, otherwise } = select;
  const isListed =
    selector.kind !== "literal" &&
    sameType(selector.type, INTEGER) &&
    cases.every(({ ranges }) => ranges.every(valuesIn));
  if (!isListed) return translateBody(context, asTests(select));
  return [
    {
      kind: "switch",
      selector: expression(context, selector),
      cases: cases
        .map(({ ranges, body }) => ({
          values: ranges.flatMap((range) => valuesIn(range)!),
          body: translateBody(context, body),
        }))
        .filter(({ values }) => values.length > 0),
      otherwise: translateBody(context, otherwise),
    },
  ];
}
