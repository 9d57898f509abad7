// Values of several iterations at once. With two lanes, 32-bit values use the lower half of a vector, and
// logical values are masks as wide as a lane.
import type { Expr, Type, Variable } from "../../spmd/ir";
import { bySquaring, smallExponent } from "../arithmetic";
import { ARITHMETIC, comparison, memoryOperand, scalar } from "../expressions";
import { bytesOf, type FunctionWriter, get, i32, op, set, valueType } from "../function";
import { BITWISE } from "../intrinsics";
import type { Streams } from "../streams";
import { type ExprOf, type For, keyOf } from "../tree";

/** The loop runs one iteration at a time. */
export class NotVectorizable extends Error {}

export function shapeOf(type: Type): string {
  return { i32: "i32x4", i64: "i64x2", f32: "f32x4", f64: "f64x2" }[valueType(type)];
}

const CONVERSIONS: Record<string, string | undefined> = {
  "i32x4 f32x4": "f32x4.convert_i32x4_s",
  "i32x4 f64x2": "f64x2.convert_low_i32x4_s",
  "i32x4 i64x2": "i64x2.extend_low_i32x4_s",
  "f32x4 f64x2": "f64x2.promote_low_f32x4",
  "f64x2 f32x4": "f32x4.demote_f64x2_zero",
};

export class Lanes {
  /** Spreads the invariant values over the lanes, ahead of the loop. */
  readonly prelude: string[] = [];
  /** The vectors of the scalars that the iteration has defined so far. */
  readonly privates = new Map<Variable, string>();
  /** How many iterations the code being written lies ahead of the pointers and the index. */
  ahead = 0;
  private readonly invariants = new Map<string, string>();

  constructor(
    private readonly out: FunctionWriter,
    private readonly loop: For,
    private readonly streams: Streams,
    private readonly step: string,
    readonly count: number,
  ) {}

  value(expr: Expr): string {
    const isFixed = (element: Expr): boolean => this.movementOf(element) === "none";
    if (this.streams.isInvariant(expr, isFixed)) return this.invariant(expr);
    switch (expr.kind) {
      case "variable": {
        if (expr.variable === this.loop.variable) return this.indices();
        const local = this.privates.get(expr.variable);
        if (!local) throw new NotVectorizable();
        return get(local);
      }
      case "element": {
        const loaded = op(this.isHalf(expr.type) ? "v128.load64_zero" : "v128.load", this.place(expr));
        if (expr.type.base !== "logical") return loaded;
        return this.widened(expr.type, op("i32x4.ne", loaded, op("i32x4.splat", i32(0))));
      }
      case "unary":
        return op(expr.operator === "not" ? "v128.not" : `${shapeOf(expr.type)}.neg`, this.value(expr.operand));
      case "binary":
        return this.binary(expr);
      case "convert": {
        const [from, to] = [expr.operand.type, expr.type];
        if (from.base === to.base && shapeOf(from) === shapeOf(to)) return this.value(expr.operand);
        const name = from.base !== "logical" && CONVERSIONS[`${shapeOf(from)} ${shapeOf(to)}`];
        if (!name) throw new NotVectorizable();
        return op(name, this.value(expr.operand));
      }
      case "conditional":
        return this.blend(expr.type, this.value(expr.whenTrue), this.value(expr.whenFalse), this.value(expr.condition));
      case "intrinsic":
        return this.intrinsic(expr);
      default:
        throw new NotVectorizable();
    }
  }

  /** Where `mask` is false, the element keeps its value. */
  store(element: ExprOf<"element">, value: string, mask?: string): string {
    if (element.type.base === "logical") throw new NotVectorizable();
    const stored = mask ? this.blend(element.type, value, this.value(element), mask) : value;
    if (!this.isHalf(element.type)) return op("v128.store", this.place(element), stored);
    return op("i64.store", this.place(element), op("i64x2.extract_lane 0", stored));
  }

