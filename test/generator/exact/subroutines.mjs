// Subroutines of random array statements and loop nests. Each prints every variable at its end.
import { Idioms } from "./idioms.mjs";
import { extentOf, isDeferred, Mappings } from "../mappings.mjs";
import { filling, printing, typeNamed } from "../types.mjs";

const TYPES = ["integer", "integer", "real", "double precision", "double precision"];
const STORAGES = ["allocatable", "allocatable", "automatic", "automatic", "pointer", "save", "common"];
const START_BOUND = 100;

const boundsText = ({ bounds }) => bounds.map((ends) => ends.join(":"));

/** An automatic array's upper bounds are hidden from the compiler. */
function declaration(array, unit) {
  const { name, type, bounds, storage, isAssumedShape, isInput } = array;
  if (isDeferred(array)) return [`${type}, ${storage} :: ${name}(${bounds.map(() => ":")})`];
  const shape = isAssumedShape
    ? bounds.map(([lower]) => `${lower}:`)
    : boundsText(array).map((text) => (storage === "automatic" ? `${text}*one` : text));
  const line = `${type}${isInput ? ", intent(in)" : storage === "save" ? ", save" : ""} :: ${name}(${shape})`;
  return storage === "common" ? [line, `common /block#${unit}${name}/ ${name}`] : [line];
}

function initialization(random, { name, type, bounds }) {
  if (random.chance(90)) return filling(random, name, typeNamed(type), bounds.map(extentOf));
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
  const printed = ({ name, type }) => (callee ? [printing(name, typeNamed(type))] : []);
  const variables = [
    ...arrays.map((array) => ({
      name: array.name,
      isDummy: array.isDummy,
      declaration: declaration(array, name),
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
    ...["i", "j", "k", "m", "next", "step"].map((name) => ({ name, declaration: [`integer :: ${name}`] })),
    { name: "work", declaration: ["double precision :: work"] },
    { name: "pencil", declaration: ["double precision :: pencil(30)"] },
  ];
  return { name, variables, directives: mappings.lines, statements };
}

/** The subroutine `name` with `count` statements, and then those that it calls. */
export function subroutines(random, name, count) {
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
    callees.push(subroutine(random, `${name}callee${callees.length + 1}`, least, dummies, random.int(1, 2)));
    return callees.at(-1).name;
  };
  return [subroutine(random, name, least, arrays, count, callee), ...callees];
}
