// Traversal of the SPMD IR. Nothing here goes into a nested procedure.
import { parametersOf } from "../ir/nests";
import type { Value } from "../ir/expressions";
import type { NumericType } from "../ir/types";
import type { Expr, Procedure, Statement, Type, Variable } from "./ir";
import { propertiesOf } from "../ir/runtime";
import { type MemberProperties, propertiesOfMember } from "../ir/runtime/members";

export type ExprOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
export type Node = Expr | Statement;

export const isNumeric = (type: Type): type is NumericType => "kind" in type;
export const isExpr = (node: Node): node is Expr => "type" in node;
export const isLoop = ({ kind }: Node): boolean => kind === "for" || kind === "while";

/** The properties that hold symbols, types or positions, and not parts of the tree. */
const LEAVES = new Set(
  "kind type folded variable callee procedure record location comments parameters proved kernel name operator".split(
    " ",
  ),
);
const BODIES = new Set(["body", "then", "otherwise"]);

function isPart(owner: object, key: string): boolean {
  const { kind } = owner as Node;
  if (key === "target") return kind === "assign";
  return kind !== "literal" && !LEAVES.has(key);
}

const isNode = (part: object): part is Node => "kind" in part && part.kind !== "triplet";

/** The expressions and statements directly inside `node`, in the order of their properties. */
export function childrenOf(node: Node): Node[] {
  // The commonest kinds are spared the search of their properties.
  if (node.kind === "variable" || node.kind === "literal") return [];
  if (node.kind === "binary") return [node.left, node.right];
  if (node.kind === "element") return [node.array, ...node.subscripts];
  if (node.kind === "unary" || node.kind === "convert") return [node.operand];
  if (node.kind === "deref") return [node.ref];
  if (node.kind === "let") return node.value ? [node.value] : [];
  if (node.kind === "intrinsic" || node.kind === "call" || node.kind === "runtime")
    return (node.args as (Expr | undefined)[] | undefined)?.filter((arg) => arg !== undefined) ?? [];
  return partsOf(node, []);
}

function partsOf(node: object, found: Node[]): Node[] {
  for (const key in node) {
    const part = node[key as never] as unknown;
    if (typeof part !== "object" || part === null || !isPart(node, key)) continue;
    if (isNode(part)) found.push(part);
    else partsOf(part, found);
  }
  return found;
}

export function mapChildren<Parent extends object>(
  node: Parent,
  mapExpr: (expr: Expr) => Expr,
  mapBody: (body: Statement[]) => Statement[],
): Parent {
  const copy = (Array.isArray(node) ? [...node] : { ...node }) as Record<string, unknown>;
  for (const [key, part] of Object.entries(node)) {
    if (typeof part !== "object" || part === null || !isPart(node, key)) continue;
    if (Array.isArray(part) && BODIES.has(key)) copy[key] = mapBody(part);
    else copy[key] = isNode(part) ? mapExpr(part as Expr) : mapChildren(part, mapExpr, mapBody);
  }
  return copy as Parent;
}

export function bodiesOf(statement: Statement): Statement[][] {
  if (statement.kind === "if") return [statement.then, statement.otherwise];
  if (statement.kind === "switch") return [...statement.cases.map(({ body }) => body), statement.otherwise];
  return "body" in statement ? [statement.body] : [];
}

export function mapBodies(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  if (statement.kind === "for" || statement.kind === "scope") return { ...statement, body: map(statement.body) };
  return bodiesOf(statement).length > 0 ? mapChildren(statement, (expr) => expr, map) : statement;
}

/** Visits each node before those inside it, which are skipped if `visit` returns false. */
export function walk(nodes: Node[], visit: (node: Node) => unknown): void {
  for (let k = 0; k < nodes.length; k++) {
    const node = nodes[k];
    if (visit(node) !== false && node.kind !== "variable" && node.kind !== "literal") walk(childrenOf(node), visit);
  }
}

export function nodesIn(nodes: Node[]): Node[] {
  const found: Node[] = [];
  walk(nodes, (node) => found.push(node));
  return found;
}

/** At any depth, but not inside expressions. */
export function statementsIn(body: Statement[], found: Statement[] = []): Statement[] {
  for (let k = 0; k < body.length; k++) {
    const statement = body[k];
    found.push(statement);
    if (statement.kind === "assign" || statement.kind === "let") continue;
    for (const inner of bodiesOf(statement)) statementsIn(inner, found);
  }
  return found;
}

export function proceduresIn(body: Statement[]): Procedure[] {
  return statementsIn(body).flatMap((statement) => (statement.kind === "procedure" ? [statement.procedure] : []));
}

/** The kernel that stands in the statement. */
export function kernelOf(node: Node): Procedure | undefined {
  return (node.kind === "nest" || node.kind === "kernelCall") && node.kernel?.twin ? node.kernel : undefined;
}

