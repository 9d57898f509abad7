// Under what condition on its scalar arguments may a procedure touch the elements of an array argument?
//     IF (K == 0) RETURN;  IF (MOD(K, 10) == 0) PRINT *, U      touches U only if K /= 0 and MOD(K, 10) == 0
import { binary, bool, not, rootOf } from "../ir/build";
import { definitionOf } from "../ir/call-graph";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { CallStatement, If, Select, Statement } from "../ir/statements";
import { isNumeric, sameType } from "../ir/types";
import {
  bodiesOf,
  exprsOf,
  mapAllExprs,
  mapBodies,
  mapOperands,
  someExpr,
  someExprIn,
  someStatement,
} from "../ir/walk";
import { needsOf } from "../semantics/declarations/needs";
import type { Effects } from "./effects";
import { withoutBounds } from "./linear";

/** Its right operands are evaluated only if need be. */
export type Guard = Expr | boolean;

/** A guard with more tests would be hard to read, and seldom fail. */
const MOST_TESTS = 12;

/** These fault only by a zero divisor. */
const TESTED_WITH = ["mod", "modulo", "abs", "min", "max", "iand"];

const both = (a: Guard, b: Guard): Guard =>
  a === false || b === false ? false : a === true ? b : b === true ? a : binary("and", a, b);
const either = (a: Guard, b: Guard): Guard =>
  a === true || b === true ? true : a === false ? b : b === false ? a : binary("or", a, b);

function choice(test: Expr, whenTrue: Guard, whenFalse: Guard): Guard {
  if (whenTrue === whenFalse) return whenTrue;
  if (whenTrue === true) return either(test, whenFalse);
  if (whenFalse === true) return either(not(test), whenTrue);
  return either(both(test, whenTrue), both(not(test), whenFalse));
}

function isLong(guard: Guard): boolean {
  let tests = 0;
  return (
    typeof guard === "object" && someExpr(guard, ({ type }) => type.base === "logical" && ++tests > 2 * MOST_TESTS)
  );
}

function conditionsOf(s: If | Select): Expr[] {
  if (s.kind === "if") return s.branches.map(({ condition }) => condition);
  const holds = ({ lower, upper }: Select["cases"][number]["ranges"][number]): Guard =>
    lower === upper
      ? binary(s.selector.type.base === "logical" ? "eqv" : "==", s.selector, lower!)
      : both(lower ? binary(">=", s.selector, lower) : true, upper ? binary("<=", s.selector, upper) : true);
  return s.cases.map(({ ranges }) => asExpr(ranges.map(holds).reduce(either, false)));
}

export const asExpr = (guard: Guard): Expr => (typeof guard === "boolean" ? bool(guard) : guard);

/** The guard in the terms of a caller. It is true if an actual that it needs is missing or of another type. */
export function withActuals(guard: Guard, { dummies }: Procedure, args: (Expr | undefined)[]): Guard {
  if (typeof guard === "boolean") return guard;
  const actualFor = (expr: Expr): Expr | undefined =>
    expr.kind === "variable" ? args[dummies.indexOf(expr.variable)] : undefined;
  const fits = (expr: Expr, actual = actualFor(expr)): boolean =>
    actual?.rank === 0 && sameType(actual.type, expr.type);
  const translated = (expr: Expr): Expr => actualFor(expr) ?? mapOperands(expr, translated);
  return someExpr(guard, (part) => part.kind === "variable" && !fits(part)) || translated(guard);
}

export class Guards {
  private readonly known = new Map<Variable, Guard>();

  /** `touch` is what counts: any use of an element, or only its definition. */
  constructor(
    private readonly effects: Effects,
    private readonly touch: "uses" | "defines",
  ) {}

