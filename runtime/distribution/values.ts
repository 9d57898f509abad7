// Hands one processor's scalars and unmapped arrays to the others.
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import type { ElementType } from "../fortran/elements";
import { enterScope, leaveScope } from "../fortran/scope";
import { broadcast, broadcastValue } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { bytesOf, receiveRegion, sendRegion, wholeOf } from "./regions";

export function shareArray<T>(root: number, array: FortranArray<T>): void {
  if (array.type.view && array.isContiguous) broadcast(root, bytesOf(array));
  else if (machine.rank !== root) receiveRegion(root, wholeOf(array));
  else for (const to of machine.active) if (to !== root) sendRegion(to, wholeOf(array));
}

/** `broadcastValue`, for records too. */
export function shareValue<T>(type: ElementType<T>, root: number, value: T): T {
  if (type.view) return broadcastValue(type, root, value);
  const scope = enterScope();
  const cell = temporary(type, 1);
  cell.set([1], value);
  shareArray(root, cell);
  leaveScope(scope);
  return cell.get(1);
}
