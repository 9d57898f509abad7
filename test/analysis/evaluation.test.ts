import { hasNoEffect, isInvariantUnder, mayFault } from "../../src/analysis/evaluation";
import type { Assign } from "../../src/ir/statements";
import { analysed } from "../support/analysed";

test.each([
  ["n / 2 + mod(n, 3)", { twice: true, invariant: true, faults: false }],
  ["n + changed", { twice: true, invariant: false, faults: false }],
  ["2 / n", { twice: true, invariant: true, faults: true }],
  ["modulo(2, n)", { twice: true, invariant: true, faults: true }],
  ["absent", { twice: true, invariant: true, faults: true }],
  ["aimed", { twice: true, invariant: true, faults: true }],
  ["record%aimed", { twice: true, invariant: true, faults: true }],
  ["clean(n)", { twice: true, invariant: false, faults: true }],
  ["counter()", { twice: false, invariant: false, faults: true }],
])("%s: %j", (text, answers) => {
  const { statements } = analysed(`
    subroutine s(n, absent)
      type holder
        integer, pointer :: aimed
      end type
      type(holder) :: record
      integer, optional :: absent
      integer, pointer :: aimed
      integer :: changed
      k = ${text}
    contains
      pure integer function clean(m)
        integer, intent(in) :: m
        clean = m
      end function
      integer function counter()
        changed = changed + 1
        counter = changed
      end function
    end`);
  const { value } = statements("s")[0] as Assign;
  expect({
    twice: hasNoEffect(value),
    invariant: isInvariantUnder(value, ({ name }) => name === "changed"),
    faults: mayFault(value),
  }).toEqual(answers);
});
