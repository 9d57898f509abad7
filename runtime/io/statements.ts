// I/O statements. In global code processor 0 does the I/O, and hands records and statuses on.
import { gathered } from "../distribution/arguments";
import type { AnyArray } from "../distribution/distributed-array";
import { CHARACTER, type ElementType, INTEGER4 } from "../fortran/elements";
import { enterScope, leaveScope } from "../fortran/scope";
import { broadcastValue } from "../parallel/collectives";
import { inStep, machine } from "../parallel/machine";
import { formattedReader, formattedWriter, IoError, type ItemWriter, listReader, listWriter } from "./transfer";
import { connect, type Connection, disconnect, unitOf } from "./units";

/** The format `*`. */
export const LIST = null;
type Format = string | typeof LIST;

interface Specifiers {
  catchesError?: boolean;
  catchesEnd?: boolean;
  advance?: string;
}

export interface Output {
  put<T>(type: ElementType<T>, value: T): void;
  text(value: string): void;
  array<T>(array: AnyArray<T>): void;
}

export interface Input {
  /** `old` stays if the input has a null value. */
  take<T>(type: ElementType<T>, old: T): T;
  array<T>(array: AnyArray<T>): void;
}

const doesIo = (): boolean => !inStep() || machine.rank === 0;

function statusOf(action: () => void, { catchesError, catchesEnd }: Specifiers): number {
  try {
    action();
    return 0;
  } catch (error) {
    if (error instanceof IoError && (error.status < 0 ? catchesEnd : catchesError)) return error.status;
    throw error;
  }
}

/** Runs `action` where the I/O is done. Every processor gets its text, or its error. */
function shared(action: () => string | void): string {
  if (!inStep()) return action() ?? "";
  let text = "";
  const attempt = (): void => {
    try {
      text = action() ?? "";
    } catch (error) {
      text = (error as Error).message;
      throw error;
    }
  };
  const status = broadcastValue(
    INTEGER4,
    0,
    doesIo() ? statusOf(attempt, { catchesError: true, catchesEnd: true }) : 0,
  );
  text = broadcastValue(CHARACTER(broadcastValue(INTEGER4, 0, text.length)), 0, text);
  if (status !== 0) throw new IoError(text, status);
  return text;
}

function forEachElement<T>(array: AnyArray<T>, defines: boolean, visit: (value: T) => T | void): void {
  const scope = enterScope();
  const whole = gathered(array, defines);
  whole.forEachOffset((at) => {
    const value = visit(whole.type.load(whole.data, at));
    if (defines) whole.type.store(whole.data, at, value as T);
  });
  leaveScope(scope);
}

/** The items, which every processor evaluates, since they may be mapped. */
function collect(items: (out: Output) => void): (writer: ItemWriter) => void {
  const values: unknown[] = [];
  const put = <T>(type: ElementType<T>, value: T): void => void values.push(type, value);
  items({
    put,
    text: (value) => put(CHARACTER(value.length), value),
    array: (array) => forEachElement(array, false, (value) => put(array.type, value)),
  });
  return (writer) => {
    for (let k = 0; k < values.length; k += 2) writer.put(values[k] as ElementType<unknown>, values[k + 1]);
  };
}

function transmit(
  format: Format,
  replay: (writer: ItemWriter) => void,
  emit: (text: string, endsRecord: boolean) => void,
  advance = "yes",
): void {
  const writer = format === LIST ? listWriter(emit) : formattedWriter(format, emit);
  replay(writer);
  writer.end(advance.trim().toLowerCase() !== "no");
}

export function write(unit: number, format: Format, items: (out: Output) => void, specifiers: Specifiers = {}): number {
  const replay = collect(items);
  const action = (): void =>
    transmit(format, replay, (text, endsRecord) => unitOf(unit).write(text, endsRecord), specifiers.advance);
  if (specifiers.catchesError) return statusOf(() => shared(action), specifiers);
  if (doesIo()) action();
  return 0;
}

export function writeInternal(length: number, format: Format, items: (out: Output) => void): string {
  let record = "";
  transmit(format, collect(items), (text, endsRecord) => (record += endsRecord ? `${text}\n` : text));
  if (record.length - 1 > length || record.slice(0, -1).includes("\n"))
    throw new IoError("the output does not fit in the internal file", -2);
  return record.slice(0, -1);
}

/** A string is an internal file. */
export function read(
  unit: number | string,
  format: Format,
  items: (input: Input) => void,
  specifiers: Specifiers = {},
): number {
  const internal = typeof unit === "string" ? [unit] : [];
  const nextRecord = (): string => {
    if (typeof unit === "number") return shared(() => unitOf(unit).readRecord());
    if (internal.length === 0) throw new IoError("end of file", -1);
    return internal.pop()!;
  };
  return statusOf(() => {
    const reader = format === LIST ? listReader(nextRecord) : formattedReader(format, nextRecord);
    const take = <T>(type: ElementType<T>, old: T): T => reader.take(type) ?? old;
    items({ take, array: (array) => forEachElement(array, true, (old) => take(array.type, old)) });
    reader.end();
  }, specifiers);
}

export function open(unit: number, specifiers: Connection & Specifiers = {}): number {
  return statusOf(() => shared(() => void connect(unit, specifiers)), specifiers);
}

export function close(unit: number, specifiers: Connection & Specifiers = {}): number {
  return statusOf(
    () => shared(() => disconnect(unit, specifiers.status?.trim().toLowerCase() === "delete")),
    specifiers,
  );
}

export function rewind(unit: number, specifiers: Specifiers = {}): number {
  return statusOf(() => shared(() => unitOf(unit).rewind()), specifiers);
}

export function flush(unit: number, specifiers: Specifiers = {}): number {
  return statusOf(() => shared(() => unitOf(unit).flush()), specifiers);
}
