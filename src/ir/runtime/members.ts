// The methods and properties of the runtime's objects about which an analysis asks. Nothing is assumed of the others.
import type { DistributedArray, Nest } from "../../../runtime";

export interface MemberProperties {
  /**
   * It gives this processor's part of a mapped array: of the receiver, or of the first argument, which the reach along
   * each axis follows.
   */
  localPartOf?: "receiver" | "firstArgument";
  /** It is the number of elements, which a twin finds in the array's descriptor. */
  isSize?: true;
}

type Members<Class> = Partial<Record<keyof Class, MemberProperties>>;

const NEST: Members<Nest> = {
  read: { localPartOf: "firstArgument" },
  exchangeShadows: { localPartOf: "firstArgument" },
  update: { localPartOf: "firstArgument" },
};

/** An array that is not mapped has `size` too. */
const ARRAY: Members<DistributedArray<unknown>> = {
  local: { localPartOf: "receiver" },
  size: { isSize: true },
};

const MEMBERS: Record<"nest" | "array", Partial<Record<string, MemberProperties>>> = { nest: NEST, array: ARRAY };

export function propertiesOfMember(owner: keyof typeof MEMBERS, name: string): MemberProperties {
  return Object.hasOwn(MEMBERS[owner], name) ? MEMBERS[owner][name]! : {};
}
