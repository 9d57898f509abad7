import { aliasedDummies } from "../../src/analysis/aliased-dummies";
import { hasOtherName, isSameStorage, mayOverlap, VariableSet } from "../../src/analysis/aliasing";
import { analysed, names } from "../support/analysed";

const { variable, procedure } = analysed(`
subroutine one(plain, other, first, second)
  type node
    real, pointer :: next(:)
  end type
  real :: plain(:), other(:), whole(4), part, apart
  real, target :: first(:), second(:), t(3), u(3)
  real, pointer :: p(:), q
  type(node) :: holder
  character(4) :: word, later
  common /c/ i, j, k(3), last
  common /text/ word, later
  equivalence (whole(2), part)
end
subroutine two
  common /c/ i, m(3), n, last
  common /d/ elsewhere
end`);

test.each([
  ["one.plain", "one.other", false],
  ["one.plain", "one.p", false],
  ["one.t", "one.u", false],
  ["one.p", "one.t", true],
  ["one.p", "one.q", true],
  ["one.holder", "one.t", true],
  ["one.first", "one.second", true],
  ["one.first", "one.t", true],
  ["one.first", "one.plain", false],
  ["one.whole", "one.part", true],
  ["one.whole", "one.apart", false],
  ["one.i", "two.i", true],
  ["one.i", "two.m", false],
  ["one.k", "two.m", true],
  ["one.k", "two.n", true],
  ["one.k", "two.last", false],
  ["one.i", "two.elsewhere", false],
  ["one.word", "one.later", false],
])("may %s and %s overlap: %s", (a, b, answer) => {
  expect([mayOverlap(variable(a), variable(b)), mayOverlap(variable(b), variable(a))]).toEqual([answer, answer]);
});

test("a set answers as its members would, also as it grows", () => {
  const all = [...procedure("one").variables, ...procedure("two").variables];
  for (let start = 0; start < all.length; start++) {
    const set = new VariableSet();
    for (const member of all.slice(start)) {
      set.add(member);
      expect(all.map((asked) => set.overlaps(asked))).toEqual(
        all.map((asked) => [...set].some((other) => mayOverlap(other, asked))),
      );
    }
  }
});

test("members of COMMON are one variable only if they are declared alike", () => {
  expect(isSameStorage(variable("one.i"), variable("two.i"))).toBe(true);
  expect(isSameStorage(variable("one.j"), variable("two.m"))).toBe(false);
  const renamed = procedure("two").variables.filter(
    (v) => v.storage.class === "block" && hasOtherName(v, v.storage.block),
  );
  expect(names(renamed)).toEqual(["m", "n"]);
});

test("a dummy is aliased if its actual is changed under another name", () => {
  const { program, effects } = analysed(`
    common g
    call s(x, x, g, y)
    end
    subroutine s(changed, twice, global, alone)
      common g
      changed = twice + global + alone
      g = 1
    end`);
  expect(names(aliasedDummies(program, effects))).toEqual(["global", "twice"]);
});
