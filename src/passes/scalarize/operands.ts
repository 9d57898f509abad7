// The expressions of a statement that is not itself an array assignment. What it defines, but the runtime has no view
// for, goes through a copy:
//     CALL S(P%X)   =>   PVALUE = P%X;  CALL S(PVALUE);  P%X = PVALUE
import { isDesignator } from "../../ir/build";
import { subscriptsOf } from "../../ir/designators";
import type { Designator, Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { mapOperands, someExpr } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { hasOpaqueCall } from "../../analysis/evaluation";
import type { Emitter } from "../emitter";
import { AssignmentLowering } from "./assignment";
import { ExpressionLowering, isScattered } from "./expressions";

export class OperandLowering {
  private readonly lowering: ExpressionLowering;
  private readonly defined: Expr[];
  private copies: { target: Designator; value: Expr }[] = [];

  constructor(
    private readonly statement: Statement,
    private readonly effects: Effects,
    private readonly out: Emitter,
    private readonly inIteration: boolean,
  ) {
    this.lowering = new ExpressionLowering(out, inIteration);
    this.defined = effects.definedBy(statement);
  }

  lower(expr: Expr): Expr {
    if (this.isCopied(expr)) return this.copyIn(expr);
    const hasCopies = this.defined.some(isScattered) && someExpr(expr, (part) => this.isCopied(part));
    const own = hasCopies ? this.withCallsMade(expr) : expr;
    return this.lowering.value(this.isNamedTwice(expr) ? this.lowering.settle(own as Designator) : own);
  }

  /** Follows the statement. */
  copyBack(): void {
    const { effects, inIteration, out } = this;
    for (const sides of this.copies.splice(0))
      new AssignmentLowering(effects, inIteration).lower({ kind: "assign", location: out.location, ...sides }, out);
  }

  private isCopied(expr: Expr): expr is Designator {
    return isScattered(expr) && this.defined.includes(expr);
  }

  /** Whether it has a function in a subscript, and its translation both reads and stores it. */
  private isNamedTwice(expr: Expr): boolean {
    if (!isDesignator(expr) || !subscriptsOf(expr).some(hasOpaqueCall)) return false;
    const { kind } = this.statement;
    if (kind === "call") return expr.kind === "component" || expr.kind === "substring";
    return this.defined.includes(expr) && (kind !== "assign" || expr.kind === "substring");
  }

  /** The statement may change the variables in the subscripts, so those are evaluated first. */
  private copyIn(actual: Designator): Expr {
    const { defines } = this.effects.of([this.statement]);
    const lowering = new ExpressionLowering(this.out, this.inIteration, (variable) => defines.overlaps(variable));
    const target = lowering.settle(actual);
    const value = this.lowering.value(target);
    this.copies.push({ target, value });
    return value;
  }

  /** A function's copies go back as it returns, before the statement uses its result. */
  private withCallsMade(expr: Expr): Expr {
    if (expr.kind === "arrayConstructor" && expr.items.some(({ kind }) => kind === "impliedDo")) return expr;
    if (expr.kind !== "call" || !expr.args.some((arg) => arg && this.isCopied(arg)))
      return mapOperands(expr, (operand) => this.withCallsMade(operand));
    if ((expr.callee.view ?? expr.callee.procedure)?.result?.pointer)
      return mapOperands(expr, (arg) => this.lower(arg));
    const outer = this.copies;
    this.copies = [];
    const call = mapOperands(expr, (arg) => this.lower(arg));
    const result = this.out.bind("result", this.lowering.value(call));
    this.copyBack();
    this.copies = outer;
    return result;
  }
}
