// Datatypes as type maps (MPI 1.3 section 3.12), flattened to runs of elements.
import * as types from "../../fortran/elements";
import { DATATYPES, FIRST_DATATYPE } from "./constants";
import { checkCount, MpiError } from "./errors";
import { Handles } from "./handles";

/** Consecutive elements of one type. */
export interface Run {
  offset: number;
  bytes: number;
  element: types.ElementType<unknown>;
}

export interface Datatype {
  name: string;
  runs: readonly Run[];
  /** The bytes of data, without the gaps. */
  size: number;
  /** The bounds, by which one item is placed after another. */
  lower: number;
  upper: number;
  /** Where the data begins and ends. */
  low: number;
  high: number;
  /** A bound set by MPI_LB, MPI_UB or resizing outranks the data's in every datatype that is built from this. */
  hasLower: boolean;
  hasUpper: boolean;
  /** The runs follow each other without gaps. */
  isUnbroken: boolean;
  /** Its displacements may be differences of addresses, and so lead out of the buffer. */
  hasAddresses: boolean;
  /** A value and an index, for MPI_MAXLOC and MPI_MINLOC. */
  isPair: boolean;
  isCommitted: boolean;
}

/** `count` items of a datatype, the first of them `offset` bytes in. */
export interface Block {
  datatype: Datatype;
  count: number;
  offset: number;
}

const ELEMENTS: Record<string, types.ElementType<unknown> | undefined> = {
  ...{ integer: types.INTEGER4, real: types.REAL4, double_precision: types.REAL8, logical: types.LOGICAL4 },
  ...{ complex: types.COMPLEX8, double_complex: types.COMPLEX16, character: types.INTEGER1, byte: types.INTEGER1 },
  ...{ integer1: types.INTEGER1, integer2: types.INTEGER2, integer4: types.INTEGER4, integer8: types.INTEGER8 },
  ...{ real4: types.REAL4, real8: types.REAL8, complex8: types.COMPLEX8, complex16: types.COMPLEX16 },
  ...{ logical1: types.LOGICAL1, logical2: types.LOGICAL2, logical4: types.LOGICAL4, logical8: types.LOGICAL8 },
  ...{ packed: types.INTEGER1, int: types.INTEGER4, float: types.REAL4, double: types.REAL8, char: types.INTEGER1 },
};

const PREDEFINED = DATATYPES.map((name): Datatype => {
  const isPair = name.startsWith("2");
  const element = ELEMENTS[isPair ? name.slice(1) : name];
  const size = (element?.bytes ?? 0) * (isPair ? 2 : 1);
  return {
    name: `MPI_${name.toUpperCase()}`,
    runs: element ? [{ offset: 0, bytes: size, element }] : [],
    ...{ size, lower: 0, upper: size, low: 0, high: size, hasLower: name === "lb", hasUpper: name === "ub" },
    ...{ isUnbroken: true, hasAddresses: false, isPair, isCommitted: true },
  };
});

export const BYTE = PREDEFINED[DATATYPES.indexOf("byte")];
export const datatypes = new Handles("datatype", "type", (handle): Datatype => PREDEFINED[handle - FIRST_DATATYPE]);

export const extentOf = ({ lower, upper }: Datatype): number => upper - lower;

/** Whether any number of items is one unbroken stretch of bytes. */
export const isDense = (datatype: Datatype): boolean => datatype.isUnbroken && extentOf(datatype) === datatype.size;

export function committed(handle: number): Datatype {
  const datatype = datatypes.get(handle);
  if (!datatype.isCommitted) throw new MpiError("type", "this MPI datatype has not been given to MPI_TYPE_COMMIT");
  return datatype;
}

function runsOf(blocks: readonly Block[]): Run[] {
  const runs: Run[] = [];
  const append = (offset: number, bytes: number, element: Run["element"]): void => {
    const last = runs[runs.length - 1];
    if (last?.element === element && last.offset + last.bytes === offset) last.bytes += bytes;
    else runs.push({ offset, bytes, element });
  };
  for (const { datatype, count, offset } of blocks) {
    const [only, another] = datatype.runs;
    if (only && !another && isDense(datatype)) append(offset + only.offset, count * only.bytes, only.element);
    else
      for (let k = 0; k < count; k++)
        for (const run of datatype.runs) append(offset + k * extentOf(datatype) + run.offset, run.bytes, run.element);
  }
  return runs;
}

/** The least or greatest place at which an item of these blocks has the bound; 0 if there is no block. */
function outermost(blocks: readonly Block[], bound: "lower" | "upper" | "low" | "high"): number {
  const pick = bound === "lower" || bound === "low" ? Math.min : Math.max;
  const places = blocks.map(
    ({ datatype, count, offset }) => offset + datatype[bound] + pick(0, (count - 1) * extentOf(datatype)),
  );
  return places.reduce((a, b) => pick(a, b), places[0] ?? 0);
}

/** Every constructor is a case of this one. */
export function compose(all: readonly Block[], hasAddresses = false): Datatype {
  const blocks = all.filter(({ count }) => checkCount(count, "a block length of an MPI datatype") > 0);
  const runs = runsOf(blocks);
  const filled = blocks.filter(({ datatype }) => datatype.size > 0);
  const withLower = blocks.filter(({ datatype }) => datatype.hasLower);
  const withUpper = blocks.filter(({ datatype }) => datatype.hasUpper);
  const [hasLower, hasUpper] = [withLower.length > 0, withUpper.length > 0];
  const lower = outermost(hasLower ? withLower : blocks, "lower");
  const end = outermost(hasUpper ? withUpper : blocks, "upper");
  const alignment = hasUpper ? 1 : runs.reduce((most, { element }) => Math.max(most, element.kind), 1);
  return {
    name: "a derived datatype",
    runs,
    size: runs.reduce((sum, { bytes }) => sum + bytes, 0),
    ...{ lower, upper: lower + Math.ceil((end - lower) / alignment) * alignment, hasLower, hasUpper },
    ...{ low: outermost(filled, "low"), high: outermost(filled, "high") },
    isUnbroken: runs.every(({ offset }, k) => k === 0 || offset === runs[k - 1].offset + runs[k - 1].bytes),
    hasAddresses: hasAddresses || blocks.some(({ datatype }) => datatype.hasAddresses),
    isPair: filled.length > 0 && filled.every(({ datatype }) => datatype.isPair),
    isCommitted: false,
  };
}

export function resized(datatype: Datatype, lower: number, extent: number): Datatype {
  return { ...datatype, lower, upper: lower + extent, hasLower: true, hasUpper: true, isCommitted: false };
}
