// Matrix multiplication within one processor. On every path each sum takes its terms in order, and rounds each product
// and each addition, so that the TypeScript and the WebAssembly agree to the bit.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { ElementType, NumberData } from "../fortran/elements";
import { FEW_STEPS, VECTOR_BYTES } from "../simd/assembler";
import { copyRuns } from "../simd/heap-copy";
import { usesWebAssembly } from "../simd/switch";
import { scoped } from "./operands";
import { rounded } from "./operations";
import { multiplyInRegisters } from "./registers";
import {
  addTermsOf,
  bandOf,
  COLUMN_TERMS,
  INSTRUCTIONS,
  type Instructions,
  TILE_BYTES,
  TILE_COLUMNS,
  widthOf,
} from "./tile";

/** Element (i, j), from 0, is at `data[start + i * type.slots + j * lead]`. */
export interface Matrix {
  type: ElementType<unknown>;
  data: NumberData;
  /** Of `data`, if that lies in the heap. */
  address: number | undefined;
  start: number;
  lead: number;
  rows: number;
  columns: number;
}

export function matrixOf(part: FortranArray<unknown>, rows: number, columns: number): Matrix {
  const { type, numbers: data, start } = part;
  return {
    type,
    data,
    address: part.block?.inHeap ? data.byteOffset : undefined,
    start: start | 0,
    lead: (rows * type.slots) | 0,
    rows,
    columns,
  };
}

/** At most `rows` by `columns` elements, from (row, column) on. */
export function blockOf(matrix: Matrix, row: number, rows: number, column: number, columns: number): Matrix {
  const { type, data, address, lead } = matrix;
  const start = (matrix.start + row * type.slots + column * lead) | 0;
  return {
    type,
    data,
    address,
    start,
    lead,
    rows: Math.min(rows, matrix.rows - row),
    columns: Math.min(columns, matrix.columns - column),
  };
}

type Multiply = (sums: Matrix, left: Matrix, right: Matrix) => void;

/** Each sum stays in a register, which suits a left operand of a few rows. */
const multiplyRows: Multiply = (sums, left, right) => {
  const { data: a, lead, columns: depth } = left;
  const b = right.data;
  const single = sums.type.kind === 4;
  for (let j = 0; j < sums.columns; j++) {
    for (let i = 0, at = sums.start + j * sums.lead; i < sums.rows; i++, at++) {
      let sum = sums.data[at];
      let from = left.start + i;
      let k = right.start + j * right.lead;
      const end = k + depth;
      if (single) for (; k < end; k++, from += lead) sum = Math.fround(sum + Math.fround(a[from] * b[k]));
      else for (; k < end; k++, from += lead) sum += a[from] * b[k];
      sums.data[at] = sum;
    }
  }
};

const addSingle = (sum: number, term: number): number => Math.fround(sum + Math.fround(term));

const FEW_ROWS = 8;

/** Four terms at a time, which saves three loads and stores of each sum. */
const multiplyReals: Multiply = (sums, left, right) => {
  if (sums.rows < FEW_ROWS) return multiplyRows(sums, left, right);
  const c = sums.data;
  const { data: a, lead, columns: depth } = left;
  const b = right.data;
  const single = sums.type.kind === 4;
  for (let j = 0; j < sums.columns; j++) {
    const top = sums.start + j * sums.lead;
    const end = top + sums.rows;
    let factor = right.start + j * right.lead;
    let k = 0;
    for (; k + 4 <= depth; k += 4, factor += 4) {
      const b0 = b[factor];
      const b1 = b[factor + 1];
      const b2 = b[factor + 2];
      const b3 = b[factor + 3];
      for (let at = top, from = left.start + k * lead; at < end; at++, from++) {
        const t0 = a[from] * b0;
        const t1 = a[from + lead] * b1;
        const t2 = a[from + 2 * lead] * b2;
        const t3 = a[from + 3 * lead] * b3;
        c[at] = single ? addSingle(addSingle(addSingle(addSingle(c[at], t0), t1), t2), t3) : c[at] + t0 + t1 + t2 + t3;
      }
    }
    for (; k < depth; k++, factor++) {
      for (let at = top, from = left.start + k * lead; at < end; at++, from++)
        c[at] += rounded(a[from] * b[factor], single);
    }
  }
};