  blend(type: Type, whenTrue: string, whenFalse: string, mask: string): string {
    const halved = type.base !== "logical" && this.isHalf(type);
    const fitted = halved
      ? op("i8x16.shuffle 0 1 2 3 8 9 10 11 0 1 2 3 8 9 10 11", mask, op("i32x4.splat", i32(0)))
      : mask;
    return op("v128.bitselect", whenTrue, whenFalse, fitted);
  }

  extreme(name: "max" | "min", type: Type, a: string, b: string): string {
    if (shapeOf(type) === "i64x2") throw new NotVectorizable();
    return op(`${shapeOf(type)}.${name}${type.base === "integer" ? "_s" : ""}`, a, b);
  }

  lane(type: Type, vector: string, lane: number): string {
    if (type.base !== "logical") return op(`${shapeOf(type)}.extract_lane ${lane}`, vector);
    return op("i32.and", op(`i32x4.extract_lane ${(lane * 4) / this.count}`, vector), i32(1));
  }

  private isHalf(type: Type): boolean {
    return bytesOf(type) * this.count === 8;
  }

  private widened(compared: Type, mask: string): string {
    return this.isHalf(compared) ? op("i64x2.extend_low_i32x4_s", mask) : mask;
  }

  private movementOf(element: Expr): string | undefined {
    return this.streams.all.find(({ members }) => members.some((member) => member.element === element))?.movement;
  }

  private place(element: ExprOf<"element">): string {
    if (this.movementOf(element) !== "unit") throw new NotVectorizable();
    const { base, offset } = this.out.pointers.get(element)!;
    return memoryOperand({ base, offset: offset + this.ahead * bytesOf(element.type) });
  }

  private invariant(expr: Expr): string {
    const key = keyOf(expr);
    if (!this.invariants.has(key)) {
      const value = scalar(this.out, expr);
      const vector =
        expr.type.base === "logical"
          ? op("i32x4.splat", op("i32.sub", i32(0), value))
          : op(`${shapeOf(expr.type)}.splat`, value);
      this.invariants.set(key, this.out.hold("v128", vector, this.prelude));
    }
    return this.invariants.get(key)!;
  }

  private indices(): string {
    const lanes = op("v128.const i32x4", ...[0, 1, 2, 3].map((lane) => String(this.ahead + lane)));
    const distances = this.out.hold("v128", op("i32x4.mul", lanes, op("i32x4.splat", this.step)), this.prelude);
    return op("i32x4.add", op("i32x4.splat", get(this.out.local(this.loop.variable))), distances);
  }

  private binary(expr: ExprOf<"binary">): string {
    const { operator, left, right, type } = expr;
    const a = this.value(left);
    const exponent = smallExponent(expr);
    if (exponent) {
      const base = this.out.temporary("v128");
      const product = bySquaring(get(base), exponent, (x, y) => op(`${shapeOf(type)}.mul`, x, y));
      return `${set(base, a)} ${product}`;
    }
    const b = this.value(right);
    if (operator === "and" || operator === "or") return op(`v128.${operator}`, a, b);
    if (operator === "neqv") return op("v128.xor", a, b);
    if (operator === "eqv") return op("v128.not", op("v128.xor", a, b));
    const test = comparison(operator, left.type);
    if (test) return this.widened(left.type, op(`${shapeOf(left.type)}.${test}`, a, b));
    const name = ARITHMETIC[operator];
    if (!name || (name === "div" && type.base !== "real")) throw new NotVectorizable();
    return op(`${shapeOf(type)}.${name}`, a, b);
  }

  private intrinsic({ name, args, type }: ExprOf<"intrinsic">): string {
    const values = args.flatMap((arg) => (arg ? [this.value(arg)] : []));
    if (name === "abs" || name === "sqrt") return op(`${shapeOf(type)}.${name}`, ...values);
    if (name === "max" || name === "min") return values.reduce((a, b) => this.extreme(name, type, a, b));
    if (name === "merge") return this.blend(type, values[0], values[1], values[2]);
    if (!BITWISE[name]) throw new NotVectorizable();
    return values.reduce((a, b) => op(`v128.${BITWISE[name]}`, a, b));
  }
}
