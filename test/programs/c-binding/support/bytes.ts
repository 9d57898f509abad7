import type { CPointer } from "../../../../runtime";

interface Inner {
  tag: number;
  x: number;
}

function dump(name: string, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  const bytes = [...new Uint8Array(buffer, byteOffset, byteLength)];
  console.log(name, bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(""));
}

export function numbers(
  i: Int32Array,
  l: CPointer<BigInt64Array>,
  s: Int16Array,
  b: Int8Array,
  f: CPointer<Float32Array>,
  d: number,
  q: Float64Array | null,
  c: Uint8Array,
): void {
  Object.entries({ i, l: l.value, s, b, f: f.value, c }).forEach(([name, bytes]) => dump(name, bytes));
  console.log(`d ${100 * d}, q ${q ? "given" : "null"}`);
  i[0] += 1;
  l.value[0] *= 2n;
  s[1] = 9;
  f.value = Float32Array.of(7, 8);
  c[1] = "z".charCodeAt(0);
}

export function structs(o: CPointer<{ parts: CPointer<Inner>; counts: Int16Array; y: number }>, byValue: Inner): void {
  dump("o", o.bytes);
  console.log("by value", String.fromCharCode(byValue.tag), 100 * byValue.x);
  o.value.parts.get(1).tag = byValue.tag;
  o.value.counts[1] = 7;
  o.value.y *= 2;
}

export function strings(
  text: Uint8Array,
  words: CPointer<Uint8Array>,
  l: CPointer<{ text: Uint8Array; handle: unknown }>,
): void {
  dump("text", text);
  dump("word", words.get(1));
  words.get(0)[0] = "O".charCodeAt(0);
  words.set(1, new TextEncoder().encode("hi\0"));
  l.value.text[2] = 0;
  l.value.handle = { held: 1n << 40n };
}

export const follow = (handle: { held: bigint }): bigint => handle.held + 1n;

export function halve(x: Float32Array, n: number): void {
  for (let k = 0; k < n; k++) x[k] /= 2;
}

export function negate(x: Float32Array, [n]: Int32Array): void {
  for (let k = 0; k < n; k++) x[k] = -x[k];
}

let count = 0;

export const count_up = (by: number): number => (count += by);
