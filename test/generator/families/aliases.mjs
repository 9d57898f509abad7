// One piece of storage under two names.
import { either } from "../scene.mjs";
import { DOUBLE, INTEGER, printing, REAL } from "../types.mjs";
import { Variable } from "../variables.mjs";

/** Stores into `to` what it reads from `from`, which may overlap it anyhow. Both have `length` elements. */
function overlapping(scene, to, from, length) {
  const { random } = scene;
  const [stored, read, place] = random.pick([
    [[2, length], [1, length - 1], "i-1"],
    [[1, length], [length, 1, -1], `${length + 1}-i`],
    [[1, length], [1, length], "i"],
  ]);
  const element = to.store(["i"], `${from.read(place)} + i`);
  const whole = (value) =>
    to.type.isNumeric ? to.store([stored], `${from.type.number(value)} + 1`) : `${to.at(stored)} = ${value}`;
  // gfortran misses some of these overlaps, so it is given the copy that the standard implies.
  const copy = new Variable(scene.fresh("copy"), from.type, [length]);
  const viaCopy = (ours, plain) =>
    either(
      [ours],
      [
        "block",
        `${from.type.name} :: ${copy.name}(${length})`,
        `${copy.name} = ${from.at([1, length])}`,
        plain,
        "end block",
      ],
    );
  const forall = (source) => `forall (i = ${stored.join(":")}) ${to.store(["i"], `${source.read(place)} + i`)}`;
  return scene.oneOf(
    () => viaCopy(whole(from.at(read)), whole(copy.at(read))),
    () => viaCopy(forall(from), forall(copy)),
    () => scene.loop("i", ...stored, [element]),
  );
}

function pointerTo(scene, target, subscripts, shape) {
  const name = scene.fresh("p");
  const declaration = `${target.type.name}, pointer :: ${name}${shape.length > 0 ? "(:)" : ""}`;
  scene.declare(name, [declaration], { before: [`${name} => ${target.at(...subscripts)}`] });
  return new Variable(name, target.type, shape);
}

const newTarget = (scene, options) =>
  scene.newArray([scene.n], { isTarget: true, isMapped: scene.random.chance(60), ...options });

function window(scene, length) {
  const first = scene.random.int(1, scene.n - length + 1);
  return scene.random.chance(75) ? [first, first + length - 1] : [first + length - 1, first, -1];
}

export function pointers(scene) {
  const [target, length] = [newTarget(scene), scene.n - scene.random.int(0, 2)];
  const view = () => pointerTo(scene, target, [window(scene, length)], [length]);
  return overlapping(scene, ...scene.random.shuffled([view(), scene.random.chance() ? target : view()]), length);
}

export function equivalencedArrays(scene) {
  const { random, n } = scene;
  const type = scene.type(({ name }) => name !== "type(pair)");
  const whole = scene.newArray([n + 2], { type, storage: "local", isMapped: false });
  const part = new Variable(scene.fresh("v"), type, [n]);
  scene.declare(part.name, [
    `${type.name} :: ${part.name}(${n})`,
    `equivalence (${part.name}, ${whole.at(random.int(1, 3))})`,
  ]);
  const [to, from] = random.shuffled([whole, part]);
  if (random.chance()) return overlapping(scene, to, from, n);
  return scene.sweep([to.store(["i"], scene.term("i")), scene.vector().store(["i"], from.read("i"))]);
}

/** Fortran 95 section 12.4.1.6 lets assumed-shape dummies with TARGET share storage. */
export function targetDummies(scene) {
  const { random, n } = scene;
  const target = newTarget(scene, { storage: "module" });
  const options = { attributes: ", target", isAssumed: true, isMapped: false };
  const [x, y] = ["x", "y"].map((name) => scene.dummy(name, target, options));
  const body = overlapping(scene, ...random.shuffled([x, random.chance(60) ? y : target]), n);
  const name = scene.subroutine("x, y", [...x.lines, ...y.lines, "integer :: i", ...body], "internal");
  return [`call ${name}(${target.name}, ${target.at(window(scene, n))})`];
}

