// SELECT CASE.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Expr, Literal } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo, mention, plainValue } from "../expressions";
import { describe } from "../expressions/conversion";
import { constantValue } from "../expressions/folding";
import type { Scope } from "../scope";

interface Range {
  lower?: Literal;
  upper?: Literal;
}

/** An end that is left out is below, or above, every value. */
function isAtMost(a: Literal | undefined, b: Literal | undefined): boolean {
  if (!a || !b) return true;
  const [x, y] = [a.value, b.value];
  return typeof x === "string" && typeof y === "string" ? x.padEnd(y.length) <= y.padEnd(x.length) : x <= y;
}

const overlap = (a: Range, b: Range): boolean =>
  [a, b].every(({ lower }) => isAtMost(lower, a.upper) && isAtMost(lower, b.upper));

function rangeOf(scope: Scope, arg: ast.Argument, { type }: Expr): Range {
  const end = (written: ast.Expr): Literal => {
    const value = constantValue(analyzeExpression(scope, written));
    if (value.kind !== "literal") throw new CompileError(written.location, messages.nonconstantCase(mention(written)));
    if (value.type.base !== type.base) throw new CompileError(written.location, messages.caseType(describe(type)));
    return (type.base === "character" ? value : convertTo(value, type, written.location)) as Literal;
  };
  const { value } = arg;
  if (value.kind === "range") {
    if (type.base === "logical" || value.stride || !(value.lower ?? value.upper))
      throw new CompileError(value.location, messages.badCaseRange());
    return { lower: value.lower && end(value.lower), upper: value.upper && end(value.upper) };
  }
  const single = end(plainValue(arg));
  return { lower: single, upper: single };
}

export function selection(
  scope: Scope,
  s: ast.StatementOf<"select">,
  analyzeBody: (body: ast.Statement[]) => Statement[],
): Statement {
  const { location } = s;
  const selector = analyzeExpression(scope, s.selector);
  if (selector.rank > 0 || !["integer", "character", "logical"].includes(selector.type.base)) {
    throw new CompileError(location, messages.selectorType());
  }
  const seen: { range: Range; location: Location }[] = [];
  const checked = (arg: ast.Argument): Range => {
    const range = rangeOf(scope, arg, selector);
    const earlier = seen.find((other) => overlap(other.range, range));
    const value = String((range.lower ?? range.upper)!.value);
    if (earlier)
      scope.diagnostics.error(arg.value.location, messages.overlappingCase(value), [
        { location: earlier.location, message: "the earlier one is here" },
      ]);
    seen.push({ range, location: arg.value.location });
    return range;
  };
  const [fallback, second] = s.cases.filter(({ values }) => !values);
  if (second)
    throw new CompileError(second.location, messages.duplicateCaseDefault(), [
      { location: fallback.location, message: "first here" },
    ]);
  const cases = s.cases.flatMap(({ values, body }) =>
    values?.length ? [{ ranges: values.map(checked), body: analyzeBody(body) }] : [],
  );
  return { kind: "select", location, selector, cases, otherwise: analyzeBody(fallback?.body ?? []) };
}
