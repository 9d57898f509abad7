// Addresses arrays directly, with their data, origins and strides held in variables.
import type { NumericType } from "../../ir/types";
import type { Expr, Procedure, Statement, Variable } from "../../spmd/ir";
import { elementOf, withoutOptional } from "../../spmd/paths";
import { constantOf, type ExprOf, nodesIn } from "../../spmd/walk";
import { printElementType, type ExpressionPrinter } from "./expressions";
import { flatElementOf, holdsRecords, variableOf } from "./flat-plan";
import type { StatementPrinter } from "./statements";

/** The variables through which an array is addressed. A first stride of one element has none. */
export interface Flat {
  data: string;
  origin: string;
  strides: (string | undefined)[];
  /** In a hot procedure the data may be the whole heap, and places are worked out modulo 2^32. */
  wraps: boolean;
  /** The declaration of `data`, if a loop may repeat it. */
  fetch?: string;
}

/** In `printer.used`: the module needs the constant `heap`. */
export const HEAP = {};

/** FortranArray has properties for so many strides. */
const NAMED_STRIDES = 7;

const isLong = ({ base, kind }: NumericType): boolean => base === "integer" && kind === 8;

function declareFlat(printer: StatementPrinter, array: Variable, name: string, wraps: boolean, isUnit: boolean): Flat {
  const named = (suffix: string | number): string =>
    printer.names.fresh(`${name}${/\d$/.test(name) ? "_" : ""}${suffix}`);
  const { rank } = withoutOptional(array.type) as { rank: number };
  const strides = Array.from({ length: rank }, (_, axis) => (axis === 0 && isUnit ? undefined : named(axis + 1)));
  const flat = { data: named("Data"), origin: named(0), strides, wraps };
  printer.flat.set(array, flat);
  return flat;
}

/** V8 leaves out a branch that has never run, so that the data becomes a constant. */
function fetchData(printer: StatementPrinter, array: Variable, holder: string): string[] {
  const [flat, element] = [printer.flat.get(array)!, flatElementOf(array)!];
  printer.used.add(HEAP);
  const family = isLong(element) ? "bigInt" : ["real", "complex"].includes(element.base) ? "float" : "int";
  const otherwise = `${holder}.${isLong(element) ? "flatLongs" : "flatNumbers"}`;
  flat.fetch = `const ${flat.data} = ${holder}.heapType === ${printElementType(element)} ? heap.${family}${8 * element.kind} : ${otherwise};`;
  return printer.plan.early.has(array) ? [flat.fetch] : [];
}

function hoist(printer: StatementPrinter, array: Variable, isHot: boolean): string {
  const [name, element] = [printer.nameOf(array), flatElementOf(array)];
  const wraps =
    isHot && element !== undefined && (withoutOptional(array.type) as { rank: number }).rank <= NAMED_STRIDES;
  const { data, origin, strides } = declareFlat(printer, array, name, wraps, array.layout?.strides[0] === 1);
  const holder = array.type.base === "optional" ? `(${name} ?? hpf.NO_ARRAY)` : name;
  if (!wraps) {
    const parts = [data, origin, ...strides].join().replace(/,$/, "");
    return `const [${parts}] = ${holder}.${!element ? "flatRecords" : isLong(element) ? "flatLong" : "flat"}();`;
  }
  const parts = strides.flatMap((stride, axis) => (stride ? `stride${axis + 1}: ${stride}` : []));
  return [
    ...fetchData(printer, array, holder),
    `const { ${[`flatOrigin: ${origin}`, ...parts].join()} } = ${holder};`,
  ].join("\n");
}

/** The lines that open a procedure: for the arrays that it is given or sees, if its hot parts subscript them. */
export function hoistArrays(printer: StatementPrinter, { hot = false }: Procedure): string[] {
  // V8 loads the variables of a host again at every use, so a hot procedure has its own.
  return printer.plan.given.flatMap((array) => (hot || !printer.flat.has(array) ? hoist(printer, array, hot) : []));
}

/** What follows the declaration of a local variable. */
export function afterDeclaration(printer: StatementPrinter, variable: Variable): string {
  const awaited = printer.plan.awaited.get(variable);
  return awaited ? hoist(printer, variable, awaited !== "own") : "";
}

/** The lines that open the body of a loop. */
export function fetchesIn(printer: StatementPrinter, body: Statement[]): string[] {
  return printer.plan.fetched.get(body)?.flatMap((array) => printer.flat.get(array)?.fetch ?? []) ?? [];
}

/** `subscript * stride`, modulo 2^32. */
function scaled(printer: ExpressionPrinter, subscript: Expr, stride: string): string {
  const known = subscript.kind === "literal" ? Number(subscript.value) : undefined;
  if (stride === "1" || known === 0) return printer.unwrapped(subscript);
  if (stride === "2" && known) return `(${2 * known})`;
  return known === 1 ? stride : `Math.imul(${printer.unwrapped(subscript)}, ${stride})`;
}

