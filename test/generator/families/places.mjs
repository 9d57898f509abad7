// Array expressions in unusual places: declarations, the arguments that give a shape, headings and directives.
import { INTEGER } from "../types.mjs";

/** A number from 0 to 4 that takes an array expression to compute. */
function reduced(scene, vector) {
  const { random } = scene;
  const values = vector.read(":");
  const reduction = random.pick([
    `count(${values} > ${random.int(5, 70)})`,
    `sum(${values} + 1)`,
    `maxval(2*${values})`,
    `size(pack(${values}, ${values} > 40))`,
    `dot_product(${values}, ${vector.read([scene.n, 1, -1])})`,
  ]);
  return `mod(${reduction}, 5)`;
}

export function declaration(scene) {
  const actual = scene.vector(({ isNumeric }) => isNumeric);
  const x = scene.dummy("x", actual, { attributes: ", intent(in)" });
  const size = reduced(scene, x);
  if (scene.random.chance(25)) {
    const name = scene.function("", "x", [...x.lines, `integer :: answer(${size})`, "answer = 3"], "module");
    return [`print '(i4)', sum(${name}(${actual.name}))`];
  }
  const lines = scene.random.pick([
    [`${scene.type().name} :: kept(${size})`, "print '(i4)', size(kept)"],
    [`integer :: kept(${size}:6, 2)`, "kept = 2", "print '(3i4)', lbound(kept), sum(kept)"],
    [`character(${size}) :: text`, "text = 'abcdef'", "print '(2a)', text, '.'"],
  ]);
  return [`call ${scene.subroutine("x", [...x.lines, ...lines])}(${actual.name})`];
}

export function shapeArgument(scene) {
  const [size, values] = [reduced(scene, scene.vector()), scene.source.read(":")];
  const item = scene.random.pick([
    `sum(spread(${values}, ${scene.random.int(1, 2)}, ${size}))`,
    `len(repeat('ab', ${size}))`,
    `sum(reshape(${values}, (/ 1, ${size} /)))`,
    `cshift(${values}, ${size})`,
    `eoshift(${values}, 1, ${size})`,
    `sum(${scene.source.read([1, size])})`,
    `(/ (k, k = 0, ${size}) /)`,
  ]);
  return [`print '(12i6)', ${item}`];
}

export function heading(scene) {
  const [size, vector] = [reduced(scene, scene.source), scene.vector()];
  return scene.oneOf(
    () => scene.counted("i", 1, size, [vector.store(["i"], "i")]),
    () => [`forall (i = 1:${size}) ${vector.store(["i"], "i")}`],
    () => [`select case (${size})`, "case (0:2)", vector.store([1], 50), "end select"],
    () => [vector.store([`${size} + 1`], 50)],
    (name = scene.fresh("v")) => {
      scene.declare(name, [`integer, allocatable :: ${name}(:)`]);
      return [`allocate (${name}(${size}))`, `print '(i4)', size(${name})`, `deallocate (${name})`];
    },
  );
}

export function computedMap(scene) {
  const { random, n } = scene;
  const [vector, count] = [scene.newArray([n], { storage: "local", isMapped: false }), random.int(2, 4)];
  const [map, processors] = [scene.newArray([n], { type: INTEGER }), scene.fresh("procs_")];
  const { name } = vector;
  scene.mappings.lines.push(
    `!hpf$ processors ${processors}(${count})`,
    `!hpf$ distribute ${name}(block)`,
    `!hpf$ dynamic ${name}`,
  );
  return [
    `${map.name} = mod(${map.name}, ${count}) + 1`,
    `!hpf$ redistribute ${name}(indirect(${map.name})) onto ${processors}`,
    ...scene.each(vector.store(["i"], `${vector.read("i")} + ${map.read("i")}`)),
  ];
}
