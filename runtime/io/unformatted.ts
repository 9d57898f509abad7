// Items as their bytes.
import type { FortranArray } from "../fortran/array";
import type { Data, ElementType } from "../fortran/elements";
import type { ItemReader, ItemWriter } from "./editing";
import { bytesOfText, textOf } from "./text";
import type { ByteSink, ByteSource } from "./files/unformatted-records";

const BATCH_BYTES = 32768;
const LONGEST_NUMBER = 16;

/** Aligned room for values on their way to or from a file. */
class Batch {
  readonly bytes = new Uint8Array(BATCH_BYTES);
  private readonly views = new Map<unknown, Data>();
  private readonly starts: Uint8Array[] = [];

  /** The first bytes. The short views are kept, since making one costs more than moving a number. */
  first(count: number): Uint8Array {
    return count > LONGEST_NUMBER
      ? this.bytes.subarray(0, count)
      : (this.starts[count] ??= this.bytes.subarray(0, count));
  }

  view<T>({ view }: ElementType<T>): Data {
    let data = this.views.get(view);
    if (!data) this.views.set(view, (data = new view!(this.bytes.buffer, 0, BATCH_BYTES / view!.BYTES_PER_ELEMENT)));
    return data;
  }
}

/** Nothing stays in it from one item to the next, so statements share it. */
const batch = new Batch();

function swap(bytes: Uint8Array, size: number): Uint8Array {
  for (let start = 0; size > 1 && start < bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}

export function memoryOf<T>(contiguous: FortranArray<T>): Uint8Array {
  const { buffer, byteOffset, BYTES_PER_ELEMENT } = contiguous.numbers;
  return new Uint8Array(
    buffer,
    byteOffset + contiguous.start * BYTES_PER_ELEMENT,
    contiguous.size * contiguous.type.bytes,
  );
}

export class UnformattedWriter implements ItemWriter {
  constructor(
    private readonly sink: ByteSink,
    private readonly bigEndian: boolean,
  ) {}

  put<T>(type: ElementType<T>, value: T): void {
    if (typeof value === "string") return this.sink.write(bytesOfText(value));
    type.store(batch.view(type), 0, value);
    this.send(type.bytes, type.kind);
  }

  putArray<T>(array: FortranArray<T>): void {
    const { type, data } = array;
    if (array.size === 0) return;
    if (!array.isContiguous) return this.putScattered(type, data, array);
    const bytes = memoryOf(array);
    if (!this.bigEndian) return this.sink.write(bytes);
    for (let at = 0; at < bytes.length; at += BATCH_BYTES) {
      const part = bytes.subarray(at, at + BATCH_BYTES);
      batch.bytes.set(part);
      this.send(part.length, type.kind);
    }
  }

  end(): void {
    this.sink.end();
  }

  private putScattered<T>(type: ElementType<T>, data: Data, array: FortranArray<T>): void {
    const view = batch.view(type);
    let count = 0;
    array.forEachOffset((at) => {
      for (let slot = 0; slot < type.slots; slot++) {
        view[count++] = data[at + slot];
        if (count === view.length) this.send(BATCH_BYTES, type.kind);
        count %= view.length;
      }
    });
    this.send(count * type.kind, type.kind);
  }

  private send(length: number, kind: number): void {
    const bytes = batch.first(length);
    this.sink.write(this.bigEndian ? swap(bytes, kind) : bytes);
  }
}

export class UnformattedReader implements ItemReader {
  constructor(
    private readonly source: ByteSource,
    private readonly bigEndian: boolean,
  ) {}

  take<T>(type: ElementType<T>): T {
    const bytes = type.bytes > BATCH_BYTES ? new Uint8Array(type.bytes) : batch.first(type.bytes);
    this.fill(bytes, type.kind);
    return type.category === "character" ? (textOf(bytes) as T) : type.load(batch.view(type), 0);
  }

  takeArray<T>(array: FortranArray<T>): void {
    const { type, data } = array;
    if (array.size === 0) return;
    if (array.isContiguous) this.fill(memoryOf(array), type.kind);
    else array.forEachOffset((at) => type.store(data, at, this.take(type)));
  }

  end(): void {
    this.source.end();
  }

  private fill(bytes: Uint8Array, kind: number): void {
    this.source.read(bytes);
    if (this.bigEndian) swap(bytes, kind);
  }
}
