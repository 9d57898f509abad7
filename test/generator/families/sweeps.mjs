// Sweeps over grids that are large enough for a twin to fuse, skew, collapse or split their loops, and near misses.
// The grids are local to a function, which returns a checksum of them.

const GRIDS = ["a", "b", "c"];

/** `write` gives the statements, for grids of `p` by `q` with a border of two. `t` is a work array, and `s` a real. */
function onGrids(scene, [rows, columns], write, border = 2) {
  const { random } = scene;
  const storage = random.pick(["fixed", "automatic", "pointers", "mapped", "mapped"]);
  const [p, q] = storage === "fixed" ? [rows, columns] : ["p", "q"];
  const shape = `${1 - border}:${p}+${border}, ${1 - border}:${q}+${border}`;
  const type = random.pick(["real(8)", "real(8)", "real(8)", "real"]);
  const format = random.pick(["*, block", "block, block", "block, *", "*, cyclic"]);
  const declarations = {
    pointers: [`${type}, target :: a(${shape}), c(${shape})`, `${type}, pointer :: b(:, :)`],
    mapped: [`${type}, dimension(${shape}) :: a, b, c`, `!hpf$ distribute (${format}) :: a, b, c, t`],
  }[storage] ?? [`${type}, dimension(${shape}) :: a, b, c`];
  const everywhere = (body) =>
    scene.counted("j", 1 - border, `q+${border}`, scene.counted("i", 1 - border, `p+${border}`, body));
  // Array statements through a pointer to the same array are where gfortran may be wrong.
  const isAliased = storage === "pointers" && random.chance(60);
  const lines = [
    "integer :: p, q, i, j, k",
    `${type} :: t(${shape})`,
    "real(8) :: s, total",
    ...declarations,
    ...(storage === "pointers" ? [isAliased ? `b => ${random.pick(["a", "c"])}` : `allocate (b(${shape}))`] : []),
    "s = 0",
    ...everywhere(GRIDS.map((name, k) => `${name}(i, j) = mod((i+2)*(j+${k + 3}) + ${7 * k + 2}*(i+2), 97)`)),
    ...write(isAliased),
    "total = s",
    ...everywhere(["total = total + (a(i, j) + 2*b(i, j) + 3*c(i, j)) * (1 + mod(i + 5*j + 12, 7))"]),
    ...(storage === "pointers" && !isAliased ? ["deallocate (b)"] : []),
    "answer = int(mod(total, 9973d0))",
  ];
  const name = scene.function("integer", "p, q", lines, "module");
  return [`${scene.scalar().name} = ${name}(${rows}, ${columns})`];
}

const shifted = (index, by) => (by === 0 ? index : `${index}${by > 0 ? "+" : ""}${by}`);
const neighbour = (random) => ["i", "j"].map((index) => shifted(index, random.pick([0, 0, 0, -1, -1, 1, 1, -2, 2])));
/** Whole numbers, which grow slowly however often this is applied. */
const mixed = (terms) => terms.reduce((a, b) => `abs(${a} - ${b})`);

function range(random, last) {
  const usual = `1, ${last}`;
  const rare = [
    `${last}, 1, -1`,
    `1, ${last}, 2`,
    `3, ${last}-4`,
    `${last}/2, ${last}`,
    `${last}, ${last}`,
    `${last}, 2`,
  ];
  return random.chance(75) ? usual : random.pick(rare);
}

function nest(random, body, rows = range(random, "p")) {
  const loops = [`do j = ${range(random, "q")}`, `do i = ${rows}`];
  return [...(random.chance(93) ? loops : loops.reverse()), ...body, "end do", "end do"];
}

