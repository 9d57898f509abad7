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

const rotated = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

class Stream {
  readonly seed = new Int32Array(SEED_SIZE);
  private readonly key = new Int32Array(3);
  /** The second word of the latest hash. */
  private low = 0;

  constructor(seed: readonly number[]) {
    this.seed.set(seed.slice(0, SEED_SIZE));
    for (let k = 0; k < PLACE; k += 2) this.rekey(this.hash(this.seed[k], this.seed[k + 1]), this.low);
  }

  /** The number `ahead` places on: 24 bits for kind 4, so that rounding never makes it 1, and 53 bits for kind 8. */
  peek(ahead: number, kind: number): number {
    const place = (this.seed[PLACE] >>> 0) + ahead;
    const high = this.hash(place | 0, (this.seed[PLACE + 1] + Math.floor(place / WORD)) | 0);
    return kind === 4 ? (high >>> 8) / 2 ** 24 : ((high >>> 0) + (this.low >>> 11) / 2 ** 21) / WORD;
  }

  skip(count: number): void {
    const place = (this.seed[PLACE] >>> 0) + count;
    this.seed[PLACE] = place;
    this.seed[PLACE + 1] += Math.floor(place / WORD);
  }

  private rekey(first: number, second: number): void {
    this.key.set([first, second, first ^ second ^ 0x1bd11bda]);
  }

  /** Threefry-2x32 (Salmon and others, SC 2011), with 16 rounds. */
  private hash(x: number, y: number): number {
    let [k0, k1, k2] = [this.key[0], this.key[1], this.key[2]];
    x = (x + k0) | 0;
    y = (y + k1) | 0;
    for (let injection = 1; injection <= 4; injection++) {
      const odd = (injection & 1) === 1;
      y = rotated(y, odd ? 13 : 17) ^ (x = (x + y) | 0);
      y = rotated(y, odd ? 15 : 29) ^ (x = (x + y) | 0);
      y = rotated(y, odd ? 26 : 16) ^ (x = (x + y) | 0);
      y = rotated(y, odd ? 6 : 24) ^ (x = (x + y) | 0);
      const spent = k0;
      k0 = k1;
      k1 = k2;
      k2 = spent;
      x = (x + k0) | 0;
      y = (y + k1 + injection) | 0;
    }
    this.low = y;
    return x;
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

export function randomNumber(harvest: AnyArray<number>): void {
  const stream = current();
  const { local, axes } = ownPart(harvest);
  const { numbers, strides, type } = local;
  const fill = (axis: number, at: number, position: number): void => {
    const [indices, subscripts] = axes[axis];
    const first = position * harvest.shape[axis] - harvest.lower[axis];
    for (let k = 0; k < indices.count; k++) {
      const place = at + nth(subscripts, k) * strides[axis];
      if (axis > 0) fill(axis - 1, place, first + nth(indices, k));
      else numbers[place] = stream.peek(first + nth(indices, k), type.kind);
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
