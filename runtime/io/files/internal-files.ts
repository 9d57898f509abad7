// Character variables as files: a scalar is one record, and an array has a record in each element.
import { FortranArray, type Ref } from "../../fortran/array";
import { BAD_OPTION, endOfFile, endOfRecord, IoError } from "../errors";
import { subscriptsAt } from "../namelist/writer";
import { bytesOfText, textOf } from "../text";
import { memoryOf } from "../unformatted";
import type { TextSink, TextSource } from "./text-records";

/** Gives the record of each number from 0, or undefined past the last. */
export type Records = (index: number) => Ref<string> | undefined;
export type InternalFile = Ref<string> | FortranArray<string> | Records;

/** The records in turn, then undefined. */
function recordsOf(file: InternalFile): () => Ref<string> | undefined {
  let count = 0;
  if (typeof file === "function") return () => file(count++);
  if (!(file instanceof FortranArray)) return () => (count++ === 0 ? file : undefined);
  return () => {
    if (count >= file.size) return undefined;
    return file.cell(...subscriptsAt(file, count++));
  };
}

export function internalSink(file: InternalFile): TextSink {
  const nextRecord = recordsOf(file);
  let record: Ref<string> | undefined;
  let written = "";
  return {
    write(text, endsRecord) {
      record ??= nextRecord();
      if (!record) throw endOfFile();
      const { length } = record.value;
      written += text;
      if (endsRecord || written.length > length) record.value = written.slice(0, length).padEnd(length);
      if (written.length > length) throw endOfRecord();
      if (endsRecord) [record, written] = [undefined, ""];
    },
  };
}

export function internalSource(file: InternalFile): TextSource {
  const nextRecord = recordsOf(file);
  const source = {
    complete: true,
    recordNumber: 0,
    next(): string {
      const record = nextRecord()?.value;
      if (!record) throw endOfFile();
      if (file instanceof FortranArray) source.recordNumber++;
      return record;
    },
    stopShort() {},
  };
  return source;
}

/** A character variable that WRITE defines through `store`. */
export function internalFile(value: string, store: (text: string) => void): Ref<string> {
  return {
    get value() {
      return value;
    },
    set value(text) {
      store((value = text));
    },
  };
}

/** `count` bytes of an array of any type, from the byte `start` on. */
function bytesIn<T>(array: FortranArray<T>, start: number, count: number): Ref<string> {
  const { bytes } = array.type;
  const pieces: Uint8Array[] = [];
  for (let at = start; at < start + count; at += pieces.at(-1)!.length) {
    const element = memoryOf(array.cell(...subscriptsAt(array, Math.floor(at / bytes))));
    pieces.push(element.subarray(at % bytes, (at % bytes) + start + count - at));
  }
  return internalFile(pieces.map(textOf).join(""), (text) => {
    let at = 0;
    for (const piece of pieces) piece.set(bytesOfText(text.slice(at, (at += piece.length))));
  });
}

/** For ENCODE and DECODE: the buffer's storage after `skipped` elements, as records of `length` characters. */
export function recordsIn<T>(buffer: string | Ref<string> | FortranArray<T>, length: number, skipped = 0): Records {
  return (index) => {
    if (length < 1) throw new IoError(`The count of characters ${length} is not positive`, BAD_OPTION);
    if (buffer instanceof FortranArray) {
      const start = skipped * buffer.type.bytes + index * length;
      const count = Math.min(length, buffer.size * buffer.type.bytes - start);
      return start >= 0 && count > 0 ? bytesIn(buffer, start, count) : undefined;
    }
    const whole = typeof buffer === "string" ? { value: buffer } : buffer;
    const { value } = whole;
    const [start, end] = [index * length, (index + 1) * length];
    if (start >= value.length) return undefined;
    return internalFile(
      value.slice(start, end),
      (text) => (whole.value = value.slice(0, start) + text + value.slice(end)),
    );
  };
}
