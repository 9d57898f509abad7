// How to work out, before a nest runs, which elements a reference will touch: the loops and conditions round it, and
// its subscripts, in terms of the loop indices and of data that the nest leaves alone.
//     DO i: IF (m(i)) THEN; j = idx(i); y(i) = x(j + 1)   =>   for x(j + 1): DO i: IF (m(i)): idx(i) + 1
// The loops get indices of their own, so that running them changes nothing.
import { isMappedArray, not, refer, rootOf, temporary } from "../ir/build";
import { callsOf } from "../ir/call-graph";
import type { Expr, Subscript } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do, If, Statement, Target } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { bodiesOf, exprsOf, forEachExpr, mapBodies, mapOperands, operands, someStatement } from "../ir/walk";
import type { Access, NestFacts } from "./accesses";
import type { Effects } from "./effects";
import { keyOf } from "./linear";

/** A formula of more nodes than this is not worth working out twice. */
const LARGEST_FORMULA = 80;

export type Step =
  /** `loop` has no body. */
  | { loop: Do; original: Do }
  | { condition: Expr }
  /** What follows may be skipped, for a reason that is not replayed. */
  | "unknown";

export interface Replay {
  steps: Step[];
  subscripts: Subscript[];
}

/** By the key of a scalar or element that the nest has defined: its value. */
type Values = Map<string, { variable: Variable; value: Expr }>;

/** Whether some of its operands may go unevaluated. Programs rely on .AND., .OR. and MERGE for that. */
export const isLazy = (expr: Expr): boolean =>
  expr.kind === "conditional" ||
  (expr.kind === "binary" && (expr.operator === "and" || expr.operator === "or")) ||
  (expr.kind === "intrinsic" && expr.name === "merge");

/** Of a statement such as `IF (c) CYCLE`. */
function conditionOfJump(s: Statement): Expr | undefined {
  if (s.kind !== "if" || s.branches.length > 1 || s.otherwise.length > 0) return undefined;
  const [{ condition, body }] = s.branches;
  return body.some(({ kind }) => kind === "exit" || kind === "cycle") ? condition : undefined;
}

function jumpsOutOf(statement: Statement): boolean {
  const own = new Set<Target>();
  return someStatement([statement], (s) => {
    if (s.kind === "do" || s.kind === "while" || s.kind === "block") own.add(s.target);
    return (s.kind === "exit" || s.kind === "cycle") && !own.has(s.target);
  });
}

function sizeOf(expr: Expr): number {
  return operands(expr).reduce((size, operand) => size + sizeOf(operand), 1);
}

export class Replays {
  private readonly replays = new Map<Expr, Replay>();
  /** By element in a formula: the reference of the nest that it repeats. */
  private readonly origins = new Map<Expr, Access>();
  /** Undefined for a node that stands in two places. */
  private readonly accesses = new Map<Expr, Access | undefined>();

  /** `isCostly`: a condition that reads this is left out where it can be, which makes the replay touch more. */
  constructor(
    private readonly facts: NestFacts,
    private readonly effects: Effects,
    private readonly isCostly: (read: Access) => boolean,
  ) {
    const { accesses } = this;
    for (const access of facts.accesses) accesses.set(access.expr, accesses.has(access.expr) ? undefined : access);
    this.visit(facts.nest, [], new Map());
  }

  /** Undefined if a subscript or a loop depends on what the nest computes. */
  of({ expr }: Access): Replay | undefined {
    return this.replays.get(expr);
  }

  originOf(element: Expr): Access | undefined {
    return this.origins.get(element);
  }

  /** The references of the nest that the formulas repeat. */
  readsOf(formulas: Expr[]): Access[] {
    const reads: Access[] = [];
    for (const formula of formulas)
      forEachExpr(formula, (part) => void (this.origins.has(part) && reads.push(this.origins.get(part)!)));
    return reads;
  }

  private formula(expr: Expr, values: Values): Expr | undefined {
    const { facts } = this;
    if (expr.kind === "variable" && values.has(keyOf(expr))) return values.get(keyOf(expr))!.value;
    if (facts.isInvariant(expr)) return expr;
    const isOperation =
      ["unary", "binary", "convert", "conditional"].includes(expr.kind) ||
      (expr.kind === "intrinsic" && expr.category === "elemental") ||
      (expr.kind === "component" && !expr.component.pointer) ||
      expr.kind === "index";
    const formula = isOperation && expr.rank === 0 ? this.withFormulas(expr, values) : undefined;
    if (formula?.kind !== "index" || formula.base.kind !== "variable") return formula;
    if (facts.summary.defines.overlaps(formula.base.variable)) return values.get(keyOf(formula))?.value;
    const origin = this.accesses.get(expr);
    if (origin) this.origins.set(formula, origin);
    return formula;
  }

  /** With a formula for each operand, but for the name of an array. */
  private withFormulas<E extends Expr>(expr: E, values: Values): E | undefined {
    let isKnown = true;
    const result = mapOperands(expr, (operand) => {
      if (expr.kind === "index" && operand === expr.base && operand.kind === "variable") return operand;
      const formula = this.formula(operand, values);
      isKnown &&= formula !== undefined && sizeOf(formula) <= LARGEST_FORMULA;
      return formula ?? operand;
    });
    return isKnown ? (result as E) : undefined;
  }

