// The WebAssembly instructions for vectors of four 32-bit integers.
import { binary, type Code, constant, simd, VECTOR_BYTES } from "./assembler";
import { LANES, WORD } from "./cells";

export const WORDS_PER_VECTOR = VECTOR_BYTES / WORD.bytes;

/** A comparison gives -1 in each lane where it holds. */
export const WORDS = {
  ...LANES[VECTOR_BYTES],
  splat: (value: Code): Code => [...value, ...simd(0x11)],
  firstLane: (vector: Code): Code => [...vector, ...simd(0x1b), 0],
  shiftedLeft: (vector: Code, bits: number): Code => [...vector, ...constant(bits), ...simd(0xab)],
  add: binary(...simd(0xae)),
  subtract: binary(...simd(0xb1)),
  greatest: binary(...simd(0xb8)),
  leastUnsigned: binary(...simd(0xb7)),
  less: binary(...simd(0x39)),
  /** Lane k of the result is lane `source(k)` of `a` and `b` in a row. */
  shuffled: (a: Code, b: Code, source: (k: number) => number): Code => [
    ...a,
    ...b,
    ...simd(0x0d),
    ...Array.from({ length: VECTOR_BYTES }, (_, byte) => WORD.bytes * source(byte >> 2) + (byte & 3)),
  ],
};
