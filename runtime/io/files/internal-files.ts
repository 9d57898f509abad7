// Character variables as files: a scalar is one record, and an array has a record in each element.
import { FortranArray, type Ref } from "../../fortran/array";
import { endOfFile, endOfRecord } from "../errors";
import { subscriptsAt } from "../namelist/writer";
import type { TextSink, TextSource } from "./text-records";

export type InternalFile = Ref<string> | FortranArray<string>;

/** The records in turn, then undefined. */
function recordsOf(file: InternalFile): () => Ref<string> | undefined {
  let count = 0;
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
  const next = (): string => {
    const record = nextRecord()?.value;
    if (!record) throw endOfFile();
    return record;
  };
  return { complete: true, next, stopShort() {} };
}

/** A character variable that WRITE defines through `store`. */
export function internalFile(value: string, store: (text: string) => void): Ref<string> {
  return {
    get value() {
      return value;
    },
    set value(text) {
      store(text);
    },
  };
}
