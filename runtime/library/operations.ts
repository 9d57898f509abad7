// The operations of reductions, scans and scatters (HPF 2.0 section 7.4), applied to elements where they lie.
import { identity, type ReductionOperator } from "../distribution/reductions";
import { Complex } from "../fortran/complex";
import type { ElementType, NumberData } from "../fortran/elements";
import { choose, type Code as Instructions, either, get, not } from "../simd/assembler";
import { type Cell, cellOf } from "../simd/cells";
import { copyElement } from "./parts";

export type Operator = Exclude<ReductionOperator, "eqv"> | "copy";

const enum Code {
  Add,
  Multiply,
  MultiplyIntegers,
  Larger,
  Smaller,
  And,
  Or,
  Xor,
  AddComplex,
  MultiplyComplex,
  Copy,
}

/** Logicals are stored as 0 and 1, so the bitwise operations serve them. */
const CODES: Record<Operator, Code> = {
  "+": Code.Add,
  "*": Code.Multiply,
  max: Code.Larger,
  min: Code.Smaller,
  and: Code.And,
  or: Code.Or,
  neqv: Code.Xor,
  iand: Code.And,
  ior: Code.Or,
  ieor: Code.Xor,
  copy: Code.Copy,
};

const LARGEST_SINGLE = 3.4028234663852886e38;

/** A switch on a small integer, where a function for each operator would be a call that V8 does not inline. */
export class Operation<T> {
  private readonly code: Code;

  constructor(
    readonly type: ElementType<T>,
    readonly operator: Operator,
  ) {
    const code = CODES[operator];
    const isComplex = type.category === "complex";
    const isShort = type.category === "integer" && type.kind < 8;
    if (code === Code.Add && isComplex) this.code = Code.AddComplex;
    else if (code !== Code.Multiply) this.code = code;
    else this.code = isComplex ? Code.MultiplyComplex : isShort ? Code.MultiplyIntegers : code;
  }

  /** Undefined if `combined` cannot do the operation. */
  get cell(): Cell | undefined {
    return this.code === Code.MultiplyComplex ? undefined : cellOf(this.type);
  }

  /** Sums are by far the commonest, so the loops have a form for them that needs no `apply`. */
  get isPlainSum(): boolean {
    return this.code === Code.Add;
  }

  /** The value for no elements. COPY never needs one. */
  get identity(): T {
    if (this.operator === "copy") return this.type.create();
    const value = identity(this.type, this.operator);
    const huge = this.type.kind === 4 ? LARGEST_SINGLE : Number.MAX_VALUE;
    return value === Infinity ? (huge as T) : value === -Infinity ? (-huge as T) : value;
  }

  /** Unlike `identity`, which is the result for no operands, it leaves even a negative zero or an infinity as it is. */
  get neutral(): T {
    const { type, operator } = this;
    if (operator === "+" && type.category === "complex") return new Complex(-0, -0) as T;
    if (operator === "copy" || type.category !== "real") return this.identity;
    return operator === "+" ? (-0 as T) : identity(type, operator);
  }

  /** Combines element `start` of `from` into element `at` of `to`. The store wraps or rounds the result. */
  apply(to: NumberData, at: number, from: NumberData, start: number): void {
    const old = to[at];
    const value = from[start];
    switch (this.code) {
      case Code.Add:
        to[at] = old + value;
        break;
      case Code.Larger:
        if (value > old || old !== old) to[at] = value;
        break;
      case Code.Smaller:
        if (value < old || old !== old) to[at] = value;
        break;
      case Code.And:
        to[at] = old & value;
        break;
      case Code.Or:
        to[at] = old | value;
        break;
      case Code.Xor:
        to[at] = old ^ value;
        break;
      case Code.Multiply:
        to[at] = old * value;
        break;
      case Code.MultiplyIntegers:
        to[at] = Math.imul(old, value);
        break;
      case Code.Copy:
        copyElement(this.type, to, at, from, start);
        break;
      default:
        this.applyComplex(to, 2 * at, from, 2 * start);
    }
  }

  private applyComplex(to: NumberData, at: number, from: NumberData, start: number): void {
    const re = to[at];
    const im = to[at + 1];
    if (this.code === Code.AddComplex) {
      to[at] = re + from[start];
      to[at + 1] = im + from[start + 1];
    } else {
      const single = this.type.kind === 4;
      to[at] = rounded(re * from[start], single) - rounded(im * from[start + 1], single);
      to[at + 1] = rounded(re * from[start + 1], single) + rounded(im * from[start], single);
    }
  }
}

/** What `apply` does, in WebAssembly and for two locals. */
export function combined(cell: Cell, operator: Operator, old: number, value: number): Instructions {
  const [a, b] = [get(old), get(value)];
  const { order, bits } = cell;
  const replacedIf = (isBetter: Instructions): Instructions =>
    choose(bits ? isBetter : either(isBetter, not(order!.equal(a, a))), b, a);
  switch (CODES[operator]) {
    case Code.Add:
      return cell.add(a, b);
    case Code.Multiply:
      return cell.multiply!(a, b);
    case Code.Larger:
      return replacedIf(order!.greater(b, a));
    case Code.Smaller:
      return replacedIf(order!.less(b, a));
    case Code.And:
      return bits!.and(a, b);
    case Code.Or:
      return bits!.or(a, b);
    case Code.Xor:
      return bits!.xor(a, b);
    default:
      return b;
  }
}

export function rounded(value: number, single: boolean): number {
  return single ? Math.fround(value) : value;
}
