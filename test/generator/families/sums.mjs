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
