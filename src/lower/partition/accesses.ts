// What a loop nest reads and writes.
import { isMappedArray, rootOf } from "../../ir/build";
import type { Expr, Index, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement, Target } from "../../ir/statements";
import { bodiesOf, exprsOf, operands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../aliasing";
import { callsOf, type Effects, type Summary } from "../effects";

/** One reference to an array variable. */
export interface Access {
  expr: Index | VariableRef;
  array: Variable;
  writes: boolean;
  /** The DO loops of the nest around it, outermost first. */
  loops: Do[];
}

/** Whether `expr` asks only for a bound of a whole array. */
export function isShapeInquiry(expr: Expr): boolean {
  if (expr.kind !== "intrinsic" || expr.category !== "inquiry" || expr.rank > 0) return false;
  return expr.args[0]?.kind === "variable" && expr.args.slice(1).every((arg) => !arg || arg.kind === "literal");
}

export class NestFacts {
  readonly accesses: Access[] = [];
  readonly summary: Summary;
  /** What the called procedures read and define, apart from their arguments. */
  readonly calleeUses = new Set<Variable>();
  readonly calleeDefines = new Set<Variable>();
  /** Variables that exist only inside the nest. */
  readonly inner = new Set<Variable>();
  /** Variables listed as NEW. */
  readonly fresh = new Set<Variable>();
  readonly loops: { loop: Do; around: Do[] }[] = [];
  /** Loops of the nest that an EXIT or CYCLE cuts short. */
  readonly interrupted = new Set<Do>();
  makesCalls = false;
  /** Control may leave the nest other than at its end. */
  escapes = false;
  /** It reaches mapped data in a way that a local array cannot stand in for. */
  opaque = false;
  /** It allocates or points, which every processor must do alike. */
  changesStructure = false;
  private readonly varying: Variable[];

  constructor(
    readonly nest: Do,
    private readonly effects: Effects,
  ) {
    this.summary = effects.of([nest]);
    this.varying = [...this.summary.defines];
    this.visit(nest, [], []);
  }

  get mapped(): Access[] {
    return this.accesses.filter(({ array }) => isMappedArray(array));
  }

  isInvariant = (expr: Expr): boolean => {
    if (isShapeInquiry(expr)) return !this.inner.has(rootOf(operands(expr)[0])!);
    if (expr.kind === "variable")
      return !isMappedArray(expr.variable) && !this.varying.some((v) => mayOverlap(v, expr.variable));
    if (expr.kind === "call" || (expr.kind === "intrinsic" && expr.category === "impure")) return false;
    return operands(expr).every(this.isInvariant);
  };

  private visit(statement: Statement, loops: Do[], open: { target: Target; loop?: Do }[]): void {
    const defined = this.effects.definedBy(statement);
    for (const expr of exprsOf(statement)) this.record(expr, defined, false, loops);
    for (const { callee } of callsOf(statement)) {
      this.makesCalls = true;
      const summary = this.effects.summary(callee);
      const foreign = (variable: Variable): boolean =>
        variable.storage.class !== "dummy" || variable.owner !== callee.procedure;
      for (const variable of summary?.uses ?? []) if (foreign(variable)) this.calleeUses.add(variable);
      for (const variable of summary?.defines ?? []) if (foreign(variable)) this.calleeDefines.add(variable);
      const { extrinsic, pure, variables = [] } = callee.view ?? callee.procedure ?? {};
      this.opaque ||= variables.some(isMappedArray) || [...(summary?.uses ?? [])].some(isMappedArray);
      this.opaque ||= !summary || (extrinsic!.model !== "global" && !pure);
    }
    switch (statement.kind) {
      case "let":
        this.inner.add(statement.variable);
        this.opaque ||= isMappedArray(statement.variable);
        break;
      case "do":
        if (statement.variable.storage.class === "temporary") this.inner.add(statement.variable);
        for (const variable of statement.independent?.fresh ?? []) this.fresh.add(variable);
        this.loops.push({ loop: statement, around: loops });
        loops = [...loops, statement];
        break;
      case "region":
        for (const variable of statement.fresh) this.fresh.add(variable);
        break;
      case "exit":
      case "cycle": {
        const at = open.findIndex(({ target }) => target === statement.target);
        this.escapes ||= at < 0;
        const left = open.slice(Math.max(0, statement.kind === "exit" ? at : at + 1));
        for (const { loop } of left) if (loop) this.interrupted.add(loop);
        break;
      }
      case "return":
        this.escapes = true;
        break;
      case "remap":
        this.opaque = true;
        break;
      case "allocate":
      case "deallocate":
      case "pointerAssign":
        this.changesStructure = true;
        this.opaque ||= exprsOf(statement).some((expr) =>
          someExpr(expr, (e) => e.kind === "variable" && isMappedArray(e.variable)),
        );
    }
    if (statement.kind === "do") open = [...open, { target: statement.target, loop: statement }];
    if (statement.kind === "while" || statement.kind === "block") open = [...open, { target: statement.target }];
    for (const inner of bodiesOf(statement).flat()) this.visit(inner, loops, open);
  }

  private record(expr: Expr, defined: Expr[], inherited: boolean, loops: Do[]): void {
    if (isShapeInquiry(expr)) return;
    const writes = inherited || defined.includes(expr);
    if (expr.kind === "component" && isMappedArray(expr.component)) this.opaque = true;
    if (expr.kind === "call" && expr.callee.procedure?.result?.mapping) this.opaque = true;
    const whole = expr.kind === "variable" && expr.rank > 0;
    const parts = operands(expr);
    if (whole || (expr.kind === "index" && expr.base.kind === "variable")) {
      this.accesses.push({ expr: expr as Access["expr"], array: rootOf(expr)!, writes, loops });
      parts.shift();
    }
    for (const part of parts) this.record(part, defined, writes && "base" in expr && part === expr.base, loops);
  }
}
