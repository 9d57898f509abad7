// What can be told of an array from the expression that made it.
import { goesByPosition } from "../../ir/nests";
import type { Bounds, Expr, Statement, Variable } from "../ir";
import { allocationOf, boundsOfCall, contiguousLayout, rootOf, withoutOptional } from "../paths";
import {
  assignedIn,
  isExpr,
  isNumeric,
  memberPropertiesOf,
  type Node,
  nodesIn,
  runtimePropertiesOf,
  type StatementOf,
  statementsIn,
  wholeOf,
} from "../walk";
import { groupOfLasting, UNKNOWN_ALIASES } from "../aliasing";

function boundsOf(value: Expr): Bounds[] | undefined {
  return value.kind === "shaped" || value.kind === "newArray" ? value.bounds : boundsOfCall(value);
}

function holdsArray(node: Node): node is Expr {
  if (!isExpr(node) || !rootOf(node)) return false;
  const type = withoutOptional(node.type);
  return type.base === "array" || type.base === "sequence" || (type.base === "opaque" && type.name === "AnyArray");
}

export class Origins {
  private readonly definitions = new Map<Variable, Expr>();

  /** Gives a layout to each array variable of the program that has a fixed one. */
  constructor(
    program: Statement[],
    private readonly globals: Set<Variable>,
  ) {
    const assigned = assignedIn(program);
    const statements = statementsIn(wholeOf(program));
    for (const statement of statements) {
      if (statement.kind !== "let" || !statement.value || assigned.has(statement.variable)) continue;
      const { variable, value } = statement;
      this.definitions.set(variable, value);
      const bounds = variable.type.base === "array" && !variable.type.distributed && boundsOf(value);
      if (bounds) variable.layout ??= contiguousLayout(bounds);
    }
    for (const nest of statements.filter((statement) => statement.kind === "nest"))
      for (const operand of nest.operands) {
        const { variable, value } = operand;
        this.definitions.set(variable, value);
        if (variable.type.base !== "array" || !this.startsAsStored(operand, nest)) continue;
        const unknown = Array.from({ length: variable.type.rank }, () => undefined);
        variable.layout ??= { lower: unknown, strides: [1, ...unknown.slice(1)] };
      }
  }

  /** Whether it is this processor's part of a mapped array, and not of a section or a dummy, with the first axis as stored. */
  private startsAsStored(operand: StatementOf<"nest">["operands"][number], nest: StatementOf<"nest">): boolean {
    const { value } = operand;
    const isWhole = (array: Expr): boolean =>
      array.kind === "variable" && !!runtimePropertiesOf(this.definitions.get(array.variable)).wholeMapped;
    if (value.kind === "member") return !!memberPropertiesOf(value).isLocalPart && isWhole(value.receiver);
    // Only a reach by position can make the runtime step over elements.
    return (
      (operand.use === "read" || operand.use === "update") && isWhole(value) && !goesByPosition(nest, operand.reach, 0)
    );
  }

  /** Whether two paths through records could lead to one record, pointers aside. */
  mayShareRecord(a: Expr, b: Expr): boolean {
    const [first, second] = [rootOf(a)!, rootOf(b)!];
    const isSecondName = (root: Variable): boolean => {
      const definition = this.definitions.get(root);
      return definition !== undefined && ["variable", "member", "element", "unwrap", "deref"].includes(definition.kind);
    };
    return first === second || [first, second].some((root) => root.type.base === "record" && isSecondName(root));
  }

  /** As `groupOfLasting`, for any path. A view is in the group of the array that it was made from. */
  groupOf(path: Expr): object {
    const [root, group] = [rootOf(path)!, groupOfLasting(path)];
    if (this.globals.has(root)) return group;
    if (group !== root) return UNKNOWN_ALIASES;
    const definition = this.definitions.get(root);
    if (!definition || allocationOf(definition) || ["call", "box"].includes(definition.kind) || isNumeric(root.type))
      return root;
    const source = runtimePropertiesOf(definition).fresh ? undefined : nodesIn([definition]).find(holdsArray);
    return source ? this.groupOf(source) : root;
  }
}
