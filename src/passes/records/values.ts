// One cell of a record-valued expression, as an expression of its own. It sees through functions that are only formulas:
//     cell X of P + 2 * Q   =>   P%X + 2 * Q%X
import { binary, constantOf, index, int, isDesignator, refer } from "../../ir/build";
import type { Call, Designator, Expr, Intrinsic } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { isNumeric, sameType } from "../../ir/types";
import { mapOperands, operands, someExpr } from "../../ir/walk";
import { identityOf } from "../../analysis/linear";
import { type Cell, cellsOf, isPlain, select, sizeOf, type Step, subscriptLists } from "./cells";
import { hasNoEffect } from "../../analysis/evaluation";

/** Intrinsics that only choose among their arguments' elements. */
const MOVERS = new Set(["merge", "cshift", "eoshift"]);

/** A formula repeats each value that it uses twice, so nested ones grow fast. */
const MOST_NODES = 200;

/** Whether it may be evaluated any number of times. A function that is only a formula may, even without PURE. */
export const isRepeatable = (expr: Expr): boolean => hasNoEffect(expr, (call) => Boolean(formulasOf(call)));

export function isOperation(expr: Expr): boolean {
  if (!isNumeric(expr.type)) return false;
  return expr.kind === "intrinsic" ? expr.category === "elemental" : ["unary", "binary", "convert"].includes(expr.kind);
}

/** The elemental operation on other operands, if there is one for each. */
export function applied(operation: Expr, replace: (operand: Expr) => Expr | undefined): Expr | undefined {
  const parts = new Map(operands(operation).map((operand) => [operand, replace(operand)]));
  const all = [...parts.values()];
  if (!all.every((part) => part !== undefined)) return undefined;
  if (operation.kind === "unary" && operation.operator === "parentheses") return all[0];
  return {
    ...mapOperands(operation, (operand) => parts.get(operand)!),
    rank: Math.max(...all.map(({ rank }) => rank)),
  };
}

/** The declaration of a whole array of constant shape. */
function wholeArray(expr: Expr): Variable | undefined {
  const declared =
    expr.kind === "variable" ? expr.variable : expr.kind === "component" && expr.base.rank === 0 && expr.component;
  return declared && sizeOf(declared) > 0 ? declared : undefined;
}

/** Of an array of constant shape, counting from 0 in array element order. A scalar stands for every element. */
function elementAt(array: Expr, position: number): Expr | undefined {
  if (array.rank === 0) return array;
  if (array.kind === "arrayConstant") return array.elements[position];
  if (array.kind === "arrayConstructor")
    return array.items.every((item) => item.kind !== "impliedDo" && item.rank === 0)
      ? (array.items[position] as Expr)
      : undefined;
  if (isOperation(array)) return applied(array, (operand) => elementAt(operand, position));
  const declared = wholeArray(array);
  const at = declared && sizeOf(declared) <= MOST_NODES ? subscriptLists(declared)[position] : undefined;
  return at && index(array as Designator, at.map(int));
}

/** The size of an elementwise expression of whole arrays. */
function lengthOf(array: Expr): number | undefined {
  if (isOperation(array)) return operands(array).map(lengthOf).find(Boolean);
  const declared = array.rank > 0 ? wholeArray(array) : undefined;
  return declared && sizeOf(declared);
}

/** A real SUM or DOT_PRODUCT of short arrays, term by term. */
function writtenOut({ name, args: [first, ...rest], type }: Intrinsic): Expr | undefined {
  const isSum = name === "sum" && !rest.some(Boolean);
  if (type.base !== "real" || (!isSum && name !== "dot_product")) return undefined;
  const array = isSum ? first! : binary("*", first!, rest[0]!);
  const length = lengthOf(array) ?? Infinity;
  if (length > MOST_NODES) return undefined;
  const terms = Array.from({ length }, (_, position) => elementAt(array, position));
  if (!terms.every((term) => term !== undefined)) return undefined;
  return terms.reduce((sum, term) => binary("+", sum, term), { kind: "literal", type, rank: 0, value: 0 });
}

/** `value` is given for the first step's whole component. */
function cellOfComponent(value: Expr, [{ component, at }, ...rest]: Cell): Expr | undefined {
  const position = subscriptLists(component).findIndex((list) => list.join() === at.join());
  const element = position >= 0 ? elementAt(value, position) : undefined;
  return element && cellOf(element, rest);
}

/** Undefined if the record must be computed whole. The rank is that of `value`, or 0 if all its elements are alike. */
export function cellOf(value: Expr, cell: Cell): Expr | undefined {
  if (cell.length === 0) return value;
  if (isDesignator(value)) return select(value, cell);
  if (value.kind === "unary") return cellOf(value.operand, cell);
  if (value.kind === "call") return formulasOf(value)?.get(keyOf(cell));
  if (value.kind === "structure" && value.type.base === "derived")
    return cellOfComponent(value.values[value.type.definition.components.indexOf(cell[0].component)], cell);
  if (value.kind !== "intrinsic" || !MOVERS.has(value.name)) return undefined;
  const args = value.args.map((arg) => (arg?.type.base === "derived" ? cellOf(arg, cell) : arg));
  const isAlike = args.every((arg, position) => arg?.rank === value.args[position]?.rank);
  return isAlike ? { ...value, type: cell.at(-1)!.component.type, args } : undefined;
}

