// Prints expressions.
import { elementTypeName, isInCore } from "../../ir/runtime";
import type { NumericType } from "../../ir/types";
import type { Bounds, Expr, Procedure, RecordType, Statement, Triplet, Type, Variable } from "../../spmd/ir";
import { constantOf, type ExprOf, memberPropertiesOf, runtimePropertiesOf } from "../../spmd/walk";
import * as arithmetic from "./arithmetic";
import { compared, fitted, INDEX, isLong } from "./arithmetic";
import {
  called,
  cast,
  chosen,
  type Code,
  infix,
  loosest,
  method,
  negation,
  prefixed,
  primary,
  type Range,
  suffixed,
  unfitted,
} from "./code";
import { printIntrinsic } from "./intrinsics";
import { hasLiteralType, isPath, isTestedInPlace, type Narrowed, pinnedBy } from "./narrowing";

/** What the expressions need of the file that they stand in. */
export interface Surroundings {
  nameOf(symbol: Variable | Procedure): string;
  /** Every symbol that the printed text names. */
  readonly used: Set<object>;
  lambda(parameters: Variable[], body: Statement[] | Expr): string;
  /** The variables that are taken not to come near overflow. */
  readonly indices: ReadonlySet<Variable>;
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
};

const SMALL_POWERS: Record<number, string | undefined> = { 2: "square", 3: "cube" };

const PRIMITIVES = ["void", "never", "unknown", "number", "string", "boolean", "bigint"];

/** Among what a module uses: something that the core of the runtime lacks. */
export const WHOLE_RUNTIME = {};

export const printElementType = (type: NumericType): string => `hpf.${elementTypeName(type)}`;

export const mayBeZero = (divisor: Expr): boolean =>
  !(divisor.kind === "literal"
    ? divisor.value
    : divisor.kind === "variable"
      ? divisor.variable.constant
      : constantOf(divisor));

const isSum = (expr: Expr): expr is ExprOf<"binary"> =>
  expr.kind === "binary" &&
  ["+", "-", "*"].includes(expr.operator) &&
  expr.type.base === "integer" &&
  expr.type.kind === 4;

