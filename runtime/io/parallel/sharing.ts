// I/O in global code. The leading processor holds the units and makes the system calls. Every processor carries out
// a READ, on a mirror of the unit whose bytes come from the leader a block at a time: short records cost no message.
import { INTEGER4 } from "../../fortran/elements";
import { broadcast, broadcastValue } from "../../parallel/collectives";
import { inStep, leader, machine } from "../../parallel/machine";
import { NOTHING } from "../../parallel/transport";
import { IoError } from "../errors";
import type { OpenFile } from "../files/file-system";
import { type Start, Unit } from "../files/unit";
import { unitFor, units } from "../files/units";

export const doesIo = (): boolean => !inStep() || machine.rank === leader();

const encode = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value));
const decode = <T>(bytes: Uint8Array): T => JSON.parse(new TextDecoder().decode(bytes));

/**
 * Gives every processor the bytes that `action` returns on the leader, or its IoError. The others receive them in `room`
 * if there is one. The length goes first, negated for an error, and so is the only message if there are no bytes.
 */
function sharedBytes(action: () => Uint8Array, room?: Uint8Array): Uint8Array {
  let bytes: Uint8Array = NOTHING;
  let sign = 1;
  try {
    if (doesIo()) bytes = action();
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    [bytes, sign] = [encode([error.message, error.status]), -1];
  }
  const length = broadcastValue(INTEGER4, leader(), sign * bytes.length);
  if (length === 0) return NOTHING;
  if (!doesIo()) bytes = room && length > 0 ? room.subarray(0, length) : new Uint8Array(Math.abs(length));
  broadcast(leader(), bytes);
  if (length < 0) throw new IoError(...decode<[string, number]>(bytes));
  return bytes;
}

/** Runs `action` where the I/O is done. Every processor gets its result, which is plain data, or its IoError. */
export function shared<T>(action: () => T): T {
  if (!inStep()) return action();
  const bytes = sharedBytes(() => {
    const result = action();
    return result === undefined ? NOTHING : encode(result);
  });
  return bytes.length > 0 ? decode(bytes) : (undefined as T);
}

function mirroredFile(number: number, seekable: boolean): OpenFile {
  const refuse = (): never => {
    throw new Error("a mirror is only read");
  };
  const read = (into: Uint8Array, position: number): number => {
    const bytes = sharedBytes(() => {
      const { stream } = units.get(number)!;
      stream.position = position;
      return stream.some(into.length);
    }, into);
    if (doesIo()) into.set(bytes);
    return bytes.length;
  };
  return { seekable, read, write: refuse, flush: refuse, size: refuse, truncate: refuse, close: refuse };
}

/** Alike on all active processors, since all see each statement that drops one. */
const mirrors = new Map<number, Unit>();
let mirroredAmong = machine.active;

export function dropMirror(number: number): void {
  if (mirrors.size > 0) mirrors.delete(number);
}

export function dropMirrors(): void {
  mirrors.clear();
}

function mirrorOf(number: number, formatted: boolean, start: Start): Unit {
  if (mirroredAmong !== machine.active) dropMirrors();
  mirroredAmong = machine.active;
  let mirror = mirrors.get(number);
  if (mirror) return mirror;
  const { connection, place, position, lineEnd, seekable } = shared(() => {
    const unit = unitFor(number, formatted);
    unit.beginTransfer(false, formatted, start);
    return {
      connection: unit.connection,
      place: unit.place,
      position: unit.stream.position,
      lineEnd: unit.stream.lineEnd,
      seekable: unit.file.seekable,
    };
  });
  mirror = new Unit(connection, mirroredFile(number, seekable));
  mirror.place = place;
  mirror.stream.position = position;
  mirror.stream.lineEnd = lineEnd;
  mirrors.set(number, mirror);
  return mirror;
}

/** Calls `read` with the unit, or its mirror, ready for input. */
export function reading(number: number, formatted: boolean, start: Start, read: (unit: Unit) => void): void {
  const unit = inStep() ? mirrorOf(number, formatted, start) : unitFor(number, formatted);
  try {
    unit.beginTransfer(false, formatted, start);
    read(unit);
  } finally {
    const original = inStep() && doesIo() && units.get(number);
    if (original) {
      original.place = unit.place;
      original.stream.position = unit.stream.position;
      original.stream.lineEnd = unit.stream.lineEnd;
    }
  }
}
