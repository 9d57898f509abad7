// Addresses the arrays of hot procedures directly, with their data, origins and strides held in variables.
import type { Expr, Variable } from "../spmd/ir";
import type { ExpressionPrinter } from "./expressions";
import type { StatementPrinter } from "./statements";

export function hoist(printer: StatementPrinter, array: Variable): string[] {
  const { type } = array;
  if (type.base !== "array" || type.distributed || (type.element.base !== "real" && type.element.base !== "integer"))
    return [];
  const name = printer.names.of(array);
  const parts = ["Data", "0", ...Array.from({ length: type.rank }, (_, axis) => `${axis + 1}`)].map((suffix) =>
    printer.names.fresh(`${name}${/\d$/.test(name) ? "_" : ""}${suffix}`),
  );
  printer.flat.set(array, parts);
  const isLong = type.element.base === "integer" && type.element.kind === 8;
  return [`const [${parts.join()}] = ${name}.${isLong ? "flatLong" : "flat"}();`];
}

/** `data[origin + i * stride]`, if the array is addressed so. */
export function flatElement(printer: ExpressionPrinter, array: Expr, subscripts: Expr[]): string | undefined {
  const [data, origin, ...strides] = (array.kind === "variable" && printer.around.flat.get(array.variable)) || [];
  return (
    data && `${data}[${[origin, ...subscripts.map((s, axis) => `${printer.index(s)} * ${strides[axis]}`)].join(" + ")}]`
  );
}

/** What follows the declaration of a local variable. */
export function afterDeclaration(_printer: StatementPrinter, _variable: Variable): string {
  return "";
}

/** The statement that stores `value`, if the array is addressed flat. */
export function flatStore(
  printer: StatementPrinter,
  target: Expr & { kind: "element" },
  value: string,
): string | undefined {
  const element = flatElement(printer.exprs, target.array, target.subscripts);
  return element && `${element} = ${value};`;
}
