// Traversal of the part of the SPMD IR that kernels are made of.
import type { NumericType } from "../ir/types";
import type { Expr, Statement, Type, Variable } from "../spmd/ir";

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;
export type For = Extract<Statement, { kind: "for" }>;

export function isNumeric(type: Type): type is NumericType {
  return "kind" in type;
}

export function refer(variable: Variable): Expr {
  return { kind: "variable", variable, type: variable.type };
}

export function mapOperands(expr: Expr, map: (operand: Expr) => Expr): Expr {
  switch (expr.kind) {
    case "unary":
    case "convert":
      return { ...expr, operand: map(expr.operand) };
    case "binary":
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case "intrinsic":
      return { ...expr, args: expr.args.map((arg) => arg && map(arg)) };
    case "call":
      return { ...expr, args: expr.args.map(map) };
    case "conditional":
      return { ...expr, condition: map(expr.condition), whenTrue: map(expr.whenTrue), whenFalse: map(expr.whenFalse) };
    case "element":
      return { ...expr, array: map(expr.array), subscripts: expr.subscripts.map(map) };
    default:
      return expr;
  }
}

export function mapExprs(statement: Statement, map: (expr: Expr) => Expr): Statement {
  switch (statement.kind) {
    case "let":
    case "return":
      return { ...statement, value: statement.value && map(statement.value) };
    case "assign":
      return { ...statement, target: map(statement.target), value: map(statement.value) };
    case "evaluate":
      return { ...statement, value: map(statement.value) };
    case "if":
      return { ...statement, condition: map(statement.condition) };
    case "while":
      return { ...statement, condition: statement.condition && map(statement.condition) };
    case "switch":
      return { ...statement, selector: map(statement.selector) };
    case "for": {
      const { first, last, step } = statement;
      return { ...statement, first: map(first), last: map(last), step: step && map(step) };
    }
    default:
      return statement;
  }
}

export function mapBodies(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  switch (statement.kind) {
    case "if":
      return { ...statement, then: map(statement.then), otherwise: map(statement.otherwise) };
    case "switch": {
      const cases = statement.cases.map((entry) => ({ ...entry, body: map(entry.body) }));
      return { ...statement, cases, otherwise: map(statement.otherwise) };
    }
    case "for":
    case "while":
    case "block":
    case "scope":
      return { ...statement, body: map(statement.body) };
    default:
      return statement;
  }
}

function visited<Node, Part>(mapper: (node: Node, map: (part: Part) => Part) => Node, node: Node): Part[] {
  const parts: Part[] = [];
  mapper(node, (part) => (parts.push(part), part));
  return parts;
}

export function operandsOf(expr: Expr): Expr[] {
  return visited(mapOperands, expr);
}

export function exprsOf(statement: Statement): Expr[] {
  return visited(mapExprs, statement);
}

export function subexpressions(expr: Expr): Expr[] {
  return [expr, ...operandsOf(expr).flatMap(subexpressions)];
}

/** At any depth, in the order of the text. */
export function statementsIn(body: Statement[]): Statement[] {
  return body.flatMap((statement) => [statement, ...visited(mapBodies, statement).flatMap(statementsIn)]);
}

export function exprsIn(body: Statement[]): Expr[] {
  return statementsIn(body).flatMap(exprsOf).flatMap(subexpressions);
}

export function isLoop({ kind }: Statement): boolean {
  return kind === "for" || kind === "while";
}

export function declaredIn(body: Statement[]): Set<Variable> {
  return new Set(
    statementsIn(body).flatMap((statement) =>
      statement.kind === "let" || (statement.kind === "for" && statement.declares) ? [statement.variable] : [],
    ),
  );
}

export function definedIn(body: Statement[]): Set<Variable> {
  return new Set(
    statementsIn(body).flatMap((statement) => {
      if (statement.kind === "let" || statement.kind === "for") return [statement.variable];
      return statement.kind === "assign" && statement.target.kind === "variable" ? [statement.target.variable] : [];
    }),
  );
}

/** The value of a literal or named constant of a real or a default integer type. */
export function constantOf(expr: Expr): number | undefined {
  if (expr.kind === "unary" && expr.operator === "negate") {
    const operand = constantOf(expr.operand);
    return operand === undefined ? undefined : -operand;
  }
  const value = expr.kind === "literal" ? expr.value : expr.kind === "variable" ? expr.variable.constant : undefined;
  return typeof value === "number" ? value : undefined;
}

const identities = new WeakMap<Variable, number>();
let identityCount = 0;

/** Equal for expressions that are written alike. */
export function keyOf(expr: Expr): string {
  return JSON.stringify(expr, (name, value: unknown) => {
    if (name === "type")
      return isNumeric(value as Type)
        ? Object.values(value as Type)
            .sort()
            .join("")
        : undefined;
    if (name === "variable" || name === "callee") {
      const variable = value as Variable;
      if (!identities.has(variable)) identities.set(variable, identityCount++);
      return identities.get(variable);
    }
    if (Object.is(value, -0)) return "-0";
    return typeof value === "bigint" || typeof value === "number" ? String(value) : value;
  });
}
