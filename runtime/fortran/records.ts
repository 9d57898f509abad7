// Derived types. Each is a generated class, and a record's identity is its storage: assignment copies into it.
import { newArray } from "./allocation";
import { type Bounds, FortranArray, type Ref } from "./array";
import type { Data, ElementType, Field } from "./elements";
import { type Block, freeBlock } from "./memory";
import { overlaidRecords } from "./overlays";

export interface Copyable<T> {
  copyFrom(from: T): void;
}

/** The size that gfortran gives a scalar pointer, and the alignment of every pointer and allocatable. */
const POINTER_BYTES = 8;

const roundedUp = (bytes: number, alignment: number): number => Math.ceil(bytes / alignment) * alignment;

function alignmentOf({ type, holder }: Omit<Field, "offset">): number {
  return holder ? POINTER_BYTES : type.fields ? Math.max(1, ...type.fields.map(alignmentOf)) : type.kind;
}

function sizeOf({ type, holder, shape = [] }: Omit<Field, "offset">): number {
  return holder ? POINTER_BYTES : shape.reduce((bytes, extent) => bytes * extent, type.bytes);
}

export type FieldSpec = Omit<Field, "offset" | "key"> & { key?: string };

/** The fields are described on first use, since a type may point to itself or to a later one. */
export class RecordType<T extends Copyable<T>> implements ElementType<T> {
  readonly category = "derived";
  readonly kind = 0;
  readonly slots = 1;
  /** It has the bounds of the array components. */
  private model?: T;
  private layout?: { fields: Field[]; bytes: number };

  constructor(
    private readonly record: new () => T,
    private readonly describe: () => FieldSpec[],
  ) {}

  get fields(): readonly Field[] {
    return (this.layout ??= this.layOut()).fields;
  }

  get bytes(): number {
    return (this.layout ??= this.layOut()).bytes;
  }

  create(): T {
    return new this.record();
  }

  /** For a record in COMMON, in EQUIVALENCE or at an address, which has no pointer or allocatable component. */
  over(block: Block, offset: number): T {
    const model = (this.model ??= this.create()) as Record<string, unknown>;
    const views = this.fields.map(({ key, type, shape = [], offset: within }) => {
      const bounds = shape.map((extent, axis): Bounds => {
        const lower = (model[key] as FortranArray<unknown>).lower[axis];
        return [lower, lower + extent - 1];
      });
      return FortranArray.over(type, block, offset + within, bounds);
    });
    // The constructor lays the members of a UNION over the words that it is given.
    const record = new (this.record as new (...components: unknown[]) => T)(
      ...views.map((view) => (view.rank > 0 ? view : view.value)),
    );
    views.forEach((view, k) => {
      if (view.rank > 0 || view.type.fields) return;
      Object.defineProperty(record, this.fields[k].key, {
        get: () => view.value,
        set: (value) => (view.value = value),
      });
    });
    overlaidRecords.set(record, { block, offset, type: this });
    return record;
  }

  load(data: Data, at: number): T {
    return data[at] as T;
  }

  store(data: Data, at: number, value: T): void {
    (data[at] as T).copyFrom(value);
  }

  private layOut(): { fields: Field[]; bytes: number } {
    let end = 0;
    const fields = this.describe().map((spec): Field => {
      const field = { key: spec.name, ...spec };
      const offset = roundedUp(end, alignmentOf(field));
      end = offset + sizeOf(field);
      return { ...field, offset };
    });
    return { fields, bytes: roundedUp(end, Math.max(1, ...fields.map(alignmentOf))) };
  }
}

/** A component of intrinsic type, or a pointer or allocatable one, as a Ref. */
export class FieldRef<Owner, Key extends keyof Owner> implements Ref<Owner[Key]> {
  constructor(
    readonly owner: Owner,
    readonly key: Key,
  ) {}

  get value(): Owner[Key] {
    return this.owner[this.key];
  }

  set value(value: Owner[Key]) {
    this.owner[this.key] = value;
  }
}

export function fieldRef<Owner, Key extends keyof Owner>(owner: Owner, key: Key): Ref<Owner[Key]> {
  return new FieldRef(owner, key);
}

export function recordRef<T extends Copyable<T>>(record: T): Ref<T> {
  return {
    get value() {
      return record;
    },
    set value(from) {
      record.copyFrom(from);
    },
  };
}

/** On entry, for a dummy with INTENT(OUT): each record takes its type's default values again. */
export function reset<T>(type: ElementType<T>, dummy: T | FortranArray<T> | undefined): void {
  if (dummy instanceof FortranArray) fillElements(dummy, [type.create()]);
  else if (dummy) type.store([dummy], 0, type.create());
}

export function copyOf<T extends Copyable<T>>(record: T): T {
  const copy = new (record.constructor as new () => T)();
  copy.copyFrom(record);
  return copy;
}

/** Small arrays are cut from a shared slab, which is many times faster than a buffer for each. */
const SLAB_SLOTS = 1024;
const slabs = new Map<unknown, { data: Data; used: number }>();

/** `[k]` for each small k. Short vectors share them as their strides, lower bounds and shape. */
const SINGLES: readonly (readonly number[])[] = Array.from({ length: 32 }, (_, k) => [k]);