/** Integers of any kind, and logicals. */
const multiplyExactly: Multiply = (sums, left, right) => {
  const [c, a, b] = [sums.data, left.data, right.data];
  const [isLogical, isLong] = [sums.type.category === "logical", sums.type.kind === 8];
  for (let j = 0; j < sums.columns; j++) {
    for (let k = 0; k < left.columns; k++) {
      const factor = b[right.start + k + j * right.lead];
      if (!factor) continue;
      for (
        let at = sums.start + j * sums.lead, end = at + sums.rows, from = left.start + k * left.lead;
        at < end;
        at++, from++
      ) {
        if (isLogical) c[at] |= a[from];
        else c[at] += isLong ? a[from] * factor : Math.imul(a[from], factor);
      }
    }
  }
};

const multiplyComplex: Multiply = (sums, left, right) => {
  const [c, a, b] = [sums.data, left.data, right.data];
  const single = sums.type.kind === 4;
  for (let j = 0; j < sums.columns; j++) {
    for (let k = 0; k < left.columns; k++) {
      const re = b[right.start + 2 * k + j * right.lead];
      const im = b[right.start + 2 * k + j * right.lead + 1];
      for (
        let at = sums.start + j * sums.lead, end = at + 2 * sums.rows, from = left.start + k * left.lead;
        at < end;
        at += 2, from += 2
      ) {
        c[at] += rounded(rounded(a[from] * re, single) - rounded(a[from + 1] * im, single), single);
        c[at + 1] += rounded(rounded(a[from] * im, single) + rounded(a[from + 1] * re, single), single);
      }
    }
  }
};

/** A block of the left operand of this many rows and columns stays in the second-level cache. */
const [BLOCK_ROWS, BLOCK_DEPTH] = [512, 32];

/** With fewer rows, columns or terms, copying the operands costs more than it saves. */
const WORTH_PACKING = 16;

const multiplyInBlocks: Multiply = (sums, left, right) => {
  const { category } = sums.type;
  if (category === "real" && Math.min(sums.rows, sums.columns, left.columns) >= WORTH_PACKING)
    return multiplyInRegisters(sums, left, right);
  const multiply = category === "real" ? multiplyReals : category === "complex" ? multiplyComplex : multiplyExactly;
  if (sums.columns === 1 || sums.rows * left.columns <= BLOCK_ROWS * BLOCK_DEPTH) return multiply(sums, left, right);
  for (let i = 0; i < sums.rows; i += BLOCK_ROWS) {
    for (let k = 0; k < left.columns; k += BLOCK_DEPTH) {
      multiply(
        blockOf(sums, i, BLOCK_ROWS, 0, Infinity),
        blockOf(left, i, BLOCK_ROWS, k, BLOCK_DEPTH),
        blockOf(right, k, BLOCK_DEPTH, 0, Infinity),
      );
    }
  }
};

/** A strip of the left operand stays in the first-level cache, and this much of the right one in the second. */
const [STRIP_DEPTH, PANEL_COLUMNS] = [256, 128];
/** A left operand of no more bytes stays in the first-level cache where it lies. */
const SMALL_OPERAND = 1 << 15;

const addressOf = ({ address, start, lead, type }: Matrix, row: number, column: number): number =>
  address! + (start + row * type.slots + column * lead) * type.kind;

/** For the sums from row `i` on, `height` bytes of each column. Their rows of `left` start at `leftRow`. */
function multiplyBand(
  element: Instructions,
  height: number,
  i: number,
  leftRow: number,
  sums: Matrix,
  left: Matrix,
  right: Matrix,
): void {
  const { kind } = sums.type;
  for (let j = 0, width = widthOf(element, height); j < sums.columns; width >>= 1) {
    const groups = Math.floor((sums.columns - j) / width);
    if (groups === 0) continue;
    bandOf(element, height, width)(
      addressOf(sums, i, j),
      sums.lead * kind,
      addressOf(left, leftRow, 0),
      left.lead * kind,
      addressOf(right, 0, j),
      right.lead * kind,
      left.columns,
      groups,
    );
    j += groups * width;
  }
}

