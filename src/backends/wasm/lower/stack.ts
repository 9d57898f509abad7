// Memory that lives until a scope ends: on the stack if it fits, and else from the heap.
import { SPILL_COUNT, STACK_LIMIT, STACK_TOP } from "../../../../runtime/kernels/layout";
import { type Step, store, when } from "../flat/steps";
import { set } from "../flat/steps";
import {
  type Access,
  add,
  BOOKKEEPING,
  constant,
  get,
  i32,
  integerOf,
  load,
  newLocal,
  op,
  type Region,
  sub,
  type Value,
} from "../flat/values";
import type { Builder } from "./builder";

const LARGEST_IN_FRAME = 8192;

export function word(address: number, region: Region = BOOKKEEPING): Access {
  return { type: "i32", bytes: 4, address: i32(address), offset: 0, region, safe: true };
}

/** A call of the runtime that touches none of the program's data. */
export function service(callee: string, args: Value[]): Step & { kind: "call" } {
  return { kind: "call", callee, args, reads: [BOOKKEEPING], writes: [BOOKKEEPING] };
}

/** Returns the steps that free all that is allocated from here on. */
export function markStack(out: Builder): Step[] {
  const [top, spills] = [STACK_TOP, SPILL_COUNT].map((address) => out.hold(load(word(address))));
  return [
    store(word(STACK_TOP), top),
    ...when(op("i32.ne", load(word(SPILL_COUNT)), spills), [service("unspill", [spills])]),
  ];
}

/**
 * Room for a string or a record, which no scope frees. If `most` bytes will always do, each place in the code has its own
 * in the function's frame. Other room lasts until the end of the present iteration, or else of the function.
 */
export function room(out: Builder, bytes: Value, most = integerOf(bytes) ?? Infinity): Value {
  out.scratchCount++;
  if (most > LARGEST_IN_FRAME) {
    out.unscopedCount++;
    return allocate(out, [bytes]);
  }
  const offset = out.frameBytes;
  out.frameBytes += Math.ceil(Math.max(most, 1) / 8) * 8;
  return add(get(out.frame), i32(offset));
}

/** Surrounds the steps of a function with those that make and free its `room`. */
export function addFrame(out: Builder): void {
  if (out.frameBytes + out.unscopedCount === 0) return;
  const body = out.steps;
  out.steps = [];
  const release = markStack(out);
  if (out.frameBytes > 0) out.emit(set(out.frame, allocate(out, [i32(out.frameBytes)])));
  out.steps = [...out.steps, ...body, ...release];
}

/** Room for the product of `factors`, in bytes, rounded up to whole vectors. */
export function allocate(out: Builder, factors: Value[]): Value {
  const known = factors.reduce((product, factor) => product * (integerOf(factor) ?? NaN), 1);
  // A double holds any size without wrapping.
  const real = (value: Value): Value => op("f64.convert_i32_u", value);
  const size = Number.isNaN(known)
    ? out.hold(factors.map(real).reduce((a, b) => op("f64.mul", a, b)))
    : constant("f64", known);
  const rounded = op(
    "i32.and",
    add(
      factors.reduce((a, b) => op("i32.mul", a, b)),
      i32(15),
    ),
    i32(-16),
  );
  const address = newLocal("i32");
  out.emit(set(address, load(word(STACK_TOP))));
  const fits = op("f64.le", size, op("f64.convert_i32_s", sub(i32(STACK_LIMIT), get(address))));
  out.emit(
    ...when(
      fits,
      [store(word(STACK_TOP), add(get(address), rounded))],
      [{ ...service("spill", [size]), result: address }],
    ),
  );
  return out.hold(get(address));
}