/** A value passes from one iteration to the next under two names. */
export function scalars(scene) {
  const { random } = scene;
  const type = scene.type(({ isNumeric }) => isNumeric);
  const names = scene.oneOf(
    (first = scene.scalar({ type, isGlobal: false }), name = scene.fresh("s")) => [
      first,
      new Variable(scene.declare(name, [`${type.name} :: ${name}`, `equivalence (${name}, ${first.name})`]), type),
    ],
    (first = scene.scalar({ type, attributes: ", target" })) => [first, pointerTo(scene, first, [], [])],
    (target = newTarget(scene, { type, isMapped: false }), place = random.int(1, scene.n)) => [
      new Variable(target.at(place), type),
      pointerTo(scene, target, [place], []),
    ],
  );
  const [stored, read] = random.shuffled(names);
  const value = `${scene.term("i")}${random.chance(30) ? ` + ${stored.read()}` : ""}`;
  return scene.sweep(random.shuffled([scene.vector().store(["i"], read.read()), stored.store([], value)]));
}

export function copiedRecord(scene) {
  const { random, n } = scene;
  const target = newTarget(scene, { isMapped: random.chance(25) });
  const record = scene.recordType([`${target.type.name}, pointer :: line(:)`]);
  const [original, copy] = [scene.fresh("book"), scene.fresh("book")];
  const before = [`${original}%line => ${target.at([1, n])}`];
  scene.declare(original, [`${record} :: ${original}`], { before, isGlobal: true });
  const line = (name) => new Variable(`${name}%line`, target.type, [n]);
  if (random.chance()) {
    scene.declare(copy, [`${record} :: ${copy}`], { before: [`${copy} = ${original}`] });
    return overlapping(scene, ...random.shuffled([line(copy), random.pick([target, line(original)])]), n);
  }
  const body = [`${record} :: mine`, "integer :: p, q", `mine = ${original}`, line("mine").store(["p"], "q")];
  return scene.sweep([`call ${scene.subroutine("p, q", body)}(i, ${scene.term("i")})`]);
}

export function pointerComponents(scene) {
  const [name, type, { n, random }] = [scene.fresh("buckets"), scene.type(), scene];
  const item = new Variable(`${name}(i)%item`, type, [2]);
  const record = scene.recordType([`${type.name}, ${random.pick(["pointer", "allocatable"])} :: item(:)`]);
  scene.declare(name, [`${record} :: ${name}(${n})`], {
    before: scene.counted("i", 1, n, [`allocate (${item.at(2)})`, item.store([":"], "i")]),
    after: [printing(`(${item.name}, i = 1, ${n})`, type)],
  });
  return scene.parallel([item.store([random.int(1, 2)], `${scene.source.read("i")} + i`)]);
}

export function ownStore(scene) {
  const target = newTarget(scene);
  const view = () => pointerTo(scene, target, [[1, scene.n]], [scene.n]);
  const [stored, read] = scene.random.shuffled([view(), scene.random.chance() ? target : view()]);
  return scene.parallel([stored.store(["i"], scene.term("i")), scene.vector().store(["i"], read.read("i"))]);
}

export function pointerOutlivesCall(scene) {
  const target = newTarget(scene);
  const [pointer, length] = [pointerTo(scene, target, [[1, 3]], [3]), 3];
  const x = scene.dummy("x", target, { attributes: ", target", isAssumed: true, isMapped: false });
  const body = [...x.lines, `${target.type.name}, pointer :: view(:)`, `view => ${x.at(window(scene, length))}`];
  return [
    `call ${scene.subroutine("view, x", body)}(${pointer.name}, ${target.name})`,
    pointer.store([":"], scene.term(1)),
  ];
}

/** A vector store that is masked off must not write back what lies beyond its array. */
export function arraysInTurn(scene) {
  const { random } = scene;
  const [type, length] = [random.pick([INTEGER, REAL, DOUBLE]), random.pick([scene.n, 16, 32, 64])];
  const storage = random.pick(["local", "save", "module"]);
  const [front, back] = random.shuffled(
    random.list(2, () => scene.newArray([length], { type, isMapped: false, storage })),
  );
  const item = scene.scalar({ type, isGlobal: false }).name;
  const inTurn = (make) => [
    `if (i <= ${length}) then`,
    make(front.at("i")),
    "else",
    make(back.at(`i-${length}`)),
    "end if",
  ];
  const body = [
    ...inTurn((place) => `${item} = ${place}`),
    `${item} = ${item} + 1`,
    ...inTurn((place) => `${place} = ${item}`),
  ];
  return scene.counted("i", 1, 2 * length, body);
}