/** The value that a new record has there, if any. */
export function defaultOf(cell: Cell): Expr | undefined {
  const from = cell.findIndex(({ component }) => component.initial);
  return from < 0 ? undefined : cellOfComponent(cell[from].component.initial!, cell.slice(from));
}

const keyOf = (steps: Step[]): string => steps.map(({ component, at }) => `${identityOf(component)}(${at})`).join();

/** The variable and what follows it, for a scalar with constant subscripts. */
function stepsOf(expr: Expr): Step[] | undefined {
  if (expr.kind === "variable") return [{ component: expr.variable, at: [] }];
  const steps = isDesignator(expr) ? stepsOf(expr.base) : undefined;
  if (steps && expr.kind === "component") return [...steps, { component: expr.component, at: [] }];
  if (!steps || expr.kind !== "index") return undefined;
  const at = expr.subscripts.map((subscript) => (subscript.kind === "triplet" ? undefined : constantOf(subscript)));
  return at.every((k) => k !== undefined) ? steps.with(-1, { ...steps.at(-1)!, at }) : undefined;
}

function isSmall(expr: Expr): boolean {
  let nodes = 0;
  return !someExpr(expr, () => ++nodes > MOST_NODES);
}

function takesValues(procedure: Procedure, args: Call["args"]): boolean {
  const { dummies, variables, result, extrinsic, isInterface, recursive, gate } = procedure;
  if (isInterface || recursive || gate || extrinsic.model !== "global" || result?.dimensions.length !== 0) return false;
  const isValue = ({ type, pointer, allocatable, target, procedure }: Variable): boolean =>
    !pointer && !allocatable && !target && !procedure && (isNumeric(type) || isPlain(type));
  const fits = (dummy: Variable, arg?: Expr): boolean =>
    arg !== undefined &&
    dummy.dimensions.length === 0 &&
    sameType(dummy.type, arg.type) &&
    (arg.rank === 0 || procedure.elemental === true) &&
    isRepeatable(arg);
  return variables.every(isValue) && dummies.every((dummy, position) => fits(dummy, args[position]));
}

/** Runs a body of assignments on expressions in place of numbers. */
function evaluate(procedure: Procedure, args: Call["args"]): Map<string, Expr> | undefined {
  const known = new Map<string, Expr>();
  const inCaller = (expr: Expr | undefined): Expr | undefined => {
    if (!expr || expr.rank > 0) return undefined;
    if (expr.kind === "literal") return expr;
    if (expr.kind === "call") return inCaller(formulaOf(expr));
    if (isOperation(expr)) return applied(expr, inCaller);
    if (expr.kind === "intrinsic") return inCaller(writtenOut(expr));
    const steps = stepsOf(expr);
    const actual = steps && args[procedure.dummies.indexOf(steps[0].component)];
    return actual ? cellOf(actual, steps.slice(1)) : steps && known.get(keyOf(steps));
  };
  for (const s of procedure.body) {
    if (s.kind === "return") break;
    if (s.kind === "nothing") continue;
    if (s.kind !== "assign") return undefined;
    const array = s.target.rank > 0 ? wholeArray(s.target) : undefined;
    const size = array ? sizeOf(array) : 1;
    const stores: [string, Expr][] = [];
    for (let position = 0; position < size; position++) {
      const [target, source] = [s.target, s.value].map((side) => elementAt(side, position));
      const steps = target && stepsOf(target);
      if (!steps || !source) return undefined;
      const { owner, storage } = steps[0].component;
      if (owner !== procedure || (storage.class !== "local" && storage.class !== "result")) return undefined;
      for (const cell of cellsOf(target.type)) {
        const value = inCaller(cellOf(source, cell));
        if (!value || !isSmall(value)) return undefined;
        stores.push([keyOf([...steps, ...cell]), value]);
      }
    }
    for (const [key, value] of stores) known.set(key, value);
  }
  const result = procedure.result!;
  const formulas = new Map<string, Expr>();
  for (const cell of cellsOf(result.type)) {
    const value = inCaller(select(refer(result), cell)) ?? defaultOf(cell);
    if (!value) return undefined;
    formulas.set(keyOf(cell), value);
  }
  return formulas;
}

const evaluated = new WeakMap<Call, Map<string, Expr> | undefined>();

/** By cell of the result, if the function only computes it from its arguments. */
function formulasOf(call: Call): Map<string, Expr> | undefined {
  if (evaluated.has(call)) return evaluated.get(call);
  // Set first, for functions that call each other without saying RECURSIVE.
  evaluated.set(call, undefined);
  const { procedure, dummy } = call.callee;
  if (procedure && !dummy && takesValues(procedure, call.args) && sameType(call.type, procedure.result!.type))
    evaluated.set(call, evaluate(procedure, call.args));
  return evaluated.get(call);
}

/** The same for a function of intrinsic type. */
export function formulaOf(call: Call): Expr | undefined {
  const value = isNumeric(call.type) ? formulasOf(call)?.get(keyOf([])) : undefined;
  if (!value || value.rank !== call.rank) return undefined;
  return isDesignator(value)
    ? { kind: "unary", operator: "parentheses", type: value.type, rank: value.rank, operand: value }
    : value;
}