  private forget(values: Values, statement: Statement): void {
    const { defines } = this.effects.of([statement]);
    for (const [key, { variable }] of values) if (defines.overlaps(variable)) values.delete(key);
  }

  private record(expr: Expr, steps: Step[], values: Values): void {
    if (expr.kind === "index" && this.accesses.get(expr) && isMappedArray(rootOf(expr)!)) {
      const subscripts = this.withFormulas(expr, values)?.subscripts;
      if (subscripts) this.replays.set(expr, { steps, subscripts });
    }
    for (const operand of operands(expr)) this.record(operand, isLazy(expr) ? [...steps, "unknown"] : steps, values);
  }

  private visitAll(body: Statement[], outer: Step[], values: Values): void {
    let steps = outer;
    for (const [k, statement] of body.entries()) {
      const condition = conditionOfJump(statement);
      const skip = condition ? this.test(not(condition), body.slice(k + 1), values) : "unknown";
      this.visit(statement, steps, values);
      if (jumpsOutOf(statement)) steps = [...steps, skip];
    }
  }

  /** A condition is kept at any cost if it may protect the bounds of a loop. */
  private test(condition: Expr, protects: Statement[], values: Values): Step {
    const formula = this.formula(condition, values);
    const isNeeded = someStatement(protects, (s) => s.kind === "do" && !exprsOf(s).every(this.facts.isInvariant));
    return formula && (isNeeded || !this.readsOf([formula]).some(this.isCostly)) ? { condition: formula } : "unknown";
  }

  private visit(statement: Statement, steps: Step[], values: Values): void {
    const head = mapBodies(statement, () => []);
    // A function may define a scalar before a subscript that names it is evaluated.
    if (callsOf(statement).length > 0) this.forget(values, head);
    if (statement.kind === "if") return this.visitIf(statement, steps, values);
    if (statement.kind === "while") return this.forget(values, statement);
    for (const expr of exprsOf(statement)) this.record(expr, steps, values);
    if (statement.kind === "do") return this.visitDo(statement, steps, values);
    const defined = this.definedBy(statement, values);
    for (const body of bodiesOf(statement))
      this.visitAll(body, statement.kind === "select" ? [...steps, "unknown"] : steps, new Map(values));
    this.forget(values, statement);
    if (defined) values.set(keyOf(defined.target), { variable: rootOf(defined.target)!, value: defined.value });
  }

  private definedBy(s: Statement, values: Values): { target: Expr; value: Expr } | undefined {
    if ((s.kind !== "assign" && s.kind !== "let") || !s.value || s.value.rank > 0) return undefined;
    const place = s.kind === "let" ? refer(s.variable) : s.target;
    const target = place.kind === "index" && place.base.kind === "variable" ? this.withFormulas(place, values) : place;
    const isPlain =
      (place.kind === "variable" || target !== place) && ["integer", "real", "logical"].includes(place.type.base);
    const value = isPlain && sameType(place.type, s.value.type) ? this.formula(s.value, values) : undefined;
    return value && target?.rank === 0 ? { target, value } : undefined;
  }

  private visitDo(original: Do, steps: Step[], values: Values): void {
    const { variable, location } = original;
    const [first, last, step] = [original.first, original.last, original.step].map((e) => e && this.formula(e, values));
    this.forget(values, original);
    // A loop that may be left early can have far more iterations on paper than in fact.
    if (!first || !last || (original.step && !step) || this.facts.interrupted.has(original)) return;
    if (!sameType(variable.type, INTEGER)) return;
    const index = { ...temporary(variable.name, INTEGER, location), spelling: variable.spelling };
    const loop: Do = { kind: "do", location, target: {}, variable: index, first, last, step, body: [] };
    const inner = new Map(values).set(keyOf(refer(variable)), { variable, value: refer(index) });
    this.visitAll(original.body, [...steps, { loop, original }], inner);
  }

  private visitIf(statement: If, outer: Step[], values: Values): void {
    let steps = outer;
    const outcomes = statement.branches.map(({ condition, body }) => {
      this.record(condition, steps, values);
      const [test, own] = [this.test(condition, [statement], values), new Map(values)];
      this.visitAll(body, [...steps, test], own);
      steps = [...steps, test !== "unknown" && "condition" in test ? { condition: not(test.condition) } : test];
      return { condition: this.formula(condition, values), own };
    });
    this.visitAll(statement.otherwise, steps, values);
    for (const { condition, own } of outcomes.toReversed()) {
      for (const [key, { variable, value: whenFalse }] of values) {
        const whenTrue = own.get(key)?.value;
        if (whenTrue === whenFalse) continue;
        const { type } = whenFalse;
        if (!condition || !whenTrue) values.delete(key);
        else
          values.set(key, { variable, value: { kind: "conditional", type, rank: 0, condition, whenTrue, whenFalse } });
      }
    }
  }
}
