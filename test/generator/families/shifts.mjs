// References at a distance that only the run knows, or far apart.

export function runTimeShift(scene) {
  const { random, n } = scene;
  const [to, from] = [scene.vector(), scene.vector()];
  const isLooped = random.chance();
  const distance = isLooped
    ? scene.table(random.list(3, () => random.int(-2, 2))).at("step")
    : scene.hidden(random.int(-2, 2));
  const old = (place) => `${to.read(place)} + `;
  const lines = scene.oneOf(
    () => scene.each(to.store(["i"], old("i") + from.read(`i+${distance}`)), 3, n - 2),
    () => scene.each(to.store(["i"], old("i") + from.read(`modulo(i+${distance}, ${n})+1`))),
    () => scene.sweep([to.store(["i"], `${to.read(`i+${distance}`)} + 1`)], 3, n - 2),
    () => [to.store([[3, n - 2]], random.pick([to, from]).read([`3+${distance}`, `${n - 2}+${distance}`]))],
    () => [to.store([":"], `${old(":")}${random.pick(["cshift", "eoshift"])}(${from.read(":")}, ${distance})`)],
  );
  return isLooped ? scene.counted("step", 1, 3, lines) : lines;
}

export function shiftedPlanes(scene) {
  const { random, n, columns } = scene;
  const [to, from] = [scene.matrix(), scene.matrix()];
  const [down, across] = random.list(2, () => scene.table(random.list(3, () => random.int(-1, 1))).at("k"));
  const store = to.store(["i", "j"], `${to.read("i", "j")} + ${from.read(`i+${down}`, `j+${across}`)}`);
  return scene.counted("k", 1, 3, scene.loop("j", 2, columns - 1, scene.sweep([store], 2, n - 1)));
}

export function farApart(scene) {
  const { random, n, columns } = scene;
  const from = scene.matrix();
  const to = random.chance() ? from : scene.matrix();
  const last = scene.blurred(columns);
  return scene.oneOf(
    () => scene.each(to.store(["i", 2], `${from.read("i", 1)} + ${from.read("i", last)}`)),
    () =>
      scene.loop("j", 1, columns, [to.store([1, "j"], from.read(n - 1, "j")), to.store([n, "j"], from.read(2, "j"))]),
    () => scene.sweep([to.store(["i", 1], `${from.read("i", 1)} + ${from.read(`i+${n - 2}`, last)}`)], 1, 2),
  );
}

/** The loop over the distances lies inside the nest or round it. */
export function taps(scene) {
  const { random, n } = scene;
  const [to, from] = [scene.vector(), scene.vector()];
  const offsets = scene.table(random.list(3, () => random.int(-2, 2)));
  const place = random.pick([
    `i+${offsets.at("k")}`,
    `i-${offsets.at("k")}`,
    `i+${offsets.at("k")}*(k-2)`,
    `modulo(i+k-3, ${n})+1`,
    `modulo(i+5*k, ${n})+1`,
  ]);
  const store = to.store(["i"], `${to.read("i")} + k * ${(random.chance(85) ? from : to).read(place)}`);
  const [first, last] = place.startsWith("modulo") ? [1, n] : [3, n - 2];
  return random.chance()
    ? scene.counted("k", 1, 3, scene.sweep([store], first, last))
    : scene.sweep(scene.counted("k", 1, 3, [store]), first, last);
}

/** Columns that only the run knows, and that are often the same one. */
export function fixedColumns(scene) {
  const { random, n, columns } = scene;
  const grid = scene.matrix();
  const places = random.list(3, () => {
    const column = random.pick([1, 2, columns]);
    return random.chance(70) ? scene.hidden(column) : column;
  });
  const read = () => grid.read(random.pick(["i", "i", "i", "i-1", "i+1"]), random.pick(places));
  const stores = random.list(random.int(1, 3), () =>
    grid.store(["i", random.pick(places)], `${read()} + ${read()} + 1`),
  );
  return scene.sweep(stores, 2, n - 1);
}
