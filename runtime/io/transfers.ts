// READ and WRITE.
import type { AnyArray } from "../distribution/distributed-array";
import { type FortranArray, ref } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { inStep, machine } from "../parallel/machine";
import type { ItemWriter } from "./editing";
import { quoted } from "./characters";
import { BAD_OPTION, BadInput, CONFLICT, IoError } from "./errors";
import { fileSystem } from "./files/file-system";
import { type Format as ParsedFormat, type FormatValue, parseFormat } from "./formatted/parser";
import { FormatReader } from "./formatted/reader";
import { FormatWriter } from "./formatted/writer";
import { type InternalFile, internalSink, internalSource, type Records } from "./files/internal-files";
import { type Input, type InputList, inPieces, ItemInput, ItemOutput, type Output, type OutputList } from "./items";
import { ListReader } from "./list-directed/reader";
import { ListWriter } from "./list-directed/writer";
import { NamelistInput } from "./namelist/reader";
import { Namelist, NamelistOutput } from "./namelist/writer";
import { doesIo, dropMirror, reading, shared } from "./parallel/sharing";
import { type Catches, outcome, settled } from "./status";
import { keyword, textOf } from "./text";
import { type TextSink, textSink, type TextSource, textSource } from "./files/text-records";
import { memoryOf, UnformattedReader, UnformattedWriter } from "./unformatted";
import { byteSink, byteSource } from "./files/unformatted-records";
import { DEFAULT_MODES, type Modes, type Start } from "./files/unit";
import { flushOutput, STDOUT, unitFor, units } from "./files/units";

const NO_ITEMS = (): void => {};

/** The format `*`. */
export const LIST = null;
export const UNFORMATTED = Symbol("unformatted");

type TextFormat = string | ParsedFormat | typeof LIST | Namelist;
type Format = TextFormat | typeof UNFORMATTED;

export interface TransferSpecifiers extends Catches, Start {
  advance?: string;
}

const NO_SPECIFIERS: TransferSpecifiers = {};

/** A format held in an array, of characters or of Hollerith data, from the element with these subscripts on. */
export function formatIn<T>(array: AnyArray<T>, ...subscripts: number[]): string {
  let text = "";
  inPieces(array, true, (piece) => piece.forEachOffset((at) => (text += textOf(memoryOf(piece.cellAt(at))))));
  const skipped = subscripts.reduceRight(
    (later, index, axis) => later * array.shape[axis] + index - array.lower[axis],
    0,
  );
  return text.slice(skipped * array.type.bytes);
}

/** The format whose label an ASSIGN statement has given to a variable. */
export function assignedFormat(label: number, formats: [number, string | ParsedFormat][]): string | ParsedFormat {
  const format = formats.find(([known]) => known === label);
  if (!format) throw new Fault("the variable does not hold the label of a FORMAT statement");
  return format[1];
}

/** A format that holds `<N>`, with a value for each. */
export function variableFormat(text: string, ...values: FormatValue[]): ParsedFormat {
  return { ...parseFormat(text), values };
}

const parsed = (format: string | ParsedFormat): ParsedFormat =>
  typeof format === "string" ? parseFormat(format) : format;

function advances({ advance }: TransferSpecifiers): boolean {
  if (advance === undefined || advance === "no") return advance === undefined;
  if (!["yes", "no"].includes(keyword(advance))) throw new IoError(`ADVANCE= cannot be ${quoted(advance)}`, BAD_OPTION);
  return keyword(advance) === "yes";
}

/** Processors that keep in step must all finish the list, so an error that the program catches waits for the end. */
class Postponed {
  error?: IoError;

  attempt<T>(action: () => T): T | undefined {
    try {
      return this.error ? undefined : action();
    } catch (error) {
      if (!(error instanceof IoError)) throw error;
      this.error = error;
      return undefined;
    }
  }

  writer(writer: ItemWriter): ItemWriter {
    return {
      put: (type, value) => this.attempt(() => writer.put(type, value)),
      putArray: writer.putArray && ((array) => this.attempt(() => writer.putArray!(array))),
      meetsText: () => this.attempt(() => writer.meetsText?.()) ?? false,
      end: () => this.attempt(() => writer.end()),
    };
  }

  sink(sink: TextSink): TextSink {
    return { write: (text, endsRecord) => this.attempt(() => sink.write(text, endsRecord)) };
  }
}

