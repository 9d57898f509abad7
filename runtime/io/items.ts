// What the list of a READ or WRITE talks to. Arrays and records are taken apart here.
import type { AnyArray, DistributedArray } from "../distribution/distributed-array";
import { FortranArray } from "../fortran/array";
import { forEachPart } from "../fortran/bytes";
import { CHARACTER, type ElementType } from "../fortran/elements";
import { editedType, type ItemReader, type ItemWriter } from "./editing";
import { definePieces, forEachPiece } from "./parallel/mapped-items";
import { logicalOfBits } from "../fortran/bits";

/** Each method returns the list, so that a short one can be a chain. */
export interface Output {
  put<T>(type: ElementType<T>, value: T): this;
  text(value: string): this;
  array<T>(array: AnyArray<T>): this;
}

export interface Input {
  /** `old` is returned if the input has a null value. A record is read in place. */
  take<T>(type: ElementType<T>, old: T): T;
  text(old: string): string;
  element<T>(array: AnyArray<T>, ...subscripts: number[]): void;
  array<T>(array: AnyArray<T>): void;
}

/** The list of one statement. */
export type OutputList = Output & { end(): void };
export type InputList = Input & { end(): void };

/** Calls `visit` with the array, or with its pieces where they are brought. */
export function inPieces<T>(array: AnyArray<T>, toAll: boolean, visit: (piece: FortranArray<T>) => void): void {
  if (array instanceof FortranArray) visit(array);
  else forEachPiece(array, toAll, visit);
}

export class ItemOutput implements OutputList {
  /** Processors that write nothing have no `writer`, but help to fetch mapped arrays. */
  constructor(
    private readonly writer: ItemWriter | undefined,
    private readonly allWrite: boolean,
  ) {}

  put<T>(type: ElementType<T>, value: T): this {
    const { writer } = this;
    if (!writer) return this;
    if (type.category === "derived") forEachPart(type, value, (partType, part) => writer.put(partType, part.value));
    else if (type.category !== "logical" || !writer.meetsText?.()) writer.put(type, value);
    else writer.put(editedType(type, writer), type.kind === 8 ? BigInt(value as boolean) : Number(value));
    return this;
  }

  text(value: string): this {
    this.writer?.put(CHARACTER(value.length), value);
    return this;
  }

  array<T>(array: AnyArray<T>): this {
    if (array instanceof FortranArray) this.putElements(array);
    else forEachPiece(array, this.allWrite, (piece) => this.putElements(piece));
    return this;
  }

  end(): void {
    this.writer?.end();
  }

  private putElements<T>(array: FortranArray<T>): void {
    const { writer } = this;
    if (!writer) return;
    if (writer.putArray && array.type.view) return writer.putArray(array);
    if (array.rank !== 1) return array.forEachOffset((at) => this.putStored(array, at));
    // Short vectors are so common that a closure for each would show.
    for (let k = 0, at = array.start; k < array.shape[0]; k++, at += array.strides[0]) this.putStored(array, at);
  }

  private putStored<T>(array: FortranArray<T>, at: number): void {
    const type = editedType(array.type, this.writer!);
    this.put(type, type.load(array.data, at));
  }
}

/** Up to this length, finding each element's owner is quicker than copying a piece. */
const SHORT_VECTOR = 32;

export class ItemInput implements InputList {
  constructor(private readonly reader: ItemReader) {}

  take<T>(type: ElementType<T>, old: T): T {
    if (type.category === "logical" && this.reader.meetsText?.())
      return logicalOfBits(this.reader.take(editedType(type, this.reader)) as number | bigint) as T;
    if (type.category !== "derived") return this.reader.take(type) ?? old;
    forEachPart(type, old, (partType, part) => (part.value = this.take(partType, part.value)));
    return old;
  }

  text(old: string): string {
    return this.take(CHARACTER(old.length), old);
  }

  element<T>(array: AnyArray<T>, ...subscripts: number[]): void {
    if (array.type.category === "derived" || array.type.category === "logical")
      return this.array(array.section(...subscripts.map((index) => [index, index] as const)));
    const value = this.reader.take(array.type);
    if (value !== undefined) array.set(subscripts, value);
  }

  array<T>(array: AnyArray<T>): void {
    if (!(array instanceof FortranArray)) return this.mapped(array);
    const { reader } = this;
    const { type, data } = array;
    if (!type.view) return array.forEachOffset((at) => this.take(type, type.load(data, at)));
    if (reader.takeArray) return reader.takeArray(array);
    if (array.rank !== 1) return array.forEachOffset((at) => this.define(array, at));
    for (let k = 0, at = array.start; k < array.shape[0]; k++, at += array.strides[0]) this.define(array, at);
  }

  end(): void {
    this.reader.end();
  }

  private mapped<T>(array: DistributedArray<T>): void {
    const { type, lower, shape } = array;
    if (shape.length !== 1 || shape[0] > SHORT_VECTOR || type.category === "derived" || type.category === "logical")
      return definePieces(array, (piece) => this.array(piece));
    for (let k = 0; k < shape[0]; k++) {
      const value = this.reader.take(type);
      if (value !== undefined) array.set([lower[0] + k], value);
    }
  }

  private define<T>(array: FortranArray<T>, at: number): void {
    const type = editedType(array.type, this.reader);
    const value = this.reader.take(type);
    if (value !== undefined) type.store(array.data, at, value);
  }
}
