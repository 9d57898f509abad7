// What the variables of the SPMD IR have become in the flat IR.
import type { NumericType } from "../../../ir/types";
import {
  type Access,
  constant,
  get,
  i32,
  load,
  type Local,
  op,
  type Region,
  type Value,
  type ValueType,
} from "../flat/values";
import { set, type Step, store } from "../flat/steps";

/** The kernel gets no twin, and its TypeScript runs. */
export class NoTwin extends Error {}

/** A complex number is a vector of its two parts. */
export function valueType({ base, kind }: NumericType): ValueType {
  if (base === "complex") return "v128";
  if (base === "real") return kind === 8 ? "f64" : "f32";
  return base === "integer" && kind === 8 ? "i64" : "i32";
}

export const bytesOf = ({ base, kind }: NumericType): number => (base === "complex" ? 2 * kind : kind);

export interface Axis {
  /** In bytes. */
  stride: Value;
  lower: Value;
  extent: Value;
}

/** Elements in memory. With no axes it is a scalar, a reference or the start of a sequence. */
export interface View {
  kind: "view";
  element: NumericType;
  /** The address of element (0, 0, ...). */
  origin: Value;
  axes: Axis[];
  region: Region;
  /** Of a scalar: it lies in memory even where the program would not touch it. */
  safe?: boolean;
  /** Its elements are strings of so many bytes. */
  length?: Value;
  /** Of a string: nothing changes it while the binding is in use. */
  isSteady?: boolean;
}

export type StringView = View & { length: Value };

/** The components that are in use, by their keys. One that is written is a register or a view. */
export interface RecordBinding {
  kind: "record";
  components: Map<string, Binding>;
}

/** No value in a binding changes while the binding is in use, but for the contents of a register. */
export type Binding = { present?: Value } & (
  | View
  | RecordBinding
  | { kind: "value"; element: NumericType; value: Value }
  | { kind: "register"; element: NumericType; local: Local }
  /** What only asides understand. */
  | { kind: "opaque"; handle: Value }
);

export const presenceOf = (binding: Binding): Value => binding.present ?? i32(1);

export const isStringView = (binding: Binding): binding is StringView =>
  binding.kind === "view" && binding.length !== undefined;

/** The `element` of a string. */
export const BYTE: NumericType = { base: "integer", kind: 1 };

export function scalarAt(element: NumericType, origin: Value, region: Region, safe = false): View {
  return { kind: "view", element, origin, axes: [], region, safe };
}

function accessOf({ element, origin, region, safe = false }: View): Access {
  const type = element.base === "logical" && element.kind === 8 ? "i64" : valueType(element);
  return { type, bytes: bytesOf(element), address: origin, offset: 0, region, safe };
}

export function read(binding: Binding): Value {
  if (binding.kind === "opaque" || binding.kind === "record") throw new NoTwin();
  if (binding.kind !== "view") return binding.kind === "value" ? binding.value : get(binding.local);
  const loaded = load(accessOf(binding));
  return binding.element.base === "logical" ? op(`${loaded.type}.ne`, loaded, constant(loaded.type, 0)) : loaded;
}

export function write(binding: Binding, value: Value): Step {
  if (binding.kind === "register") return set(binding.local, value);
  if (binding.kind !== "view") throw new NoTwin();
  const access = accessOf(binding);
  return store(access, access.type === "i64" && value.type === "i32" ? op("i64.extend_i32_u", value) : value);
}

/** The same binding, made of other values. `role` tells what each is for. */
export function mapParts(
  binding: Binding,
  map: (part: Value, role: "presence" | "firstStride" | "other") => Value,
): Binding {
  const present = map(presenceOf(binding), "presence");
  if (binding.kind === "register") return { ...binding, present };
  if (binding.kind === "opaque") return { ...binding, present, handle: map(binding.handle, "other") };
  if (binding.kind === "record") {
    const components = Array.from(binding.components, ([key, part]) => [key, mapParts(part, map)] as const);
    return { ...binding, components: new Map(components) };
  }
  if (binding.kind === "value") return { ...binding, present, value: map(binding.value, "other") };
  const origin = map(binding.origin, "other");
  const axes = binding.axes.map(({ stride, lower, extent }, axis) => ({
    stride: map(stride, axis === 0 ? "firstStride" : "other"),
    lower: map(lower, "other"),
    extent: map(extent, "other"),
  }));
  return { ...binding, present, origin, axes, length: binding.length && map(binding.length, "other") };
}
