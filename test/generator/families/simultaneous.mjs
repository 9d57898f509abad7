// Statements that read everything before they store anything.
import { either } from "../scene.mjs";
import { INTEGER, printing } from "../types.mjs";
import { Variable } from "../variables.mjs";

/** Another index from 1 to `n`. */
function partner(scene) {
  const { n } = scene;
  return scene.oneOf(
    () => `${n + 1}-i`,
    () => `mod(i+${n - 2}, ${n})+1`,
    () => scene.permutation().at("i"),
  );
}

function overlappingSections({ random, n }) {
  return random.pick([
    [
      [2, n],
      [1, n - 1],
    ],
    [
      [1, n - 2],
      [3, n],
    ],
    [
      [1, n],
      [n, 1, -1],
    ],
  ]);
}

export function forallThroughComponents(scene) {
  const [name, type, { n, random }] = [scene.fresh("rows"), scene.type(), scene];
  const [attributes, extent, element] = random.pick([
    [", pointer", "(:)", "(2)"],
    [", allocatable", "(:)", "(2)"],
    [", pointer", "", ""],
    ["", "(2)", "(2)"],
  ]);
  const item = (index) => new Variable(`${name}(${index})%item${element}`, type);
  scene.declare(name, [`${scene.recordType([`${type.name}${attributes} :: item${extent}`])} :: ${name}(${n})`], {
    before: scene.counted("i", 1, n, [
      ...(attributes ? [`allocate (${item("i").name})`] : []),
      item("i").store([], "3*i"),
    ]),
    after: [printing(`(${item("i").name}, i = 1, ${n})`, type)],
  });
  if (!attributes) scene.mappings.map({ name, bounds: [[1, n]] });
  const [mask, value] = [
    random.chance(30) ? scene.test("i") : ".true.",
    `${item(partner(scene)).read()} + ${scene.term("i")}`,
  ];
  const copy = scene.newArray([n], { type: INTEGER, isMapped: false, storage: "local" });
  scene.declared.at(-1).after = [];
  return either(
    [`forall (i = 1:${n}${mask === ".true." ? "" : `, ${mask}`}) ${item("i").store([], value)}`],
    [
      ...scene.counted("i", 1, n, [copy.store(["i"], value)]),
      ...scene.counted("i", 1, n, [`if (${mask}) ${item("i").store([], copy.at("i"))}`]),
    ],
  );
}

/** gfortran changes the pointers one by one. */
export function forallOfPointers(scene) {
  const { n, random } = scene;
  const target = scene.newArray([n], { isTarget: true, isMapped: false });
  const [list, old] = [scene.fresh("handles"), scene.fresh("handles")];
  const isArray = random.chance(30);
  const record = scene.recordType([`${target.type.name}, pointer :: to${isArray ? "(:)" : ""}`]);
  scene.declare(list, [`${record} :: ${list}(${n}), ${old}(${n})`], {
    before: scene.counted("i", 1, n, [`${list}(i)%to => ${target.at(isArray ? ["i", "i"] : "i")}`]),
    after: [printing(`(${list}(i)%to, i = 1, ${n})`, target.type)],
  });
  const [other, mask] = [partner(scene), random.chance(30) ? scene.test("i") : "i > 0"];
  return either(
    [`forall (i = 1:${n}, ${mask}) ${list}(i)%to => ${list}(${other})%to`],
    [`${old} = ${list}`, ...scene.counted("i", 1, n, [`if (${mask}) ${list}(i)%to => ${old}(${other})%to`])],
  );
}

export function elementalCall(scene) {
  const vector = scene.vector();
  const place = new Variable("place", vector.type);
  const body = [
    `${vector.type.name}, intent(out) :: place`,
    "integer, intent(in) :: amount",
    place.store([], "amount"),
  ];
  const name = scene.subroutine("place, amount", body, "module", "elemental ");
  const [stored, read] = overlappingSections(scene);
  const value = `${scene.random.int(1, 9)} + ${vector.read(read)}`;
  return either([`call ${name}(${vector.at(stored)}, ${value})`], [vector.store([stored], value)]);
}

export function definedAssignment(scene) {
  const { random, n } = scene;
  const [name, record] = [scene.fresh("sums"), scene.recordType(["integer :: cents"])];
  const body = [`${record}, intent(out) :: to`, `${record}, intent(in) :: from`, "to%cents = from%cents + 100"];
  const assign = scene.subroutine("to, from", body, "module", "elemental ");
  scene.define(name, ["interface assignment(=)", `module procedure ${assign}`, "end interface"], "specification");
  scene.declare(name, [`${record} :: ${name}(${n})`], {
    before: [`${name}%cents = ${scene.source.read(":")}`],
    after: [printing(`${name}%cents`, INTEGER)],
  });
  if (random.chance()) scene.mappings.map({ name, bounds: [[1, n]] });
  const sums = new Variable(name, undefined, [n]);
  const [stored, read] = overlappingSections(scene);
  const [prefix, to, from] = scene.oneOf(
    () => ["", sums.at(stored), sums.at(read)],
    () => [`where (${scene.source.read(stored)} > 30) `, sums.at(stored), sums.at(read)],
    () => [`forall (i = 1:${n}) `, sums.at("i"), sums.at(partner(scene))],
  );
  return either([`${prefix}${to} = ${from}`], [`${prefix}${to}%cents = ${from}%cents + 100`]);
}
