// What must hold for an expression not to fault, and whether a loop that runs is sure to have shown that already.
import { boundOf } from "../ir/bounds";
import { binary, declarationOf, int, isMapped, rootOf } from "../ir/build";
import { hasValue, writtenValueOf } from "../ir/constants";
import type { CallSite } from "../ir/call-graph";
import type { Expr, Index } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { INTEGER, LOGICAL, sameType } from "../ir/types";
import { exprsOf, operands, someExpr, someStatement } from "../ir/walk";
import { mayOverlap } from "./aliasing";
import { stepOf } from "./dependence";
import type { Effects } from "./effects";
import { isInvariantUnder } from "./evaluation";
import { isSurelyPositive, keyOf, minus, plus, tripCount, withoutBounds } from "./linear";

export const mayBeMissing = ({ optional, allocatable, pointer }: Variable): boolean =>
  Boolean(optional || allocatable || pointer);

/** The tests in order, each evaluated only if those before it hold. */
export function allOf(tests: Expr[]): Expr {
  return [...new Map(tests.map((test) => [keyOf(test), test])).values()].reduce((a, b) => binary("and", a, b));
}

/** That a whole variable or component is present, and allocated or associated. */
export function existenceTests(holder: Expr): Expr[] {
  const { optional, allocatable, pointer } = declarationOf(holder) ?? {};
  return [optional && "present", allocatable && "allocated", pointer && "associated"].flatMap((name): Expr[] =>
    name ? [{ kind: "intrinsic", name, category: "inquiry", type: LOGICAL, rank: 0, args: [holder] }] : [],
  );
}

const isPresenceTest = (test: Expr): boolean => test.kind === "intrinsic" && test.name === "present";

function nonzeroTests(divisor: Expr): Expr[] {
  const { type } = divisor;
  if (type.base !== "integer" || divisor.kind === "literal") return [];
  return [binary("/=", divisor, { kind: "literal", type, rank: 0, value: type.kind === 8 ? 0n : 0 })];
}

function atMostTests(low: Expr, high: Expr): Expr[] {
  const isSurelyOrdered =
    [low, high].every(({ kind }) => kind === "literal") && isSurelyPositive(plus(minus(high, low), int(1)));
  return isSurelyOrdered ? [] : [binary("<=", low, high)];
}

function rangeTests({ base, subscripts }: Index): Expr[] {
  const declared = declarationOf(base);
  // Legacy code writes X(1) for X(*).
  const isOpenEnded =
    declared?.shape === "assumedSize" ||
    (declared?.storage.class === "dummy" && hasValue(declared.dimensions.at(-1)?.upper, 1));
  return subscripts.flatMap((subscript, axis) =>
    subscript.kind === "triplet" || subscript.rank > 0
      ? []
      : [
          ...atMostTests(boundOf(base, axis, "lower"), subscript),
          ...(isOpenEnded && axis === subscripts.length - 1
            ? []
            : atMostTests(subscript, boundOf(base, axis, "upper"))),
        ],
  );
}

/** For the operation alone, apart from its operands. */
function ownTests(expr: Expr): Expr[] {
  if (expr.kind === "index") return rangeTests(expr);
  if (expr.kind === "binary" && expr.operator === "/") return nonzeroTests(expr.right);
  if (expr.kind === "intrinsic" && (expr.name === "mod" || expr.name === "modulo")) return nonzeroTests(expr.args[1]!);
  return existenceTests(expr);
}

/** `operandsOf` chooses the operands that count. */
function testsWithin(expr: Expr, operandsOf: (expr: Expr) => Expr[]): Expr[] {
  const within = (parts: Expr[]): Expr[] => parts.flatMap((part) => testsWithin(part, operandsOf));
  if (isPresenceTest(expr)) return [];
  if (expr.kind === "intrinsic" && (expr.name === "allocated" || expr.name === "associated"))
    return [...within(operands(expr.args[0]!)), ...existenceTests(expr.args[0]!).filter(isPresenceTest)];
  const tests = [...within(operandsOf(expr)), ...ownTests(expr)];
  if (expr.kind !== "conditional") return tests;
  const conjuncts = (test: Expr): Expr[] =>
    test.kind === "binary" && test.operator === "and" ? operands(test).flatMap(conjuncts) : [test];
  return without(tests, conjuncts(expr.condition));
}

function without(tests: Expr[], known: Expr[]): Expr[] {
  const keys = new Set(known.map(keyOf));
  return tests.filter((test) => !keys.has(keyOf(test)));
}

/** If these hold, in this order, `expr` can be evaluated: its data exists, no divisor is zero and no subscript is out of range. */
export const safetyTests = (expr: Expr): Expr[] => testsWithin(expr, operands);

