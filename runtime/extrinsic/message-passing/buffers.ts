// A buffer with its count and datatype: what turns variables into the bytes of a message, and back.
import { FortranArray } from "../../fortran/array";
import type { ElementType } from "../../fortran/elements";
import { NOTHING } from "../../parallel/transport";
import { knownAddress, storageAt } from "./addresses";
import { committed, type Datatype, extentOf, isDense } from "./datatypes";
import { checkCount, MpiError } from "./errors";
import { bytesOf, isInMemory, ownBytes, roomBefore, roomOf, type Source, type Storage } from "./variables";

/** The declared type of a buffer, which comes before it among the arguments. Both are undefined for MPI_BOTTOM. */
export type BufferType = ElementType<unknown> | undefined;

/** The arguments that describe a buffer. */
export type Items = [type: BufferType, buffer: Source, count: number, datatype: number];

/** Below this a loop is quicker than making a view. */
const SHORT = 48;

function copy(to: Uint8Array, at: number, from: Uint8Array, start: number, length: number): void {
  if (length < SHORT) for (let k = 0; k < length; k++) to[at + k] = from[start + k];
  else to.set(from.subarray(start, start + length), at);
}

export class MessageBuffer {
  /** In bytes, without the datatype's gaps. */
  readonly length: number;

  constructor(
    private readonly storage: Storage | undefined,
    readonly count: number,
    readonly datatype: Datatype,
    /** Where the first item is, in bytes from the variable's start. */
    private readonly shift = 0,
  ) {
    this.length = checkCount(count) * datatype.size;
  }

  /** `count` items from the one with this index on. */
  part(index: number, count: number): MessageBuffer {
    return new MessageBuffer(this.storage, count, this.datatype, this.shift + index * extentOf(this.datatype));
  }

  /** The variable's own memory, if a message of this length lies there as it is. */
  inPlace(length: number): Uint8Array | undefined {
    const { storage, datatype } = this;
    if (!storage || !isInMemory(storage.variable) || !isDense(datatype) || length > this.length) return undefined;
    const from = this.shift + datatype.low;
    if (datatype.hasAddresses && !this.reaches(storage, from, from + length)) return undefined;
    return ownBytes(storage.variable, from, from + length);
  }

  /** The result may be the variable's own memory. */
  read(): Uint8Array {
    const { length } = this;
    return length === 0 ? NOTHING : (this.inPlace(length) ?? this.packed());
  }

  /** The message may be shorter than the buffer. */
  write(message: Uint8Array): void {
    if (message.length === 0) return;
    const memory = this.inPlace(message.length);
    if (memory) memory.set(message);
    else this.unpack(message);
  }

  /** The offsets between which a message of this length lies. */
  span(length: number): [number, number] {
    const { datatype, shift } = this;
    if (isDense(datatype)) return [shift + datatype.low, shift + datatype.low + length];
    const last = (Math.ceil(length / datatype.size) - 1) * extentOf(datatype);
    return [shift + datatype.low + Math.min(0, last), shift + datatype.high + Math.max(0, last)];
  }

  private packed(): Uint8Array {
    const { storage, length } = this;
    const [from, to] = this.span(length);
    const memory = storage && this.reaches(storage, from, to) ? bytesOf(storage, from, to) : undefined;
    if (memory && isDense(this.datatype)) return memory;
    const origin = memory ? -from : this.address(from, to);
    const message = new Uint8Array(length);
    this.forEachRun(length, (offset, at, bytes) => {
      if (memory) return copy(message, at, memory, origin + offset, bytes);
      const [other, start] = storageAt(origin + offset, bytes);
      message.set(bytesOf(other, start, start + bytes), at);
    });
    return message;
  }

  private unpack(message: Uint8Array): void {
    const { storage } = this;
    const { length } = message;
    const [from, to] = this.span(length);
    if (storage && this.reaches(storage, from, to))
      return void bytesOf(storage, from, to, (memory) => {
        if (isDense(this.datatype)) memory.set(message);
        else this.forEachRun(length, (offset, at, bytes) => copy(memory, offset - from, message, at, bytes));
      });
    const origin = this.address(from, to);
    this.forEachRun(length, (offset, at, bytes) => {
      const [other, start] = storageAt(origin + offset, bytes);
      bytesOf(other, start, start + bytes, (memory) => copy(memory, 0, message, at, bytes));
    });
  }

  private reaches(storage: Storage, from: number, to: number): boolean {
    const { variable } = storage;
    // Components of records share memory with others, and not in the order that their addresses suggest.
    if (this.datatype.hasAddresses && variable instanceof FortranArray && !variable.block && !variable.type.fields)
      return from >= 0 && to <= Math.min(roomOf(storage), variable.size * variable.type.bytes);
    return to <= roomOf(storage) && (from >= 0 || -from <= roomBefore(storage));
  }

  /** The buffer's address, for a datatype that leads out of it. */
  private address(from: number, to: number): number {
    const { storage } = this;
    if (!storage) return 0;
    const address = this.datatype.hasAddresses ? knownAddress(storage) : undefined;
    if (address !== undefined) return address;
    throw new MpiError(
      "buffer",
      from < 0
        ? `an MPI call reaches ${-from} bytes before the start of its buffer`
        : `the count of an MPI call means ${to} bytes, but its buffer has ${roomOf(storage)}`,
    );
  }

  /** Gives each run's offset in the variable and in the message. */
  private forEachRun(length: number, visit: (offset: number, at: number, bytes: number) => void): void {
    const { datatype } = this;
    for (let at = 0, item = this.shift; at < length; item += extentOf(datatype)) {
      for (const { offset, bytes } of datatype.runs) {
        if (at < length) visit(item + offset, at, Math.min(bytes, length - at));
        at += bytes;
      }
    }
  }
}

export function bufferOf(type: BufferType, variable: Source, count: number, datatype: number): MessageBuffer {
  return new MessageBuffer(type && { type, variable }, count, committed(datatype));
}

export const isInPlace = (type: BufferType, variable: Source): boolean => type !== undefined && variable === undefined;
