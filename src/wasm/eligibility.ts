// Decides what may stand in a kernel: arithmetic, control flow and calls of procedures that hold nothing else.
import type { Expr, Procedure, Statement, Variable } from "../spmd/ir";
import { declaredIn, exprsIn, exprsOf, isNumeric, operandsOf, statementsIn } from "./tree";

/** The expression that a step of a path such as `u.local` or `n.value` starts from. */
export function baseOf(expr: Expr): Expr | undefined {
  if (expr.kind === "deref") return expr.ref;
  if (expr.kind === "unwrap" || expr.kind === "present") return expr.value;
  if (expr.kind === "bound") return expr.array;
  return expr.kind === "member" && !expr.args ? expr.receiver : undefined;
}

/** The variable that a path starts from. Other expressions have none. */
export function rootOf(expr: Expr): Variable | undefined {
  if (expr.kind === "variable") return expr.variable;
  const base = baseOf(expr);
  return base && rootOf(base);
}

export class Eligibility {
  private readonly verdicts = new Map<Procedure, boolean>();

  constructor(
    private readonly topLevel: Set<Procedure>,
    private readonly globalConstants: Set<Variable>,
  ) {}

  isGlobalConstant(expr: Expr): boolean {
    return expr.kind === "variable" && this.globalConstants.has(expr.variable);
  }

  /** Whether the loop only computes, and is left only at its end. */
  isKernel(loop: Statement): boolean {
    const statements = statementsIn([loop]);
    const targets = new Set<unknown>(
      statements.map(
        (inner) => (inner.kind === "for" || inner.kind === "while" || inner.kind === "block") && inner.target,
      ),
    );
    return statements.every((inner) => {
      if (inner.kind === "break" || inner.kind === "continue") return targets.has(inner.target);
      return inner.kind !== "return" && this.computes(inner);
    });
  }

  /** The procedures that `body` calls, directly or not. */
  calleesOf(body: Statement[], found = new Set<Procedure>()): Set<Procedure> {
    for (const expr of exprsIn(body)) {
      if (expr.kind === "call" && !found.has(expr.callee)) this.calleesOf(expr.callee.body, found.add(expr.callee));
    }
    return found;
  }

  private computes(statement: Statement): boolean {
    if (["scope", "procedure", "record", "kernelCall"].includes(statement.kind)) return false;
    if ((statement.kind === "let" || statement.kind === "for") && !isNumeric(statement.variable.type)) return false;
    return exprsOf(statement).every((expr) => this.isArithmetic(expr));
  }

  private isArithmetic(expr: Expr): boolean {
    if (!isNumeric(expr.type)) return false;
    switch (expr.kind) {
      case "element": {
        const { type } = expr.array;
        const isLocal = type.base === "array" && !type.distributed && rootOf(expr.array) !== undefined;
        return isLocal && expr.subscripts.every((subscript) => this.isArithmetic(subscript));
      }
      case "call":
        return expr.args.every((arg) => this.isArithmetic(arg)) && this.isNumericFunction(expr.callee);
      case "literal":
      case "unary":
      case "binary":
      case "convert":
      case "intrinsic":
      case "conditional":
        return operandsOf(expr).every((operand) => this.isArithmetic(operand));
      default:
        return rootOf(expr) !== undefined;
    }
  }

  /** A function of its scalar arguments alone. A recursive one does not count. */
  private isNumericFunction(procedure: Procedure): boolean {
    if (!this.verdicts.has(procedure)) {
      this.verdicts.set(procedure, false);
      const { parameters, body } = procedure;
      const own = new Set([...parameters, ...declaredIn(body)]);
      const isClosed = (expr: Expr): boolean =>
        expr.kind === "variable" ? own.has(expr.variable) || this.isGlobalConstant(expr) : !baseOf(expr);
      this.verdicts.set(
        procedure,
        this.topLevel.has(procedure) &&
          parameters.every(({ type }) => isNumeric(type)) &&
          statementsIn(body).every(
            (inner) => this.computes(inner) && (inner.kind !== "for" || own.has(inner.variable)),
          ) &&
          exprsIn(body).every(isClosed),
      );
    }
    return this.verdicts.get(procedure)!;
  }
}
