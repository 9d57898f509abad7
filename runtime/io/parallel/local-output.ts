// LOCAL and SERIAL code does its own I/O. This keeps its output in order with that of the global code around it.
import { REAL8 } from "../../fortran/elements";
import { allReduce, allReduceArray } from "../../parallel/collectives";
import { inStep, leader, machine, receive, send } from "../../parallel/machine";
import { BAD_ACTION, IoError } from "../errors";
import { fileSystem } from "../files/file-system";
import { MemoryFile } from "../files/memory-file-system";
import { doesIo, dropMirrors, shared } from "./sharing";
import { bytesOfText, textOf } from "../text";
import { type Connection, type Start, Unit } from "../files/unit";
import { faultOn, flushAll, STDOUT, unitFor, units } from "../files/units";

/** Stands for a file that global code has opened, on the processors that do not hold it. It collects their records. */
class BorrowedUnit extends Unit {
  constructor(
    connection: Connection,
    override readonly file = new MemoryFile(),
  ) {
    super({ ...connection, identity: undefined }, file);
  }

  override beginTransfer(writes: boolean, formatted: boolean, start: Start): void {
    if (writes && formatted && start.rec === undefined && start.pos === undefined)
      return super.beginTransfer(writes, formatted, start);
    throw new IoError(
      "Other processors than the first can only add formatted records to a file that global code has opened",
      BAD_ACTION,
    );
  }
}

function borrowUnits(): Map<number, BorrowedUnit> {
  const lent = shared(() => {
    flushAll();
    let list: { number: number; connection: Connection }[] | undefined;
    for (const [number, { connection }] of units) if (connection.global) (list ??= []).push({ number, connection });
    return list;
  });
  const borrowed = new Map<number, BorrowedUnit>();
  for (const { number, connection } of lent ?? []) {
    if (units.has(number)) continue;
    borrowed.set(number, new BorrowedUnit(connection));
    units.set(number, borrowed.get(number)!);
  }
  return borrowed;
}

/** What this processor has for the leader, by unit. */
function returnUnits(borrowed: Map<number, BorrowedUnit>): [number, string][] {
  const output = units.get(STDOUT);
  if (output?.held && output.place.column !== undefined) output.endOutputRecord();
  const texts: [number, string][] = [[STDOUT, textOf(fileSystem().output.recall?.() ?? new Uint8Array(0))]];
  for (const [number, unit] of borrowed) {
    unit.close();
    texts.push([number, textOf(unit.file.contents)]);
    if (units.get(number) === unit) units.delete(number);
  }
  return texts.filter(([, text]) => text !== "");
}

function append(number: number, text: string): void {
  try {
    const unit = unitFor(number, true);
    unit.beginTransfer(true, true, {});
    if (unit.held) unit.endOutputRecord();
    unit.stream.write(text);
    unit.place.column = undefined;
  } catch (error) {
    throw error instanceof IoError ? faultOn(number, error) : error;
  }
}

/** The leader writes what the others have for it, in the order of their numbers. */
function collect(texts: [number, string][]): void {
  const message = bytesOfText(texts.length > 0 ? JSON.stringify(texts) : "");
  const lengths = Float64Array.from(machine.active, (rank) => (rank === machine.rank ? message.length : 0));
  allReduceArray(REAL8, lengths, Math.max);
  if (!doesIo()) send(leader(), message);
  for (const [place, length] of doesIo() ? lengths.entries() : []) {
    if (length === 0) continue;
    const part = new Uint8Array(length);
    receive(machine.active[place], part);
    for (const [number, text] of JSON.parse(textOf(part)) as [number, string][]) append(number, text);
  }
}

/** All active processors call this together, round code in which each may do I/O alone. */
export function withOwnIo<T>(action: () => T): T {
  if (!inStep()) return action();
  dropMirrors();
  const borrowed = borrowUnits();
  if (!doesIo()) fileSystem().output.hold?.();
  const result = action();
  dropMirrors();
  const texts = doesIo() ? [] : returnUnits(borrowed);
  flushAll();
  // This collective is also the wait for every processor's return.
  if (allReduce(REAL8, texts.length, Math.max) > 0) collect(texts);
  return result;
}
