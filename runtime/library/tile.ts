// The innermost steps of MATMUL, in WebAssembly SIMD.
import {
  advance,
  type Code,
  constant,
  get,
  type Instructions,
  load,
  plus,
  repeat,
  type Routine,
  routinesByType,
  set,
  simd,
  store,
  times,
  V128,
} from "../kernels/assembler";

const VECTOR_BYTES = 16;
/** A tile is two vectors high and four columns wide: its eight sums and their operands fit in the registers. */
export const TILE_BYTES = 2 * VECTOR_BYTES;
export const TILE_COLUMNS = 4;

export const COLUMN_TERMS = 4;

/** Addresses and leads are in bytes, and counts are at least 1. */
export interface Tile {
  /** Copies a tile's rows of `depth` columns into consecutive memory. */
  gather(strip: number, left: number, leftLead: number, depth: number): void;
  /** Adds to a tile of sums the product of a strip and four columns. */
  multiply(sums: number, sumsLead: number, strip: number, right: number, rightLead: number, depth: number): void;
  /** Adds to one column of sums, `tiles` high, the products of COLUMN_TERMS columns and as many factors. */
  addTerms(sums: number, left: number, leftLead: number, right: number, tiles: number): void;
}

const HALVES = [0, VECTOR_BYTES];

const loadVector = (address: Code, offset: number): Code => load(simd(0x00), address, offset);
const storeVector = (address: Code, offset: number, value: Code): Code => store(simd(0x0b), address, value, offset);
const columnOf = (matrix: number, lead: number, column: number): Code =>
  plus(get(matrix), times(get(lead), constant(column)));

function gather(): Routine {
  const [strip, left, leftLead, depth] = [0, 1, 2, 3];
  const copies = HALVES.map((offset) => storeVector(get(strip), offset, loadVector(get(left), offset)));
  const body = [repeat(depth, [...copies, advance(strip, constant(TILE_BYTES)), advance(left, get(leftLead))])];
  return { parameters: 4, locals: [0, V128], body };
}

/** Puts an element of the right operand into every lane of two locals: its real part, and any imaginary part with signs. */
function setFactor(
  { bytes, loadSplat, multiplyVectors, signs }: Instructions,
  factor: number,
  address: Code,
  offset = 0,
): Code {
  const real = set(factor, load(loadSplat, address, offset));
  return signs
    ? [...real, ...set(factor + 1, [...load(loadSplat, address, offset + bytes / 2), ...signs, ...multiplyVectors])]
    : real;
}

/** Adds a vector's product with a factor to the sum on the stack. */
function addProduct({ bytes, addVectors, multiplyVectors, signs }: Instructions, vector: Code, factor: number): Code {
  const product = [...vector, ...get(factor), ...multiplyVectors];
  if (!signs) return [...product, ...addVectors];
  const partsSwapped = [
    ...vector,
    ...vector,
    ...simd(0x0d),
    ...Array.from({ length: VECTOR_BYTES }, (_, lane) => lane ^ (bytes / 2)),
  ];
  return [...product, ...partsSwapped, ...get(factor + 1), ...multiplyVectors, ...addVectors, ...addVectors];
}

function multiply(element: Instructions): Routine {
  const [sums, sumsLead, strip, right, rightLead, depth] = [0, 1, 2, 3, 4, 5];
  const [factor, firstHalf, firstSum] = [6, 8, 10];
  const columns = Array.from({ length: TILE_COLUMNS }, (_, column) =>
    HALVES.map((offset, half) => ({
      address: columnOf(sums, sumsLead, column),
      offset,
      half,
      sum: firstSum + 2 * column + half,
    })),
  );
  const terms = columns.flatMap((cells, column) => [
    setFactor(element, factor, columnOf(right, rightLead, column)),
    ...cells.map(({ sum, half }) => set(sum, [...get(sum), ...addProduct(element, get(firstHalf + half), factor)])),
  ]);
  const body = [
    ...columns.flat().map(({ sum, address, offset }) => set(sum, loadVector(address, offset))),
    repeat(depth, [
      ...HALVES.map((offset, half) => set(firstHalf + half, loadVector(get(strip), offset))),
      ...terms,
      advance(strip, constant(TILE_BYTES)),
      advance(right, constant(element.bytes)),
    ]),
    ...columns.flat().map(({ sum, address, offset }) => storeVector(address, offset, get(sum))),
  ];
  return { parameters: 6, locals: [4 + 2 * TILE_COLUMNS, V128], body };
}

function addTerms(element: Instructions): Routine {
  const [sums, left, leftLead, right, tiles, firstFactor] = [0, 1, 2, 3, 4, 5];
  const terms = Array.from({ length: COLUMN_TERMS }, (_, k) => k);
  const added = (offset: number): Code =>
    terms.flatMap((k) => addProduct(element, loadVector(columnOf(left, leftLead, k), offset), firstFactor + 2 * k));
  const body = [
    ...terms.map((k) => setFactor(element, firstFactor + 2 * k, get(right), k * element.bytes)),
    repeat(tiles, [
      ...HALVES.map((offset) => storeVector(get(sums), offset, [...loadVector(get(sums), offset), ...added(offset)])),
      ...[sums, left].map((address) => advance(address, constant(TILE_BYTES))),
    ]),
  ];
  return { parameters: 5, locals: [2 * COLUMN_TERMS, V128], body };
}

export const tileFor = routinesByType<Tile>((instructions) => ({
  gather: gather(),
  multiply: multiply(instructions),
  addTerms: addTerms(instructions),
}));
