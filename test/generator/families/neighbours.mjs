// Loops and array statements in a row, which may share a nest unless one needs what another stores elsewhere.

/** Arrays of one shape, and more often than not aligned with the first. */
function alike(scene, shape, count) {
  const { random } = scene;
  if (random.chance(35)) return random.list(count, () => scene.array(shape));
  const first = scene.newArray(shape, { storage: "local", isMapped: false, lowers: shape.map(() => 1) });
  const formats =
    shape.length === 1 ? ["block", "block", "cyclic"] : ["*,block", "block,*", "block,block", "block,cyclic"];
  scene.mappings.lines.push(`!hpf$ distribute ${first.name}(${random.pick(formats)})`);
  const others = random.list(count - 1, () => {
    const array = scene.newArray(shape, { storage: "local", isMapped: false, lowers: first.lowers });
    scene.mappings.lines.push(
      `!hpf$ align ${array.name}(${shape.map(() => ":")}) with ${first.name}(${shape.map(() => ":")})`,
    );
    return array;
  });
  return [first, ...others];
}

/** Statements on scalars, which may or may not be free to move. */
function between(scene, scalars) {
  const { random } = scene;
  const [to, from] = random.list(2, () => random.pick(scalars));
  return random.pick([[], [], [], [`${to} = mod(${from} + 3, 11)`], [`if (${from} > 5) ${to} = 2`]]);
}

export function sectionsInARow(scene) {
  const { random, n, columns } = scene;
  const shape = random.chance() ? [n] : [n, columns];
  const arrays = alike(scene, shape, random.int(2, 3));
  const scalars = random.list(3, () => scene.scalar().name);
  const ends = shape.map((extent) => scene.blurred(extent - 1));
  const inner = (reach = 0) =>
    ends.map((end) => {
      const shift = random.int(-reach, reach);
      return [2 + shift, `${end}+${shift + 1}-1`];
    });
  const read = (reach = random.pick([0, 0, 1])) => random.pick(arrays).read(...inner(reach));
  const statement = () =>
    scene.oneOf(
      () => random.pick(arrays).store(inner(), `${read(1)} + ${read(1)}`),
      () => random.pick(arrays).store(inner(), `${read(0)} + ${random.pick([1, ...scalars])}`),
      () => random.pick(arrays).store(inner(random.pick([0, 1])), read()),
      () => `${random.pick(scalars)} = mod(${random.pick(["sum", "maxval"])}(${read()} + ${read(0)}), 13)`,
    );
  const test = random.chance(20) ? `if (${scalars[0]} > 3) ` : "";
  return random.list(random.int(2, 4), () => [test + statement(), ...between(scene, scalars)]).flat();
}

export function loopsInARow(scene) {
  const { random, n, columns } = scene;
  const [vectors, matrices] = [alike(scene, [n], 2), alike(scene, [n, columns], 2)];
  const scalars = random.list(3, () => scene.scalar().name);
  const [last, step] = [scene.blurred(n - 1), random.pick(["", "", "", ", 2"])];
  const isTable = random.chance(40);
  const element = (near) => {
    const place = near ? random.pick(["i", "i", "i-1", "i+1"]) : "i";
    if (!isTable || random.chance(20)) return [random.pick(vectors), place];
    return [random.pick(matrices), place, random.pick([1, 1, 2, columns])];
  };
  const read = () => (([array, ...at]) => array.read(...at))(element(true));
  const statement = () =>
    scene.oneOf(
      ([array, ...at] = element(false)) => array.store(at, `${read()} + ${random.pick(["i", ...scalars])}`),
      ([array, ...at] = element(random.chance(30))) => array.store(at, read()),
      (total = random.pick(scalars)) => `${total} = ${total} + ${read()}`,
      (most = random.pick(scalars)) => `if (${read()} > 50) ${most} = i`,
    );
  const loop = () => scene.counted("i", 2, `${random.chance(90) ? last : n - 2}${step}`, [statement()]);
  return random.list(random.int(2, 4), () => [...loop(), ...between(scene, scalars)]).flat();
}

export function circularInARow(scene) {
  const { random, n, columns } = scene;
  const arrays = alike(scene, [n, columns], 3);
  const whole = () => random.pick(arrays).read(":", ":");
  const operand = () =>
    random.chance() ? whole() : `cshift(${whole()}, ${random.pick([1, -1])}, ${random.int(1, 2)})`;
  return random.list(3, () => random.pick(arrays).store([":", ":"], `${operand()} + ${operand()}`));
}

/** A step of elimination or substitution, which needs one element that it may also store. */
export function pivots(scene) {
  const { random, n } = scene;
  const [matrix, vector] = [[n, n], [n]].map((shape) =>
    scene.newArray(shape, { storage: "local", isMapped: false, lowers: shape.map(() => 1) }),
  );
  scene.mappings.lines.push(
    `!hpf$ distribute ${matrix.name}(${random.pick(["*,cyclic", "*,block", "*,cyclic(2)", "block,block"])})`,
    `!hpf$ align ${vector.name}(j) with ${matrix.name}(*,j)`,
  );
  const rest = [random.pick(["k", "k+1"]), n];
  const place = () => random.pick(["k", "k", "k", "k+1"]);
  const step = () =>
    scene.oneOf(
      () => matrix.store([rest, "k"], `${matrix.read(rest, "k")} + ${matrix.read(place(), place())}`),
      () => vector.store([rest], `${vector.read(rest)} + ${vector.read(place())} + ${matrix.read(rest, "k")}`),
    );
  return scene.counted("k", 1, n - 1, random.list(random.int(1, 2), step));
}
