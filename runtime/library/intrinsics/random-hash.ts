// The hash that makes a random number from its place in the stream, singly and four at a time in WebAssembly SIMD.
import type { NumberData } from "../../fortran/elements";
import {
  advance,
  binary,
  type Code,
  constant,
  get,
  repeat,
  type Routine,
  set,
  shuffled,
  simd,
  SLOTS,
  suitsRoutine,
  V128,
  variants,
  VECTOR_BYTES,
  vectorOf,
} from "../../simd/assembler";
import { LANES } from "../../simd/cells";

/** As an enum they reach V8 as literals. A module's constants become variables in the bundle, which it loads and checks. */
const enum Hash {
  FirstFactor = 0x85ebca6b | 0,
  SecondFactor = 0xc2b2ae35 | 0,
  SingleStep = 2 ** -24,
  DoubleStep = 2 ** -29,
}

const AT_ONCE = 4;

/** A permutation of 32-bit words in which each bit changes about half of the others. */
export function mixed(word: number): number {
  word = Math.imul(word ^ (word >>> 16), Hash.FirstFactor);
  word = Math.imul(word ^ (word >>> 13), Hash.SecondFactor);
  return word ^ (word >>> 16);
}

/**
 * 24 bits for kind 4, so that rounding never makes it 1, and 53 bits for kind 8.
 * `mixed` is written out three times, since V8 would not inline them all.
 */
export function numberAt(place: number, key: number, tweak: number, kind: number): number {
  let word = place ^ key;
  word = Math.imul(word ^ (word >>> 16), Hash.FirstFactor);
  word = Math.imul(word ^ (word >>> 13), Hash.SecondFactor);
  const first = word ^ (word >>> 16);
  word = first ^ tweak;
  word = Math.imul(word ^ (word >>> 16), Hash.FirstFactor);
  word = Math.imul(word ^ (word >>> 13), Hash.SecondFactor);
  const second = word ^ (word >>> 16);
  // The sum may repeat, as a random word does and a permutation would not.
  const leading = (first + second) >>> 8;
  if (kind === 4) return leading * Hash.SingleStep;
  word = second ^ key;
  word = Math.imul(word ^ (word >>> 16), Hash.FirstFactor);
  word = Math.imul(word ^ (word >>> 13), Hash.SecondFactor);
  return (leading + ((word ^ (word >>> 16)) >>> 3) * Hash.DoubleStep) * Hash.SingleStep;
}

function filler(kind: number): Routine {
  const [to, groups, place, placeStep, key, tweak] = SLOTS;
  const [places, stride, keys, tweaks, firstFactor, secondFactor, scale, fineScale, word, leading] = SLOTS.slice(6);
  const [xor, add, multiply, shift] = [0x51, 0xae, 0xb5, 0xad].map((opcode) => binary(...simd(opcode)));
  const [multiplySingles, addDoubles, multiplyDoubles] = [0xe6, 0xf0, 0xf2].map((opcode) => binary(...simd(opcode)));
  const splat = (value: Code): Code => [...value, ...simd(0x11)];
  const folded = (bits: number): Code => xor(get(word), shift(get(word), constant(bits)));
  const mix = (value: Code): Code[] => [
    set(word, value),
    set(word, multiply(folded(16), get(firstFactor))),
    set(word, multiply(folded(13), get(secondFactor))),
    set(word, folded(16)),
  ];
  const doubles = (local: number, half: number): Code => [
    ...(half ? shuffled(get(local), (k) => k | 8) : get(local)),
    ...simd(0xfe),
  ];
  const put = (value: Code): Code => [
    ...LANES[VECTOR_BYTES].store(get(to), value),
    ...advance(to, constant(VECTOR_BYTES)),
  ];
  const results =
    kind === 4
      ? [put(multiplySingles([...get(leading), ...simd(0xfa)], get(scale)))]
      : [
          ...mix(xor(get(word), get(keys))),
          set(word, shift(get(word), constant(3))),
          ...[0, 1].map((half) =>
            put(
              multiplyDoubles(
                addDoubles(doubles(leading, half), multiplyDoubles(doubles(word, half), get(fineScale))),
                get(scale),
              ),
            ),
          ),
        ];
  // V8 would build a constant vector anew in each iteration, so these depend on a parameter.
  const opaque = (vector: Code): Code => xor(xor(vector, splat(get(key))), get(keys));
  const body = [
    set(keys, splat(get(key))),
    set(tweaks, splat(get(tweak))),
    set(places, add(splat(get(place)), multiply(splat(get(placeStep)), vectorOf(Int32Array.of(0, 1, 2, 3))))),
    set(stride, multiply(splat(get(placeStep)), splat(constant(AT_ONCE)))),
    set(firstFactor, opaque(splat(constant(Hash.FirstFactor)))),
    set(secondFactor, opaque(splat(constant(Hash.SecondFactor)))),
    set(scale, opaque(vectorOf((kind === 4 ? new Float32Array(4) : new Float64Array(2)).fill(Hash.SingleStep)))),
    set(fineScale, opaque(vectorOf(new Float64Array(2).fill(Hash.DoubleStep)))),
    repeat(groups, [
      ...mix(xor(get(places), get(keys))),
      set(leading, get(word)),
      ...mix(xor(get(word), get(tweaks))),
      set(leading, shift(add(get(leading), get(word)), constant(8))),
      ...results,
      set(places, add(get(places), get(stride))),
    ]),
  ];
  return { name: "randomNumbers", parameters: 6, locals: Array<number>(10).fill(V128), body };
}

type Filler = (to: number, groups: number, place: number, placeStep: number, key: number, tweak: number) => void;

const fillerOf = variants<[kind: number], Filler>(filler);

/** Stores `count` numbers, `step` apart, whose places are `placeStep` apart. */
export function storeNumbers(
  to: NumberData,
  at: number,
  step: number,
  count: number,
  place: number,
  placeStep: number,
  key: number,
  tweak: number,
  kind: number,
): void {
  let k = 0;
  if (step === 1 && suitsRoutine(count, to) && at >= 0 && at + count <= to.length) {
    k = count - (count % AT_ONCE);
    fillerOf(kind)(to.byteOffset + at * kind, k / AT_ONCE, place, placeStep, key, tweak);
  }
  for (; k < count; k++) to[at + k * step] = numberAt((place + Math.imul(k, placeStep)) | 0, key, tweak, kind);
}
