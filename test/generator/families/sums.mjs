// Many small reductions, whose results are stored and at times used at once.

export function intoTable(scene) {
  const { random, columns } = scene;
  const [matrix, table] = [scene.matrix(), scene.array([columns])];
  const column = matrix.read(random.pick([":", ["j", scene.n]]), "j");
  const last = Math.min(columns, scene.n);
  const value = scene.oneOf(
    () => `sum(${column})`,
    () => `maxval(${column})`,
    () => `count(${column} > ${table.read("max(j-1, 1)")})`,
    () => `dot_product(${matrix.read(":", "j")}, ${scene.source.read(":")})`,
  );
  const feedback = random.chance(30)
    ? [matrix.store([random.int(1, scene.n), `min(j+1, ${columns})`], table.read("j"))]
    : [];
  return scene.loop("j", 1, last, [table.store(["j"], value), ...feedback]);
}

export function sideBySide(scene) {
  const { random } = scene;
  const [vector, first, second] = [scene.vector(), scene.scalar().name, scene.scalar().name];
  const values = vector.read(":");
  return [
    `${first} = mod(sum(${values}), 97)`,
    ...(random.chance(30) ? [vector.store([random.int(1, scene.n)], first)] : []),
    `${second} = ${random.pick(["sum", "minval"])}(${values} + ${random.pick([first, scene.source.read(":")])})`,
  ];
}

export function accumulated(scene) {
  const [matrix, table, total] = [scene.matrix(), scene.array([scene.columns]), scene.scalar().name];
  const start = scene.random.chance(80) ? [`${total} = 0`] : [];
  const inner = scene.sweep(scene.perhapsGuarded("i", [`${total} = ${total} + ${matrix.read("i", "j")}`]));
  return scene.loop("j", 1, scene.columns, [...start, ...inner, table.store(["j"], total)]);
}

/** Sums along the distributed axis, one for each turn, with other statements between them. */
export function forEachTurn(scene) {
  const { random, n, columns } = scene;
  const matrix = scene.newArray([n, columns], { isMapped: false, storage: "local" });
  scene.mappings.lines.push(
    `!hpf$ distribute ${matrix.name}(${random.pick(["block,*", "cyclic,*", "block,block", "block,cyclic"])})`,
  );
  const [table, total] = [scene.array([columns]), scene.scalar().name];
  const column = matrix.read(":", "j");
  const step = () =>
    scene.oneOf(
      () => [table.store(["j"], `${table.read("j")} + sum(${column} + ${random.pick(["j", "j", total])})`)],
      () => [table.store(["j"], `int(${random.pick(["maxval", "minval"])}(real(${column})))`)],
      () => [
        `${total} = mod(${total}, 5)`,
        ...scene.counted("i", 1, n, [`${total} = ${total} + ${matrix.read("i", "j")}`]),
      ],
      () => [`print '(2i6)', j, count(${column} > 30)`],
      () => (random.chance() ? [matrix.store([2, `min(j+1, ${columns})`], total)] : [`if (${total} > 300) exit`]),
    );
  const body = random.list(random.int(1, 3), step).flat();
  return scene.counted(
    "j",
    ...random.pick([
      [1, scene.blurred(columns)],
      [columns, "1, -1"],
    ]),
    body,
  );
}

/** Assignments to single elements, whose operands may lie anywhere. */
export function elements(scene) {
  const { random, n, columns } = scene;
  const [vector, matrix] = [scene.vector(), scene.matrix()];
  const place = () => scene.blurred(random.int(1, n));
  const [any, element] = [
    () =>
      random.pick([
        [vector, place()],
        [matrix, place(), random.int(1, columns)],
      ]),
    (array, ...at) => array.read(...at),
  ];
  return random.list(3, () => {
    const [[target, ...at], a, b] = [any(), element(...any()), element(...any())];
    const indirect = vector.read(`mod(${a}, ${n}) + 1`);
    return target.store(
      at,
      random.pick([a, `${a} + ${b}`, `500 / max(${a}, 1)`, `merge(${a}, 3, ${b} > 40)`, indirect]),
    );
  });
}