/** Stencils, copies, reductions and edges, one after the other. */
export function consecutive(scene) {
  const { random } = scene;
  const read = () => `${random.pick(GRIDS)}(${neighbour(random)})`;
  const section = (name, [i, j] = neighbour(random)) =>
    `${name}(${i.replace("i", 1)}:${i.replace("i", "p")}, ${j.replace("j", 1)}:${j.replace("j", "q")})`;
  const far = () =>
    `${random.pick(GRIDS)}(${random.pick(["i, q+1-j", "i, 1", "i, q", "p+1-i, j", "i, min(j+40, q)"])})`;
  const sizes = [
    [random.int(170, 230), random.int(280, 340)],
    [random.int(3, 9), 12000],
    [9000, random.int(6, 12)],
  ];
  return onGrids(scene, random.pick(sizes), (isAliased) => {
    const loops = () =>
      nest(random, [`${random.pick(GRIDS)}(i, j) = ${mixed([read(), random.chance(15) ? far() : read()])}`]);
    const statement = (to = random.pick(GRIDS)) =>
      isAliased
        ? loops()
        : [`${section(to, ["i", "j"])} = ${mixed([section(to), section(random.pick([to, ...GRIDS]))])}`];
    const throughWork = () => [
      ...scene.counted("j", -1, "q+2", scene.counted("i", -1, "p+2", [`t(i, j) = ${random.pick(GRIDS)}(i, j) + 1`])),
      ...nest(random, [`${random.pick(GRIDS)}(i, j) = ${mixed(random.list(2, () => `t(${neighbour(random)})`))}`]),
    ];
    const reduction = () => nest(random, [random.pick([`s = max(s, dble(${read()}))`, `s = s + ${read()}`])]);
    const edge = (name = random.pick(GRIDS)) => [
      random.pick([
        `${name}(:, q+1) = ${name}(:, 1)`,
        `${name}(0, :) = ${name}(p, :)`,
        `${name}(2, q/2) = mod(s, 50d0)`,
      ]),
    ];
    const parts = () => scene.oneOf(loops, loops, statement, statement, throughWork, reduction, edge);
    const lines = random.list(random.int(2, 4), parts).flat();
    return random.chance(30) ? scene.counted("k", 1, "min(p, 2)", lines) : lines;
  });
}

/** Each element needs the one before it, and others from any side. */
export function relaxation(scene) {
  const { random } = scene;
  return onGrids(scene, [random.int(22, 110), random.int(2, 23)], () => {
    const isDown = random.chance(75);
    const far = () => random.pick([`min(i+${random.int(3, 9)}, p), j-1`, "p+1-i, j-1", "p, j-1", "i, 1", "1, j+1"]);
    const other = () => `${random.pick(["a", "a", "b"])}(${random.chance(15) ? far() : neighbour(random)})`;
    const value = mixed([`a(i${isDown ? "-" : "+"}1, j)`, ...random.list(random.int(1, 3), other), "c(i, j)"]);
    const more = [
      "s = max(s, dble(a(i, j)))",
      "s = s + a(i, j)",
      "s = s + a(i, j)",
      "s = a(i, j)",
      `b(${neighbour(random)}) = a(i, j)`,
      "if (a(i, j) > 30) b(i, j) = j",
    ];
    const body = [`a(i, j) = ${value}`, ...(random.chance() ? [random.pick(more)] : [])];
    if (random.chance(80)) return nest(random, body, isDown ? "1, p" : "p, 1, -1");
    // The column before is needed some rows further on, at times beyond the skew.
    return nest(random, [`a(i, j) = ${mixed(["a(i-1, j)", `a(i+${random.int(2, 5)}, j-1)`, "c(i, j)"])}`], "1, p-3");
  });
}

