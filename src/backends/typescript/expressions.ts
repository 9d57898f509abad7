// Prints expressions with Fortran's arithmetic. Parentheses are given freely, and prettier takes out the needless ones.
import type { Value } from "../../ir/expressions";
import type { NumericType } from "../../ir/types";
import type { Bounds, Expr, Procedure, RecordType, Statement, Triplet, Type, Variable } from "../../spmd/ir";
import { constantOf } from "../../spmd/walk";
import { type Flat, flatElement, printPart } from "./flat";
import { printIntrinsic } from "./intrinsics";
import { isPath, type Narrowed, pinnedBy } from "./narrowing";
import { elementTypeName } from "../../ir/runtime";

/** What the expressions need of the file that they stand in. */
export interface Surroundings {
  nameOf(symbol: Variable | Procedure): string;
  /** Every symbol that the printed text names. */
  readonly used: Set<object>;
  lambda(parameters: Variable[], body: Statement[] | Expr): string;
  /** The hoisted data, origin and strides of an array that is addressed flat. */
  flat: Map<Variable, Flat>;
}

const OPERATORS: Record<string, string> = {
  "==": "===",
  "/=": "!==",
  and: "&&",
  or: "||",
  eqv: "===",
  neqv: "!==",
  "//": "+",
};
const COMPLEX_METHODS: Record<string, string> = {
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "over",
  "==": "equals",
};

const SMALL_POWERS: Record<number, string | undefined> = { 2: "square", 3: "cube" };

const PRIMITIVES = ["void", "never", "unknown", "number", "string", "boolean", "bigint"];

export const isLong = (type: Type): boolean => type.base === "integer" && type.kind === 8;

export const printElementType = (type: NumericType): string => `hpf.${elementTypeName(type)}`;

/** Brings a result back to what its type can hold. */
export function fitted(type: Type, text: string): string {
  if (type.base === "real") return type.kind === 4 ? `Math.fround(${text})` : text;
  if (type.base === "complex") return type.kind === 4 ? `${text}.single()` : text;
  if (type.base !== "integer") return text;
  if (type.kind === 8) return `BigInt.asIntN(64, ${text})`;
  return type.kind === 4 ? `(${text} | 0)` : `((${text} << ${32 - 8 * type.kind}) >> ${32 - 8 * type.kind})`;
}

function printValue(type: Type, value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "object")
    return `new hpf.Complex(${[value.re, value.im].map((part) => printValue({ ...(type as NumericType), base: "real" }, part)).join(", ")})`;
  if (typeof value === "number" && type.base === "real" && type.kind === 4 && String(value).length > 9) {
    const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9].find((count) => Math.fround(Number(value.toPrecision(count))) === value);
    return `Math.fround(${Number(value.toPrecision(digits))})`;
  }
  return `(${Object.is(value, -0) ? "-0" : value}${typeof value === "bigint" ? "n" : ""})`;
}

export class ExpressionPrinter {
  narrowed: Narrowed = new Set();

  constructor(readonly around: Surroundings) {}

  type(type: Type): string {
    switch (type.base) {
      case "integer":
      case "real":
        return isLong(type) ? "bigint" : "number";
      case "complex":
        return "hpf.Complex";
      case "logical":
        return "boolean";
      case "character":
        return "string";
      case "array":
      case "sequence":
        return `hpf.${"distributed" in type && type.distributed ? "Distributed" : "Fortran"}Array<${this.type(type.element)}>`;
      case "ref":
        return `hpf.Ref<${this.type(type.element)}>`;
      case "optional":
        return `${this.type(type.of)} | undefined`;
      case "record":
        return this.className(type.record);
      case "function":
        return `((${type.parameters.map((parameter, k) => `arg${k + 1}: ${this.type(parameter)}`).join()}) => ${type.result ? this.type(type.result) : "void"})`;
      case "opaque":
        if (PRIMITIVES.includes(type.name)) return type.name;
        return `hpf.${type.name}${type.arguments ? `<${type.arguments.map((argument) => this.type(argument)).join()}>` : ""}`;
    }
  }

  private className(record: RecordType): string {
    this.around.used.add(record);
    return record.name;
  }

  /** What TypeScript knows once `condition` has had the value `outcome`. */
  after(condition: Expr, outcome: boolean): Narrowed {
    const pinned = pinnedBy(condition, outcome).map((path) => this.print(path));
    return pinned.length > 0 ? new Set([...this.narrowed, ...pinned]) : this.narrowed;
  }

  private printAfter(condition: Expr, outcome: boolean, expr: Expr): string {
    const before = this.narrowed;
    this.narrowed = this.after(condition, outcome);
    const text = this.print(expr);
    this.narrowed = before;
    return text;
  }

