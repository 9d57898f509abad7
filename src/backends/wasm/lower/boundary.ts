// Takes values from the runtime's slots, and leaves values in them.
import {
  ADDRESS,
  AXES,
  AXIS_BYTES,
  FRAME,
  LINK_TABLE,
  MATH_TABLES,
  PRESENT,
  slotAddresses,
  slotBytes,
  VALUE,
} from "../../../../runtime/kernels/layout";
import type { Procedure, Type, Variable } from "../../../spmd/ir";
import { store } from "../flat/steps";
import { ANYWHERE, BOOKKEEPING, i32, LINKS, load, type Region, type Value } from "../flat/values";
import { elementOf, formOf, withoutOptional } from "../../../spmd/paths";
import { isNumeric } from "../../../spmd/walk";
import { type Binding, bytesOf, NoTwin, presenceOf, read, scalarAt, write } from "./bindings";
import type { Builder } from "./builder";
import { inMemory } from "./calls";
import { word } from "./stack";

export type Described = Pick<Variable, "type" | "layout">;

/** The addresses of the slots of a call's arguments, or of its results. */
export function frameOf(values: Described[]): number[] {
  const forms = values.map(formOf);
  if (forms.reduce((end, form) => end + slotBytes(form), FRAME) > MATH_TABLES) throw new NoTwin();
  return slotAddresses(forms, FRAME);
}

/** The binding reads the slot whenever it is used. `region` is that of the data. */
export function readSlot(out: Builder, { type: given, layout }: Described, address: number, region: Region): Binding {
  const table = address < LINK_TABLE ? BOOKKEEPING : LINKS;
  const at = (offset: number): Value => load(word(address + offset, table));
  const [type, element] = [withoutOptional(given), elementOf(given)];
  if (!element) return { kind: "opaque", handle: at(ADDRESS), present: at(PRESENT) };
  const present = given.base === "optional" ? at(PRESENT) : undefined;
  if (isNumeric(type))
    return { kind: "value", element, present, value: read(scalarAt(element, i32(address + VALUE), table, true)) };
  const axes = Array.from({ length: type.base === "array" ? type.rank : 0 }, (_, axis) => {
    const [stride, lower, extent] = [0, 4, 8].map((part) => at(AXES + axis * AXIS_BYTES + part));
    let elements = layout?.strides[axis];
    if (axis === 0 && elements === undefined && !out.strided) [elements, out.assumesContiguous] = [1, true];
    const knownLower = layout?.lower[axis];
    return {
      stride: elements === undefined ? stride : i32(elements * bytesOf(element)),
      lower: knownLower === undefined ? lower : i32(knownLower),
      extent,
    };
  });
  return { ...scalarAt(element, at(ADDRESS), region, given.base === "ref"), axes, present };
}

export function writeSlot(out: Builder, binding: Binding, address: number): void {
  const put = (offset: number, value: Value): void => out.emit(store(word(address + offset), value));
  put(PRESENT, presenceOf(binding));
  if (binding.kind === "opaque") return put(ADDRESS, binding.handle);
  if (binding.kind !== "view")
    return out.emit(write(scalarAt(binding.element, i32(address + VALUE), BOOKKEEPING), read(binding)));
  put(ADDRESS, binding.origin);
  binding.axes.forEach(({ stride, lower, extent }, axis) =>
    [stride, lower, extent].forEach((part, k) => put(AXES + axis * AXIS_BYTES + 4 * k, part)),
  );
}

/** The types of what a procedure returns to TypeScript. */
export function returnedBy({ kernel, result }: Procedure): { type: Type }[] {
  return kernel?.results ?? (result ? [{ type: result }] : []);
}

export function callAside(out: Builder, aside: Procedure, use: number, args: Binding[]): Value[] {
  return inMemory(out, args, (passed) => {
    frameOf(aside.parameters).forEach((address, k) => writeSlot(out, passed[k], address));
    const everything = [ANYWHERE, LINKS, BOOKKEEPING];
    out.emit({ kind: "call", callee: "aside", args: [i32(use)], reads: everything, writes: everything });
    const results = returnedBy(aside);
    return frameOf(results).map((address, k) => out.hold(read(readSlot(out, results[k], address, ANYWHERE))));
  });
}
