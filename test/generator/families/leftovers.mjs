// The values that a loop leaves behind.
import { DOUBLE, REAL } from "../types.mjs";

export function lastValue(scene) {
  const { random } = scene;
  const found = scene.scalar({ type: scene.type() });
  const definition = () =>
    scene.oneOf(
      () => scene.guard(scene.test("i"), [found.store([], `${scene.source.read("i")} + i`)]),
      () => scene.counted("k", 1, scene.hidden(random.pick([0, 0, 2])), [found.store([], "k + i")]),
      () => scene.counted("k", "i", random.int(1, scene.n), [found.store([], `k + ${scene.term("i")}`)]),
    );
  return scene.sweep(random.list(random.int(1, 2), definition).flat());
}

export function indices(scene) {
  const { random, n, columns } = scene;
  const matrix = scene.matrix();
  const [[outer, outerEnd], [inner, innerEnd]] = random.shuffled([
    ["i", n],
    ["j", columns],
  ]);
  const innerLoop = () => {
    const range = random.pick([
      [1, innerEnd],
      [1, 3],
      [outer, innerEnd],
      [1, `min(${outer}, ${innerEnd})`],
      [3, scene.blurred(2)],
    ]);
    if (random.chance(25)) return scene.counted(inner, ...range, []);
    return scene.loop(inner, ...range, [matrix.store(["i", "j"], `${scene.term("i")} + j`)]);
  };
  const body = random.list(random.int(1, 2), innerLoop).flat();
  return [`${inner} = 0`, ...scene.loop(outer, 1, random.chance(90) ? outerEnd : 0, body), "print '(2i4)', i, j"];
}

/** The bounds and the last value fit the index, but their difference may not. */
export function shortIndex(scene) {
  const { random } = scene;
  const [kind, most] = random.pick([
    [1, 100],
    [2, 30000],
    [4, 2000000000],
  ]);
  const name = scene.fresh("level");
  const index = scene.declare(name, [`integer(${kind}) :: ${name}`]);
  const [sign, passes] = [random.pick([1, -1]), scene.scalar().name];
  const ends = [-sign * most, sign * random.int(most / 10, most), (sign * most) / random.pick([20, 25, 50])];
  const range = ends.map((value) => (random.chance(70) ? `${value}_${kind}` : `int(${scene.hidden(value)}, ${kind})`));
  return [`do ${index} = ${range.join(", ")}`, `${passes} = ${passes} + 1`, "end do", `print '(i12)', ${index}`];
}

function search(scene, vector, best) {
  const place = scene.scalar().name;
  const test = `${vector.at("i")} ${scene.random.pick([">", ">=", "<", "<="])} ${best.name}`;
  return scene.sweep([
    `if (${test}) then`,
    `${best.name} = ${vector.at("i")}`,
    ...(scene.random.chance(70) ? [`${place} = i`] : []),
    "end if",
  ]);
}

export function extreme(scene) {
  const isText = scene.random.chance(30);
  const vector = scene.vector(({ isOrdered, isNumeric }) => isOrdered && !(isText && isNumeric));
  const best = scene.scalar({ type: vector.type });
  return [`${best.name} = ${vector.at(scene.random.int(1, scene.n))}`, ...search(scene, vector, best)];
}

/** What MAXVAL makes of a NaN is left to the processor, so only comparisons meet one. */
export function extremeOfInfinities(scene) {
  const { random, n } = scene;
  const type = random.pick([REAL, DOUBLE]);
  const [vector, zero] = [scene.newArray([n], { type }), type.from(scene.hidden(0))];
  const spoil = (top) => `${vector.at(random.pick([":", [1, n, 2], [1, n >> 1], [n >> 1, n]]))} = ${top} / ${zero}`;
  if (random.chance()) return [spoil(random.pick([0, 0, 1, -1])), ...search(scene, vector, scene.scalar({ type }))];
  const [name, top, test] = random.pick([
    ["max", -1, "< 0"],
    ["min", 1, "> 99"],
  ]);
  const mask = random.chance(70) ? `, mask=${vector.name} ${test}` : "";
  return [spoil(top), `print '(f12.0, i4)', ${name}val(${vector.name}${mask}), ${name}loc(${vector.name}${mask})`];
}