/** Of any shape, with the operands where they lie. */
function multiplyBands(element: Instructions, sums: Matrix, left: Matrix, right: Matrix): void {
  const { bytes } = element;
  for (let i = 0; i < sums.rows && left.columns > 0;) {
    const rest = (sums.rows - i) * bytes;
    const height = rest >= TILE_BYTES ? TILE_BYTES : rest >= VECTOR_BYTES ? VECTOR_BYTES : bytes;
    multiplyBand(element, height, i, i, sums, left, right);
    i += height / bytes;
  }
}

/** Goes down the columns of the left operand. The rows are a whole number of tiles. */
function multiplyColumn(element: Instructions, sums: Matrix, left: Matrix, right: Matrix): void {
  const { kind, bytes } = sums.type;
  const addTerms = addTermsOf(element);
  const depth = left.columns - (left.columns % COLUMN_TERMS);
  const [top, tiles] = [addressOf(sums, 0, 0), (sums.rows * bytes) / TILE_BYTES];
  for (let k = 0; k < depth; k += COLUMN_TERMS)
    addTerms(top, addressOf(left, 0, k), left.lead * kind, addressOf(right, k, 0), tiles);
  multiplyBands(element, sums, blockOf(left, 0, Infinity, depth, Infinity), blockOf(right, depth, Infinity, 0, 1));
}

/** Copies each strip of the left operand into consecutive memory. The rows are a whole number of tiles. */
function multiplyStrips(element: Instructions, sums: Matrix, left: Matrix, right: Matrix): void {
  const { type } = sums;
  const tileRows = TILE_BYTES / type.bytes;
  const buffer = matrixOf(temporary(type, tileRows, STRIP_DEPTH), tileRows, STRIP_DEPTH);
  if (buffer.address === undefined) return multiplyBands(element, sums, left, right);
  for (let k = 0; k < left.columns; k += STRIP_DEPTH) {
    const strip = blockOf(buffer, 0, tileRows, 0, left.columns - k);
    for (let j = 0; j < sums.columns; j += PANEL_COLUMNS) {
      const results = blockOf(sums, 0, Infinity, j, PANEL_COLUMNS);
      const panel = blockOf(right, k, STRIP_DEPTH, j, PANEL_COLUMNS);
      for (let i = 0; i < sums.rows; i += tileRows) {
        const from = left.start + i * type.slots + k * left.lead;
        copyRuns(strip.data, strip.start, left.data, from, strip.lead, strip.columns, strip.lead, left.lead);
        multiplyBand(element, TILE_BYTES, i, 0, results, strip, panel);
      }
    }
  }
}

/** `sums += left * right`. */
export function multiplyAdd(sums: Matrix, left: Matrix, right: Matrix): void {
  const { type, columns } = sums;
  const element = INSTRUCTIONS.get(type);
  const inHeap = sums.address !== undefined && left.address !== undefined && right.address !== undefined;
  if (!element || !inHeap || !usesWebAssembly() || sums.rows * columns * left.columns < FEW_STEPS)
    return multiplyInBlocks(sums, left, right);
  const rows = sums.rows - (sums.rows % (TILE_BYTES / type.bytes));
  if (rows * left.columns * type.bytes <= SMALL_OPERAND) return multiplyBands(element, sums, left, right);
  if (columns >= TILE_COLUMNS) scoped(() => multiplyStrips(element, blockOf(sums, 0, rows, 0, columns), left, right));
  else {
    for (let j = 0; j < columns; j++)
      multiplyColumn(element, blockOf(sums, 0, rows, j, 1), left, blockOf(right, 0, Infinity, j, 1));
  }
  multiplyBands(element, blockOf(sums, rows, Infinity, 0, Infinity), blockOf(left, rows, Infinity, 0, Infinity), right);
}
