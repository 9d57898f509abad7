// Recognises the statements that accumulate into a scalar.
import type { Expr, Statement, Variable } from "../../spmd/ir";
import { exprsIn, keyOf, statementsIn } from "../tree";

export interface Reduction {
  variable: Variable;
  /** "pmax" and "pmin" take the operand only if it compares greater or less, and so pass over a NaN. */
  operator: "add" | "sub" | "max" | "min" | "pmax" | "pmin";
  operand: Expr;
}

function isVariable(expr: Expr | undefined, variable: Variable): boolean {
  return expr?.kind === "variable" && expr.variable === variable;
}

/** `s = s + x`, `s = s - x`, `s = MAX(s, x)` or `s = MIN(s, x)`. */
function update(statement: Statement): Reduction | undefined {
  if (statement.kind !== "assign" || statement.target.kind !== "variable") return undefined;
  const { variable } = statement.target;
  const { value } = statement;
  if (value.kind === "binary" && value.operator === "-" && isVariable(value.left, variable)) {
    return { variable, operator: "sub", operand: value.right };
  }
  const isSum = value.kind === "binary" && value.operator === "+";
  const operator = isSum ? "add" : value.kind === "intrinsic" && value.name;
  if (operator !== "add" && operator !== "max" && operator !== "min") return undefined;
  const operands = value.kind === "binary" ? [value.left, value.right] : value.kind === "intrinsic" ? value.args : [];
  const others = operands.filter((operand) => operand && !isVariable(operand, variable));
  return operands.length === 2 && others.length === 1 ? { variable, operator, operand: others[0]! } : undefined;
}

/** `IF (x > s) s = x`, and its like. */
function search(statement: Statement): Reduction | undefined {
  if (statement.kind !== "if" || statement.otherwise.length > 0 || statement.then.length !== 1) return undefined;
  const [assignment] = statement.then;
  const { condition } = statement;
  if (assignment.kind !== "assign" || assignment.target.kind !== "variable") return undefined;
  if (condition.kind !== "binary" || (condition.operator !== ">" && condition.operator !== "<")) return undefined;
  const { variable } = assignment.target;
  const [greater, less] =
    condition.operator === ">" ? [condition.left, condition.right] : [condition.right, condition.left];
  const operand = isVariable(less, variable) ? greater : isVariable(greater, variable) ? less : undefined;
  if (!operand || keyOf(operand) !== keyOf(assignment.value)) return undefined;
  const name = operand === greater ? "max" : "min";
  return { variable, operator: variable.type.base === "real" ? `p${name}` : name, operand };
}

/** Those whose variable the body uses for nothing else. */
export function reductionsIn(body: Statement[], reorderable: boolean): Map<Statement, Reduction> {
  const found = new Map<Statement, Reduction>();
  const statements = statementsIn(body);
  for (const statement of statements) {
    const reduction = update(statement) ?? search(statement);
    if (!reduction) continue;
    const { variable, operator } = reduction;
    const rounds = variable.type.base === "real" && (operator === "add" || operator === "sub");
    const uses = exprsIn(body).filter((expr) => isVariable(expr, variable)).length;
    const isLocal = statements.some((inner) => inner.kind === "let" && inner.variable === variable);
    if (uses === 2 && !isLocal && (reorderable || !rounds)) found.set(statement, reduction);
  }
  return found;
}
