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