/** The same for the bounds and step of a loop. */
export const boundsTests = (loop: Do): Expr[] => [...exprsOf(loop).flatMap(safetyTests), ...nonzeroTests(stepOf(loop))];

function requiredArguments({ callee, args }: CallSite): Expr[] {
  const dummies = (callee.procedure ?? callee.view)?.dummies ?? [];
  return args.flatMap((arg, position) => (arg && !(dummies[position] && mayBeMissing(dummies[position])) ? arg : []));
}

/** The operands that a valid program cannot leave undefined. Programs rely on .AND., .OR. and MERGE to skip the others. */
function sureOperands(expr: Expr): Expr[] {
  if (expr.kind === "conditional") return [expr.condition];
  if (expr.kind === "binary" && (expr.operator === "and" || expr.operator === "or")) return [expr.left];
  if (expr.kind === "call") return requiredArguments(expr);
  if (expr.kind !== "intrinsic") return operands(expr);
  if (expr.name === "merge") return [expr.args[2]!];
  return operands(expr).filter((arg, position) => position === 0 || !rootOf(arg)?.optional);
}

/** The tests that hold if a valid program gets to the statement. */
export function shownBy(s: Statement): Expr[] {
  const evaluated =
    s.kind === "call"
      ? requiredArguments(s)
      : s.kind === "if"
        ? exprsOf(s).slice(0, 1)
        : ["assign", "let", "select", "do", "while"].includes(s.kind)
          ? exprsOf(s)
          : [];
  const tests = evaluated.flatMap((expr) => testsWithin(expr, sureOperands));
  return s.kind === "do" ? [...tests, ...nonzeroTests(stepOf(s))] : tests;
}

/** None if the loop is sure to have an iteration. */
export function iterationTests(loop: Do): Expr[] {
  const { first, last } = loop;
  const step = writtenValueOf(stepOf(loop));
  if (!step) return atMostTests(int(1), tripCount(first, last, stepOf(loop)));
  return step > 0 ? atMostTests(first, last) : atMostTests(last, first);
}

/** The same for a list, looking into the loops that `isEntered` accepts. */
function shownIn(body: Statement[], isEntered: (loop: Do) => boolean, effects: Effects): Expr[] {
  const leaves = (s: Statement): boolean =>
    ["exit", "cycle", "return", "stop"].includes(s.kind) || (s.kind === "call" && effects.of([s]).needsAll);
  const end = body.findIndex((s) => someStatement([s], leaves));
  return (end < 0 ? body : body.slice(0, end + 1)).flatMap((s) => [
    ...shownBy(s),
    ...(s.kind === "scope" || (s.kind === "do" && isEntered(s)) ? shownIn(s.body, isEntered, effects) : []),
  ]);
}

/** The perfectly nested loops from `loop` in, as far as their bounds can be evaluated once more before all of them. */
function rectangleOf(loop: Do, outer: Do[] = []): Do[] {
  const isKnown = (bound: Expr): boolean =>
    isInvariantUnder(bound, (variable) => outer.some((other) => mayOverlap(other.variable, variable))) &&
    !someExpr(withoutBounds(bound), isMapped);
  if (!sameType(loop.variable.type, INTEGER) || !exprsOf(loop).every(isKnown)) return outer;
  const [only, ...others] = loop.body.filter(({ kind }) => kind !== "nothing");
  return only?.kind === "do" && others.length === 0 ? rectangleOf(only, [...outer, loop]) : [...outer, loop];
}

export type Precondition = { condition: Expr } & (
  | { failsIf: "empty"; loops: Do[] }
  /** `innerEmpty`: some loop within the nest has no iterations. `guarded`: the nest has tests of its own. */
  | { failsIf: "innerEmpty" | "guarded" }
);

/** What to test before code that needs `tests` to hold can stand for `nest`. Undefined if they hold in any valid program. */
export function preconditionOf(nest: Do, tests: Expr[], effects: Effects): Precondition | undefined {
  const isArraySyntax = nest.independent?.derived && !nest.independent.forall;
  // Array syntax needs all its operands, even for no elements. Only an elemental procedure takes an absent one.
  const open = without(isArraySyntax ? tests.filter(isPresenceTest) : tests, shownBy(nest));
  if (open.length === 0) return undefined;
  const holdIf = (isEntered: (loop: Do) => boolean): boolean =>
    without(open, shownIn([nest], isEntered, effects)).length === 0;
  const loops = rectangleOf(nest);
  if (holdIf((loop) => isArraySyntax || loops.includes(loop) || iterationTests(loop).length === 0)) {
    const entered = isArraySyntax ? [] : loops.flatMap(iterationTests);
    return entered.length > 0 ? { condition: allOf(entered), failsIf: "empty", loops } : undefined;
  }
  return { condition: allOf(open), failsIf: holdIf(() => true) ? "innerEmpty" : "guarded" };
}
