// The I/O statements that transfer no data. Each returns its IOSTAT.
import type { ElementType } from "../fortran/elements";
import { stop } from "../parallel/stop";
import { BAD_OPTION, IoError } from "./errors";
import { type Facts, factsOf } from "./files/inquire";
import type { Output } from "./items";
import { doesIo, dropMirror, shared } from "./parallel/sharing";
import { type Catches, completeTransfers, EVERY_CONDITION, settled } from "./status";
import { read } from "./transfers";
import type { Unit } from "./files/unit";
import {
  connect,
  connectedUnit,
  disconnect,
  type OpenSpecifiers,
  reserveUnit,
  STDIN,
  unitFor,
  writeError,
} from "./files/units";

/** The other processors hear of the outcome only if the program asks for it. */
function perform(number: number, catches: Catches, action: () => void): number {
  dropMirror(number);
  return settled(number, catches, () => {
    if (catches.catchesError) shared(action);
    else if (doesIo()) action();
  });
}

function connected(number: number): Unit {
  const unit = connectedUnit(number);
  if (!unit) throw new IoError("The unit is not connected", BAD_OPTION);
  return unit;
}

export function open(unit: number, specifiers: OpenSpecifiers & Catches = {}): number {
  return perform(unit, specifiers, () => void connect(unit, specifiers));
}

/** For NEWUNIT=. */
export function newUnit(): number {
  return shared(reserveUnit);
}

export function close(unit: number, specifiers: { status?: string } & Catches = {}): number {
  return perform(unit, specifiers, () => disconnect(unit, specifiers.status)) || wait(unit, specifiers);
}

export function wait(unit: number, specifiers: { id?: number } & Catches = {}): number {
  return settled(unit, specifiers, () => completeTransfers(unit, specifiers.id));
}

export function rewind(unit: number, catches: Catches = {}): number {
  return perform(unit, catches, () => connectedUnit(unit)?.rewind());
}

export function backspace(unit: number, catches: Catches = {}): number {
  return perform(unit, catches, () => connected(unit).backspace());
}

export function endfile(unit: number, catches: Catches = {}): number {
  return perform(unit, catches, () => unitFor(unit).endfile());
}

export function flush(unit: number, catches: Catches = {}): number {
  return perform(unit, catches, () => connectedUnit(unit)?.flush());
}

/** A string is the name of a file. */
export function inquire(subject: number | string, answer: (facts: Facts) => void, catches: Catches = {}): number {
  return settled(typeof subject === "number" ? subject : -1, catches, () => answer(shared(() => factsOf(subject))));
}

/** For INQUIRE (IOLENGTH=): the bytes that the list takes in an unformatted record. */
export function ioLength(items: (out: Output) => void): number {
  let bytes = 0;
  const lengthOf = <T>(type: ElementType<T>): number =>
    type.fields?.reduce((sum, field) => sum + (field.shape ?? []).reduce((a, b) => a * b, lengthOf(field.type)), 0) ??
    type.bytes;
  const add = (length: number): Output => ((bytes += length), counter);
  const counter: Output = {
    put: (type) => add(lengthOf(type)),
    text: (value) => add(value.length),
    array: ({ type, size }) => add(size * lengthOf(type)),
  };
  items(counter);
  return bytes;
}

/** As in gfortran, the answer "go" resumes the program, and any other ends it. */
export function pause(code: number | string = ""): void {
  if (doesIo()) writeError(`PAUSE ${code}\nType go to resume; anything else ends the program.\n`);
  let answer = "";
  read(STDIN, "(A)", (input) => (answer = input.text("   ")), EVERY_CONDITION);
  if (answer !== "go ") stop();
}
