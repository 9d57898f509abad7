// Subscripts that come from arrays. The indices may change between steps, which a kept schedule must notice.
import { INTEGER } from "../types.mjs";

const isNumber = ({ isNumeric, isOrdered, name }) => isNumeric && isOrdered && name !== "integer(1)";

const anyIndices = (scene, count = scene.n) =>
  scene.table(scene.random.list(count, () => scene.random.int(1, scene.n)));

/** A change that keeps a permutation one. */
function change(scene, indices) {
  const { n } = scene;
  const [first, last] = [indices.at(1), indices.at(indices.shape[0])];
  return scene.oneOf(
    () => [`${indices.name} = ${n + 1} - ${indices.name}`],
    () => [`${indices.name} = cshift(${indices.name}, 1)`],
    () => [`k = ${first}`, `${first} = ${last}`, `${last} = k`],
    () => [`call ${scene.subroutine("x", ["integer :: x(:)", `x = mod(x, ${n}) + 1`])}(${indices.name})`],
  );
}

function repeated(scene, indices, lines) {
  const { random } = scene;
  if (random.chance(40)) return lines;
  return scene.steps([...lines, ...(random.chance(60) ? scene.guard("step == 1", change(scene, indices)) : [])]);
}

export function gather(scene) {
  const [to, from, indices] = [scene.vector(), scene.vector(), anyIndices(scene)];
  const value = (place) => `${to.read(place)} + ${from.read(indices.at(place))}`;
  const lines = scene.oneOf(
    () => scene.each(to.store(["i"], value("i"))),
    () => [to.store([":"], value(":"))],
    () => scene.each(to.store(["i"], from.read(indices.at(indices.at("i"))))),
    () => scene.sweep([to.store(["i"], `${to.read(indices.at("i"))} + 1`)]),
  );
  return repeated(scene, indices, [...lines, from.store([scene.random.int(1, scene.n)], to.read(1))]);
}

export function scatter(scene) {
  const isUnique = scene.random.chance(60);
  const [to, indices] = [scene.vector(), isUnique ? scene.permutation() : anyIndices(scene)];
  const store = to.store([indices.at("i")], scene.term("i"));
  const whole = () => [to.store([indices.name], scene.source.read(":"))];
  return repeated(scene, indices, isUnique ? scene.oneOf(() => scene.each(store), whole) : scene.sweep([store]));
}

export function reduction(scene) {
  const totals = scene.newArray([scene.n], { type: scene.type(isNumber) });
  const indices = anyIndices(scene);
  const [place, term] = [totals.at(indices.at("i")), totals.type.from(`mod(${scene.term("i")}, 97)`)];
  const update = scene.random.pick([`${place} + ${term}`, `max(${place}, ${term})`]);
  const body = scene.perhapsGuarded("i", [`${place} = ${update}`]);
  return repeated(scene, indices, scene.parallel(body, `, reduction(${totals.name})`));
}

/** A sparse matrix in compressed rows, some of them empty. */
export function rowPointers(scene) {
  const { random, n } = scene;
  let next = 1;
  const starts = scene.table([1, ...random.list(n, () => (next += random.pick([0, 1, 2, 3])))]);
  const [columns, entries] = [anyIndices(scene, next), scene.array([next])];
  const [to, total] = [scene.vector(), scene.fresh("total")];
  scene.declare(total, [`integer :: ${total}`]);
  const product = `${total} = ${total} + ${entries.read("k")}*${scene.source.read(columns.at("k"))}`;
  const row = scene.counted("k", starts.at("i"), `${starts.at("i+1")} - 1`, [product]);
  return repeated(
    scene,
    columns,
    scene.parallel([`${total} = 0`, ...row, to.store(["i"], total)], `, new(k, ${total})`),
  );
}

