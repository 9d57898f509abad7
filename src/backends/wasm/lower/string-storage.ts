// Strings in memory: their characters, their pieces, and stores into them. One that is known to be short is handled
// a character at a time, which costs nothing where the characters are those of a literal.
import { splitOf } from "../flat/polynomial";
import { when } from "../flat/steps";
import { add, choice, get, i32, integerOf, newLocal, op, type Region, sub, type Value } from "../flat/values";
import { BYTE, read, scalarAt, type StringView, write } from "./bindings";
import type { Builder } from "./builder";
import { room } from "./stack";
import type { StringRoutine } from "./string-routines";

export const SHORT = 8;
const BLANK = 32;

export const stringAt = (start: Value, length: Value, region: Region, safe = false): StringView => ({
  ...scalarAt(BYTE, start, region, safe),
  length,
});

export function literalString(out: Builder, text: string): StringView {
  const { literals } = out.module;
  return {
    ...stringAt(i32(literals.addressOf(text)), i32(text.length), out.module.regionOf(literals), true),
    isSteady: true,
  };
}

export const longestOf = (out: Builder, length: Value): number =>
  integerOf(length) ?? out.longest.get(length) ?? Infinity;

/** Holds a length that is not negative, and notes that it is at most `most`. */
export function boundedLength(out: Builder, length: Value, most: number): Value {
  const held = out.hold(length);
  // Another string may have this very length, and a bound that held only under a condition would be wrong for it.
  if (held !== length && most < Infinity) out.longest.set(held, Math.max(0, most));
  return held;
}

export const declaredLength = (out: Builder, length: Value): Value => out.hold(op("i32.max", length, i32(0)));

/** The code of the character `k` places in, or `beyond` if the string is shorter. */
export function codeAt(out: Builder, { origin, length, region, safe }: StringView, k: number, beyond = BLANK): Value {
  if (k >= longestOf(out, length)) return i32(beyond);
  const [address, isInside] = [add(origin, i32(k)), op("i32.lt_s", i32(k), length)];
  const known = out.module.literals.codeAt(integerOf(address));
  const byte = scalarAt(BYTE, address, region, safe && integerOf(isInside) === 1);
  return choice(isInside, known === undefined ? op("i32.and", read(byte), i32(255)) : i32(known), i32(beyond));
}

/** Counts from 1, and stops at the end of `text` as the TypeScript does. */
export function substring(out: Builder, text: StringView, from = i32(1), to = text.length): StringView {
  const span = splitOf(sub(to, from));
  const most = Math.min(longestOf(out, text.length), span.changing === i32(0) ? span.known + 1 : Infinity);
  const skipped = out.hold(sub(from, i32(1)));
  const end = to === text.length ? to : op("i32.min", to, text.length);
  const length = boundedLength(out, op("i32.max", sub(end, skipped), i32(0)), most);
  // The place of an empty substring may be anywhere.
  const origin = add(text.origin, op("select", skipped, i32(0), integerOf(skipped) === 0 ? i32(1) : length));
  return { ...text, origin: out.hold(origin), length };
}

export function callRoutine(out: Builder, name: StringRoutine, strings: StringView[], ...others: Value[]): Value {
  const result = name === "assign" ? undefined : newLocal("i32", true);
  out.emit({
    kind: "call",
    callee: out.module.stringRoutine(name),
    args: [...strings.flatMap(({ origin, length }) => [origin, length]), ...others],
    result,
    reads: strings.map(({ region }) => region),
    writes: result ? [] : [strings[0].region],
  });
  return result ? get(result) : i32(0);
}

/** Pads or cuts. The two may overlap. */
export function storeString(out: Builder, target: StringView, source: StringView): void {
  const count = longestOf(out, target.length);
  out.scratchCount++;
  if (count > SHORT) return void callRoutine(out, "assign", [target, source]);
  const codes = Array.from({ length: count }, (_, k) => out.hold(codeAt(out, source, k)));
  codes.forEach((code, k) => {
    const byte = scalarAt(BYTE, add(target.origin, i32(k)), target.region);
    // The optimisers may take what is stored for what a load gives, which is signed.
    const signed = code.kind === "constant" ? i32((Number(code.value) << 24) >> 24) : op("i32.extend8_s", code);
    out.emit(...when(op("i32.lt_s", i32(k), target.length), [write(byte, signed)]));
  });
}

/** Its characters are undefined. */
export function newString(out: Builder, length: Value): StringView {
  return stringAt(out.hold(room(out, length, longestOf(out, length))), length, out.module.regionOf({}), true);
}

export function copyOfString(out: Builder, source: StringView, length = out.hold(source.length)): StringView {
  const copy = newString(out, length);
  storeString(out, copy, source);
  return copy;
}

/** The value that a string has now. */
export const steady = (out: Builder, text: StringView): StringView =>
  text.isSteady ? text : { ...copyOfString(out, text), isSteady: true };
