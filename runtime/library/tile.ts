// The innermost steps of MATMUL, in WebAssembly SIMD. Addresses and leads are in bytes, and counts are at least 1.
import { COMPLEX16, COMPLEX8, type ElementType, INTEGER4, REAL4, REAL8 } from "../fortran/elements";
import {
  advance,
  type Code,
  constant,
  get,
  I32,
  load,
  plus,
  repeat,
  type Routine,
  set,
  shuffled,
  simd,
  SLOTS,
  times,
  V128,
  variants,
  VECTOR_BYTES,
  vectorOf,
} from "../simd/assembler";
import { LANES } from "../simd/cells";

/** A tile is two vectors high and four columns wide: its eight sums and their operands fit in the registers. */
export const TILE_BYTES = 2 * VECTOR_BYTES;
export const TILE_COLUMNS = 4;
/** For a single row: enough sums that none waits for its last addition. */
const ROW_COLUMNS = 8;
export const COLUMN_TERMS = 4;

/** The instructions for one element type. */
export interface Instructions {
  bytes: number;
  loadSplat: Code;
  add: Code;
  multiply: Code;
  /** For a complex type, whose other instructions act on one part: a vector of -1 and 1 in turn. */
  signs?: Code;
}

const SINGLES: Instructions = { bytes: 4, loadSplat: simd(0x09), add: simd(0xe4), multiply: simd(0xe6) };
const DOUBLES: Instructions = { bytes: 8, loadSplat: simd(0x0a), add: simd(0xf0), multiply: simd(0xf2) };

export const INSTRUCTIONS = new Map<ElementType<unknown>, Instructions>([
  [INTEGER4, { ...SINGLES, add: simd(0xae), multiply: simd(0xb5) }],
  [REAL4, SINGLES],
  [REAL8, DOUBLES],
  [COMPLEX8, { ...SINGLES, bytes: 8, signs: vectorOf(Float32Array.of(-1, 1, -1, 1)) }],
  [COMPLEX16, { ...DOUBLES, bytes: 16, signs: vectorOf(Float64Array.of(-1, 1)) }],
]);

/** The most columns of a band whose sums fit in the registers. Complex operands take twice the room. */
export const widthOf = ({ signs }: Instructions, height: number): number =>
  (height < TILE_BYTES ? ROW_COLUMNS : TILE_COLUMNS) >> (signs ? 1 : 0);

const HALVES = [0, VECTOR_BYTES];
const VECTOR = LANES[VECTOR_BYTES];

const columnOf = (matrix: number, lead: number, column: number): Code =>
  plus(get(matrix), times(get(lead), constant(column)));

/** Puts an element into every lane of two locals: its real part, and any imaginary part with signs. */
function setFactor(
  { bytes, loadSplat, multiply, signs }: Instructions,
  factor: number,
  address: Code,
  offset = 0,
): Code {
  const real = set(factor, load(loadSplat, address, offset));
  return signs
    ? [...real, ...set(factor + 1, [...load(loadSplat, address, offset + bytes / 2), ...signs, ...multiply])]
    : real;
}

/** Adds a vector's product with a factor to the sum on the stack. */
function addProduct({ bytes, add, multiply, signs }: Instructions, vector: Code, factor: number): Code {
  const product = [...vector, ...get(factor), ...multiply];
  if (!signs) return [...product, ...add];
  const partsSwapped = shuffled(vector, (k) => k ^ (bytes / 2));
  return [...product, ...partsSwapped, ...get(factor + 1), ...multiply, ...add, ...add];
}

/** The sums are `height` bytes high: a tile, a vector or an element. They stay in registers, `width` columns at a time. */
function band(element: Instructions, height: number, width: number): Routine {
  const [sums, sumsLead, left, leftLead, right, rightLead, depth, groups, leftAt, rightAt, terms] = SLOTS;
  const [factor, firstPiece, firstSum] = [terms + 1, terms + 3, terms + 5];
  const lanes = LANES[Math.min(height, VECTOR_BYTES)];
  const offsets = HALVES.filter((offset) => offset < height);
  const columns = Array.from({ length: width }, (_, column) =>
    offsets.map((offset, piece) => ({
      address: columnOf(sums, sumsLead, column),
      offset,
      piece: firstPiece + piece,
      sum: firstSum + offsets.length * column + piece,
    })),
  );
  const products = columns.flatMap((cells, column) => [
    setFactor(element, factor, columnOf(rightAt, rightLead, column)),
    ...cells.map(({ sum, piece }) => set(sum, [...get(sum), ...addProduct(element, get(piece), factor)])),
  ]);
  const group = [
    set(leftAt, get(left)),
    set(rightAt, get(right)),
    set(terms, get(depth)),
    ...columns.flat().map(({ sum, address, offset }) => set(sum, lanes.load(address, offset))),
    repeat(terms, [
      ...columns[0].map(({ piece, offset }) => set(piece, lanes.load(get(leftAt), offset))),
      ...products,
      advance(leftAt, get(leftLead)),
      advance(rightAt, constant(element.bytes)),
    ]),
    ...columns.flat().map(({ sum, address, offset }) => lanes.store(address, get(sum), offset)),
    set(sums, columnOf(sums, sumsLead, width)),
    set(right, columnOf(right, rightLead, width)),
  ];
  const locals = [I32, I32, I32, ...Array<number>(4 + offsets.length * width).fill(V128)];
  return { name: "multiplyBand", parameters: 8, locals, body: [repeat(groups, group)] };
}

/** Adds to a band of sums, `groups` times the routine's width, the product of as many rows and columns. */
export type Band = (
  sums: number,
  sumsLead: number,
  left: number,
  leftLead: number,
  right: number,
  rightLead: number,
  depth: number,
  groups: number,
) => void;

export const bandOf = variants<Parameters<typeof band>, Band>(band);

function addTerms(element: Instructions): Routine {
  const [sums, left, leftLead, right, tiles, firstFactor] = SLOTS;
  const terms = SLOTS.slice(0, COLUMN_TERMS);
  const added = (offset: number): Code =>
    terms.flatMap((k) => addProduct(element, VECTOR.load(columnOf(left, leftLead, k), offset), firstFactor + 2 * k));
  const body = [
    ...terms.map((k) => setFactor(element, firstFactor + 2 * k, get(right), k * element.bytes)),
    repeat(tiles, [
      ...HALVES.map((offset) => VECTOR.store(get(sums), [...VECTOR.load(get(sums), offset), ...added(offset)], offset)),
      ...[sums, left].map((address) => advance(address, constant(TILE_BYTES))),
    ]),
  ];
  return { name: "addTerms", parameters: 5, locals: Array<number>(2 * COLUMN_TERMS).fill(V128), body };
}

/** Adds to one column of sums, `tiles` high, the products of COLUMN_TERMS columns and as many factors. */
type AddTerms = (sums: number, left: number, leftLead: number, right: number, tiles: number) => void;

export const addTermsOf = variants<[Instructions], AddTerms>(addTerms);