  /** A guard names only scalar dummies that the procedure leaves alone, and has no effect. It may fault. */
  of(array: Variable, procedure: Procedure): Guard {
    if (this.known.has(array)) return this.known.get(array)!;
    this.known.set(array, true);
    const isInDeclarations = procedure.variables
      .flatMap(needsOf)
      .some(({ variable, use }) => variable === array && use === "value");
    const passesInternal = (expr: Expr): boolean =>
      expr.kind === "procedure" && expr.callee.procedure?.host === procedure;
    const isPlain = isNumeric(array.type) && !array.target && !array.pointer && !array.allocatable;
    if (isPlain && !isInDeclarations && !someExprIn(procedure.body, passesInternal))
      this.known.set(array, this.list(procedure.body, array, procedure));
    return this.known.get(array)!;
  }

  /** From the start of `body` to its end. Only RETURN and STOP are trusted to skip anything. */
  private list(body: Statement[], array: Variable, procedure: Procedure): Guard {
    const ends = (list: Statement[]): boolean => {
      const last = list.at(-1);
      const isLast = last?.kind === "return" || (last?.kind === "stop" && last.form !== "pause");
      return isLast && !someStatement(list, ({ kind }) => kind === "exit" || kind === "cycle");
    };
    return body.reduceRight((rest: Guard, s): Guard => {
      const inner = bodiesOf(s).map((list) => this.list(list, array, procedure));
      const conditions = s.kind === "if" || s.kind === "select" ? conditionsOf(s) : [];
      if (conditions.length === 0 || this.own(s, array, procedure) !== false)
        return this.limited([this.own(s, array, procedure), ...inner, rest].reduce(either));
      const chosen = (arms: Guard[]): Guard =>
        conditions.reduceRight(
          (otherwise, test, k) =>
            this.isSettled(test, procedure) ? choice(test, arms[k], otherwise) : either(arms[k], otherwise),
          arms.at(-1)!,
        );
      const goesOn = chosen(bodiesOf(s).map((list) => !ends(list)));
      return this.limited(either(chosen(inner), both(goesOn, rest)));
    }, false);
  }

  private limited(guard: Guard): Guard {
    return isLong(guard) || guard;
  }

  /** Of the statement itself, and what it calls. */
  private own(s: Statement, array: Variable, procedure: Procedure): Guard {
    const alone = mapAllExprs([mapBodies(s, () => [])], withoutBounds);
    if (!this.effects.of(alone)[this.touch].has(array)) return false;
    return s.kind === "call" ? this.passedOn(s, array, procedure) : true;
  }

  private passedOn(call: CallStatement, array: Variable, procedure: Procedure): Guard {
    const callee = definitionOf(call.callee);
    const position = call.args.findIndex((arg) => arg?.kind === "variable" && arg.variable === array);
    const names = (expr: Expr): boolean => someExpr(withoutBounds(expr), (part) => rootOf(part) === array);
    const dummy = callee?.dummies[position];
    if (!dummy?.dimensions.length || callee!.host?.kind === "subroutine" || callee!.host?.kind === "function")
      return true;
    if (exprsOf(call).filter(names).length > 1) return true;
    const guard = withActuals(this.of(dummy, callee!), callee!, call.args);
    return typeof guard === "boolean" || this.isSettled(guard, procedure) ? guard : true;
  }

  /** Whether it has the same value on entry as where it stands. */
  private isSettled(test: Expr, procedure: Procedure): boolean {
    const { defines } = this.effects.summary({ procedure })!;
    const isGiven = (variable: Variable): boolean =>
      procedure.dummies.includes(variable) &&
      !(variable.optional || variable.pointer || variable.target || defines.overlaps(variable));
    return !someExpr(test, (part) => {
      if (part.rank > 0 || !isNumeric(part.type)) return true;
      if (part.kind === "variable") return !isGiven(part.variable);
      if (part.kind === "intrinsic") return !TESTED_WITH.includes(part.name);
      if (part.kind === "binary") return part.operator === "**";
      return !["literal", "unary", "convert"].includes(part.kind);
    });
  }
}