function textOutput(
  format: TextFormat,
  sink: TextSink,
  modes: Modes,
  specifiers: TransferSpecifiers,
  allWrite: boolean,
  postponed?: Postponed,
): OutputList {
  if (format instanceof Namelist) return new NamelistOutput(format, postponed?.sink(sink) ?? sink, modes, allWrite);
  const writer =
    format === LIST ? new ListWriter(sink, modes) : new FormatWriter(parsed(format), sink, advances(specifiers));
  return new ItemOutput(postponed?.writer(writer) ?? writer, allWrite);
}

function externalOutput(
  number: number,
  format: Format,
  specifiers: TransferSpecifiers,
  postponed?: Postponed,
): OutputList {
  const unit = unitFor(number, format !== UNFORMATTED);
  const { connection } = unit;
  if (connection.access === "direct" && (format === LIST || format instanceof Namelist))
    throw new IoError("Direct access needs an explicit format", CONFLICT);
  unit.beginTransfer(true, format !== UNFORMATTED, specifiers);
  if (format !== UNFORMATTED) {
    return textOutput(
      format,
      textSink(unit, machine.size > 1 && !inStep()),
      connection,
      specifiers,
      !inStep(),
      postponed,
    );
  }
  const writer = new UnformattedWriter(byteSink(unit), connection.bigEndian);
  return new ItemOutput(postponed?.writer(writer) ?? writer, !inStep());
}

function writeExternal(
  number: number,
  format: Format,
  items: (out: Output) => void,
  specifiers: TransferSpecifiers,
): void {
  dropMirror(number);
  const postponed = inStep() && specifiers.catchesError ? new Postponed() : undefined;
  const begin = (): OutputList => externalOutput(number, format, specifiers, postponed);
  const list =
    (doesIo() ? (postponed ? postponed.attempt(begin) : begin()) : undefined) ?? new ItemOutput(undefined, false);
  const { error } = fileSystem();
  const isDiagnostic = units.get(number)?.file === error;
  if (isDiagnostic) flushOutput();
  items(list);
  list.end();
  if (isDiagnostic) error.flush();
  if (!postponed) return;
  shared(() => {
    if (postponed.error) throw postponed.error;
  });
}

/** Returns the IOSTAT. Every processor writes its own copy of an internal file. */
export function write(
  unit: number | InternalFile,
  format: Format,
  items: (out: Output) => void = NO_ITEMS,
  specifiers = NO_SPECIFIERS,
): number {
  return settled(unit, specifiers, () => {
    if (typeof unit === "number") return writeExternal(unit, format, items, specifiers);
    const list = textOutput(format as TextFormat, internalSink(unit), DEFAULT_MODES, specifiers, true);
    items(list);
    list.end();
  });
}

/** What a WRITE leaves in a character scalar of that length. */
export function writeInternal(length: number, format: TextFormat, items: (out: Output) => void): string {
  const file = ref(" ".repeat(length));
  write(file, format, items);
  return file.value;
}

function readList(list: InputList, items: (input: Input) => void): void {
  items(list);
  list.end();
}

function readText(
  format: TextFormat,
  source: TextSource,
  modes: Modes,
  items: (input: Input) => void,
  specifiers: TransferSpecifiers,
): void {
  let reader: FormatReader | undefined;
  try {
    if (format instanceof Namelist) return readList(new NamelistInput(format, source), items);
    if (format === LIST) return readList(new ItemInput(new ListReader(source)), items);
    reader = new FormatReader(parsed(format), source, modes, advances(specifiers));
    readList(new ItemInput(reader), items);
  } catch (error) {
    if (error instanceof BadInput) error.locate(source.recordNumber);
    throw error;
  } finally {
    if (reader) outcome.size = reader.size;
  }
}

/** Returns the IOSTAT. A string is an internal file. */
export function read(
  unit: number | string | FortranArray<string> | Records,
  format: Format,
  items: (input: Input) => void = NO_ITEMS,
  specifiers = NO_SPECIFIERS,
): number {
  const file = typeof unit === "string" ? ref(unit) : unit;
  outcome.size = 0;
  return settled(file, specifiers, () => {
    if (typeof file !== "number")
      return readText(format as TextFormat, internalSource(file), DEFAULT_MODES, items, specifiers);
    reading(file, format !== UNFORMATTED, specifiers, (connected) => {
      const { connection } = connected;
      // A prompt that was held back to keep its line whole must be seen before the answer is awaited.
      if (!connected.file.seekable && units.get(STDOUT)?.held) units.get(STDOUT)!.flush();
      if (format !== UNFORMATTED) readText(format, textSource(connected), connection, items, specifiers);
      else readList(new ItemInput(new UnformattedReader(byteSource(connected), connection.bigEndian)), items);
    });
  });
}
