// Loops whose iterations wait for their neighbours, as pipelines do.

const perhapsTimed = (scene, lines) => (scene.random.chance(60) ? scene.steps(lines) : lines);

export function oneAxis(scene) {
  const { random, n } = scene;
  const vector = scene.vector();
  const reads = random.list(random.int(1, 2), () => vector.read(`i${random.pick(["-1", "-1", "-2", "+1"])}`));
  return perhapsTimed(scene, scene.sweep([vector.store(["i"], [...reads, scene.term("i")].join(" + "))], 3, n - 1));
}

export function twoAxes(scene) {
  const { random, n, columns } = scene;
  const [grid, other] = [scene.matrix(), scene.matrix()];
  const offset = () => random.pick(["", "", "-1", "-1", "+1"]);
  const reads = random.list(random.int(1, 4), () =>
    (random.chance(85) ? grid : other).read(`i${offset()}`, `j${offset()}`),
  );
  const body = scene.perhapsGuarded("i", [grid.store(["i", "j"], `${reads.join(" + ")} + 1`)]);
  if (random.chance(25)) body.push(other.store(["i", "j"], grid.read("i", `j${offset()}`)));
  const rows = (lines) => scene.sweep(lines, 2, n - 1);
  const across = (lines) =>
    random.chance(75) ? scene.loop("j", 2, columns - 1, lines) : scene.counted("j", columns - 1, "2, -1", lines);
  return perhapsTimed(scene, random.chance(70) ? across(rows(body)) : rows(across(body)));
}

/** By anti-diagonals, which may leave out the corners, and whose neighbours may lie on either side. */
export function hyperplanes(scene) {
  const { random, n, columns } = scene;
  const grid = scene.matrix();
  const offset = () => random.pick(["", "", "-1", "+1"]);
  const reads = random.list(random.int(1, 3), () => grid.read(`k-j${offset()}`, `j${offset()}`));
  const store = grid.store(["k-j", "j"], `${reads.join(" + ")} + k`);
  const diagonal = scene.counted("j", `max(2, k-${n - 1})`, `min(${columns - 1}, k-2)`, [store]);
  const [first, last] = [random.pick([4, 4, 4, 5]), n + columns - random.pick([2, 2, 2, 3])];
  return perhapsTimed(scene, scene.counted("k", first, last, diagonal));
}
