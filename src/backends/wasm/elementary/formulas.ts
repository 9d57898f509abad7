// Straight-line arithmetic on doubles, written alike for one number and for a vector of two.
import { hold, type Step } from "../flat/steps";
import { type Access, constant, i32, LINKS, load, op, shuffle, type Value } from "../flat/values";
import type { Table, Tables } from "./tables";

export type Term = Value | number;

/** From the loosest to the tightest. */
const OPERATORS: Record<string, string | undefined>[] = [
  { "||": "or" },
  { "&&": "and" },
  { "<": "lt", "<=": "le", "==": "eq", "!=": "ne" },
  { "+": "add", "-": "sub" },
  { "*": "mul", "/": "div" },
];

const place = (type: "f64" | "v128", address: Value, offset: number): Access => ({
  type,
  bytes: type === "f64" ? 8 : 16,
  address,
  offset,
  region: LINKS,
  safe: true,
});

export class FormulaBuilder {
  readonly steps: Step[] = [];

  constructor(
    readonly isVector: boolean,
    private readonly tables: Tables,
  ) {}

  /** Evaluates a formula in the order that JavaScript would. A quotient of two numbers is a constant. */
  readonly real = (texts: TemplateStringsArray, ...terms: Term[]): Value => {
    const tokens = texts.flatMap((text, k) => [
      ...(text.match(/\d+|[()]|[^\s\d()]+/g) ?? []),
      ...terms.slice(k, k + 1),
    ]);
    const parse = (level: number): Term => {
      if (level === OPERATORS.length) {
        const token = tokens.shift()!;
        if (token !== "(") return typeof token === "string" ? Number(token) : token;
        const inner = parse(0);
        tokens.shift();
        return inner;
      }
      let left = parse(level + 1);
      while (typeof tokens[0] === "string" && OPERATORS[level][tokens[0]]) {
        const [name, right] = [OPERATORS[level][tokens.shift() as string]!, parse(level + 1)];
        left =
          name === "div" && typeof left === "number" && typeof right === "number"
            ? left / right
            : this.apply(name, left, right);
      }
      return left;
    };
    return hold(this.steps, this.valueOf(parse(0)));
  };

  apply(name: string, ...terms: Term[]): Value {
    const operands = terms.map((term) => this.valueOf(term));
    if (name === "and" || name === "or") return op(`${this.isVector ? "v128" : "i32"}.${name}`, ...operands);
    if (name === "copysign" && this.isVector) return op("v128.bitselect", operands[1], operands[0], this.valueOf(-0));
    return op(`${this.isVector ? "f64x2" : "f64"}.${name}`, ...operands);
  }

  select(condition: Value, whenTrue: Term, whenFalse: Term): Value {
    return op(this.isVector ? "v128.bitselect" : "select", this.valueOf(whenTrue), this.valueOf(whenFalse), condition);
  }

  /** These give `a` if either is NaN. */
  min = (a: Value, b: Term): Value =>
    hold(this.steps, this.isVector ? this.apply("pmin", a, b) : this.select(this.apply("lt", b, a), b, a));
  max = (a: Value, b: Term): Value =>
    hold(this.steps, this.isVector ? this.apply("pmax", a, b) : this.select(this.apply("lt", a, b), b, a));

  bitsOf = (x: Value): Value => (this.isVector ? x : op("i64.reinterpret_f64", x));
  fromBits = (bits: Value): Value => hold(this.steps, this.isVector ? bits : op("f64.reinterpret_i64", bits));

  /** Of 64-bit integers. */
  integer(name: "add" | "sub" | "and" | "shl" | "shr_u", a: Value, b: Value | bigint): Value {
    const scalar = typeof b === "bigint" ? constant("i64", BigInt.asIntN(64, b)) : b;
    if (!this.isVector) return hold(this.steps, op(`i64.${name}`, a, scalar));
    const right = typeof b !== "bigint" ? b : name.startsWith("sh") ? i32(Number(b)) : this.pooled(b);
    return hold(this.steps, op(name === "and" ? "v128.and" : `i64x2.${name}`, a, right));
  }

  /** The first `count` numbers of a row, whose number is taken modulo the table's length. */
  row(table: Table, number: Value, count: number): Value[] {
    const start = this.tables.addressOf(table);
    const columns = [0, 1, 2, 3].slice(0, count);
    const offsetOf = (row: Value): Value =>
      hold(this.steps, op("i32.shl", op("i32.and", row, i32(table.rows - 1)), i32(Math.log2(8 * table.width))));
    if (!this.isVector) {
      const offset = offsetOf(op("i32.wrap_i64", number));
      return columns.map((k) => hold(this.steps, load(place("f64", offset, start + 8 * k))));
    }
    const offsets = [0, 2].map((lane) => offsetOf(op(`i32x4.extract_lane ${lane}`, number)));
    const pairs = columns
      .filter((k) => k % 2 === 0)
      .map((k) => offsets.map((offset) => hold(this.steps, load(place("v128", offset, start + 8 * k)))));
    return columns.map((k) =>
      hold(this.steps, shuffle(k % 2 ? [2, 3, 6, 7] : [0, 1, 4, 5], pairs[k >> 1][0], pairs[k >> 1][1])),
    );
  }

  /** V8 would build a constant in an integer register each time, which is slower than a load. */
  private pooled(value: number | bigint): Value {
    return load(place(this.isVector ? "v128" : "f64", i32(0), this.tables.addressOfConstant(value)));
  }

  private valueOf(term: Term): Value {
    return typeof term === "number" ? this.pooled(term) : term;
  }
}
