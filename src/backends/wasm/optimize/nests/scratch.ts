// Memory for values that a restructured nest sets aside. It lies above the top of the stack, and so is free only while
// nothing is called or allocated. Each store to it must be unconditional, as no masked store expects its region.
import { STACK_LIMIT, STACK_TOP } from "../../../../../runtime/kernels/layout";
import { hold, type Step } from "../../flat/steps";
import { type Access, add, BOOKKEEPING, i32, load, op, sub, type Value, type ValueType } from "../../flat/values";
import { word } from "../../lower/stack";

export const BYTES: Record<ValueType, number> = { i32: 4, f32: 4, i64: 8, f64: 8, v128: 16 };

const top = (): Value => load(word(STACK_TOP));

export const hasRoomFor = (count: Value, bytesEach: number): Value =>
  op("i32.le_s", count, op("i32.div_s", sub(i32(STACK_LIMIT), top()), i32(bytesEach)));

export class Scratch {
  private readonly start: Value;

  constructor(steps: Step[]) {
    this.start = hold(steps, top());
  }

  at(offset: Value, type: ValueType): Access {
    return { type, bytes: BYTES[type], address: add(this.start, offset), offset: 0, region: BOOKKEEPING, safe: false };
  }
}
