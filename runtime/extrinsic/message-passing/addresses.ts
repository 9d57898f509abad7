// Addresses, for MPI_ADDRESS and MPI_BOTTOM. An array in the heap has its true address. Scalars and records are
// objects, so each is given an unused range of negative addresses, in which it lies as gfortran would lay it out.
import { FortranArray, type Ref } from "../../fortran/array";
import { forEachPart } from "../../fortran/bytes";
import { INTEGER1 } from "../../fortran/elements";
import { FieldRef } from "../../fortran/records";
import { MpiError } from "./errors";
import { roomOf, scalarOf, type Storage } from "./variables";

/** Storage whose address the program has asked for. */
interface Region extends Storage {
  start: number;
  length: number;
}

const ALIGNMENT = 16;
const regions: Region[] = [];
const regionsByOwner = new WeakMap<object, Region>();
/** The addresses of components, by their `identityOf`. */
const components = new WeakMap<object, Map<unknown, number>>();
let lowest = 0;

/** The whole of the storage that the variable is part of, the object that stands for it, and the variable's offset. */
function enclosing(storage: Storage): { owner: object; whole: Storage; offset: number; start?: number } {
  const { variable } = storage;
  if (!(variable instanceof FortranArray)) {
    const scalar = scalarOf(storage);
    return { owner: storage.type.fields ? (scalar.value as object) : scalar, whole: storage, offset: 0 };
  }
  const { type, data, numbers, start } = variable;
  if (type.fields) return { owner: data, whole: { type, variable: variable.cellAt(0) }, offset: start * type.bytes };
  if (!ArrayBuffer.isView(data))
    throw new MpiError("buffer", "a component of several records has no address; name one of the records");
  const { buffer } = numbers;
  const block = variable.block ?? { buffer, address: 0, bytes: buffer.byteLength, inHeap: false, freed: false };
  return {
    owner: variable.block ?? buffer,
    whole: { type: INTEGER1, variable: FortranArray.over(INTEGER1, block, 0, []) },
    offset: numbers.byteOffset + start * numbers.BYTES_PER_ELEMENT - block.address,
    start: block.inHeap ? block.address : undefined,
  };
}

/** What is the same in all references to the first value of intrinsic type in the variable. */
function identityOf(storage: Storage): [object, unknown] {
  const { type, variable } = storage;
  const scalar = scalarOf(storage);
  let first: Ref<unknown> | undefined;
  if (type.fields) forEachPart(type, scalar.value, (_, part) => (first ??= part));
  const leaf = first ?? variable;
  if (leaf instanceof FortranArray) return [leaf.data, leaf.start];
  return leaf instanceof FieldRef ? [leaf.owner, leaf.key] : [scalar, undefined];
}

export function takeAddress(storage: Storage): number {
  const { owner, whole, offset, start } = enclosing(storage);
  let region = regionsByOwner.get(owner);
  if (!region) {
    const length = roomOf(whole);
    // The gap makes a datatype that overruns one variable miss the next.
    if (start === undefined) lowest -= (Math.ceil(length / ALIGNMENT) + 1) * ALIGNMENT;
    region = { ...whole, start: start ?? lowest, length };
    regionsByOwner.set(owner, region);
    regions.push(region);
  }
  return region.start + offset;
}

/** The component may lie at any depth in the record. */
export function takeComponentAddress(component: Storage, record: Storage): number {
  const [owner, key] = identityOf(component);
  const base = takeAddress(record);
  let address: number | undefined;
  forEachPart(record.type, scalarOf(record).value, (type, variable, offset) => {
    const [partOwner, partKey] = identityOf({ type, variable });
    if (partOwner === owner && partKey === key) address ??= base + offset;
  });
  if (address === undefined) throw new MpiError("buffer", "this component has no address within its record");
  components.set(owner, (components.get(owner) ?? new Map<unknown, number>()).set(key, address));
  return address;
}

/** Undefined unless the program has asked for the address of the variable, or of something in the same storage. */
export function knownAddress(storage: Storage): number | undefined {
  const { owner, offset } = enclosing(storage);
  const region = regionsByOwner.get(owner);
  const [partOwner, key] = identityOf(storage);
  return components.get(partOwner)?.get(key) ?? (region && region.start + offset);
}

/** The storage that holds these bytes, and their offset in it. */
export function storageAt(address: number, length: number): [Storage, number] {
  // The latest comes first, since memory that has been freed is used again.
  for (let k = regions.length - 1; k >= 0; k--) {
    const offset = address - regions[k].start;
    if (offset >= 0 && offset + length <= regions[k].length) return [regions[k], offset];
  }
  throw new MpiError("buffer", "an MPI datatype reaches beyond its buffer, and not to a variable given to MPI_ADDRESS");
}
