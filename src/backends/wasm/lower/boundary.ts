// Takes values from the runtime's slots, and leaves values in them.
import {
  ADDRESS,
  AXES,
  AXIS_BYTES,
  FRAME,
  HANDED_ON,
  lengthOffset,
  LINK_TABLE,
  MATH_TABLES,
  PRESENT,
  slotAddresses,
  slotBytes,
  VALUE,
} from "../../../../runtime/kernels/layout";
import type { Procedure, Type } from "../../../spmd/ir";
import { store } from "../flat/steps";
import { ANYWHERE, BOOKKEEPING, i32, LINKS, load, mul, type Region, type Value } from "../flat/values";
import {
  asParameter,
  crosses,
  type Described,
  elementOf,
  formOf,
  isString,
  withoutOptional,
} from "../../../spmd/paths";
import { isNumeric } from "../../../spmd/walk";
import { type Binding, BYTE, bytesOf, isStringView, NoTwin, presenceOf, read, scalarAt, write } from "./bindings";
import type { Builder } from "./builder";
import { inMemory } from "./calls";
import { recordFrom } from "./records";
import { word } from "./stack";

/** The addresses of the slots of a call's arguments, or of its results. */
export function frameOf(values: Described[]): number[] {
  const forms = values.map(formOf);
  if (forms.reduce((end, form) => end + slotBytes(form), FRAME) > MATH_TABLES) throw new NoTwin();
  return slotAddresses(forms, FRAME);
}

/** The binding reads the slot whenever it is used. `region` is that of the data. */
export function readSlot(out: Builder, described: Described, address: number, region: Region): Binding {
  const { type: given, layout, components, isOpaque } = described;
  if (components) {
    const addresses = slotAddresses(formOf(described).components!, address);
    return recordFrom(components, (component, k) =>
      readSlot(out, asParameter(component), addresses[k], component.isPointer ? ANYWHERE : out.module.regionOf({})),
    );
  }
  const table = address < LINK_TABLE ? BOOKKEEPING : LINKS;
  const at = (offset: number): Value => load(word(address + offset, table));
  const [type, element] = [withoutOptional(given), elementOf(given)];
  if (isOpaque || !crosses(given)) return { kind: "opaque", handle: at(ADDRESS), present: at(PRESENT) };
  const present = given.base === "optional" ? at(PRESENT) : undefined;
  if (isNumeric(type))
    return { kind: "value", element: type, present, value: read(scalarAt(type, i32(address + VALUE), table, true)) };
  const axes = Array.from({ length: type.base === "array" ? type.rank : 0 }, (_, axis) => {
    const [stride, lower, extent] = [0, 4, 8].map((part) => at(AXES + axis * AXIS_BYTES + part));
    if (!element) return { stride, lower, extent };
    let elements = layout?.strides[axis];
    if (axis === 0 && elements === undefined && !out.strided) [elements, out.assumesContiguous] = [1, true];
    const knownLower = layout?.lower[axis];
    return {
      stride: elements === undefined ? stride : i32(elements * bytesOf(element)),
      lower: knownLower === undefined ? lower : i32(knownLower),
      extent,
    };
  });
  const view = {
    ...scalarAt(element ?? BYTE, at(ADDRESS), region, given.base === "ref" || isString(given)),
    axes,
    present,
  };
  if (element) return view;
  // The runtime writes a linked string again after each aside.
  return { ...view, length: at(lengthOffset(axes.length)), isSteady: isString(type) && table !== LINKS };
}

/** A number as it is now. A string stays where it is. */
export function valueIn(out: Builder, binding: Binding): Binding {
  if (binding.kind === "opaque" || binding.kind === "record" || isStringView(binding)) return out.held(binding);
  return { kind: "value", element: binding.element, value: out.hold(read(binding)) };
}

export function writeSlot(out: Builder, binding: Binding, address: number): void {
  const put = (offset: number, value: Value): void => out.emit(store(word(address + offset), value));
  if (binding.kind === "record") throw new NoTwin();
  put(PRESENT, mul(presenceOf(binding), i32(binding.kind === "opaque" ? HANDED_ON : 1)));
  if (binding.kind === "opaque") return put(ADDRESS, binding.handle);
  if (binding.kind !== "view")
    return out.emit(write(scalarAt(binding.element, i32(address + VALUE), BOOKKEEPING), read(binding)));
  put(ADDRESS, binding.origin);
  if (binding.length) put(lengthOffset(binding.axes.length), binding.length);
  binding.axes.forEach(({ stride, lower, extent }, axis) =>
    [stride, lower, extent].forEach((part, k) => put(AXES + axis * AXIS_BYTES + 4 * k, part)),
  );
}

/** The types of what a procedure returns to TypeScript. */
export function returnedBy({ kernel, result }: Procedure): { type: Type }[] {
  return kernel?.results ?? (result ? [{ type: result }] : []);
}

export function callAside(out: Builder, aside: Procedure, use: number, args: Binding[]): Binding[] {
  if (aside.parameters.some(({ components }) => components)) throw new NoTwin();
  return inMemory(out, args, (passed) => {
    frameOf(aside.parameters).forEach((address, k) => writeSlot(out, passed[k], address));
    const everything = [ANYWHERE, LINKS, BOOKKEEPING];
    out.emit({ kind: "call", callee: "aside", args: [i32(use)], reads: everything, writes: everything });
    const results = returnedBy(aside);
    return frameOf(results).map((address, k) => valueIn(out, readSlot(out, results[k], address, ANYWHERE)));
  });
}
