// Under -i8 the program's integers have 8 bytes, and those of MPI and the HPF libraries still have 4.
import { FortranArray, type Ref } from "./array";
import { accessor } from "./association";
import { INTEGER4 } from "./elements";

const isIndex = (key: string | symbol): boolean => typeof key === "string" && /^\d/.test(key);

/** The same storage as integers of 4 bytes. It is no copy, since an element may start a sequence of any length. */
export function narrowed(long: FortranArray<bigint>): FortranArray<number>;
export function narrowed(long: Ref<bigint>): Ref<number>;
export function narrowed(long: bigint): number;
export function narrowed(long: bigint | Ref<bigint> | undefined): number | Ref<number> | undefined {
  if (typeof long !== "object") return long === undefined ? undefined : Number(long);
  if (!(long instanceof FortranArray))
    return accessor(
      () => Number(long.value),
      (value) => (long.value = BigInt(value)),
    );
  const { data, origin, strides, lower, shape } = long;
  const words = new Proxy([], {
    get: (target, key) =>
      isIndex(key) ? Number(data[Number(key)]) : key === "length" ? data.length : Reflect.get(target, key),
    set: (_, key, value: number) => Reflect.set(data, key, BigInt(value)),
  });
  return new FortranArray(INTEGER4, undefined, words, origin, strides, lower, shape);
}
