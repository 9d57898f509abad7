// Moves the constant part of an address into the instruction, so that neighbouring elements share the rest.
//
//   load(a + 8 * i + 8), load(a + 8 * i - 8)   =>   one address, loaded from at two offsets
//
// Needs nothing. Ensures that every offset is below OFFSET_WINDOW, so that what remains of an address does not wrap.
import { OFFSET_WINDOW } from "../../../../runtime/kernels/layout";
import { splitOf } from "../flat/polynomial";
import { mapBodies, mapValues, type Step } from "../flat/steps";
import { type Access, add, i32, load, mapOperands, type Value } from "../flat/values";

function withOffset(access: Access): Access {
  const { changing, known } = splitOf(access.address);
  if (changing.kind === "constant") return access;
  const offset = (known + OFFSET_WINDOW / 2) & (OFFSET_WINDOW - 1);
  return { ...access, offset, address: add(valueWithOffsets(changing), i32(known - offset)) };
}

function valueWithOffsets(value: Value): Value {
  return value.kind === "load" ? load(withOffset(value.access)) : mapOperands(value, valueWithOffsets);
}

export function withOffsets(body: Step[]): Step[] {
  return body.map((step) => mapBodies(mapValues(step, valueWithOffsets, withOffset), withOffsets));
}
