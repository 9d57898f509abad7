// RANDOM_NUMBER, RANDOM_SEED, and the Unix generator RAND.
// A number is a hash of the seed and of its place in the stream. So a processor makes its own elements of a mapped
// array without making the others, and the values do not depend on the mapping or the processor count.
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { nth, progression, type Sequence } from "../distribution/sequence";
import type { FortranArray } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { integersOf, storeIntegers, type IntegerArray } from "./integer-arrays";
import { SEED_SIZE } from "./model";

const WORD = 2 ** 32;
/** Where the place in the stream stands in the seed, as two words; the others are the key. */
const PLACE = SEED_SIZE - 2;

/** A permutation of 32-bit words in which each bit changes about half of the others. */
function mixed(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

const SINGLE_STEP = 2 ** -24;
const DOUBLE_STEP = 2 ** -29;

/** The number at a place in the stream: 24 bits for kind 4, so that rounding never makes it 1, and 53 bits for kind 8. */
function numberAt(place: number, key: number, tweak: number, kind: number): number {
  const first = mixed(place ^ key);
  const second = mixed(first ^ tweak);
  // The sum may repeat, as a random word does and a permutation would not.
  const leading = (first + second) >>> 8;
  return (kind === 4 ? leading : leading + (mixed(second ^ key) >>> 3) * DOUBLE_STEP) * SINGLE_STEP;
}

class Stream {
  readonly seed = new Int32Array(SEED_SIZE);
  private readonly keys = Int32Array.of(0x243f6a88, 0x13198a2e);

  constructor(seed: readonly number[]) {
    const { keys } = this;
    this.seed.set(seed.slice(0, SEED_SIZE));
    for (const word of this.seed.subarray(0, PLACE)) {
      keys[0] = mixed(keys[0] ^ word) + keys[1];
      keys[1] ^= mixed(keys[0]);
    }
  }

  /** The number `ahead` places on. */
  peek(ahead: number, kind: number): number {
    const { seed, keys } = this;
    const place = (seed[PLACE] >>> 0) + ahead;
    const laps = seed[PLACE + 1] + (place < WORD ? 0 : Math.floor(place / WORD));
    return numberAt(place | 0, keys[0], keys[1] ^ Math.imul(laps, 0x9e3779b9), kind);
  }

  skip(count: number): void {
    const place = (this.seed[PLACE] >>> 0) + count;
    this.seed[PLACE] = place;
    if (place >= WORD) this.seed[PLACE + 1] += Math.floor(place / WORD);
  }
}

/** What a processor draws on its own must not move the stream that all of them share. */
const streams: { shared: Stream; own?: Stream } = { shared: new Stream([]) };

/** The shared seed, set apart by the processor's number. */
const ownStream = (): Stream =>
  new Stream(Array.from(streams.shared.seed, (word, k) => (k === PLACE - 1 ? word ^ ~machine.rank : word)));

const current = (): Stream => (machine.aloneDepth > 0 ? (streams.own ??= ownStream()) : streams.shared);

export function random(kind: number): number {
  const stream = current();
  const value = stream.peek(0, kind);
  stream.skip(1);
  return value;
}

/** By axis, the indices that this processor holds, and their subscripts in `local`. */
function ownPart(array: AnyArray<number>): { local: FortranArray<number>; axes: [Sequence, Sequence][] } {
  if (!(array instanceof DistributedArray)) {
    const whole = (extent: number, axis: number): [Sequence, Sequence] => {
      const indices = progression(array.lower[axis], extent);
      return [indices, indices];
    };
    return { local: array, axes: array.shape.map(whole) };
  }
  const holds = array.layout.holds(machine.rank);
  const axes = array.shape.map((_, axis): [Sequence, Sequence] => {
    const indices = holds ? array.ownedIndices(axis, machine.rank) : progression(1, 0);
    return [indices, array.stored(axis, indices)];
  });
  return { local: array.local, axes };
}

function fillLine(
  stream: Stream,
  local: FortranArray<number>,
  at: number,
  subscripts: Sequence,
  first: number,
  indices: Sequence,
): void {
  const [numbers, stride, kind] = [local.numbers, local.strides[0], local.type.kind];
  for (let k = 0; k < indices.count; k++)
    numbers[at + nth(subscripts, k) * stride] = stream.peek(first + nth(indices, k), kind);
}

export function randomNumber(harvest: AnyArray<number>): void {
  const stream = current();
  const { local, axes } = ownPart(harvest);

  const fill = (axis: number, at: number, position: number): void => {
    const [indices, subscripts] = axes[axis];
    const first = position * harvest.shape[axis] - harvest.lower[axis];
    if (axis === 0) return fillLine(stream, local, at, subscripts, first, indices);
    for (let k = 0; k < indices.count; k++) {
      fill(axis - 1, at + nth(subscripts, k) * local.strides[axis], first + nth(indices, k));
    }
  };
  fill(harvest.rank - 1, local.origin, 0);
  stream.skip(harvest.size);
}

/** A short seed, as other compilers have, is filled up with zeros. With none, the stream starts again. */
export function putSeed(seed?: IntegerArray): void {
  const words = seed ? integersOf(seed) : [];
  if (machine.aloneDepth > 0) streams.own = seed ? new Stream(words) : ownStream();
  else Object.assign(streams, { shared: new Stream(words), own: undefined });
}

export function getSeed(seed: IntegerArray): void {
  if (seed.size < SEED_SIZE) throw new Fault(`RANDOM_SEED needs ${SEED_SIZE} elements for GET, not ${seed.size}`);
  storeIntegers(seed, [...current().seed]);
}

// Park and Miller's generator, with gfortran's seeds and so its values.
const MODULUS = 2 ** 31 - 1;
const ZERO_SEED = 123459876;
const unixSeeds: { shared: number; own?: number } = { shared: 1 };

function setUnixSeed(seed: number): number {
  if (machine.aloneDepth > 0) unixSeeds.own = seed;
  else [unixSeeds.shared, unixSeeds.own] = [seed, undefined];
  return seed;
}

export function srand(seed: number): void {
  setUnixSeed(seed || ZERO_SEED);
}

/** A flag of 1 starts again, and any other but 0 is a new seed. */
export function irand(flag = 0): number {
  if (flag !== 0) srand(flag === 1 ? 0 : flag);
  const seed = unixSeeds.own !== undefined && machine.aloneDepth > 0 ? unixSeeds.own : unixSeeds.shared;
  // A negative seed counts as an unsigned 64-bit number, as it does in gfortran: 2^64 is 4 modulo MODULUS.
  return setUnixSeed((((16807 * seed + (seed < 0 ? 4 : 0)) % MODULUS) + MODULUS) % MODULUS);
}

export const rand = (flag = 0): number => ((irand(flag) - 1) & ~511) / 2 ** 31;
