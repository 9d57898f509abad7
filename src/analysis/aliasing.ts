import type { Variable } from "../ir/program";
import { isNumeric, sameType } from "../ir/types";
import { constantOf } from "../ir/build";

function holdsPointers(variable: Variable): boolean {
  if (variable.pointer) return true;
  return variable.type.base === "derived" && variable.type.definition.components.some(holdsPointers);
}

/** Infinite where the size is not plain to see. */
function bytesOf({ type, dimensions }: Variable): number {
  if (!isNumeric(type)) return Infinity;
  const extents = dimensions.map(({ lower, upper }) => (constantOf(upper) ?? Infinity) - (constantOf(lower) ?? 1) + 1);
  return extents.reduce((bytes, extent) => bytes * extent, type.kind * (type.base === "complex" ? 2 : 1));
}

/** Whether they are one variable, perhaps as two units declare it in COMMON. */
export function isSameStorage(a: Variable, b: Variable): boolean {
  const [first, second] = [a.storage, b.storage];
  if (first.class !== "block" || second.class !== "block") return a === b;
  if (a.mapping || b.mapping || a.pointer || b.pointer || !isNumeric(a.type))
    return (first.primary ?? a) === (second.primary ?? b);
  return (
    first.block === second.block &&
    first.offset === second.offset &&
    sameType(a.type, b.type) &&
    bytesOf(a) === bytesOf(b) &&
    a.dimensions.length === b.dimensions.length
  );
}

/** Whether two variables may share memory. */
export function mayOverlap(a: Variable, b: Variable): boolean {
  if (a === b) return true;
  if (holdsPointers(a) && (holdsPointers(b) || b.target)) return true;
  if (holdsPointers(b) && a.target) return true;
  const [first, second] = [a.storage, b.storage];
  if (first.class !== "block" || second.class !== "block" || first.block !== second.block) return false;
  if (a.mapping || b.mapping) return (first.primary ?? a) === (second.primary ?? b);
  return first.offset < second.offset + bytesOf(b) && second.offset < first.offset + bytesOf(a);
}
