// RANDOM_NUMBER, RANDOM_SEED, and the Unix generator RAND.
// A number is a hash of the seed and of its place in the stream. So a processor makes its own elements of a mapped
// array without making the others, and the values do not depend on the mapping or the processor count.
import { type AnyArray, DistributedArray } from "../../distribution/distributed-array";
import { nth, progression, type Sequence } from "../../distribution/sequence";
import type { FortranArray } from "../../fortran/array";
import type { NumberData } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { machine } from "../../parallel/machine";
import { integersOf, storeIntegers, type IntegerArray } from "./integer-arrays";
import { SEED_SIZE } from "../../math/model";
import { mixed, numberAt, storeNumbers } from "./random-hash";

const WORD = 2 ** 32;
/** Where the place in the stream stands in the seed, as two words; the others are the key. */
const PLACE = SEED_SIZE - 2;

const LAP_FACTOR = 0x9e3779b9 | 0;

class Stream {
  readonly seed = new Int32Array(SEED_SIZE);
  readonly keys = Int32Array.of(0x243f6a88, 0x13198a2e);

  constructor(seed: readonly number[]) {
    const { keys } = this;
    this.seed.set(seed.slice(0, SEED_SIZE));
    for (const word of this.seed.subarray(0, PLACE)) {
      keys[0] = mixed(keys[0] ^ word) + keys[1];
      keys[1] ^= mixed(keys[0]);
    }
  }

  /** Stores `count` numbers, `step` apart: those from `ahead` places on, `aheadStep` apart. */
  peek(to: NumberData, at: number, step: number, count: number, ahead: number, aheadStep: number, kind: number): void {
    const { seed, keys } = this;
    // The hash changes with each lap of 2^32 places.
    for (let place = (seed[PLACE] >>> 0) + ahead; count > 0;) {
      const laps = Math.floor(place / WORD);
      const some = Math.min(count, Math.ceil(((laps + 1) * WORD - place) / aheadStep));
      const tweak = keys[1] ^ Math.imul(seed[PLACE + 1] + laps, LAP_FACTOR);
      storeNumbers(to, at, step, some, place | 0, aheadStep, keys[0], tweak, kind);
      count -= some;
      at += some * step;
      place += some * aheadStep;
    }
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
  const { seed, keys } = current();
  const place = seed[PLACE];
  const laps = seed[PLACE + 1];
  seed[PLACE] = place + 1;
  if (place === -1) seed[PLACE + 1] = laps + 1;
  return numberAt(place, keys[0], keys[1] ^ Math.imul(laps, LAP_FACTOR), kind);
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
  const { count } = indices;
  if (!indices.list && !subscripts.list && indices.step > 0)
    return stream.peek(
      numbers,
      at + subscripts.first * stride,
      subscripts.step * stride,
      count,
      first + indices.first,
      indices.step,
      kind,
    );
  // CYCLIC(k) leaves runs of consecutive indices.
  for (let k = 0, end = 1; k < count; k = end++) {
    const index = nth(indices, k);
    const subscript = nth(subscripts, k);
    while (end < count && nth(indices, end) === index + end - k && nth(subscripts, end) === subscript + end - k) end++;
    stream.peek(numbers, at + subscript * stride, stride, end - k, first + index, 1, kind);
  }
}

function fillOwnPart(stream: Stream, harvest: AnyArray<number>): void {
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
}

export function randomNumber(harvest: AnyArray<number>): void {
  const stream = current();
  const { size } = harvest;
  if (harvest instanceof DistributedArray || !harvest.isContiguous) fillOwnPart(stream, harvest);
  else stream.peek(harvest.numbers, harvest.start, 1, size, 0, 1, harvest.type.kind);
  stream.skip(size);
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

export const unixSeed = (): number =>
  unixSeeds.own !== undefined && machine.aloneDepth > 0 ? unixSeeds.own : unixSeeds.shared;

function setUnixSeed(seed: number): number {
  if (machine.aloneDepth > 0) unixSeeds.own = seed;
  else {
    unixSeeds.shared = seed;
    unixSeeds.own = undefined;
  }
  return seed;
}

export function srand(seed: number): void {
  setUnixSeed(seed || ZERO_SEED);
}

/** A flag of 1 starts again, and any other but 0 is a new seed. */
export function irand(flag = 0): number {
  if (flag !== 0) srand(flag === 1 ? 0 : flag);
  const seed = unixSeed();
  // A negative seed counts as an unsigned 64-bit number, as it does in gfortran: 2^64 is 4 modulo MODULUS.
  const product = 16807 * seed + (seed < 0 ? 4 : 0);
  // 2^31 is 1 modulo MODULUS, which saves a division.
  const high = Math.floor(product * 2 ** -31);
  const rest = product - high * 2 ** 31 + high;
  return setUnixSeed((rest >= MODULUS ? rest - MODULUS : rest < 0 ? rest + MODULUS : rest) | 0);
}

export const rand = (flag = 0): number => ((irand(flag) - 1) & ~511) / 2 ** 31;
export const drand = (flag = 0): number => irand(flag) / 2 ** 31;
/** Cray's is never 0, so programs take its logarithm. */
export const ranf = (): number => rand() + 2 ** -23;
