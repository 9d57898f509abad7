// Compares two runs of bytes, four vectors at a time where they lie in the heap.
import {
  advance,
  binary,
  type Code,
  constant,
  get,
  load,
  repeat,
  returnIf,
  type Routine,
  simd,
  SLOTS,
  suitsRoutine,
  variants,
  VECTOR_BYTES,
} from "./assembler";

const PIECE = 4 * VECTOR_BYTES;
const [LOAD, ANY_TRUE] = [simd(0x00), simd(0x53)];
const [either, differing] = [binary(...simd(0x50)), binary(...simd(0x51))];

function comparer(): Routine {
  const [a, b, count] = SLOTS;
  const difference = (k: number): Code =>
    differing(load(LOAD, get(a), k * VECTOR_BYTES), load(LOAD, get(b), k * VECTOR_BYTES));
  const differs = [...[0, 1, 2, 3].map(difference).reduce((x, y) => either(x, y)), ...ANY_TRUE];
  const steps = [returnIf(differs, constant(0)), advance(a, constant(PIECE)), advance(b, constant(PIECE))];
  return { name: "compare", parameters: 3, locals: [], hasResult: true, body: [repeat(count, steps), constant(1)] };
}

const comparerOf = variants<[], (a: number, b: number, pieces: number) => number>(comparer);

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  const pieces = Math.floor(a.length / PIECE);
  const usesRoutine = suitsRoutine(pieces, a, b);
  if (usesRoutine && !comparerOf()(a.byteOffset, b.byteOffset, pieces)) return false;
  for (let k = usesRoutine ? pieces * PIECE : 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