  /** An operand of an equality or a switch, with its declared type. */
  widened(expr: Expr): string {
    const text = this.print(expr);
    return isPath(expr) && this.narrowed.has(text) ? `(${text} as ${this.type(expr.type)})` : text;
  }

  list(exprs: Expr[]): string {
    return exprs.map((expr) => this.print(expr)).join(", ");
  }

  /** A subscript or bound: a valid one never wraps, so its sums are left plain. */
  index(expr: Expr): string {
    if (
      expr.kind !== "binary" ||
      !["+", "-", "*"].includes(expr.operator) ||
      expr.type.base !== "integer" ||
      expr.type.kind !== 4
    )
      return this.print(expr);
    return `(${this.index(expr.left)} ${expr.operator} ${this.index(expr.right)})`;
  }

  indices(exprs: Expr[]): string {
    return exprs.map((expr) => this.index(expr)).join(", ");
  }

  print(expr: Expr): string {
    const { type } = expr;
    const p = (inner: Expr): string => this.print(inner);
    switch (expr.kind) {
      case "literal":
        return printValue(type, expr.value);
      case "variable":
        return this.around.nameOf(expr.variable);
      case "unary":
        if (expr.operator === "not") return `(!${p(expr.operand)})`;
        return type.base === "complex"
          ? `${p(expr.operand)}.negated()`
          : type.base === "real"
            ? `(-${p(expr.operand)})`
            : fitted(type, `(-${p(expr.operand)})`);
      case "binary":
        return this.binary(expr);
      case "convert":
        return this.convert(expr.operand, type);
      case "intrinsic":
        return printIntrinsic(
          this,
          expr.name,
          expr.args.filter((arg) => arg !== undefined),
          type,
        );
      case "conditional":
        return `(${p(expr.condition)} ? ${this.printAfter(expr.condition, true, expr.whenTrue)} : ${this.printAfter(expr.condition, false, expr.whenFalse)})`;
      case "element":
        return flatElement(this, expr) ?? `${p(expr.array)}.get(${this.indices(expr.subscripts)})`;
      case "cell":
        return `${p(expr.array)}.cell(${this.indices(expr.subscripts)})`;
      case "box":
        return `hpf.ref<${this.type((type as Type & { base: "ref" }).element)}>(${p(expr.value)})`;
      case "deref":
        return `${p(expr.ref)}.value`;
      case "section":
        return `${p(expr.array)}.section(${expr.subscripts.map((s) => (s.kind === "triplet" ? this.triplet(s) : this.index(s))).join()})`;
      case "rebase":
        return `${p(expr.array)}.rebased(${this.indices(expr.lower)})`;
      case "shaped":
        return `${p(expr.sequence)}.shaped(${this.bounds(expr.bounds)})`;
      case "packed":
        return `hpf.packed(${p(expr.array)}, ${expr.copyBack})`;
      case "newArray": {
        const element = expr.elementType
          ? p(expr.elementType)
          : printElementType((type as { element: NumericType }).element);
        return `hpf.temporary(${element}, ${this.bounds(expr.bounds)})`;
      }
      case "bound":
        return `${p(expr.array)}.${expr.which === "upper" ? `upper(${expr.axis})` : `${expr.which === "lower" ? "lower" : "shape"}[${expr.axis}]`}`;
      case "call":
        return `${this.around.nameOf(expr.callee)}(${this.list(expr.args)})`;
      case "absent":
        return "undefined";
      case "present":
        return expr.value.kind === "variable" && !expr.value.variable.mutable
          ? `(${p(expr.value)} !== undefined)`
          : `hpf.exists(${p(expr.value)})`;
      case "unwrap":
        return `${p(expr.value)}!`;
      case "runtime":
        return `hpf.${expr.name}${expr.args ? `(${(type.base === "opaque" && type.name !== "void" ? this.indices : this.list).call(this, expr.args)})` : ""}`;
      case "imported":
        this.around.used.add(expr);
        return `${expr.name}.${expr.key}`;
      case "member":
        return `${p(expr.receiver)}.${expr.name}${expr.args ? `(${this.list(expr.args)})` : ""}`;
      case "procedure":
        return this.around.nameOf(expr.procedure);
      case "newRecord":
        return `new ${this.className(expr.record)}(${this.list(expr.args ?? [])})`;
      case "recordType":
        return `${this.className(expr.record)}.type`;
      case "self":
        return "this";
      case "cast":
        return `(${p(expr.value)} as ${this.type(type)})`;
      case "list":
        return `[${this.indices(expr.items)}]`;
      case "object":
        return `{ ${expr.properties.map(([key, value]) => `${key}: ${p(value)}`).join()} }`;
      case "lambda":
        return this.around.lambda(expr.parameters, expr.body);
    }
  }

