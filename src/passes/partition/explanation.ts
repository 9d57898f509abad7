// Puts a plan, or what stands in the way of one, into words.
import { constantOf } from "../../ir/build";
import type { Expr, Subscript } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do } from "../../ir/statements";
import { forEachStatement } from "../../ir/walk";
import { distance } from "../../analysis/dependence";
import { factorOf } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { type Access, formAt, type NestFacts } from "../../analysis/accesses";
import type { Plan } from "./plan";

export const NOTHING_TO_SPLIT = "no subscript of a distributed axis follows its index";

function written(expr: Expr | Subscript): string {
  switch (expr.kind) {
    case "triplet":
      return [expr.lower, expr.upper].map((end) => (end ? written(end) : "")).join(":");
    case "literal":
      return expr.named?.spelling ?? String(expr.value);
    case "variable":
      return expr.variable.spelling;
    case "index": {
      const subscripts = expr.subscripts.map(written);
      const parts = expr.base.kind === "variable" ? expr.base.variable.parts : undefined;
      const part = ({ spelling, dimensions: { length } }: Variable): string =>
        length > 0 ? `${spelling}(${subscripts.splice(-length)})` : spelling;
      return parts ? parts.map(part).join("%") : `${written(expr.base)}(${subscripts})`;
    }
    case "binary": {
      const side = (part: Expr): string =>
        part.kind === "binary" && expr.operator !== "+" && (expr.operator !== "-" || part === expr.right)
          ? `(${written(part)})`
          : written(part);
      return `${side(expr.left)}${expr.operator}${side(expr.right)}`;
    }
    case "intrinsic":
      return `${expr.name}(${expr.args.flatMap((arg) => (arg ? written(arg) : []))})`;
    default:
      return "...";
  }
}

/** Names two references to `array` that different iterations of `loop` may share. */
export function dependenceOn(array: Variable, loop: Do, facts: NestFacts): string {
  const accesses = facts.accessesOf(array);
  const pairs = accesses
    .filter(({ writes }) => writes)
    .flatMap((write) => accesses.map((other) => [write, other] as const));
  const gaps = ([write, other]: readonly [Access, Access]): (number | undefined)[] =>
    array.dimensions.map(
      (_, axis) => formAt(write, axis) && formAt(other, axis) && distance(formAt(write, axis)!, formAt(other, axis)!),
    );
  const step = constantOf(loop.step) ?? (loop.step ? NaN : 1);
  const isCertain = (pair: readonly [Access, Access]): boolean =>
    gaps(pair).some(Boolean) &&
    gaps(pair).every(
      (gap, axis) =>
        gap === 0 || (gap !== undefined && gap % (step * factorOf(formAt(pair[0], axis)!, loop.variable)) === 0),
    );
  const certain = pairs.find(isCertain);
  const [write, other] = certain ?? pairs.find((pair) => gaps(pair).some((gap) => gap !== 0)) ?? pairs[0];
  const [mine, theirs] = [other, write].map(({ expr }) => `'${written(expr)}'`);
  if (certain) return `${mine} is the element that another iteration defines as ${theirs}`;
  const clash =
    mine === theirs
      ? `${mine} may be the same element in two iterations`
      : `${mine} may be an element that another iteration defines as ${theirs}`;
  return `${clash}; if it never is, say so with INDEPENDENT, and list a work array as NEW`;
}

/** `traffic` is what the nest's operands need; `obstacle` is why its loop cannot be split. */
export function remarksOn(
  nest: Do,
  { runs, home, splits, outcomes, guarded, turns }: Plan,
  traffic: Iterable<string>,
  obstacle: () => string | undefined,
): Remark[] {
  const { location } = nest;
  const isDerived = nest.independent?.derived;
  const subject = isDerived
    ? "the array statement runs"
    : `the loop${splits.length > 1 ? "s" : ""} over ${(splits.length > 0 ? splits.map(({ loop }) => loop) : [nest]).map(({ variable }) => `'${variable.spelling}'`).join(" and ")} run${splits.length > 1 ? "" : "s"}`;
  const how =
    runs === "serially"
      ? "on one processor"
      : guarded?.size
        ? "on every processor, each handling its own elements"
        : "on every processor";
  const remarks: Remark[] = [
    splits.length > 0
      ? {
          location,
          kind: "parallel",
          message: `${subject} in parallel, ${home ? `where '${home.array.spelling}' lies` : "in equal shares"}`,
        }
      : home
        ? { location, kind: "parallel", message: `${subject} on the owner of its part of '${home.array.spelling}'` }
        : { location, kind: "serial", message: `${subject} in order ${how}: ${obstacle() ?? NOTHING_TO_SPLIT}` },
    ...[...traffic].map((message): Remark => ({ location, kind: "communication", message })),
  ];
  if (turns) {
    const order = turns.overlap ? "as a pipeline through" : "in order on";
    const message = `${subject} ${order} the owners of '${home!.array.spelling}': ${turns.obstacle ?? obstacle()}`;
    remarks[0] = { location, kind: turns.overlap ? "parallel" : "serial", message };
  }
  const lines = new Set([location.line]);
  forEachStatement(isDerived ? nest.body : [], (s) => {
    if (lines.has(s.location.line)) return;
    lines.add(s.location.line);
    remarks.push({
      location: s.location,
      kind: remarks[0].kind,
      message: `the array statement runs in one loop with line ${location.line}`,
    });
  });
  for (const [variable, { kind }] of outcomes) {
    const isNamed = variable.storage.class !== "temporary";
    if (kind === "reduce" || kind === "search")
      remarks.push({
        location: isNamed ? location : variable.location,
        kind: "communication",
        message: isNamed ? `reduction into '${variable.spelling}'` : `reduction for ${variable.name.toUpperCase()}`,
      });
  }
  return remarks;
}
