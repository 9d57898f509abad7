// --runtime-checks: what an extrinsic procedure promises, but only a run can show (HPF 2.0 section 6.3.2).
import type { DistributedArray } from "../distribution/distributed-array";
import type { FortranArray } from "../fortran/array";
import { storeBytes } from "../fortran/bytes";
import { CHARACTER, type ElementType, REAL8 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { allGather, bytesOf, valueOf } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { ownedBox } from "./calls";

/** Two lanes of FNV-1a, cut to what a number holds exactly. */
class Digest<T> {
  private low = 0x811c9dc5;
  private high = 0x2545f491;
  private readonly bytes: Uint8Array;

  constructor(private readonly type: ElementType<T>) {
    this.bytes = new Uint8Array(type.bytes);
  }

  add(value: T): this {
    storeBytes(this.type, value, this.bytes);
    for (const byte of this.bytes) {
      this.low = Math.imul(this.low ^ byte, 0x01000193);
      this.high = Math.imul(this.high ^ byte, 0x5bd1e995);
    }
    return this;
  }

  get value(): number {
    return (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
  }
}

// An absent argument has the digest 0.
export function digestOfScalar<T>(type: ElementType<T>, value: T | undefined): number {
  return value === undefined ? 0 : new Digest(type).add(value).value;
}

export const digestOfString = (value: string | undefined): number =>
  digestOfScalar(CHARACTER(value?.length ?? 0), value);

export function digestOfArray<T>(array: FortranArray<T> | undefined): number {
  if (!array) return 0;
  const digest = new Digest(array.type);
  array.forEachOffset((at) => digest.add(array.type.load(array.data, at)));
  return digest.value;
}

export function checkUnchanged(subject: string, before: number, after: number): void {
  if (before !== after) throw new Fault(`${subject} is INTENT(IN), but was changed (HPF 2.0 section 6.3.2)`);
}

/** Processors that hold the same elements must have left the same values. Without `array`, all hold them all. */
export function checkCopiesAgree<T>(subject: string, digest: number, array?: DistributedArray<T>): void {
  const digests = allGather(bytesOf(REAL8, digest)).map((bytes) => valueOf(REAL8, bytes));
  const parts = machine.active.map((rank) => (array ? JSON.stringify(ownedBox(array, rank)) : ""));
  parts.forEach((part, place) => {
    const first = parts.indexOf(part);
    if (digests[first] === digests[place]) return;
    const processors = `processors ${machine.active[first]} and ${machine.active[place]}`;
    throw new Fault(`${subject} is replicated, but differs between ${processors} on return (HPF 2.0 section 11.3.2)`);
  });
}