  private triplet({ lower, upper, stride }: Triplet): string {
    const parts = [lower, upper, stride].map((part) => (part ? this.index(part) : "undefined"));
    return `[${parts.slice(0, parts.findLastIndex((part) => part !== "undefined") + 1).join()}]`;
  }

  private bounds(bounds: Bounds[]): string {
    const print = ({ lower, upper }: Bounds): string => {
      const last = upper ? this.index(upper) : "hpf.ASSUMED";
      return lower.kind === "literal" && lower.value === 1 ? last : `[${this.index(lower)}, ${last}]`;
    };
    return bounds.map(print).join();
  }

  private binary({ operator, left, right, type }: Expr & { kind: "binary" }): string {
    const operands = left.type;
    if (operator === "and" || operator === "or") {
      return `(${this.print(left)} ${OPERATORS[operator]} ${this.printAfter(left, operator === "and", right)})`;
    }
    if (type.base === "integer" && type.kind === 4 && ["+", "-", "*"].includes(operator)) {
      const [x, y] = [this.unwrapped(left), this.unwrapped(right)];
      return operator === "*" ? `Math.imul(${x}, ${y})` : fitted(type, `(${x} ${operator} ${y})`);
    }
    const [a, b] = [left, right].map((operand) =>
      operator === "==" || operator === "/=" ? this.widened(operand) : this.print(operand),
    );
    // TypeScript follows the value of every logical variable, and refuses to compare true with false.
    if (operands.base === "logical") return `((${a} as boolean) ${OPERATORS[operator]} ${b})`;
    if (operator === "**") {
      if (type.base === "integer" && type.kind === 4 && constantOf(right) === 2) return `hpf.squareInteger(${a})`;
      if (type.base === "integer")
        return fitted(type, `hpf.${isLong(type) ? "longPower" : "integerPower"}(${a}, ${b})`);
      if (type.base === "complex") return `${a}.power${type.kind === 4 ? "Single" : ""}(${b})`;
      const small = SMALL_POWERS[constantOf(right) ?? 0];
      if (small && type.base === "real") return type.kind === 4 ? `hpf.${small}Single(${a})` : `hpf.${small}(${a})`;
      if (right.type.base === "integer")
        return `hpf.${"kind" in type && type.kind === 4 ? "singlePower" : "power"}(${a}, ${b})`;
      return `hpf.${"kind" in type && type.kind === 4 ? "powSingle" : "pow"}(${a}, ${b})`;
    }
    if (type.base === "complex" && type.kind === 4 && "*/".includes(operator))
      return `${a}.${COMPLEX_METHODS[operator]}Single(${b})`;
    if (operands.base === "complex")
      return operator === "/=" ? `(!${a}.equals(${b}))` : fitted(type, `${a}.${COMPLEX_METHODS[operator]}(${b})`);
    const symbol = OPERATORS[operator] ?? operator;
    if (operands.base === "character" && operator !== "//") return `(hpf.compare(${a}, ${b}) ${symbol} 0)`;
    if (type.base === "integer" && operator === "/") return fitted(type, `(${a} / ${this.divisor(right)})`);

    return fitted(type, `(${a} ${symbol} ${b})`);
  }

  /** A sum of default integers is exact in a double, so only the operation that uses it need wrap. */
  unwrapped(expr: Expr): string {
    if (expr.type.base !== "integer" || expr.type.kind !== 4) return this.print(expr);
    if (expr.kind === "unary" && expr.operator === "negate") return `(-${this.unwrapped(expr.operand)})`;
    if (expr.kind !== "binary" || (expr.operator !== "+" && expr.operator !== "-")) return this.print(expr);
    return `(${this.unwrapped(expr.left)} ${expr.operator} ${this.unwrapped(expr.right)})`;
  }

  divisor(expr: Expr): string {
    const known = expr.kind === "literal" ? expr.value : expr.kind === "variable" && expr.variable.constant;
    return known ? this.print(expr) : `hpf.divisor(${this.print(expr)})`;
  }

  private convert(operand: Expr, type: Type): string {
    const from = operand.type;
    let text = from.base === "complex" && type.base !== "complex" ? printPart(this, operand, 0) : this.print(operand);
    if (type.base === "real" && (from.base === "real" || from.base === "complex") && from.kind === type.kind)
      return text;
    if (isLong(from)) text = type.base === "integer" ? `hpf.lowWord(${text})` : `hpf.fromLong(${text})`;
    if (isLong(type)) return from.base === "integer" ? `BigInt(${text})` : `hpf.toLong(${text})`;
    if (type.base === "complex" && from.base !== "complex") text = `new hpf.Complex(${text}, 0)`;
    return fitted(type, text);
  }
}
