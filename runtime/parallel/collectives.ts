// Operations of all processors together, each in about log P steps.
import type { ElementType } from "../fortran/elements";
import { machine, receive, send } from "./machine";

export function bytesOf<T>(type: ElementType<T>, value: T): Uint8Array {
  const bytes = new Uint8Array(type.bytes);
  type.store(new type.view!(bytes.buffer, 0, type.slots), 0, value);
  return bytes;
}

export function valueOf<T>(type: ElementType<T>, bytes: Uint8Array): T {
  return type.load(new type.view!(bytes.buffer, bytes.byteOffset, type.slots), 0);
}

/** Along a binomial tree. */
export function broadcast(root: number, bytes: Uint8Array): void {
  const { size } = machine;
  const place = (machine.rank - root + size) % size;
  for (let span = 1; span < size; span *= 2) {
    if (place < span && place + span < size) send((root + place + span) % size, bytes);
    else if (place >= span && place < 2 * span) receive((root + place - span) % size, bytes);
  }
}

export function broadcastValue<T>(type: ElementType<T>, root: number, value: T): T {
  if (machine.size === 1) return value;
  const bytes = bytesOf(type, value);
  broadcast(root, bytes);
  return valueOf(type, bytes);
}

/** By recursive doubling. Partners combine in the same order, so that all get the same bits. */
export function allReduce<T>(type: ElementType<T>, value: T, combine: (lower: T, higher: T) => T): T {
  const { rank, size } = machine;
  const core = 2 ** Math.floor(Math.log2(size));
  const tell = (to: number): void => send(to, bytesOf(type, value));
  const hear = (from: number): T => {
    const bytes = new Uint8Array(type.bytes);
    receive(from, bytes);
    return valueOf(type, bytes);
  };
  if (rank >= core) return (tell(rank - core), hear(rank - core));
  if (rank + core < size) value = combine(value, hear(rank + core));
  for (let span = 1; span < core; span *= 2) {
    tell(rank ^ span);
    value = rank & span ? combine(hear(rank ^ span), value) : combine(value, hear(rank ^ span));
  }
  if (rank + core < size) tell(rank + core);
  return value;
}
