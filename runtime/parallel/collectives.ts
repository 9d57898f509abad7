// Operations of all the active processors together. Lists of parts are in the order of `machine.active`.
import { type ElementType, type NumberData, REAL8 } from "../fortran/elements";
import { exchange, machine, receive, send } from "./machine";

type TypedData = NumberData | BigInt64Array;

/** From here on MPI's own broadcast, which splits the message among the links, beats a tree. */
const LONG_BROADCAST = 2 ** 19;

export function bytesOf<T>(type: ElementType<T>, value: T): Uint8Array {
  const bytes = new Uint8Array(type.bytes);
  type.store(new type.view!(bytes.buffer, 0, type.slots), 0, value);
  return bytes;
}

export function valueOf<T>(type: ElementType<T>, bytes: Uint8Array): T {
  return type.load(new type.view!(bytes.buffer, bytes.byteOffset, type.slots), 0);
}

/** The same memory, as bytes. */
export function asBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Room for two values of a type, kept because a new typed array costs more than a short message. */
interface Cells {
  data: TypedData;
  mine: Uint8Array;
  theirs: Uint8Array;
}

const cells = new WeakMap<object, Cells>();

function cellsFor<T>(type: ElementType<T>): Cells {
  let found = cells.get(type);
  if (!found) {
    const bytes = new Uint8Array(2 * type.bytes);
    const data = new type.view!(bytes.buffer, 0, 2 * type.slots);
    found = { data, mine: bytes.subarray(0, type.bytes), theirs: bytes.subarray(type.bytes) };
    cells.set(type, found);
  }
  return found;
}

/** Along a binomial tree. `root` is a processor number. */
export function broadcast(root: number, bytes: Uint8Array): void {
  const { active } = machine;
  const size = active.length;
  if (size === machine.size && size > 2 && bytes.length >= LONG_BROADCAST && machine.transport!.broadcast) {
    barrier();
    return machine.transport!.broadcast(root, bytes);
  }
  const first = size === machine.size ? root : active.indexOf(root);
  const distance = (machine.place - first + size) % size;
  for (let span = 1; span < size; span *= 2) {
    if (distance < span && distance + span < size) send(active[(machine.place + span) % size], bytes);
    else if (distance >= span && distance < 2 * span) receive(active[(machine.place - span + size) % size], bytes);
  }
}

export function broadcastValue<T>(type: ElementType<T>, root: number, value: T): T {
  if (machine.active.length === 1) return value;
  const { data, mine } = cellsFor(type);
  if (root === machine.rank) type.store(data, 0, value);
  broadcast(root, mine);
  return type.load(data, 0);
}

/**
 * Recursive doubling. `merge` folds `theirs` into `mine`, and is told which came from the lower processors:
 * partners then combine in the same order, and all get the same bits.
 */
export function allReduceBytes(mine: Uint8Array, theirs: Uint8Array, merge: (mineIsLower: boolean) => void): void {
  const { active, place } = machine;
  const core = 1 << (31 - Math.clz32(active.length));
  // The first processors pair off, so that a power of two is left, still in order.
  const paired = 2 * (active.length - core);
  if (place < paired && place & 1) {
    send(active[place - 1], mine);
    return receive(active[place - 1], mine);
  }
  if (place < paired) {
    receive(active[place + 1], theirs);
    merge(true);
  }
  const index = place < paired ? place >> 1 : place - (paired >> 1);
  for (let span = 1; span < core; span *= 2) {
    const other = index ^ span;
    const partner = active[2 * other < paired ? 2 * other : other + (paired >> 1)];
    exchange(partner, mine, partner, theirs);
    merge(index < other);
  }
  if (place < paired) send(active[place + 1], mine);
}

export function allReduce<T>(type: ElementType<T>, value: T, combine: (lower: T, higher: T) => T): T {
  if (machine.active.length === 1) return value;
  const { data, mine, theirs } = cellsFor(type);
  type.store(data, 0, value);
  allReduceBytes(mine, theirs, (mineIsLower) => {
    const own = type.load(data, 0);
    const other = type.load(data, type.slots);
    type.store(data, 0, mineIsLower ? combine(own, other) : combine(other, own));
  });
  return type.load(data, 0);
}

/** Element by element and in place. `data` is a typed array that holds exactly the elements. */
export function allReduceArray<T>(type: ElementType<T>, data: TypedData, combine: (lower: T, higher: T) => T): void {
  if (machine.active.length === 1) return;
  const own = new type.view!(data.buffer, data.byteOffset, data.length);
  const other = new type.view!(new ArrayBuffer(data.byteLength), 0, data.length);
  allReduceBytes(asBytes(own), asBytes(other), (mineIsLower) => {
    const [lower, higher] = mineIsLower ? [own, other] : [other, own];
    for (let at = 0; at < own.length; at += type.slots)
      type.store(own, at, combine(type.load(lower, at), type.load(higher, at)));
  });
}

/** Returns once all have called it. */
export function barrier(): void {
  allReduce(REAL8, 0, Math.max);
}

/** Sends `outgoing[k]` to the k-th processor and fills `incoming[k]` from it, when all know the lengths. */
export function allToAllInto(outgoing: readonly Uint8Array[], incoming: readonly Uint8Array[]): void {
  const { active, place } = machine;
  incoming[place].set(outgoing[place]);
  for (let turn = 1; turn < active.length; turn++) {
    const to = (place + turn) % active.length;
    const from = (place - turn + active.length) % active.length;
    exchange(active[to], outgoing[to], active[from], incoming[from]);
  }
}

/** The same for any lengths. Each part that comes back has a buffer of its own, so any typed array can view it. */
export function allToAll(outgoing: readonly Uint8Array[]): Uint8Array[] {
  const lengths = new Float64Array(outgoing.length);
  allToAllInto(
    outgoing.map(({ length }) => bytesOf(REAL8, length)),
    outgoing.map((_, k) => asBytes(lengths.subarray(k, k + 1))),
  );
  const incoming = Array.from(lengths, (length) => new Uint8Array(length));
  allToAllInto(outgoing, incoming);
  return incoming;
}

/** Every processor's bytes, of any lengths. Give `lengths` if all know them, which saves a round of messages. */
export function allGather(bytes: Uint8Array, lengths?: readonly number[]): Uint8Array[] {
  const outgoing = machine.active.map(() => bytes);
  if (!lengths) return allToAll(outgoing);
  const incoming = lengths.map((length) => new Uint8Array(length));
  allToAllInto(outgoing, incoming);
  return incoming;
}
