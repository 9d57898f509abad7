// The methods and properties of the runtime's arrays about which an analysis asks. Nothing is assumed of the others.
import type { DistributedArray } from "../../../runtime";

export interface MemberProperties {
  /** It is this processor's part of a mapped array. */
  isLocalPart?: true;
  /** It is the number of elements, which a twin finds in the array's descriptor. */
  isSize?: true;
}

/** An array that is not mapped has `size` too. */
const MEMBERS: Partial<Record<string, MemberProperties>> = {
  local: { isLocalPart: true },
  size: { isSize: true },
} satisfies Partial<Record<keyof DistributedArray<unknown>, MemberProperties>>;

export function propertiesOfMember(name: string): MemberProperties {
  return Object.hasOwn(MEMBERS, name) ? MEMBERS[name]! : {};
}
