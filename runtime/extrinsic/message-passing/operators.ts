// MPI's reduction operators.
import { combiner, type ReductionOperator } from "../../distribution/reductions";
import { Fault } from "../../fortran/fault";
import { allReduceBytes } from "../../parallel/collectives";
import type { Datatype } from "./buffers";
import { FIRST_OPERATOR, OPERATORS } from "./constants";

type Name = (typeof OPERATORS)[number];

const NUMBERS = ["integer", "real", "complex"];
/** The runtime's operator, and the types to which it applies. */
const PLAIN: Partial<Record<Name, [ReductionOperator, string[]]>> = {
  sum: ["+", NUMBERS],
  prod: ["*", NUMBERS],
  max: ["max", ["integer", "real"]],
  min: ["min", ["integer", "real"]],
  land: ["and", ["logical"]],
  lor: ["or", ["logical"]],
  lxor: ["neqv", ["logical"]],
  band: ["iand", ["integer"]],
  bor: ["ior", ["integer"]],
  bxor: ["ieor", ["integer"]],
};

/** Every processor's `bytes` combined, in new memory. */
export function reduced(bytes: Uint8Array, { name, element, isPair }: Datatype, handle: number): Uint8Array {
  const operator = OPERATORS[handle - FIRST_OPERATOR];
  if (!operator) throw new Fault(`${handle} is not an MPI operator; is the name declared by mpif.h or USE MPI?`);
  const plain = PLAIN[operator];
  if (plain ? isPair || !plain[1].includes(element.category) : !isPair)
    throw new Fault(`MPI_${operator.toUpperCase()} does not apply to ${name}`);
  const [mine, theirs] = [new Uint8Array(bytes), new Uint8Array(bytes.length)];
  const [own, other] = [mine, theirs].map(({ buffer }) => new element.view!(buffer, 0, bytes.length / element.kind));
  const combine = plain && combiner(element, plain[0]);
  allReduceBytes(mine, theirs, (mineIsLower) => {
    const [lower, higher] = mineIsLower ? [own, other] : [other, own];
    for (let at = 0; combine && at < own.length; at += element.slots)
      element.store(own, at, combine(element.load(lower, at), element.load(higher, at)));
    for (let at = 0; isPair && at < own.length; at += 2) {
      const isBetter = operator === "maxloc" ? other[at] > own[at] : other[at] < own[at];
      if (isBetter || (other[at] === own[at] && other[at + 1] < own[at + 1]))
        [own[at], own[at + 1]] = [other[at], other[at + 1]];
    }
  });
  return mine;
}
