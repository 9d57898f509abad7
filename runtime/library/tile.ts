// The innermost step of MATMUL in WebAssembly SIMD. It is encoded here, since a built program carries no assembler.
import type { ElementType } from "../fortran/elements";
import { heap } from "../fortran/memory";
import { usesWebAssembly } from "../kernels/twins";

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

type Code = number[];

const unsigned = (value: number): Code => (value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >> 7)]);
const sized = (bytes: Code): Code => [...unsigned(bytes.length), ...bytes];
const listOf = (items: Code[]): Code => [items.length, ...items.flat()];
const nameOf = (name: string): Code => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: Code[]): Code => [id, ...sized(listOf(items))];

const [I32, V128] = [0x7f, 0x7b];
const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
const get = (local: number): Code => [0x20, local];
const set = (local: number, value: Code): Code => [...value, 0x21, local];
/** From -64 to 63, which take one byte. */
const constant = (value: number): Code => [0x41, value & 127];
const plus = (a: Code, b: Code): Code => [...a, ...b, 0x6a];
const times = (a: Code, b: Code): Code => [...a, ...b, 0x6c];
const advance = (local: number, step: Code): Code => set(local, plus(get(local), step));
const load = (address: Code, offset: number, opcode = 0x00): Code => [...address, ...simd(opcode), 0, offset];
const store = (address: Code, offset: number, value: Code): Code => [...address, ...value, ...simd(0x0b), 0, offset];
/** A loop that counts a local down to 0. */
const repeat = (count: number, body: Code[]): Code => [
  0x03,
  0x40,
  ...body.flat(),
  ...advance(count, constant(-1)),
  ...get(count),
  0x0d,
  0,
  0x0b,
];
const functionBody = (vectors: number, body: Code[]): Code =>
  sized([...listOf([[vectors, V128]]), ...body.flat(), 0x0b]);
const signature = (parameters: number): Code => [0x60, ...sized(Array<number>(parameters).fill(I32)), 0];

const HALVES = [0, VECTOR_BYTES];

interface Opcodes {
  loadSplat: number;
  add: number;
  multiply: number;
}

const OPCODES: Record<string, Opcodes | undefined> = {
  real8: { loadSplat: 0x0a, add: 0xf0, multiply: 0xf2 },
  real4: { loadSplat: 0x09, add: 0xe4, multiply: 0xe6 },
  integer4: { loadSplat: 0x09, add: 0xae, multiply: 0xb5 },
};

function gatherBody(): Code {
  const [strip, left, leftLead, depth] = [0, 1, 2, 3];
  const copies = HALVES.map((offset) => store(get(strip), offset, load(get(left), offset)));
  return functionBody(0, [
    repeat(depth, [...copies, advance(strip, constant(TILE_BYTES)), advance(left, get(leftLead))]),
  ]);
}

const columnOf = (matrix: number, lead: number, column: number): Code =>
  plus(get(matrix), times(get(lead), constant(column)));

function addTermsBody({ loadSplat, add, multiply }: Opcodes, elementBytes: number): Code {
  const [sums, left, leftLead, right, tiles, firstFactor] = [0, 1, 2, 3, 4, 5];
  const terms = Array.from({ length: COLUMN_TERMS }, (_, k) => k);
  const products = (offset: number): Code =>
    terms.flatMap((k) => [
      ...load(columnOf(left, leftLead, k), offset),
      ...get(firstFactor + k),
      ...simd(multiply),
      ...simd(add),
    ]);
  return functionBody(COLUMN_TERMS, [
    ...terms.map((k) => set(firstFactor + k, load(get(right), k * elementBytes, loadSplat))),
    repeat(tiles, [
      ...HALVES.map((offset) => store(get(sums), offset, [...load(get(sums), offset), ...products(offset)])),
      ...[sums, left].map((address) => advance(address, constant(TILE_BYTES))),
    ]),
  ]);
}

function multiplyBody({ loadSplat, add, multiply }: Opcodes, elementBytes: number): Code {
  const [sums, sumsLead, strip, right, rightLead, depth] = [0, 1, 2, 3, 4, 5];
  const [factor, firstHalf, firstSum] = [6, 7, 9];
  const columns = Array.from({ length: TILE_COLUMNS }, (_, column) =>
    HALVES.map((offset, half) => ({
      address: columnOf(sums, sumsLead, column),
      offset,
      half,
      sum: firstSum + 2 * column + half,
    })),
  );
  const terms = columns.flatMap((cells, column) => [
    set(factor, load(columnOf(right, rightLead, column), 0, loadSplat)),
    ...cells.map(({ sum, half }) =>
      set(sum, [...get(sum), ...get(firstHalf + half), ...get(factor), ...simd(multiply), ...simd(add)]),
    ),
  ]);
  return functionBody(3 + 2 * TILE_COLUMNS, [
    ...columns.flat().map(({ sum, address, offset }) => set(sum, load(address, offset))),
    repeat(depth, [
      ...HALVES.map((offset, half) => set(firstHalf + half, load(get(strip), offset))),
      ...terms,
      advance(strip, constant(TILE_BYTES)),
      advance(right, constant(elementBytes)),
    ]),
    ...columns.flat().map(({ sum, address, offset }) => store(address, offset, get(sum))),
  ]);
}

function instantiate(opcodes: Opcodes, elementBytes: number): Tile {
  const sharedMemory = [0x02, 0x03, 0, ...unsigned(65536)];
  const binary = Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [signature(4), signature(6), signature(5)]),
    ...section(2, [[...nameOf("runtime"), ...nameOf("heap"), ...sharedMemory]]),
    ...section(3, [[0], [1], [2]]),
    ...section(
      7,
      ["gather", "multiply", "addTerms"].map((name, index) => [...nameOf(name), 0x00, index]),
    ),
    ...section(10, [gatherBody(), multiplyBody(opcodes, elementBytes), addTermsBody(opcodes, elementBytes)]),
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(binary), { runtime: { heap: heap! } })
    .exports as unknown as Tile;
}

const tiles = new Map<Opcodes, Tile>();

/** Undefined if the type has none, or WebAssembly is not in use. */
export function tileFor({ category, kind }: ElementType<unknown>): Tile | undefined {
  const opcodes = OPCODES[`${category}${kind}`];
  if (!opcodes || !heap || !usesWebAssembly()) return undefined;
  if (!tiles.has(opcodes)) tiles.set(opcodes, instantiate(opcodes, kind));
  return tiles.get(opcodes);
}
