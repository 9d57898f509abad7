// Attributes of communicators (MPI 1.3 sections 5.7 and 7.1).
import type { Ref } from "../../../fortran/array";
import { communicatorOf } from "../communicators";
import { ANY_SOURCE, KEYS, LARGEST_INTEGER, PROC_NULL } from "../constants";
import { Handles } from "../handles";
import { type Callback, deleteAttribute, everyKey, type Key } from "../keys";
import { subroutine } from "../subroutine";
import { type Address, writeAddress } from "../variables";

/** There is no host, every processor can do I/O, and each has its own clock. */
const ENVIRONMENT = new Map([
  [KEYS.tag_ub, LARGEST_INTEGER],
  [KEYS.host, PROC_NULL],
  [KEYS.io, ANY_SOURCE],
  [KEYS.wtime_is_global, 0],
]);

const keys = new Handles<Key>("attribute key of the program's", "keyval");

export const mpiKeyvalCreate = subroutine(
  (onCopy: Callback, onDelete: Callback, key: Ref<number>, extraState: Address) => {
    const made = { onCopy, onDelete, extraState };
    everyKey.set((key.value = keys.add(made)), made);
  },
);

export const mpiKeyvalFree = subroutine((key: Ref<number>) => keys.free(key));

export const mpiAttrPut = subroutine((comm: number, key: number, value: Address) => {
  const communicator = communicatorOf(comm);
  keys.get(key);
  deleteAttribute(communicator, key);
  communicator.attributes.set(key, value);
});

export const mpiAttrGet = subroutine((comm: number, key: number, value: Ref<Address>, flag: Ref<boolean>) => {
  const found = communicatorOf(comm).attributes.get(key) ?? ENVIRONMENT.get(key);
  if (found === undefined) keys.get(key);
  else writeAddress(value, found);
  flag.value = found !== undefined;
});

export const mpiAttrDelete = subroutine((comm: number, key: number) => {
  const communicator = communicatorOf(comm);
  if (!communicator.attributes.has(key)) keys.get(key);
  deleteAttribute(communicator, key);
});
