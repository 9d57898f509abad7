// Kernels and their twins.
import type * as exported from "../../../runtime/kernels";
import { LOCAL, type Table, VALUE } from "./properties";

export const KERNELS: Table<typeof exported> = {
  NO_ARRAY: VALUE,
  Twins: VALUE,
  complexAt: LOCAL,
  heapRef: LOCAL,
  heapString: LOCAL,
  heapViews: VALUE,
  kernel: LOCAL,
  noteConstants: { ...LOCAL, notesConstants: true },
  storeComplex: LOCAL,
  supply: LOCAL,
  useWebAssembly: LOCAL,
};
