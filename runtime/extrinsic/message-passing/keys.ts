// The keys under which a communicator holds attributes, and their callbacks (MPI 1.3 section 5.7).
import { ref, type Ref } from "../../fortran/array";
import { invoke, type Procedure } from "../../fortran/association";
import type { Communicator } from "./communicators";
import { CALLBACKS } from "./constants";
import { MpiError } from "./errors";
import { type Address, ofKind } from "./variables";

/** A subroutine of the program, or one of `CALLBACKS`. */
export type Callback = Procedure | number;

export interface Key {
  onCopy: Callback;
  onDelete: Callback;
  /** Its kind is that in which the callbacks take attributes. */
  extraState: Address;
}

/** A key that has been freed stays here, since attributes may still have it. */
export const everyKey = new Map<number, Key>();

function callBack(procedure: Procedure, ...args: Ref<unknown>[]): void {
  const ierror = ref(0);
  invoke(procedure, ...args, ierror);
  if (ierror.value !== 0) throw new MpiError("other", `an attribute's callback returned the error ${ierror.value}`);
}

export function copyAttributes(from: Communicator, to: Communicator): void {
  for (const [key, value] of from.attributes) {
    const { onCopy, extraState } = everyKey.get(key)!;
    const [copy, isCopied] = [ref(value), ref(onCopy === CALLBACKS.dup_fn)];
    if (typeof onCopy === "function") {
      copy.value = ofKind(extraState, value);
      callBack(onCopy, ref(from.handle), ref(key), ref(extraState), ref(copy.value), copy, isCopied);
    }
    if (isCopied.value) to.attributes.set(key, copy.value);
  }
}

export function deleteAttribute({ handle, attributes }: Communicator, key: number): void {
  const value = attributes.get(key);
  if (value === undefined) return;
  const { onDelete, extraState } = everyKey.get(key)!;
  if (typeof onDelete === "function")
    callBack(onDelete, ref(handle), ref(key), ref(ofKind(extraState, value)), ref(extraState));
  attributes.delete(key);
}
