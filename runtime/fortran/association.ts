// Argument association: what lets a dummy see its actual under another shape, length or type (Fortran 95 section 12.4.1).
import { automatic, temporary } from "./allocation";
import { loadBytes, storeBytes } from "./bytes";
import { type Bounds, FortranArray, type Ref, type Triplet } from "./array";
import { CHARACTER, type Data, type ElementType, INTEGER1, type NumberData } from "./elements";
import { copyElements } from "./records";
import { defer } from "./scope";
import { scatteredParts } from "./targets";

/** The array in consecutive memory, through a copy if need be. */
export function packed<T>(array: FortranArray<T>, copyBack: boolean): FortranArray<T> {
  if (array.isContiguous) return array;
  const copy = copyElements(temporary(array.type, ...array.shape), array);
  if (copyBack) {
    defer(() => {
      let from = copy.start;
      array.forEachOffset((at) => {
        array.type.store(array.data, at, copy.type.load(copy.data, from));
        from += copy.type.slots;
      });
    });
  }
  return copy;
}

/** The same characters as strings of another length. */
export function retyped(array: FortranArray<string>, type: ElementType<string>): FortranArray<string> {
  return new FortranArray(type, array.block, array.data, array.start, [], [], []);
}

/** The same substring of each element. */
export function substrings(array: FortranArray<string>, from = 1, to = array.type.slots): FortranArray<string> {
  const { block, data, origin, strides, lower, shape } = array;
  const view = new FortranArray(CHARACTER(to - from + 1), block, data, origin + from - 1, strides, lower, shape);
  return view.rebased(...shape.map(() => 1));
}

/** A scalar as the start of a sequence. One that lies in no array gets a place in memory until the scope ends. */
export function inMemory<T>(type: ElementType<T>, scalar: Ref<T>, copyBack: boolean): FortranArray<T> {
  if (scalar instanceof FortranArray) return scalar;
  const cell = temporary(type, 1).cell(1);
  cell.value = scalar.value;
  if (copyBack) defer(() => (scalar.value = cell.value));
  return cell;
}

/** The memory from a sequence's start on, as another type. Memory that is misaligned for it, or too short, is copied. */
export function viewAs<T, Actual>(type: ElementType<T>, sequence: FortranArray<Actual>): FortranArray<T> {
  const { numbers, start, block } = sequence;
  const skipped = start * numbers.BYTES_PER_ELEMENT;
  const [address, bytes] = [numbers.byteOffset + skipped, numbers.byteLength - skipped];
  const width = type.view!.BYTES_PER_ELEMENT;
  if (address % width === 0 && bytes >= type.bytes) {
    const data = new type.view!(numbers.buffer, address, Math.floor(bytes / width));
    return new FortranArray(type, block, data, 0, [], [], []);
  }
  const original = new Uint8Array(numbers.buffer, address, bytes);
  const before = original.slice();
  const copy = new Uint8Array(Math.ceil(Math.max(bytes, type.bytes) / width) * width);
  copy.set(original);
  // Other dummies may be parts of the same work array, so only what changed goes back.
  defer(() => {
    for (let k = 0; k < bytes; k++) if (copy[k] !== before[k]) original[k] = copy[k];
  });
  return new FortranArray(type, undefined, new type.view!(copy.buffer, 0, copy.length / width), 0, [], [], []);
}

/** The bytes of consecutive records, for a dummy of an intrinsic type. */
export function recordBytes<T>(records: FortranArray<T>, copyBack: boolean): FortranArray<number> {
  const { type, data, start } = records;
  const all = (data as T[]).slice(start);
  const memory = automatic(INTEGER1, all.length * type.bytes);
  const bytes = new Uint8Array(memory.numbers.buffer, memory.numbers.byteOffset, memory.size);
  all.forEach((record, k) => storeBytes(type, record, bytes, k * type.bytes));
  if (!copyBack) return memory;
  // The dummy may cover only the first few records, and another dummy the rest, so only what changed goes back.
  const before = bytes.slice();
  defer(() =>
    all.forEach((record, k) => {
      const at = k * type.bytes;
      const isChanged = bytes.subarray(at, at + type.bytes).some((byte, place) => byte !== before[at + place]);
      if (isChanged) loadBytes(type, bytes, at, record);
    }),
  );
  return memory;
}