/** Subscripts that pass through scalars and formulas, under conditions that protect wild indices and zero divisors. */
export function computedSubscripts(scene) {
  const { random, n } = scene;
  const [to, from, place] = [scene.vector(), scene.vector(), scene.fresh("place")];
  const indices = scene.table(
    random.list(n, () => (random.chance(30) ? random.pick([0, 0, -9999]) : random.int(1, n))),
  );
  const index = indices.at("i");
  scene.declare(place, [`integer :: ${place}`]);
  const steps = scene.oneOf(
    () => [`${place} = ${index}`],
    () => [`${place} = ${n}/${index}`],
    () => [`${place} = ${index} + ${random.int(1, 3)}`, `if (${place} > ${n}) ${place} = ${place} - ${n}`],
    () => [`${place} = mod(${index} + ${scene.term("i")}, ${n}) + 1`],
    () => [`${place} = mod(${index} + ${to.read("i")}, ${n}) + 1`],
    () => [`${place} = i`, ...scene.counted("k", 1, 2, [`${place} = mod(${place}*${index}, ${n}) + 1`])],
  );
  const value = `${to.read("i")} + ${from.read(place)} + ${place}`;
  const use = scene.perhapsGuarded("i", [...steps, to.store(["i"], value)]);
  const body = scene.oneOf(
    () => scene.guard(`${index} > 0`, use),
    () => scene.guard(`${index} > 0 .and. ${to.read("i")} > 20`, use),
    () => scene.counted("j", 1, `min(${index}, 2)`, use),
  );
  const loop = scene.parallel(body, `, new(j, k, ${place})`);
  const swap = [`k = ${indices.at(1)}`, `${indices.at(1)} = ${indices.at(n)}`, `${indices.at(n)} = k`];
  return scene.steps([...loop, from.store([random.int(1, n)], to.read(1)), ...(random.chance(30) ? swap : [])]);
}

/** Rows or columns, or both, change places. */
export function vectorSubscripts(scene) {
  const [to, from] = [scene.matrix(), scene.matrix()];
  const [rows, columns] = [scene.permutation(), scene.permutation(scene.columns)];
  const places = scene.random.pick([
    [rows.name, ":"],
    [":", columns.name],
    [rows.name, columns.name],
  ]);
  const statement = scene.oneOf(
    () => to.store([":", ":"], `${from.read(...places)} + ${to.read(":", ":")}`),
    () => to.store(places, from.read(":", ":")),
    () => to.store([":", ":"], `${to.read(...places)} + 1`),
  );
  return repeated(scene, rows, [statement, from.store([1, 2], to.read(2, 1))]);
}

/** Vectors long enough to be inspected in each step, with indices that stay near, wrap round or scatter. */
export function longVectors(scene) {
  const { random } = scene;
  const length = random.pick([601, 907]);
  const [to, from] = [0, 1].map(() => scene.newArray([length], { type: scene.type(isNumber) }));
  const indices = scene.newArray([length], { type: INTEGER });
  const index = indices.at("i");
  const each = (line, clauses = "") => [`!hpf$ independent${clauses}`, ...scene.counted("i", 1, length, [line])];
  const moves = random.pick(["0", "step", "step/3", "step/6", "step/6"]);
  const statement = scene.oneOf(
    () => each(to.store(["i"], `${to.read("i")} + ${from.read(index)}`)),
    () => each(to.store([index], from.read("i"))),
    () => scene.counted("i", 1, length, [to.store([`(${index} + 2)/3`], from.read("i"))]),
    () => each(`if (${from.read("i")} > 40) ${to.store([index], `${to.read(index)} + 1`)}`),
    () => each(`${to.at(index)} = max(${to.at(index)}, ${to.type.from(from.read("i"))})`, `, reduction(${to.name})`),
  );
  return scene.counted("step", 1, 7, [
    ...each(`${index} = mod(i*${random.pick([1, 1, 2, 77, length - 1])} + 5*(${moves}), ${length}) + 1`),
    from.store([random.int(1, length)], to.read(1)),
    ...statement,
  ]);
}

/** Particles that visit a grid at random, which is large enough to be inspected in each step. */
export function particles(scene) {
  const { random } = scene;
  const [count, height, width] = [401, random.pick([37, 64]), 23];
  const grid = scene.newArray([height, width], { type: scene.type(isNumber) });
  const charge = scene.newArray([count], { type: scene.type(isNumber) });
  const [row, column] = [0, 1].map(() => scene.newArray([count], { type: INTEGER }));
  const cell = [row.at("i"), column.at("i")];
  const each = (line, clauses = "") => [`!hpf$ independent${clauses}`, ...scene.counted("i", 1, count, [line])];
  const statement = scene.oneOf(
    () => each(charge.store(["i"], `${charge.read("i")} + ${grid.read(...cell)}`)),
    () => scene.counted("i", 1, count, [grid.store(cell, charge.read("i"))]),
    () =>
      each(
        `${grid.at(...cell)} = max(${grid.at(...cell)}, ${grid.type.from(charge.read("i"))})`,
        `, reduction(${grid.name})`,
      ),
  );
  return scene.counted("step", 1, 3, [
    ...each(`${row.at("i")} = mod(i*i + step, ${height - random.pick([0, 5])}) + 1`),
    ...each(`${column.at("i")} = mod(i*${random.int(2, 9)} + i/7, ${width}) + 1`),
    grid.store([random.int(1, height), 1], charge.read(1)),
    ...statement,
  ]);
}