/** Nests with the rows outermost, and transpositions. */
export function acrossColumns(scene) {
  const { random } = scene;
  // With their borders, the last two have columns of 512 bytes, and so are tiled.
  const side = random.pick([random.int(12, 75), 60, 124]);
  return onGrids(scene, [side, side], () => {
    const own = () => `a(${random.chance(85) ? "i" : neighbour(random)[0]}, ${neighbour(random)[1]})`;
    const other = () => random.pick([`b(${neighbour(random)})`, "b(j, i)", "c(j, i)", "c(i, 1)", "c(1, j)", "i"]);
    const body = () => [
      `a(i, j) = ${mixed([own(), other(), other()])}`,
      ...(random.chance(25) ? [random.pick(["s = s + a(i, j)", "k = a(i, j)", "if (c(i, j) > 50) c(i, j) = j"])] : []),
    ];
    const along = () => [`do j = ${range(random, random.chance(90) ? "q" : "max(i, 8)")}`, ...body(), "end do"];
    const start = () => [random.pick(["a(i, 0) = c(i, 2)", "k = i; a(i, q+1) = k"])];
    const running = () => [
      `k = ${random.pick(["i", "c(i, 1)"])}`,
      ...scene.counted("j", 1, "q", [
        random.pick([`k = ${mixed(["k", `int(${other()})`])}`, "if (b(i, j) > 70) k = j"]),
        ...(random.chance() ? ["a(i, j) = k"] : []),
      ]),
      "a(i, 0) = k",
    ];
    if (random.chance(15)) return [`t(:, 1) = ${random.pick(["sum", "maxval"])}(b + c, dim=2)`, "a(:, 2) = t(:, 1)"];
    const rows = [
      `do i = ${range(random, "p")}`,
      ...random.list(random.int(1, 3), () => scene.oneOf(along, along, start, running, running)).flat(),
      "end do",
    ];
    return random.chance(75) ? rows : nest(random, body());
  });
}

/** Short columns, whole or in part. */
export function shortColumns(scene) {
  const { random } = scene;
  const write = () => {
    const operand = () =>
      random.pick(["b(i, j)", "b(i, j)", "c(i, j)", "a(i, j)", "c(i, 1)", "c(1, j)", "c(1, 1)", "i", "b(i, q+1-j)"]);
    const statement = random.pick([
      `a(i, j) = ${operand()} + ${operand()}`,
      `s = s + ${operand()} * a(i, j)`,
      `if (${operand()} > 9) a(i, j) = 3`,
    ]);
    return nest(random, [statement], random.pick(["1, p", "1, p", "1, p", "2, p", "p, 1, -1", "1, 0"]));
  };
  return onGrids(scene, [random.pick([1, 3, 8, 8, 9, 12]), random.int(2, 30)], write, 0);
}

/** Conditions on the index, which may change before, within or beyond its range. */
export function indexConditions(scene) {
  const { random } = scene;
  const comparison = () =>
    `${random.pick(["i", "i", "p-i", "i+j", "2*i"])} ${random.pick(["<", "<=", ">", ">=", "==", "/="])} ${random.pick(["j", "3*j-9", "p", "1", "p/2", "-i+7"])}`;
  const condition = () =>
    scene.oneOf(
      comparison,
      comparison,
      () => `${comparison()} ${random.pick([".and.", ".or."])} ${random.pick([comparison(), "c(i, j) > 40"])}`,
    );
  return onGrids(scene, [random.int(30, 70), random.int(2, 30)], () =>
    scene.oneOf(
      () => nest(random, [`if (${condition()}) a(i, j) = b(${neighbour(random)}) + 1`]),
      () => nest(random, [`a(i, j) = merge(b(i, j), c(i, j) / 4 * 8, ${condition()})`]),
      () =>
        nest(random, [
          `if (${condition()}) then`,
          "a(i, j) = c(i, j)",
          `else if (${condition()}) then`,
          "a(i, j) = j",
          "else",
          random.pick(["a(i, j) = 5", "s = s + i"]),
          "end if",
        ]),
      (mask = `${random.pick(["a", "b", "c"])} > 40`) =>
        nest(random, [
          `if (${mask.replace(" ", "(i, j) ")}) a(i, j) = 7`,
          `if (.not. (${mask.replace(" ", "(i, j) ")})) a(i, j) = mod(c(i, j)**2, 2 * c(1, 1) + 1)`,
        ]),
      () => [`a(:, 1) = c(:, 1) + eoshift(c(:, 2), ${random.pick(["q", "-q", "2*p", "p-3"])})`],
    ),
  );
}
