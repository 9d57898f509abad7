// Serial code that visits a few elements of a mapped array, each chosen by the one before.

export function chase(scene) {
  const { random, n, columns } = scene;
  const [table, place, total] = [scene.matrix(), scene.scalar({ value: random.int(1, n) }).name, scene.scalar().name];
  const body = [
    `${total} = ${total} + ${table.read(place, "j")}`,
    ...(random.chance(40) ? [table.store([place, random.pick(["j", "max(j-1, 1)"])], total)] : []),
    `${place} = mod(${place} + ${table.read(place, "j")}, ${n}) + 1`,
    ...(random.chance(30) ? [`print '(2i4)', ${place}, ${table.read(place, "j")}`] : []),
  ];
  return random.chance() ? scene.loop("j", 1, columns, body) : scene.counted("j", columns, "1, -1", body);
}

export function scan(scene) {
  const { random, n } = scene;
  const [vector, place] = [scene.vector(), scene.scalar().name];
  const store = random.chance(40)
    ? [vector.store([`${place}+1`], `${vector.read(`${place}+1`)} + ${vector.read(place)}`)]
    : [];
  const advance = `${place} = ${place} + 1 + mod(${vector.read(place)}, 3)`;
  return [
    `${place} = 1`,
    `do while (${place} < ${n})`,
    `if (${vector.read(place)} > 90) exit`,
    ...store,
    advance,
    "end do",
  ];
}

/** Tables too large to be copied for a few steps: a walk that may store as it goes, and a search of several strips. */
export function inLargeTable(scene) {
  const { random } = scene;
  const [table, size] = [scene.fresh("large"), 9000];
  const [place, total] = [scene.scalar().name, scene.scalar().name];
  const before = [`forall (i = 1:${size}) ${table}(i) = mod(i * 37, 9001)`];
  scene.declare(table, [`integer :: ${table}(${size})`], { before, after: [`print '(i10)', sum(${table})`] });
  scene.mappings.lines.push(`!hpf$ distribute ${table}(${random.pick(["block", "cyclic", "cyclic(7)"])})`);
  const walk = [
    `${total} = mod(${total} + ${table}(${place}), 97)`,
    ...(random.chance() ? [`${table}(mod(${place} + ${random.int(0, 3)}, ${size}) + 1) = ${total}`] : []),
    `${place} = mod(${place} + mod(${table}(${place}), ${random.pick([3, 5000])}), ${size}) + 1`,
  ];
  const search = [
    `if (mod(${table}(i), 7) == 0) cycle`,
    `if (${table}(i) == ${random.int(1, 11000)}) exit`,
    `${total} = mod(2 * ${total} + ${table}(i), 97)`,
  ];
  if (random.chance()) return scene.counted("j", 1, 40, walk);
  return [
    ...scene.counted(
      "i",
      ...random.pick([
        [1, scene.blurred(size)],
        [size, "1, -1"],
      ]),
      search,
    ),
    `${place} = i + 1`,
    `${place} = min(${place}, ${size})`,
  ];
}

/** Output through expressions, of which some need the true values on every processor. */
export function listing(scene) {
  const { random, n, columns } = scene;
  const matrix = scene.matrix();
  const element = matrix.read("i", "j");
  const item = random.pick([
    `2 * ${element}`,
    `${element} + ${scene.source.read("i")}`,
    `99 / (1 + ${element})`,
    `merge(${element}, 0, ${element} > 9)`,
  ]);
  const output = random.chance()
    ? [`print '(20i4)', (${item}, i = 1, ${n})`]
    : scene.counted("i", 1, 3, [`print '(i4)', ${item}`]);
  const store = random.chance(30) ? [matrix.store([2, `min(j+1, ${columns})`], "j")] : [];
  return scene.loop("j", 1, columns, [...output, ...store]);
}

/** A record for each row: of a section that moves with the loop, stands still, or has an indirect subscript. */
export function records(scene) {
  const { random, n, columns } = scene;
  const row = random.pick(["i", "i", `${n + 1} - i`, "1", `mod(${scene.source.read("i")}, ${n}) + 1`]);
  const part = random.pick([":", [1, columns], [columns, 1, -1], [1, scene.blurred(columns), 2]]);
  return scene.counted("i", 1, n, [`print '(12i4)', ${scene.matrix().read(row, part)}`]);
}