/** Kernels run as WebAssembly only on arrays in the heap, which is worth it from this size on. */
const LARGE_BYTES = 4096;
let isLasting = false;

/** Makes a variable that is never freed, so that its large components can lie in the heap. */
export function lasting<T>(create: () => T): T {
  isLasting = true;
  try {
    return create();
  } finally {
    isLasting = false;
  }
}

/** A zeroed array that needs no freeing: a component, or a copy of one. */
export function componentArray<T>(type: ElementType<T>, ...bounds: Bounds[]): FortranArray<T> {
  let size = 1;
  for (const bound of bounds) size *= Math.max(0, typeof bound === "number" ? bound : bound[1] - bound[0] + 1);
  const { view } = type;
  if (!view) {
    const records = Array.from({ length: size }, () => type.create());
    return FortranArray.contiguous(type, undefined, records, 0, bounds);
  }
  if (isLasting && size * type.bytes >= LARGE_BYTES) return newArray(type, ...bounds);
  const slots = size * type.slots;
  let slab = slabs.get(view);
  if (!slab || slab.used + slots > slab.data.length) {
    const length = Math.max(slots, SLAB_SLOTS);
    slab = { data: new view(new ArrayBuffer(length * view.BYTES_PER_ELEMENT), 0, length), used: 0 };
    if (slots < SLAB_SLOTS) slabs.set(view, slab);
  }
  const start = slab.used;
  slab.used += slots;
  if (bounds.length > 1 || bounds[0] !== size || size >= SINGLES.length)
    return FortranArray.contiguous(type, undefined, slab.data, start, bounds);
  const strides = SINGLES[type.slots] ?? [type.slots];
  return new FortranArray(type, undefined, slab.data, start - type.slots, strides, SINGLES[1], SINGLES[size]);
}

/** From this many numbers on, making a view for a copy pays. */
const LONG_COPY = 64;

/** Stores into a contiguous array the elements of one of the same size, and returns it. */
export function copyElements<T>(to: FortranArray<T>, from: FortranArray<T>): FortranArray<T> {
  const { type } = to;
  let at = to.start;
  if (type.view && from.type === type && from.isContiguous) {
    const { numbers: source, start } = from;
    const { numbers: target } = to;
    const end = start + to.size * type.slots;
    if (end - start >= LONG_COPY) target.set(source.subarray(start, end), at);
    else for (let k = start; k < end; k++) target[at++] = source[k];
  } else {
    from.forEachOffset((place) => {
      type.store(to.data, at, from.type.load(from.data, place));
      at += type.slots;
    });
  }
  return to;
}

/** Stores `values`, over and over, into the array, and returns it. */
export function fillElements<T>(array: FortranArray<T>, values: T[]): FortranArray<T> {
  let next = 0;
  array.forEachOffset((at) => array.type.store(array.data, at, values[next++ % values.length]));
  return array;
}

let isOwned = false;

/** For a variable, whose allocatable components will be freed: their copies can lie in the heap, where twins reach them. */
export function assignRecord<T extends Copyable<T>>(target: T, value: T): void {
  isOwned = true;
  try {
    target.copyFrom(value);
  } finally {
    isOwned = false;
  }
}

/** Assignment to an allocatable component: it takes the bounds of `from`, and keeps its memory if they are its own. */
export function duplicate<T>(
  type: ElementType<T>,
  old: FortranArray<T> | undefined,
  from: FortranArray<T> | undefined,
): FortranArray<T> | undefined {
  if (old === from) return old;
  if (old && from && old.shape.every((extent, axis) => extent === from.shape[axis])) {
    return copyElements(old.rebased(...from.lower), from);
  }
  const bounds = from?.lower.map((lower, axis): Bounds => [lower, from.upper(axis)]);
  const copy = from && copyElements((isOwned ? newArray : componentArray)(type, ...bounds!), from);
  if (old) releaseArray(old);
  return copy;
}

function ownsMemory(type: ElementType<unknown>): boolean {
  return type.fields?.some(({ holder, type }) => holder === "allocatable" || (!holder && ownsMemory(type))) ?? false;
}

/** Frees the array, and what its records have allocated. */
export function releaseArray<T>(array: FortranArray<T>): void {
  if (array.block) freeBlock(array.block);
  else if (ownsMemory(array.type)) array.forEachOffset((at) => releaseRecord(array.type, array.data[at] as T));
}

/** Deallocates the allocatable components, at any depth. */
export function releaseRecord<T>(type: ElementType<T>, record: T): void {
  const parts = record as Record<string, unknown>;
  for (const { key, holder, type: partType } of type.fields!) {
    const part = parts[key];
    if (holder === "pointer" || typeof part !== "object" || (!holder && !partType.fields)) continue;
    // A mapped component keeps this processor's part in `local`.
    const array = part instanceof FortranArray || !holder ? part : (part as { local: unknown }).local;
    if (array instanceof FortranArray) releaseArray(array);
    else if (!holder && !("local" in part!)) releaseRecord(partType, part);
    if (holder) parts[key] = undefined;
  }
}
