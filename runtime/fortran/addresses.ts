// The addresses of LOC, MALLOC and Cray pointers. They are made up, and handed out in the order in which the program asks:
// the heaps of two processors differ, whereas a replicated scalar must have one value on all.
import { type Bounds, FortranArray, type Ref } from "./array";
import { CHARACTER, type Data, type ElementType } from "./elements";
import { Fault } from "./fault";
import { allocateBlock, type Block, freeBlock } from "./memory";
import { overlaidRecords, type Place, placeOfFirst } from "./overlays";
import { componentArray, FieldRef } from "./records";
import type { SubstringRef } from "./targets";

/** The addresses of one block. */
interface Region {
  start: number;
  block: Block;
  isFromMalloc: boolean;
  /** What is slow to make again: the block as an array of each type, and records by their offset and count. */
  views: Map<unknown, Map<string, Data>>;
}

/** Small integers are no addresses. */
const FIRST_ADDRESS = 1 << 20;
/** Old programs keep addresses in 32 bits, so those of freed blocks are used again before this is passed. */
const SHORT_ADDRESSES = 2 ** 31;
/** On each side of a region, for a pointer that is set back or forward to shift its pointee's subscripts. */
const MARGIN = 64;

/** In address order. */
let regions: Region[] = [];
const regionsByBlock = new WeakMap<Block, Region>();
let nextAddress = FIRST_ADDRESS;
let countAtSweep = 0;

const spanOf = ({ bytes }: Block): number => (Math.ceil(bytes / MARGIN) + 2) * MARGIN;

/** How many regions start at or before the address, with their margins. */
function countUpTo(address: number): number {
  let [low, high] = [0, regions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (regions[middle].start - MARGIN <= address) low = middle + 1;
    else high = middle;
  }
  return low;
}

function addRegion(block: Block, isFromMalloc: boolean): Region {
  const span = spanOf(block);
  const wraps = nextAddress + span > SHORT_ADDRESSES;
  if (wraps || regions.length > 2 * countAtSweep) {
    regions = regions.filter((region) => !region.block.freed);
    countAtSweep = regions.length;
  }
  if (wraps) nextAddress = FIRST_ADDRESS;
  let at = countUpTo(nextAddress - MARGIN - 1);
  for (; at < regions.length && regions[at].start < nextAddress + span; at++)
    nextAddress = regions[at].start + spanOf(regions[at].block);
  const region: Region = { start: nextAddress, block, isFromMalloc, views: new Map() };
  nextAddress += span;
  regions.splice(at, 0, region);
  regionsByBlock.set(block, region);
  return region;
}

function regionAt(address: number): Region | undefined {
  const region = regions[countUpTo(address) - 1] as Region | undefined;
  return region && !region.block.freed && address < region.start + region.block.bytes + MARGIN ? region : undefined;
}

function placeOf<T>(type: ElementType<T>, scalar: Ref<T>): Place | undefined {
  const after = (place: Place | undefined, bytes: number): Place | undefined =>
    place && { block: place.block, offset: place.offset + bytes };
  if (type.fields) return overlaidRecords.get(scalar.value as object);
  if (scalar instanceof FortranArray) return ArrayBuffer.isView(scalar.data) ? placeOfFirst(scalar) : undefined;
  if (scalar instanceof FieldRef) {
    const record = overlaidRecords.get(scalar.owner);
    return record && after(record, record.type.fields!.find(({ key }) => key === scalar.key)!.offset);
  }
  const { whole, skipped } = scalar as Partial<SubstringRef>;
  if (whole) return after(placeOf(type as ElementType<string>, whole), skipped!);
  // The compiler has put every variable that can come here in memory, so this is the value of an expression.
  const { value } = scalar;
  const copy = componentArray(typeof value === "string" ? (CHARACTER(value.length) as ElementType<T>) : type, 1);
  copy.value = value;
  return placeOfFirst(copy);
}

/** LOC. */
export function takeAddress<T>(type: ElementType<T>, scalar: Ref<T>, address: Ref<bigint>): void {
  const place = placeOf(type, scalar);
  if (!place) throw new Fault("LOC of a record that is allocated, automatic or holds pointers is not supported");
  address.value = BigInt((regionsByBlock.get(place.block) ?? addRegion(place.block, false)).start + place.offset);
}

/** Zero if there is no such memory. */
export function malloc(bytes: number | bigint): number {
  try {
    return bytes < 0 ? 0 : addRegion(allocateBlock(Number(bytes), true), true).start;
  } catch (error) {
    if (error instanceof Fault) return 0;
    throw error;
  }
}

export function free(pointer: number | bigint): void {
  const address = Number(pointer);
  if (address === 0) return;
  const region = regionAt(address);
  if (!region?.isFromMalloc || region.start !== address)
    throw new Fault(`FREE is given ${address}, which is not an address that MALLOC gave, or is free already`);
  freeBlock(region.block);
}

/** A pointee that is only passed on needs no address, so the fault waits until an element or component is used. */
function unusable(problem: string, isUse: (key: string) => boolean): Data {
  const fail = (): never => {
    throw new Fault(`a Cray pointee is used while its pointer holds ${problem}`);
  };
  return new Proxy([], {
    get: (target, key) => (typeof key === "string" && isUse(key) ? fail() : Reflect.get(target, key)),
    set: fail,
  });
}

function remembered({ views }: Region, type: unknown, key: string, make: () => Data): Data {
  if (!views.has(type)) views.set(type, new Map());
  const known = views.get(type)!;
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

const alignmentOf = ({ fields, kind }: ElementType<unknown>): number =>
  fields ? Math.max(1, ...fields.map(({ type }) => alignmentOf(type))) : kind;

/** The memory at an address, as an array. With no bounds it serves as a Ref. */
export function pointee<T>(type: ElementType<T>, pointer: number | bigint, ...bounds: Bounds[]): FortranArray<T> {
  const address = Number(pointer);
  const region = regionAt(address);
  const offset = address - (region?.start ?? NaN);
  const isOutside = !region || (type.fields !== undefined && (offset < 0 || offset + type.bytes > region.block.bytes));
  if (isOutside || address % alignmentOf(type) !== 0) {
    const problem = `${address}, which is ${isOutside ? "not the address of anything" : "not aligned for its type"}`;
    const isRecord = type.fields !== undefined && bounds.length === 0;
    const data = isRecord ? [unusable(problem, () => true)] : unusable(problem, (key) => /^-?\d/.test(key));
    return FortranArray.contiguous(type, undefined, data, 0, bounds);
  }
  const { block } = region;
  if (!type.fields) {
    const data = remembered(region, type.view, "", () => FortranArray.over(type, block, 0, []).data);
    return FortranArray.contiguous(type, block, data, offset / type.kind, bounds);
  }
  const count = bounds.length === 0 ? 1 : Math.floor((block.bytes - offset) / type.bytes);
  const records = remembered(
    region,
    type,
    `${offset} ${count}`,
    () => FortranArray.over(type, block, offset, [count]).data,
  );
  return FortranArray.contiguous(type, undefined, records, 0, bounds);
}