const declaredLengths = new WeakMap<Ref<unknown>, number>();

/** For a CHARACTER(*) dummy that is a pointer: with no target, only its actual's declaration has the length. */
export function withLength<Holder extends Ref<unknown> | undefined>(holder: Holder, length: number): Holder {
  if (holder) declaredLengths.set(holder, length);
  return holder;
}

export const passedLength = (holder: Ref<unknown>): number => declaredLengths.get(holder)!;

/** A variable that is not held in a Ref, as one. */
export function accessor<T>(get: () => T, set: (value: T) => void): Ref<T> {
  return Object.defineProperty({}, "value", { get, set }) as Ref<T>;
}

/** Data whose slots are read from, and written to, scalars that lie apart. Each has a spare slot, so that none adjoin. */
function scatteredData<T>(type: ElementType<T>, parts: Ref<T>[]): Data {
  const width = type.slots + 1;
  const slots = new type.view!(new ArrayBuffer(type.bytes), 0, type.slots) as NumberData;
  const loaded = (key: string): Ref<T> => {
    const part = parts[Math.floor(Number(key) / width)];
    type.store(slots, 0, part.value);
    return part;
  };
  const isSlot = (key: string | symbol): key is string => typeof key === "string" && /^\d/.test(key);
  return new Proxy(new Array<unknown>(parts.length * width), {
    get: (target, key) => (isSlot(key) ? (loaded(key), slots[Number(key) % width]) : Reflect.get(target, key)),
    set(_, key: string, value: number) {
      const part = loaded(key);
      slots[Number(key) % width] = value;
      part.value = type.load(slots, 0);
      return true;
    },
  });
}

/** It has no memory of its own, so even one element of it is not contiguous. */
class ScatteredArray<T> extends FortranArray<T> {
  override get isContiguous(): boolean {
    return false;
  }

  override section(...subscripts: (number | Triplet)[]): FortranArray<T> {
    return ScatteredArray.like(super.section(...subscripts));
  }

  override rebased(...lower: number[]): FortranArray<T> {
    return ScatteredArray.like(super.rebased(...lower));
  }

  private static like<T>({ type, data, origin, strides, lower, shape }: FortranArray<T>): ScatteredArray<T> {
    return new ScatteredArray(type, undefined, data, origin, strides, lower, shape);
  }
}

/** `records(:)%x`: an array of one part of each record, which shares its storage. */
export function partsOf<Owner, T>(
  records: FortranArray<Owner>,
  type: ElementType<T>,
  part: (record: Owner) => Ref<T>,
): FortranArray<T> {
  const parts: Ref<T>[] = [];
  records.forEachOffset((at) => parts.push(part(records.data[at] as Owner)));
  const bounds: Bounds[] = [...records.shape];
  if (!type.view) {
    const data = parts.map(({ value }) => value);
    return FortranArray.contiguous(type, undefined, data, 0, bounds);
  }
  const spaced = FortranArray.contiguous({ ...type, slots: type.slots + 1 }, undefined, [], 0, bounds);
  const { origin, strides, lower, shape } = spaced;
  const data = scatteredData(type, parts);
  scatteredParts.set(data, { parts, width: spaced.type.slots });
  return new ScatteredArray(type, undefined, data, origin, strides, lower, shape);
}

/** A dummy procedure, whose arguments only its caller knows. */
export type Procedure = (...args: never[]) => unknown;

export function invoke(procedure: Procedure, ...args: unknown[]): unknown {
  return procedure(...(args as never[]));
}
