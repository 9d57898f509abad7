// Addresses the arrays of hot procedures directly, with their data, origins and strides held in variables.
import type { Expr, Procedure, Statement, Variable } from "../spmd/ir";
import { elementOf, withoutOptional } from "../wasm/paths";
import { declaredIn, isLoop, nodesIn, statementsIn, wholeOf } from "../wasm/tree";
import type { ExpressionPrinter } from "./expressions";
import type { StatementPrinter } from "./statements";

/** In `printer.flat`: the array will be addressed flat once it is declared. */
const AWAITED: string[] = [];

function variableOf(array: Expr): Variable | undefined {
  return array.kind === "unwrap" ? variableOf(array.value) : array.kind === "variable" ? array.variable : undefined;
}

function subscriptedIn(body: Statement[]): Set<Variable> {
  return new Set(nodesIn(wholeOf(body)).flatMap((node) => (node.kind === "element" && variableOf(node.array)) || []));
}

function hoist(printer: StatementPrinter, array: Variable): string {
  const [type, element] = [withoutOptional(array.type), elementOf(array.type)];
  printer.flat.delete(array);
  if (type.base !== "array" || !element || (element.base === "logical" && element.kind === 8)) return "";
  const name = printer.nameOf(array);
  const named = (suffix: string | number): string =>
    printer.names.fresh(`${name}${/\d$/.test(name) ? "_" : ""}${suffix}`);
  const isUnit = (axis: number): boolean => axis === 0 && array.layout?.strides[0] === 1;
  const strides = Array.from({ length: type.rank }, (_, axis) => (isUnit(axis) ? "" : named(axis + 1)));
  const parts = [named("Data"), named(0), ...strides];
  printer.flat.set(array, parts);
  const holder = array.type.base === "optional" ? `(${name} ?? hpf.NO_ARRAY)` : name;
  const method = element.base === "integer" && element.kind === 8 ? "flatLong" : "flat";
  return `const [${parts.join().replace(/,$/, "")}] = ${holder}.${method}();`;
}

/** Whether the loop's time would go to its subscripts, and not to input, output or other loops. */
function isTight(loop: Statement): boolean {
  return (
    isLoop(loop) &&
    !nodesIn([loop])
      .slice(1)
      .some((node) => isLoop(node) || node.kind === "lambda" || node.kind === "kernelCall")
  );
}

/** The lines that open a procedure: for the arrays that it is given or sees, if its hot parts subscript them. */
export function hoistArrays(printer: StatementPrinter, { body, hot }: Procedure): string[] {
  const arrays = [...subscriptedIn(hot ? body : statementsIn(body).filter(isTight))].filter(({ mutable }) => !mutable);
  const own = arrays.length > 0 ? declaredIn(body) : new Set();
  return arrays.flatMap((array) => {
    if (printer.flat.get(array)?.length) return [];
    if (own.has(array)) printer.flat.set(array, AWAITED);
    return (!own.has(array) && hoist(printer, array)) || [];
  });
}

/** What follows the declaration of a local variable. */
export function afterDeclaration(printer: StatementPrinter, variable: Variable): string {
  return printer.flat.get(variable) === AWAITED ? hoist(printer, variable) : "";
}

/** The data, and `origin + i * stride + ...`, if the array is addressed so. */
function placeOf(printer: ExpressionPrinter, array: Expr, subscripts: Expr[]): [string, string] | undefined {
  const [data, origin, ...strides] = printer.around.flat.get(variableOf(array)!) ?? [];
  if (!data) return undefined;
  const unit = elementOf(array.type)!.base === "complex" ? " * 2" : "";
  const terms = subscripts.map(
    (subscript, axis) => `${printer.index(subscript)}${strides[axis] ? ` * ${strides[axis]}` : unit}`,
  );
  // V8 computes a leading part once if the innermost loop, which usually runs along the first axis, leaves it alone.
  return [data, [origin, ...terms.reverse()].join(" + ")];
}

export function flatElement(printer: ExpressionPrinter, array: Expr, subscripts: Expr[]): string | undefined {
  const place = placeOf(printer, array, subscripts);
  if (!place) return undefined;
  const [[data, at], { base }] = [place, elementOf(array.type)!];
  return base === "complex"
    ? `hpf.complexAt(${data}, ${at})`
    : base === "logical"
      ? `(${data}[${at}] !== 0)`
      : `${data}[${at}]`;
}

/** The statement that stores `value`, if the array is addressed flat. */
export function flatStore(
  printer: StatementPrinter,
  { array, subscripts, type }: Expr & { kind: "element" },
  value: string,
): string | undefined {
  const place = placeOf(printer.exprs, array, subscripts);
  if (!place) return undefined;
  const [data, at] = place;
  if (type.base === "complex") return `hpf.storeComplex(${data}, ${at}, ${value});`;
  return `${data}[${at}] = ${type.base === "logical" ? `${value} ? 1 : 0` : value};`;
}
