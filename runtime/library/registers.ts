// The innermost steps of a real MATMUL without WebAssembly. Twelve sums stay in registers, and the operands are copied to
// buffers that V8 knows as constants.
import type { Matrix } from "./multiply";

const [ROWS, COLUMNS] = [4, 3];
/** A strip of the left operand stays in the first-level cache, and a panel of the right one in the second. */
const [DEPTH, PANEL_COLUMNS] = [256, 64 * COLUMNS];

interface Tiler {
  /** ROWS numbers for each term. */
  strip: Float64Array;
  /** For each tile's columns, COLUMNS numbers for each term. */
  panel: Float64Array;
  /** By columns. */
  tile: Float64Array;
  /** Adds to the tile the product of the strip and the columns that begin at `panel[from]`. */
  multiply(from: number, depth: number): void;
}

function newTiler(single: boolean): Tiler {
  const strip = new Float64Array(ROWS * DEPTH);
  const panel = new Float64Array(DEPTH * PANEL_COLUMNS);
  const tile = new Float64Array(ROWS * COLUMNS);
  const round = (x: number): number => (single ? Math.fround(x) : x);
  function multiply(from: number, depth: number): void {
    let s00 = tile[0];
    let s10 = tile[1];
    let s20 = tile[2];
    let s30 = tile[3];
    let s01 = tile[4];
    let s11 = tile[5];
    let s21 = tile[6];
    let s31 = tile[7];
    let s02 = tile[8];
    let s12 = tile[9];
    let s22 = tile[10];
    let s32 = tile[11];
    for (let p = 0, q = from | 0, end = depth << 2; p < end; p = (p + 4) | 0, q = (q + 3) | 0) {
      const a0 = strip[p];
      const a1 = strip[(p + 1) | 0];
      const a2 = strip[(p + 2) | 0];
      const a3 = strip[(p + 3) | 0];
      const b0 = panel[q];
      s00 = round(s00 + round(a0 * b0));
      s10 = round(s10 + round(a1 * b0));
      s20 = round(s20 + round(a2 * b0));
      s30 = round(s30 + round(a3 * b0));
      const b1 = panel[(q + 1) | 0];
      s01 = round(s01 + round(a0 * b1));
      s11 = round(s11 + round(a1 * b1));
      s21 = round(s21 + round(a2 * b1));
      s31 = round(s31 + round(a3 * b1));
      const b2 = panel[(q + 2) | 0];
      s02 = round(s02 + round(a0 * b2));
      s12 = round(s12 + round(a1 * b2));
      s22 = round(s22 + round(a2 * b2));
      s32 = round(s32 + round(a3 * b2));
    }
    tile[0] = s00;
    tile[1] = s10;
    tile[2] = s20;
    tile[3] = s30;
    tile[4] = s01;
    tile[5] = s11;
    tile[6] = s21;
    tile[7] = s31;
    tile[8] = s02;
    tile[9] = s12;
    tile[10] = s22;
    tile[11] = s32;
  }
  return { strip, panel, tile, multiply };
}

/** By kind. */
const tilers: Record<number, Tiler | undefined> = {};

/** Copies `width` numbers, `across` apart, for each of `depth` terms, `along` apart. They go `pitch` apart from `to[at]` on. */
function pack(
  to: Float64Array,
  at: number,
  pitch: number,
  { data }: Matrix,
  from: number,
  width: number,
  across: number,
  depth: number,
  along: number,
): void {
  for (let k = 0; k < depth; k++, at += pitch, from += along)
    for (let i = 0; i < width; i++) to[at + i] = data[from + i * across];
}

/** At an edge the rest of the tile is computed from stale numbers, and left unused. */
function addTile(tiler: Tiler, sums: Matrix, row: number, column: number, from: number, depth: number): void {
  const { data, lead } = sums;
  const { tile } = tiler;
  const at = sums.start + row + column * lead;
  const height = Math.min(ROWS, sums.rows - row);
  const width = Math.min(COLUMNS, sums.columns - column);
  pack(tile, 0, ROWS, sums, at, height, 1, width, lead);
  tiler.multiply(from, depth);
  for (let j = 0; j < width; j++) for (let i = 0; i < height; i++) data[at + i + j * lead] = tile[i + j * ROWS];
}

/** `sums += left * right`. */
export function multiplyInRegisters(sums: Matrix, left: Matrix, right: Matrix): void {
  const tiler = (tilers[sums.type.kind] ??= newTiler(sums.type.kind === 4));
  for (let k = 0; k < left.columns; k += DEPTH) {
    const depth = Math.min(DEPTH, left.columns - k);
    for (let first = 0; first < sums.columns; first += PANEL_COLUMNS) {
      const end = Math.min(first + PANEL_COLUMNS, sums.columns);
      for (let j = first; j < end; j += COLUMNS) {
        const [from, width] = [right.start + k + j * right.lead, Math.min(COLUMNS, end - j)];
        pack(tiler.panel, (j - first) * depth, COLUMNS, right, from, width, right.lead, depth, 1);
      }
      for (let i = 0; i < sums.rows; i += ROWS) {
        pack(
          tiler.strip,
          0,
          ROWS,
          left,
          left.start + i + k * left.lead,
          Math.min(ROWS, sums.rows - i),
          1,
          depth,
          left.lead,
        );
        for (let j = first; j < end; j += COLUMNS) addTile(tiler, sums, i, j, (j - first) * depth, depth);
      }
    }
  }
}
