// A case is a module made from a seed. Its subroutine `run` prints every variable at its end.
import { Random } from "../support/random.mjs";
import { converted } from "./expressions.mjs";
import { Idioms } from "./idioms.mjs";
import { isDeferred, Mappings } from "./mappings.mjs";
import { indented } from "./statements.mjs";

const TYPES = ["integer", "integer", "real", "double precision", "double precision"];
const STORAGES = ["allocatable", "allocatable", "automatic", "automatic", "pointer", "save", "common"];
const START_BOUND = 100;

/** What the cases share. `one` is 1, which the compiler cannot tell. */
const SHARED = `module shared
  integer :: one
contains
  pure subroutine smooth(line, n)
    integer, intent(in) :: n
    double precision, intent(inout) :: line(n)
    integer :: m
    line(1) = mod(line(1), 97d0)
    do m = 2, n
      line(m) = mod(line(m) + line(m-1), 97d0)
    end do
  end subroutine
  pure double precision function weight(line)
    double precision, intent(in) :: line(:)
    weight = line(1) - line(size(line))
  end function
end module`.split("\n");

const boundsText = ({ bounds }) => bounds.map((ends) => ends.join(":"));

/** An automatic array's upper bounds are hidden from the compiler. */
function declaration(array) {
  const { name, type, bounds, storage, isAssumedShape, isInput } = array;
  if (isDeferred(array)) return [`${type}, ${storage} :: ${name}(${bounds.map(() => ":")})`];
  const shape = isAssumedShape
    ? bounds.map(([lower]) => `${lower}:`)
    : boundsText(array).map((text) => (storage === "automatic" ? `${text}*one` : text));
  const line = `${type}${isInput ? ", intent(in)" : storage === "save" ? ", save" : ""} :: ${name}(${shape})`;
  return storage === "common" ? [line, `common /block${name}/ ${name}`] : [line];
}

function initialization(random, { name, bounds }) {
  const indices = bounds.map((_, axis) => "ijk"[axis]);
  const value = `mod(${indices.map((index) => `${random.int(1, 13)}*${index}*(${index}+${random.int(1, 5)})`).join(" + ")}, ${random.pick([7, 23, 41])})`;
  return `forall (${indices.map((index, axis) => `${index} = ${bounds[axis].join(":")}`).join(", ")}) ${name}(${indices}) = ${value}`;
}

const boundsFor = (random, shape) =>
  shape.map((extent) => [random.pick([1, 1, 1, 1, 0, -2])].flatMap((lower) => [lower, lower + extent - 1]));

/** A subroutine, in parts: `statements` can be left out one by one, and so can a variable that none of them names. */
function subroutine(random, name, least, arrays, count, callee) {
  const mappings = new Mappings(random);
  const scalars = [
    { name: "s", type: "integer" },
    { name: "t", type: "double precision" },
  ].map((scalar) => ({ ...scalar, bound: START_BOUND }));
  const vectors = ["perm", "pick"].map((vector) => ({ name: vector, type: "integer", bounds: [[1, least]] }));
  const totals = ["bins", "row"].map((vector) => ({ name: vector, type: "integer", bounds: [[1, least]] }));
  if (random.chance(40)) mappings.template(least);
  for (const array of [...arrays, ...[...vectors, totals[0]].filter(() => random.chance())]) mappings.map(array);
  const writer = new Idioms(random, { arrays, scalars, least, mappings, callee });
  // A callee may be called again, so its dummies keep their bounds.
  if (!callee) Object.assign(writer, { repeats: true, inSteps: true });
  const statements = random.list(count, () => writer.statement());
  const indices = random.list(least, (k) => k + 1);
  const printed = ({ name, type }) =>
    callee ? [`print '(a, 12i9/(1x, 12i9))', '${name}', ${converted({ text: name, type }, "integer").text}`] : [];
  const variables = [
    ...arrays.map((array) => ({
      name: array.name,
      isDummy: array.isDummy,
      declaration: declaration(array),
      before: array.isDummy
        ? []
        : [
            ...(isDeferred(array) ? [`allocate (${array.name}(${boundsText(array)}))`] : []),
            initialization(random, array),
          ],
      after: printed(array),
    })),
    ...vectors.map((vector, k) => ({
      name: vector.name,
      declaration: declaration(vector),
      before: [
        `${vector.name} = (/ ${k === 0 ? random.shuffled(indices) : indices.map(() => random.pick(indices))} /)`,
      ],
      after: [],
    })),
    ...totals.map((vector) => ({
      name: vector.name,
      declaration: declaration(vector),
      before: [`${vector.name} = 3`],
      after: random.chance(70) ? printed(vector) : [],
    })),
    ...[...scalars, { name: "carry", type: "integer" }].map((scalar) => ({
      name: scalar.name,
      declaration: [`${scalar.type} :: ${scalar.name}`],
      before: [`${scalar.name} = ${random.int(1, 9)}`],
      after: random.chance(80) ? printed(scalar) : [],
    })),
  ];
  return { name, variables, directives: mappings.lines, statements };
}