const signed = (term: number): string => (term === 0 ? "" : ` ${term < 0 ? "-" : "+"} ${Math.abs(term)}`);

const unitOf = (element?: NumericType): string => (element?.base === "complex" ? "2" : "1");

/** Declares the origin and strides of an explicit-shape dummy in place of its view, which costs more than a small procedure does. */
export function bareDeclaration(printer: StatementPrinter, array: Variable, value?: Expr): string | undefined {
  if (printer.plan.awaited.get(array) !== "bare" || value?.kind !== "shaped") return undefined;
  const { sequence, bounds } = value;
  const actual = variableOf(sequence);
  if (!actual || actual.mutable || nodesIn([value]).some((node) => "args" in node && node.kind !== "intrinsic"))
    return undefined;
  const { exprs } = printer;
  const [holder, element] = [exprs.print(sequence), flatElementOf(array)!];
  const { origin, strides } = declareFlat(printer, array, array.name, true, true);
  const steps = strides.map((stride) => stride ?? unitOf(element));
  const lines = bounds.slice(0, -1).map(({ lower, upper }, axis) => {
    const [first, last] = [constantOf(lower), exprs.unwrapped(upper!)];
    const extent = first === undefined ? `${last} - ${exprs.unwrapped(lower)} + 1` : `${last}${signed(1 - first)}`;
    const stride = steps[axis] !== "1" ? `Math.imul(${extent}, ${steps[axis]})` : extent;
    return `const ${steps[axis + 1]} = ${stride};`;
  });
  const before = bounds.flatMap(({ lower }, axis) =>
    constantOf(lower) === 0 ? [] : scaled(exprs, lower, steps[axis]),
  );
  return [
    ...fetchData(printer, array, holder),
    ...lines,
    `const ${origin} = (${[`${holder}.flatStart`, ...before].join(" - ")}) | 0;`,
  ].join("\n");
}

/** The data, and `origin + i * stride + ...`, if the array is addressed so. Part 1 is the imaginary part. */
function placeOf(printer: ExpressionPrinter, { array, subscripts }: ExprOf<"element">, part = 0): string[] {
  const flat = printer.around.flat.get(variableOf(array)!);
  if (!flat) return [];
  const terms = subscripts.map((subscript, axis) => {
    const stride = flat.strides[axis] ?? unitOf(elementOf(array.type));
    if (flat.wraps) return scaled(printer, subscript, stride);
    return `${printer.index(subscript)}${stride === "1" ? "" : ` * ${stride}`}`;
  });
  // V8 computes a leading part once if the innermost loop, which usually runs along the first axis, leaves it alone.
  const sum = [flat.origin, ...terms.reverse().filter((term) => term !== "(0)"), ...(part ? [part] : [])].join(" + ");
  // A sum that may wrap needs no test for overflow.
  return [flat.data, flat.wraps ? `(${sum}) >>> 0` : sum];
}

export function flatElement(printer: ExpressionPrinter, element: ExprOf<"element">): string | undefined {
  const [data, at] = placeOf(printer, element);
  if (!data) return undefined;
  if (element.type.base === "complex") return `hpf.complexAt(${data}, ${at})`;
  return element.type.base === "logical" ? `(${data}[${at}] !== 0)` : `${data}[${at}]`;
}

/** The real (0) or imaginary (1) part of a complex value. */
export function printPart(printer: ExpressionPrinter, z: Expr, part: 0 | 1): string {
  const [data, at] = z.kind === "element" ? placeOf(printer, z, part) : [];
  return data ? `${data}[${at}]` : `${printer.print(z)}.${part ? "im" : "re"}`;
}

/** The statements that store `source`, if the array is addressed flat. */
export function flatStore(printer: StatementPrinter, target: ExprOf<"element">, source: Expr): string | undefined {
  const { exprs } = printer;
  const [data, at] = placeOf(exprs, target);
  if (!data) return undefined;
  if (holdsRecords(variableOf(target.array)!)) return `${data}[${at}].copyFrom(${exprs.print(source)});`;
  if (target.type.base !== "complex")
    return `${data}[${at}] = ${exprs.print(source)}${target.type.base === "logical" ? " ? 1 : 0" : ""};`;
  const parts = source.kind === "intrinsic" && source.name === "cmplx" ? (source.args as Expr[]) : undefined;
  // The first store must change nothing that the second reads.
  const isHeld = (expr: Expr): boolean =>
    nodesIn([expr]).every(({ kind }) => ["variable", "literal", "unary", "binary", "convert"].includes(kind));
  if (!parts || !isHeld(parts[1]) || !target.subscripts.every(isHeld))
    return `hpf.storeComplex(${data}, ${at}, ${exprs.print(source)});`;
  return parts.map((value, part) => `${data}[${placeOf(exprs, target, part)[1]}] = ${exprs.print(value)};`).join("\n");
}
