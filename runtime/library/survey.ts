// What one pass over the targets of a scatter tells of them.
import { temporary } from "../fortran/allocation";
import { INTEGER4 } from "../fortran/elements";
import {
  advance,
  type Code,
  constant,
  get,
  repeat,
  type Routine,
  set,
  SLOTS,
  suitsRoutine,
  V128,
  variants,
  VECTOR_BYTES,
} from "../simd/assembler";
import { WORDS, WORDS_PER_VECTOR } from "../simd/words";
import type { Targets } from "./deposit";
import { scoped } from "./operands";
import { dataOf } from "./parts";
import type { Runs } from "./runs";

/** Positions count from 0. */
export interface Survey {
  /** The least position that is not negative, and the one after the greatest. Both are 0 if there is none. */
  first: number;
  end: number;
  negatives: number;
  /** How many lie in the run of another processor. */
  travelling: number;
  hash: number;
}

/** For each lane it stores the least and greatest position, how many lie below each of three limits, and a hash. */
const RESULTS = 6;

function surveyor(): Routine {
  const [results, targets, vectors, origin, first, end, positions, ...kept] = SLOTS;
  const [least, greatest, negatives, belowFirst, belowEnd, hash] = kept;
  const countBelow = (count: number, limit: Code): Code =>
    set(count, WORDS.subtract(get(count), WORDS.less(get(positions), WORDS.splat(limit))));
  const steps = [
    set(positions, WORDS.subtract(WORDS.load(get(targets)), WORDS.splat(get(origin)))),
    set(least, WORDS.leastUnsigned(get(least), get(positions))),
    set(greatest, WORDS.greatest(get(greatest), get(positions))),
    countBelow(negatives, constant(0)),
    countBelow(belowFirst, get(first)),
    countBelow(belowEnd, get(end)),
    set(hash, WORDS.add(WORDS.shiftedLeft(get(hash), 5), WORDS.subtract(get(positions), get(hash)))),
    advance(targets, constant(VECTOR_BYTES)),
  ];
  const body = [
    ...[least, greatest].map((local) => set(local, WORDS.splat(constant(-1)))),
    repeat(vectors, steps),
    ...kept.slice(0, RESULTS).map((local, k) => WORDS.store(get(results), get(local), k * VECTOR_BYTES)),
  ];
  return { name: "surveyTargets", parameters: 6, locals: Array<number>(1 + RESULTS).fill(V128), body };
}

type Surveyor = (results: number, targets: number, vectors: number, origin: number, first: number, end: number) => void;

const surveyorOf = variants<[], Surveyor>(surveyor);

export function surveyOf({ positions, origin }: Targets, { first, length, size }: Runs): Survey {
  const targets = dataOf(positions);
  let [least, greatest, negatives, own, hash, done] = [Infinity, -1, 0, 0, size | 0, 0];
  scoped(() => {
    const results = dataOf(temporary(INTEGER4, RESULTS * WORDS_PER_VECTOR));
    if (!suitsRoutine(targets.length, targets, results)) return;
    done = targets.length - (targets.length % WORDS_PER_VECTOR);
    surveyorOf()(results.byteOffset, targets.byteOffset, done / WORDS_PER_VECTOR, origin, first, first + length);
    for (let lane = 0; lane < WORDS_PER_VECTOR; lane++) {
      const result = (k: number): number => results[k * WORDS_PER_VECTOR + lane];
      least = Math.min(least, result(0) >>> 0);
      greatest = Math.max(greatest, result(1));
      negatives += result(2);
      own += result(4) - result(3);
      hash = (Math.imul(hash, 8191) + result(5)) | 0;
    }
  });
  for (let k = done; k < targets.length; k++) {
    const position = targets[k] - origin;
    if (position < 0) negatives++;
    else least = Math.min(least, position);
    greatest = Math.max(greatest, position);
    if (position >= first && position < first + length) own++;
    hash = (Math.imul(hash, 31) + position) | 0;
  }
  const travelling = targets.length - negatives - own;
  return { first: greatest < 0 ? 0 : least, end: greatest + 1, negatives, travelling, hash };
}