export const kernelsIn = (body: Statement[]): Procedure[] => statementsIn(body).flatMap((s) => kernelOf(s) ?? []);

/** With the bodies of the procedures and kernels nested in it. */
export function wholeOf(body: Statement[]): Statement[] {
  const nested = statementsIn(body).flatMap((s) => (s.kind === "procedure" ? s.procedure : (kernelOf(s) ?? [])));
  return [...body, ...nested.flatMap((inner) => wholeOf(inner.body))];
}

/** With the parameters and variables of nested procedures and lambdas. */
export function declaredIn(body: Statement[]): Set<Variable> {
  const declared = new Set<Variable>();
  walk(wholeOf(body), (node) => {
    if (node.kind === "let" || (node.kind === "for" && node.declares)) declared.add(node.variable);
    const parameters =
      node.kind === "lambda"
        ? node.parameters
        : !isExpr(node) && node.kind === "procedure"
          ? node.procedure.parameters
          : node.kind === "nest"
            ? parametersOf(node)
            : (kernelOf(node)?.parameters ?? []);
    for (const parameter of parameters) declared.add(parameter);
  });
  return declared;
}

/** What the statement itself assigns to. */
export function targetsOf(node: Node): Expr[] {
  if (node.kind === "for") return [{ kind: "variable", variable: node.variable, type: node.variable.type }];
  if (node.kind === "nest") return node.results.filter((result) => result !== undefined);
  return node.kind === "assign" ? [node.target] : node.kind === "kernelCall" ? node.results : [];
}

export function assignedIn(body: Statement[]): Set<Variable> {
  const targets = nodesIn(wholeOf(body)).flatMap(targetsOf);
  return new Set(targets.flatMap((target) => (target.kind === "variable" ? [target.variable] : [])));
}

export function mentionedIn(nodes: Node[]): Set<Variable> {
  const mentioned = new Set<Variable>();
  walk(nodes, (node) => void ((node.kind === "variable" || node.kind === "for") && mentioned.add(node.variable)));
  return mentioned;
}

/** Whether control can leave the statements other than at their end. */
export function jumpsOut(body: Statement[]): boolean {
  const statements = statementsIn(body);
  const targets = new Set<unknown>(
    statements.map((inner) => (isLoop(inner) || inner.kind === "block") && "target" in inner && inner.target),
  );
  return statements.some(
    (inner) =>
      inner.kind === "return" || ((inner.kind === "break" || inner.kind === "continue") && !targets.has(inner.target)),
  );
}

/** What a twin takes for a named constant, or for a formula in such. */
export function foldedValueOf(expr: Expr): Value | undefined {
  return expr.folded ?? (expr.kind === "variable" ? expr.variable.constant : undefined);
}

function integerOf(expr: Expr | undefined, knowsNames: boolean): number | undefined {
  if (expr?.type.base !== "integer") return undefined;
  const value = expr.kind === "literal" ? expr.value : knowsNames ? foldedValueOf(expr) : undefined;
  if (typeof value === "number") return value;
  if (expr.kind !== "unary" && expr.kind !== "binary") return undefined;
  const [a, b] = (childrenOf(expr) as Expr[]).map((operand) => integerOf(operand, knowsNames));
  const [x, y] = expr.kind === "unary" ? [0, a] : [a, b];
  if (x === undefined || y === undefined) return undefined;
  const result = { negate: x - y, "+": x + y, "-": x - y, "*": x * y }[expr.operator as string];
  return result === undefined ? undefined : result | 0;
}

/** The value of an integer expression that is made of literals. */
export const constantOf = (expr: Expr | undefined): number | undefined => integerOf(expr, false);

/** The same with named constants too. It is for twins: the text must be right however those are edited. */
export const twinConstantOf = (expr: Expr | undefined): number | undefined => integerOf(expr, true);

/** What the runtime's table says of the expression, which is nothing unless it names something in the runtime. */
export function runtimePropertiesOf(expr: Expr | undefined): ReturnType<typeof propertiesOf> {
  return expr?.kind === "runtime" ? propertiesOf(expr.name) : {};
}

/** The same for a method or a property. A record's field has no row, whatever its name. */
export function memberPropertiesOf(expr: Expr): MemberProperties {
  if (expr.kind !== "member") return {};
  const { type } = expr.receiver;
  const owner = type.base === "optional" ? type.of : type;
  return owner.base === "array" || owner.base === "sequence" ? propertiesOfMember(expr.name) : {};
}

/** An allocatable array is assigned one of another shape. A twin has this fault too, without the shapes. */
export const isShapeFault = (expr: Expr): boolean => runtimePropertiesOf(expr).reportsOtherShape === true;