export class ExpressionPrinter {
  narrowed: Narrowed = new Set();
  /** The constants to which TypeScript gives a literal's type, such as `3`. */
  readonly literals = new Set<Variable>();
  /** Of the indices of the loops round the present statement. */
  readonly ranges = new Map<Variable, Range>();
  usesFround = false;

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
        return `((${type.parameters.map((parameter, k) => `arg${k + 1}: ${this.type(parameter)}`).join(", ")}) => ${type.result ? this.type(type.result) : "void"})`;
      case "opaque":
        if (PRIMITIVES.includes(type.name)) return type.name;
        return `hpf.${type.name}${type.arguments ? `<${type.arguments.map((argument) => this.type(argument)).join(", ")}>` : ""}`;
    }
  }

  private className(record: RecordType): string {
    this.around.used.add(record);
    return record.name;
  }

  /** What TypeScript knows once `condition` has had the value `outcome`. */
  after(condition: Expr, outcome: boolean): Narrowed {
    const pinned = pinnedBy(condition, outcome, this.literals).map((path) => this.print(path));
    return pinned.length > 0 ? new Set([...this.narrowed, ...pinned]) : this.narrowed;
  }

  forget(path: string): void {
    if (this.narrowed.has(path)) this.narrowed = new Set([...this.narrowed].filter((other) => other !== path));
  }

  private codeAfter(condition: Expr, outcome: boolean, expr: Expr): Code {
    const before = this.narrowed;
    this.narrowed = this.after(condition, outcome);
    const code = this.code(expr);
    this.narrowed = before;
    return code;
  }

  /** Whether TypeScript knows more of the value than its type, and so may refuse to compare it or to change it. */
  isNarrowed(expr: Expr): boolean {
    if (expr.kind === "conditional") return this.isNarrowed(expr.whenTrue) || this.isNarrowed(expr.whenFalse);
    if (expr.kind === "convert") return this.isNarrowed(expr.operand);
    return this.narrowed.size > 0 && isPath(expr) && this.narrowed.has(this.print(expr));
  }

  private isKnown(expr: Expr): boolean {
    return hasLiteralType(expr, this.literals) || this.isNarrowed(expr);
  }

  /** The selector of a switch, or the first operand of an equality with `other`. */
  widened(expr: Expr, other?: Expr): Code {
    const code = compared(this.code(expr));
    return this.isKnown(expr) && (!other || this.isKnown(other)) ? cast(code, this.type(expr.type)) : code;
  }

  /** Every expression's text leaves the printer through here. */
  text({ text }: Code): string {
    this.usesFround ||= text.includes("fround(");
    return text;
  }

  print(expr: Expr): string {
    return this.text(this.code(expr));
  }

  list(exprs: Expr[]): string {
    const codes = exprs.map((expr) => this.code(expr));
    // TypeScript would read `a < b, c > (d)` as a call with type arguments.
    const lastOpening = codes.findLastIndex(({ text }) => text.includes(" > ("));
    const isAmbiguous = (k: number): boolean =>
      k < lastOpening && exprs[k].type.base === "logical" && codes[k].text.includes(" < ");
    return codes.map((code, k) => this.text(isAmbiguous(k) ? cast(code, "boolean") : code)).join(", ");
  }

  /** A subscript or bound: a valid one never wraps, so its sums are left plain. */
  indexCode(expr: Expr): Code {
    if (!isSum(expr)) return this.code(expr);
    return arithmetic.exactly(this.indexCode(expr.left), expr.operator, this.indexCode(expr.right));
  }

  /** Where a range starts. The program can read that back, so it must not be -0. */
  startCode(expr: Expr): Code {
    const plain = this.indexCode(expr);
    return plain.mayBeMinusZero ? this.code(expr) : plain;
  }

  index(expr: Expr): string {
    return this.text(this.indexCode(expr));
  }

  indices(exprs: Expr[]): string {
    return exprs.some(({ type }) => type.base === "logical") && !exprs.some(isSum)
      ? this.list(exprs)
      : exprs.map((expr) => this.text(this.startCode(expr))).join(", ");
  }

  subscripts(exprs: Expr[]): string {
    const plain = (expr: Expr): Code => {
      if (isSum(expr)) return infix(plain(expr.left), expr.operator, plain(expr.right));
      return expr.kind === "unary" ? prefixed("-", plain(expr.operand)) : compared(this.code(expr));
    };
    return exprs.map((expr) => this.text(plain(expr))).join(", ");
  }

  /** A value for an element of this type. The array wraps or rounds what it is given. */
  stored(value: Expr, element: Type): string {
    const code = this.code(value);
    return this.text((value.type as NumericType).kind === (element as NumericType).kind ? unfitted(code) : code);
  }

  code(expr: Expr): Code {
    return arithmetic.ofType(expr.type, this.compose(expr));
  }

  private compose(expr: Expr): Code {
    const { type } = expr;
    const of = (receiver: Expr, suffix: string): Code => suffixed(this.code(receiver), suffix);
    switch (expr.kind) {
      case "literal":
        return arithmetic.literal(type, expr.value);
      case "variable":
        return this.variable(expr.variable);
      case "unary":
        return expr.operator === "not"
          ? negation(this.code(expr.operand))
          : arithmetic.negated(type, this.code(expr.operand));
      case "binary":
        return this.binary(expr);
      case "convert": {
        const from = expr.operand.type;
        return from.base === "complex" && type.base !== "complex"
          ? arithmetic.converted(of(expr.operand, ".re"), { ...from, base: "real" }, type)
          : arithmetic.converted(this.code(expr.operand), from, type);
      }
      case "intrinsic":
        return printIntrinsic(
          this,
          expr.name,
          expr.args.filter((arg) => arg !== undefined),
          type,
        );
      case "conditional": {
        const { condition, whenTrue, whenFalse } = expr;
        return chosen(
          this.code(condition),
          this.codeAfter(condition, true, whenTrue),
          this.codeAfter(condition, false, whenFalse),
        );
      }
      case "element":
        return of(expr.array, `.get(${this.subscripts(expr.subscripts)})`);
      case "cell":
        return of(expr.array, `.cell(${this.subscripts(expr.subscripts)})`);
      case "box": {
        const { element } = type as Type & { base: "ref" };
        const isInferred = ("kind" in element || element.base === "character") && !this.isNarrowed(expr.value);
        return primary(`hpf.ref${isInferred ? "" : `<${this.type(element)}>`}(${this.print(expr.value)})`);
      }
      case "deref":
        return of(expr.ref, ".value");
      case "section": {
        const subscripts = expr.subscripts.map((s) => (s.kind === "triplet" ? this.triplet(s) : this.index(s)));
        return of(expr.array, `.section(${subscripts.join(", ")})`);
      }
      case "rebase":
        return of(expr.array, `.rebased(${this.indices(expr.lower)})`);
      case "shaped":
        return of(expr.sequence, `.shaped(${this.bounds(expr.bounds)})`);
      case "packed":
        return primary(`hpf.packed(${this.print(expr.array)}, ${expr.copyBack})`);
      case "newArray": {
        const element = expr.elementType
          ? this.print(expr.elementType)
          : printElementType((type as { element: NumericType }).element);
        return primary(`hpf.temporary(${element}, ${this.bounds(expr.bounds)})`);
      }
      case "bound": {
        const { array, axis, which } = expr;
        const suffix = which === "upper" ? `.upper(${axis})` : `.${which === "lower" ? "lower" : "shape"}[${axis}]`;
        return { ...of(array, suffix), range: INDEX };
      }
      case "call":
        return primary(`${this.around.nameOf(expr.callee)}(${this.list(expr.args)})`);
      case "absent":
        return primary("undefined");
      case "present":
        return isTestedInPlace(expr.value)
          ? infix(this.code(expr.value), "!==", primary("undefined"))
          : called("hpf.exists", this.code(expr.value));
      case "unwrap":
        return this.isNarrowed(expr.value)
          ? cast(cast(this.code(expr.value), "unknown"), this.type(type))
          : of(expr.value, "!");
      case "runtime": {
        if (!isInCore(expr.name)) this.around.used.add(WHOLE_RUNTIME);
        const describes = type.base === "opaque" && type.name !== "void";
        const args = expr.args ? `(${describes ? this.indices(expr.args) : this.list(expr.args)})` : "";
        return { ...primary(`hpf.${expr.name}${args}`), range: runtimePropertiesOf(expr).givesBound && INDEX };
      }
      case "imported":
        this.around.used.add(expr);
        return primary(`${expr.name}.${expr.key}`);
      case "member": {
        const code = of(expr.receiver, `.${expr.name}${expr.args ? `(${this.list(expr.args)})` : ""}`);
        const isSize = memberPropertiesOf(expr).isSize || expr.receiver.type.base === "character";
        return isSize && !expr.args ? { ...code, range: [0, INDEX[1]] } : code;
      }
      case "procedure":
        return primary(this.around.nameOf(expr.procedure));
      case "newRecord":
        return primary(`new ${this.className(expr.record)}(${this.list(expr.args ?? [])})`);
      case "recordType":
        return primary(`${this.className(expr.record)}.type`);
      case "self":
        return primary("this");
      case "cast":
        return cast(this.code(expr.value), this.type(type));
      case "list":
        return primary(`[${this.indices(expr.items)}]`);
      case "object":
        return primary(`{ ${expr.properties.map(([key, value]) => this.property(key, value)).join(", ")} }`);
      case "lambda":
        return loosest(this.around.lambda(expr.parameters, expr.body));
    }
  }

  private variable(variable: Variable): Code {
    const code = primary(this.around.nameOf(variable));
    const { constant, type } = variable;
    if (type.base !== "integer" || type.kind !== 4) return code;
    if (typeof constant === "number") return arithmetic.namedConstant(code, constant);
    return { ...code, range: this.ranges.get(variable) ?? (this.around.indices.has(variable) ? INDEX : undefined) };
  }

  private property(key: string, value: Expr): string {
    const text = this.print(value);
    return text === key ? key : `${key}: ${text}`;
  }

  private triplet({ lower, upper, stride }: Triplet): string {
    const parts = [lower, upper, stride].map((part) => (part ? this.index(part) : "undefined"));
    return `[${parts.slice(0, parts.findLastIndex((part) => part !== "undefined") + 1).join(", ")}]`;
  }

  private bounds(bounds: Bounds[]): string {
    const print = ({ lower, upper }: Bounds): string => {
      const last = upper ? this.index(upper) : "hpf.ASSUMED";
      return lower.kind === "literal" && lower.value === 1 ? last : `[${this.text(this.startCode(lower))}, ${last}]`;
    };
    return bounds.map(print).join(", ");
  }

  private binary(expr: ExprOf<"binary">): Code {
    const { operator, left, right, type } = expr;
    const symbol = OPERATORS[operator] ?? operator;
    if (operator === "and" || operator === "or")
      return infix(this.code(left), symbol, this.codeAfter(left, operator === "and", right));
    if (type.base === "logical") return this.comparison(expr, symbol);
    const [a, b] = [this.code(left), this.code(right)];
    if (operator === "**") return power(expr, a, b);
    if (type.base === "integer")
      return operator === "/"
        ? arithmetic.quotient(type, a, b, mayBeZero(right))
        : arithmetic.integerOperation(type, a, operator, b);
    if (type.base !== "complex") return fitted(type, infix(a, symbol, b));
    return type.kind === 4 && "*/".includes(operator)
      ? method(a, `${COMPLEX_METHODS[operator]}Single`, b)
      : fitted(type, method(a, COMPLEX_METHODS[operator], b));
  }

  private comparison({ operator, left, right }: ExprOf<"binary">, symbol: string): Code {
    const { base } = left.type;
    const isEquality = (operator === "==" || operator === "/=") && (base === "integer" || base === "real");
    const [a, b] = [isEquality ? this.widened(left, right) : compared(this.code(left)), compared(this.code(right))];
    if (base === "character") return infix(called("hpf.compare", a, b), symbol, primary("0"));
    if (base === "complex") return operator === "/=" ? prefixed("!", method(a, "equals", b)) : method(a, "equals", b);
    // TypeScript follows the value of every logical variable, and refuses to compare true with false.
    return infix(base === "logical" ? cast(a, "boolean") : a, symbol, b);
  }
}

function power({ right, type }: ExprOf<"binary">, base: Code, exponent: Code): Code {
  const isSingle = (type as NumericType).kind === 4;
  if (type.base === "integer" && isSingle && constantOf(right) === 2)
    return called("hpf.squareInteger", unfitted(base));
  if (type.base === "integer")
    return fitted(type, called(`hpf.${isLong(type) ? "longPower" : "integerPower"}`, base, exponent));
  if (type.base === "complex") return method(base, isSingle ? "powerSingle" : "power", exponent);
  const small = SMALL_POWERS[constantOf(right) ?? 0];
  if (small) return called(`hpf.${small}${isSingle ? "Single" : ""}`, base);
  if (right.type.base === "integer") return called(isSingle ? "hpf.singlePower" : "hpf.power", base, exponent);
  return called(isSingle ? "hpf.powSingle" : "hpf.pow", base, exponent);
}
