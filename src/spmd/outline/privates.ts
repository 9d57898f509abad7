// Finds the scalars that carry no value into or out of the loop nests that assign them.
import type { Statement, Variable } from "../ir";
import {
  assignedIn,
  bodiesOf,
  childrenOf,
  isExpr,
  mentionedIn,
  type Node,
  proceduresIn,
  statementsIn,
  wholeOf,
} from "../walk";

/** Follows which variables certainly have a value, supposing that every nest kept its assignments to itself. */
class Definitions {
  /** Those that would then be read without a value. */
  readonly carried = new Set<Variable>();

  constructor(private readonly nests: Map<Node, Set<Variable>>) {}

  follow(nodes: Node[], defined: Set<Variable>): void {
    for (const node of nodes) {
      this.forget([node], defined);
      this.node(node, defined);
      this.forget([node], defined);
    }
  }

  private forget(nodes: Node[], defined: Set<Variable>): void {
    for (const node of nodes) for (const variable of this.nests.get(node) ?? []) defined.delete(variable);
  }

  private node(node: Node, defined: Set<Variable>): void {
    const target =
      node.kind === "let" ? node : node.kind === "assign" && node.target.kind === "variable" && node.target;
    if (node.kind === "variable") {
      if (!defined.has(node.variable)) this.carried.add(node.variable);
    } else if (target) {
      this.follow(
        childrenOf(node).filter((child) => child !== target),
        defined,
      );
      defined.add(target.variable);
    } else if (node.kind === "if") {
      this.follow([node.condition], defined);
      const other = new Set(defined);
      this.follow(node.then, defined);
      this.follow(node.otherwise, other);
      for (const variable of defined) if (!other.has(variable)) defined.delete(variable);
    } else if (node.kind === "lambda") this.follow(childrenOf(node), new Set(defined));
    else if (isExpr(node) || node.kind === "scope" || bodiesOf(node).length === 0)
      this.follow(childrenOf(node), defined);
    else this.repeatedOrLeft(node, defined);
  }

  /** A body that may run again, or be left half way. */
  private repeatedOrLeft(statement: Statement, defined: Set<Variable>): void {
    const inner = statementsIn(bodiesOf(statement).flat());
    if (statement.kind === "while") this.forget(inner, defined);
    this.follow(childrenOf(statement).filter(isExpr), defined);
    if (statement.kind === "for") defined.add(statement.variable);
    this.forget(inner, defined);
    for (const body of bodiesOf(statement)) this.follow(body, new Set(defined));
  }
}

/** Among the variables that `body` declares. */
export function privateToNests(body: Statement[], nests: Statement[]): Set<Variable> {
  const definitions = new Definitions(new Map(nests.map((nest) => [nest, assignedIn([nest])])));
  definitions.follow(body, new Set());
  const shared = mentionedIn(proceduresIn(body).flatMap((inner) => wholeOf(inner.body)));
  const declared = statementsIn(body).flatMap((statement) => (statement.kind === "let" ? [statement.variable] : []));
  return new Set(declared.filter((variable) => !definitions.carried.has(variable) && !shared.has(variable)));
}
