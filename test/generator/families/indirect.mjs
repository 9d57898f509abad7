// Subscripts that come from arrays. The indices may change between steps, which a kept schedule must notice.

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
