// Moves what a twin cannot do out of its branches, into functions that it calls in TypeScript.
import { use } from "../build";
import { isComponentPath } from "../components";
import type { Expr, Procedure, Statement, Variable } from "../ir";
import { keyOf, nameOfPath, rootOf } from "../paths";
import { assignedIn, declaredIn, mapBodies, mapChildren, mentionedIn } from "../walk";
import type { Eligibility } from "./eligibility";

/** The statements with a variable in the place of each component of a record that twins hold, and the path of each. */
function withComponentsApart(statements: Statement[]): { body: Statement[]; paths: Map<Variable, Expr> } {
  const [variables, paths] = [new Map<string, Variable>(), new Map<Variable, Expr>()];
  if (![...mentionedIn(statements)].some(({ components }) => components)) return { body: statements, paths };
  const own = declaredIn(statements);
  const inBody = (body: Statement[]): Statement[] => body.map((statement) => mapChildren(statement, inExpr, inBody));
  const inExpr = (expr: Expr): Expr => {
    if (!isComponentPath(expr) || !rootOf(expr)!.components || own.has(rootOf(expr)!))
      return mapChildren(expr, inExpr, inBody);
    const variable = variables.get(keyOf(expr)) ?? { name: nameOfPath(expr), type: expr.type };
    variables.set(keyOf(expr), variable);
    paths.set(variable, expr);
    return use(variable);
  };
  return { body: inBody(statements), paths };
}

export class Asides {
  /** A branch may be printed twice, in an internal procedure and in a kernel's copy of that. */
  private readonly calls = new Map<Statement, Statement>();

  constructor(
    private readonly eligibility: Eligibility,
    private readonly nameFor: (stem: string) => string,
  ) {}

  /** `body` computes, and is part of `host`. Statements that have a replacement get that. */
  movedOut(body: Statement[], host: Procedure, replacements?: Map<Statement, Statement>): Statement[] {
    const rewritten = (part: Statement[]): Statement[] => {
      const exit = part.findIndex((statement) => this.eligibility.precedesExit(statement)) + 1 || part.length;
      const own = part.slice(0, exit).map((statement) => {
        const branches = statement.kind === "if" || statement.kind === "switch";
        return replacements?.get(statement) ?? mapBodies(statement, branches ? branch : rewritten);
      });
      return exit < part.length ? [...own, ...branch(part.slice(exit))] : own;
    };
    const branch = (statements: Statement[]): Statement[] => {
      const spans = this.eligibility.asidesIn(statements);
      const leading = spans.flatMap(({ from, to }, k) => {
        const first = statements[from];
        if (!this.calls.has(first)) this.calls.set(first, this.call(statements.slice(from, to), host));
        return [...rewritten(statements.slice(spans[k - 1]?.to ?? 0, from)), this.calls.get(first)!];
      });
      return [...leading, ...rewritten(statements.slice(spans.at(-1)?.to ?? 0))];
    };
    return rewritten(body);
  }

  private call(statements: Statement[], host: Procedure): Statement {
    const { body, paths } = withComponentsApart(statements);
    const [own, assigned] = [declaredIn(body), assignedIn(body)];
    const parameters = [...mentionedIn(body)].filter(
      (variable) => !own.has(variable) && !this.eligibility.topLevel.variables.has(variable),
    );
    const results = parameters.filter((variable) => assigned.has(variable));
    for (const result of results) result.mutable = true;
    const actual = (variable: Variable): Expr => paths.get(variable) ?? use(variable);
    const location = body[0].location ?? host.location;
    const kernel: Procedure = {
      name: this.nameFor(`${host.name}Aside`),
      location,
      parameters,
      body,
      kernel: { results },
    };
    return { kind: "kernelCall", location, kernel, args: parameters.map(actual), results: results.map(actual) };
  }
}
