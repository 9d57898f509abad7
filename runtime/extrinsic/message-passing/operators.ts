// MPI's reduction operators, and those that a program makes of its own subroutines.
import { combiner, type ReductionOperator } from "../../distribution/reductions";
import { temporary } from "../../fortran/allocation";
import { ref } from "../../fortran/array";
import { invoke, type Procedure } from "../../fortran/association";
import type { ElementType } from "../../fortran/elements";
import { enterScope, leaveScope } from "../../fortran/scope";
import { MessageBuffer } from "./buffers";
import { FIRST_OPERATOR, OPERATORS } from "./constants";
import { committed, type Datatype, extentOf } from "./datatypes";
import { MpiError } from "./errors";
import { Handles } from "./handles";
import type { Combine } from "./team";

type Name = (typeof OPERATORS)[number];

interface UserOperator {
  procedure: Procedure;
  /** That of its first two dummies, if the compiler could see them. */
  type?: ElementType<unknown>;
}

export const operators = new Handles<Name | UserOperator>(
  "operator",
  "op",
  (handle) => OPERATORS[handle - FIRST_OPERATOR],
);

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

function onlyElement({ runs }: Datatype): ElementType<unknown> | undefined {
  return runs.every(({ element }) => element === runs[0].element) ? runs[0]?.element : undefined;
}

function predefined(operator: Name, datatype: Datatype): Combine {
  const plain = PLAIN[operator];
  const element = onlyElement(datatype);
  if (!element || (plain ? datatype.isPair || !plain[1].includes(element.category) : !datatype.isPair))
    throw new MpiError("op", `MPI_${operator.toUpperCase()} does not apply to ${datatype.name}`);
  const combine = plain && combiner(element, plain[0]);
  return (...both) => {
    const [lower, higher] = both.map(
      ({ buffer, byteOffset, length }) => new element.view!(buffer, byteOffset, length / element.kind),
    );
    for (let at = 0; combine && at < higher.length; at += element.slots)
      element.store(higher, at, combine(element.load(lower, at), element.load(higher, at)));
    for (let at = 0; !combine && at < higher.length; at += 2) {
      const isBetter = operator === "maxloc" ? lower[at] > higher[at] : lower[at] < higher[at];
      if (isBetter || (lower[at] === higher[at] && lower[at + 1] < higher[at + 1]))
        [higher[at], higher[at + 1]] = [lower[at], lower[at + 1]];
    }
  };
}

/** The subroutine gets its operands laid out as the datatype says, gaps and all. */
function userDefined({ procedure, type: declared }: UserOperator, datatype: Datatype, handle: number): Combine {
  const type = declared ?? onlyElement(datatype);
  if (!type)
    throw new MpiError("op", "the operands' type is unknown; give MPI_OP_CREATE the subroutine itself, not a dummy");
  return (lower, higher) => {
    if (higher.length === 0) return;
    const count = higher.length / datatype.size;
    const bytes = Math.max(datatype.high, datatype.upper) + (count - 1) * extentOf(datatype);
    const scope = enterScope();
    const arrays = [lower, higher].map(() => temporary(type, Math.ceil(bytes / type.bytes)));
    const [input, result] = arrays.map((variable) => new MessageBuffer({ type, variable }, count, datatype));
    input.write(lower);
    result.write(higher);
    invoke(procedure, ...arrays, ref(count), ref(handle));
    higher.set(result.read());
    leaveScope(scope);
  };
}

/** Operands are always combined in the order of their ranks, so an operator need not commute. */
export function combinerOf(operator: number, datatype: number): Combine {
  const chosen = operators.get(operator);
  const layout = committed(datatype);
  return typeof chosen === "string" ? predefined(chosen, layout) : userDefined(chosen, layout, datatype);
}
