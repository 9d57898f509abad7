// The commonest scan, in one pass: the running sum of default integers, or the running count of default logicals.
import type { NumberData } from "../fortran/elements";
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
import { WORD } from "../simd/cells";
import { WORDS, WORDS_PER_VECTOR } from "../simd/words";

export interface RunningSum {
  counts: boolean;
  /** 1 for a prefix, and -1 for a suffix. */
  direction: number;
  isExclusive: boolean;
}

function summer(counts: boolean, direction: number, isExclusive: boolean): Routine {
  const [to, from, vectors, start, carry, terms, sums] = SLOTS;
  const zeros = WORDS.splat(constant(0));
  const shifted = (lanes: number): Code =>
    direction > 0
      ? WORDS.shuffled(zeros, get(sums), (k) => k + WORDS_PER_VECTOR - lanes)
      : WORDS.shuffled(get(sums), zeros, (k) => k + lanes);
  const loaded = WORDS.load(get(from));
  const inclusive = WORDS.add(get(carry), get(sums));
  const lastLane = direction > 0 ? WORDS_PER_VECTOR - 1 : 0;
  const steps = [
    set(terms, counts ? WORDS.leastUnsigned(loaded, WORDS.splat(constant(1))) : loaded),
    set(sums, get(terms)),
    ...[1, 2].map((lanes) => set(sums, WORDS.add(get(sums), shifted(lanes)))),
    WORDS.store(get(to), isExclusive ? WORDS.subtract(inclusive, get(terms)) : inclusive),
    set(
      carry,
      WORDS.add(
        get(carry),
        WORDS.shuffled(get(sums), get(sums), () => lastLane),
      ),
    ),
    ...[to, from].map((address) => advance(address, constant(direction * VECTOR_BYTES))),
  ];
  const body = [set(carry, WORDS.splat(get(start))), repeat(vectors, steps), WORDS.firstLane(get(carry))];
  return { name: "runningSums", parameters: 4, locals: [V128, V128, V128], hasResult: true, body };
}

type Summer = (to: number, from: number, vectors: number, start: number) => number;

const summerOf = variants<Parameters<typeof summer>, Summer>(summer);

/** Both arrays have 32-bit integers. The sums go on from `carry`. */
export function runningSums(to: NumberData, from: NumberData, carry: number, kind: RunningSum): void {
  const { counts, direction, isExclusive } = kind;
  const { length } = to;
  const vectors = suitsRoutine(length, to, from) ? Math.floor(length / WORDS_PER_VECTOR) : 0;
  if (vectors > 0) {
    const offset = direction > 0 ? 0 : length * WORD.bytes - VECTOR_BYTES;
    carry = summerOf(counts, direction, isExclusive)(to.byteOffset + offset, from.byteOffset + offset, vectors, carry);
  }
  for (let done = vectors * WORDS_PER_VECTOR; done < length; done++) {
    const at = direction > 0 ? done : length - 1 - done;
    const sum = (carry + (counts && from[at] ? 1 : from[at])) | 0;
    to[at] = isExclusive ? carry : sum;
    carry = sum;
  }
}
