// May some processors evaluate this expression without the values of the mapped elements in it?
import { declarationOf, isMapped, isMappedArray, rootOf } from "../ir/build";
import type { Expr, Index } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Assign, IoItem, Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { exprsOf, forEachExpr, forEachStatement, operands, someExpr } from "../ir/walk";
import { isShapeInquiry, withoutBounds } from "./linear";

/** An element of a mapped variable of numbers or logical values. */
export const isMappedElement = (expr: Expr): expr is Index =>
  expr.kind === "index" &&
  expr.rank === 0 &&
  expr.base.kind === "variable" &&
  isMappedArray(expr.base.variable) &&
  isNumeric(expr.type);

export const readsMapped = (expr: Expr): boolean => someExpr(withoutBounds(expr), isMapped);

/** Whether the value of one operand may decide if another is evaluated. */
const chooses = (expr: Expr): boolean =>
  expr.kind === "conditional" ||
  (expr.kind === "binary" && (expr.operator === "and" || expr.operator === "or")) ||
  (expr.kind === "intrinsic" && expr.name === "merge");

/** An elemental reference may hand on an absent array, which scalarization has made an element. */
const mayPassAbsent = (expr: Expr): boolean =>
  (expr.kind === "call" || expr.kind === "intrinsic") &&
  expr.args.some((arg) => arg && isMappedElement(arg) && rootOf(arg)!.optional);

/**
 * The mapped elements that `expr` reads whatever their values are, without those in their subscripts. Undefined if it
 * reaches mapped data in any other way.
 */
export function elementsAlwaysRead(expr: Expr): Index[] | undefined {
  if (isMappedElement(expr)) return [expr];
  if (!readsMapped(expr) || isShapeInquiry(expr)) return [];
  const takesSequence =
    expr.kind === "call" && (expr.callee.procedure?.dummies.some((d) => d.dimensions.length > 0) ?? true);
  if (expr.rank > 0 || chooses(expr) || mayPassAbsent(expr) || takesSequence || expr.kind === "runtime")
    return undefined;
  const parts = operands(expr).map(elementsAlwaysRead);
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

const TOTAL_FUNCTIONS = new Set(
  "abs aimag atan cmplx conjg cos dim exp iand ieor ior log log10 max min not sign sin sqrt tan tanh".split(" "),
);

/** For the operation alone, apart from its operands. */
function cannotFail(expr: Expr): boolean {
  const isInteger = expr.type.base === "integer";
  const isPositive = (operand: Expr): boolean => operand.kind === "literal" && Number(operand.value) > 0;
  switch (expr.kind) {
    case "binary":
      return !isInteger || (expr.operator !== "/" && expr.operator !== "**") || isPositive(expr.right);
    case "convert":
      return !isInteger || expr.operand.type.base === "integer";
    case "intrinsic":
      return expr.name === "mod" || expr.name === "modulo" ? isPositive(expr.args[1]!) : TOTAL_FUNCTIONS.has(expr.name);
    default:
      return expr.kind === "unary";
  }
}

/** Whether it can neither fail nor have an effect for want of the true values of its mapped elements. */
export const takesAnyValues = (expr: Expr): boolean =>
  isMappedElement(expr) || !readsMapped(expr) || (cannotFail(expr) && operands(expr).every(takesAnyValues));

/** The mapped elements whose values go into the output of an external file, perhaps by way of a temporary, and nowhere else. */
export function onlyWritten(body: Statement[]): Set<Expr> {
  const items: Expr[] = [];
  const note = (item: IoItem): unknown => (item.kind === "impliedDo" ? item.items.forEach(note) : items.push(item));
  const stores: Assign[] = [];
  const buffers = new Set<Variable>();
  const uses = new Map<Expr | Variable, number>();
  const count = (key: Expr | Variable, by = 1): unknown => uses.set(key, (uses.get(key) ?? 0) + by);
  forEachStatement(body, (s) => {
    for (const expr of exprsOf(s)) forEachExpr(expr, (part) => count(part.kind === "variable" ? part.variable : part));
    if (s.kind === "let" && s.value?.kind === "newArray") buffers.add(s.variable);
    if (s.kind === "assign" && s.target.kind === "index" && buffers.has(declarationOf(s.target.base)!)) stores.push(s);
    const isOutput = s.kind === "io" && s.operation === "write" && !s.continues && !s.outputs.buffer;
    if (isOutput && s.unit?.type.base !== "character")
      forEachStatement([s], (part) => part.kind === "io" && part.items.forEach(note));
  });
  for (const item of items) if (item.kind === "variable") count(item.variable, -1);
  for (const { target } of stores) count(rootOf(target)!, -1);
  const buffered = stores.filter(({ target }) => uses.get(rootOf(target)!) === 0).map(({ value }) => value);
  const elements = [...items, ...buffered].filter(takesAnyValues).flatMap((value) => elementsAlwaysRead(value) ?? []);
  // Passes share subtrees, so one may stand elsewhere too.
  return new Set(elements.filter((element) => uses.get(element) === 1));
}