export function generateCase(seed) {
  const random = new Random(seed);
  const least = random.int(4, random.chance(15) ? 12 : 7);
  const shapeOf = () =>
    random.list(random.pick([1, 1, 2, 2, 2, 3]), () => least + random.pick([0, 0, 2, 3, random.int(0, least)]));
  const shapes = [shapeOf(), shapeOf()];
  const arrays = random.list(random.int(3, 4), (k) => ({
    name: "abcd"[k],
    type: random.pick(TYPES),
    bounds: boundsFor(random, shapes[random.chance(70) ? 0 : 1]),
    bound: START_BOUND,
    storage: random.chance(60) ? undefined : random.pick(STORAGES),
  }));
  const callees = [];
  const callee = (actuals) => {
    const dummies = actuals.map(({ shape, type, bound }, k) => ({
      name: "xy"[k],
      type,
      bound,
      bounds: boundsFor(random, shape),
      isDummy: true,
      isInput: k === 1,
      isAssumedShape: random.chance(65),
      storage: random.chance() ? "automatic" : undefined,
    }));
    callees.push(subroutine(random, `callee${callees.length + 1}`, least, dummies, random.int(1, 2)));
    return callees.at(-1).name;
  };
  return { seed, units: [subroutine(random, "run", least, arrays, random.int(3, 5), callee), ...callees] };
}

const mentions = (lines, name) => lines.some((line) => new RegExp(`\\b${name}\\b`).test(line));

/** The name that a line of the mappings declares or maps. */
const subjectOf = (line) => line.match(/^(?:!hpf\$ \w+|.*::) (\w+)/)[1];

function unitLines({ name, variables, directives, statements }) {
  const body = statements.flat();
  const dummies = variables.filter(({ isDummy }) => isDummy).map((dummy) => dummy.name);
  let kept = [];
  const isNeeded = (subject) => dummies.includes(subject) || mentions([...body, ...kept], subject);
  for (let count = -1; count < kept.length; kept = directives.filter((line) => isNeeded(subjectOf(line))))
    count = kept.length;
  const used = variables.filter((variable) => isNeeded(variable.name));
  const lines = [
    ...used.flatMap(({ declaration }) => declaration),
    "integer :: i, j, k, m, next, step",
    "double precision :: work, pencil(30)",
    ...kept,
    ...used.flatMap(({ before }) => before),
    ...body,
    ...used.flatMap(({ after }) => after),
  ];
  return [`subroutine ${name}(${dummies})`, ...indented(lines), "end subroutine"];
}

const WIDTH = 120;

function continued(line) {
  const cut = line.lastIndexOf(" ", WIDTH);
  return line.length <= WIDTH || line.startsWith("!")
    ? [line]
    : [`${line.slice(0, cut)} &`, ...continued(`     ${line.slice(cut)}`)];
}

/** The program reads the number of the first case to run, and prints a heading before each. */
export function programOf(cases) {
  const modules = cases.flatMap(({ units: [run, ...callees] }, k) => {
    const units = [run, ...callees.filter(({ name }) => mentions(run.statements.flat(), name))];
    return [
      `module case${k}`,
      "  use shared",
      "  implicit none",
      "contains",
      ...indented(units.flatMap(unitLines)).map((line) => line.replace("/block", `/case${k}_`)),
      "end module",
    ];
  });
  const main = [
    ...cases.map((_, k) => `use case${k}, only: run${k} => run`),
    "use shared",
    "integer :: first",
    "read *, first",
    "one = sign(1, first)",
    ...cases.flatMap((_, k) => [`if (first <= ${k}) print '(a)', 'case ${k}'`, `if (first <= ${k}) call run${k}`]),
  ];
  const lines = [...SHARED, ...modules, "program cases", ...indented(main), "end program", ""];
  return lines.flatMap(continued).join("\n");
}

/** The case with one statement less, or with only one, or with one array unmapped. */
export function simplifications(original) {
  return original.units.flatMap((unit, place) => {
    const { statements, directives } = unit;
    const changed = (change) => ({ ...original, units: original.units.with(place, { ...unit, ...change }) });
    const isFree = (name) =>
      !directives.some((line) => subjectOf(line) !== name && mentions([line], name)) &&
      !mentions(
        statements.flat().filter((line) => line.startsWith("!hpf$ re")),
        name,
      );
    return [
      ...(statements.length > 2 ? statements.map((statement) => changed({ statements: [statement] })) : []),
      ...statements.map((_, k) => changed({ statements: statements.toSpliced(k, 1) })),
      ...[...new Set(directives.map(subjectOf))]
        .filter(isFree)
        .map((name) => changed({ directives: directives.filter((line) => subjectOf(line) !== name) })),
    ];
  });
}
