// Runs a function that the user wrote in TypeScript or JavaScript.
import { Fault } from "../fortran/fault";
import { textOf } from "../io/text";
import { flushOutput, STDOUT, unitFor } from "../io/files/units";
import { leader, machine } from "../parallel/machine";

function show(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  const plain = (_key: string, part: unknown): unknown =>
    typeof part === "bigint" ? String(part) : ArrayBuffer.isView(part) ? Array.from(part as Uint8Array) : part;
  return JSON.stringify(value, plain);
}

/** A worker's own console writes only when the worker is idle, which would be after all of the program's output. */
function inTurn(...values: unknown[]): void {
  unitFor(STDOUT, true).stream.write(textOf(new TextEncoder().encode(`${values.map(show).join(" ")}\n`)));
}

export function runUserCode(name: string, implementation: (...args: never[]) => unknown, args: unknown[]): unknown {
  const { log, info } = console;
  // It may write to the descriptor itself. The other processors' lines wait their turn.
  if (machine.rank === leader()) flushOutput();
  Object.assign(console, { log: inTurn, info: inTurn });
  let result: unknown;
  try {
    result = implementation(...(args as never[]));
  } catch (error) {
    throw error instanceof Fault ? error : new Fault(`'${name}' threw ${String(error)}`);
  } finally {
    Object.assign(console, { log, info });
  }
  if (result instanceof Promise)
    throw new Fault(`'${name}' returned a promise, but an extrinsic procedure must finish before it returns`);
  return result;
}
