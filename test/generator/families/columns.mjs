// Calls that pass a column by its first element, as FORTRAN 77 does.
import { Variable } from "../variables.mjs";

/** A pointer's element cannot start a sequence. */
const newMatrix = (scene, type) =>
  scene.newArray([scene.n, scene.columns], { type, storage: scene.random.pick(["local", "allocatable", "module"]) });

/** The callee covers part of a column, all of it, or two. */
export function byFirstElement(scene) {
  const { random, n, columns } = scene;
  const [to, from] = random.list(2, () => newMatrix(scene));
  const [x, y] = [new Variable("x", to.type, [n]), new Variable("y", from.type, [n])];
  const [first, length] = random.pick([
    [1, n],
    [1, n],
    [2, n - 2],
    [1, 2 * n],
    [3, n],
  ]);
  const span = Math.ceil((first + length - 1) / n);
  const extent = random.pick(["*", "p"]);
  const declarations = ["integer :: p, i", `${x.type.name} :: x(${extent})`, `${y.type.name} :: y(${extent})`];
  let store = [x.store(["i"], `${x.read(random.pick(["i", "max(i-1, 1)"]))} + ${y.read("i")}`)];
  if (random.chance(25)) {
    const name = scene.fresh("scratch");
    declarations.push(`integer :: ${name}(${2 * n})`, `common /work#${name}/ ${name}`);
    store = [`${name}(i) = ${y.read("i")}`, x.store(["i"], `${name}(i) + ${name}(1)`)];
  }
  const name = scene.subroutine("p, x, y", [...declarations, ...scene.counted("i", 1, "p", store)], "module");
  const stride = random.pick([1, span]);
  const isIndependent = stride === span && store.length === 1 && random.chance();
  const call = `call ${name}(${scene.blurred(length)}, ${to.at(first, "j")}, ${from.at(first, random.pick(["j", "j", 1]))})`;
  return [
    ...(isIndependent ? ["!hpf$ independent"] : []),
    ...scene.counted("j", 1, `${columns - span + 1}, ${stride}`, [call]),
  ];
}

/** Each column is updated from another of the same array. */
export function elimination(scene) {
  const { random, n, columns } = scene;
  const matrix = newMatrix(scene);
  const [x, y] = ["x", "y"].map((name) => new Variable(name, matrix.type, [n]));
  const loop = scene.counted("i", 1, "p", [x.store(["i"], `${x.read("i")} + ${y.read("i")}`)]);
  const name = scene.subroutine("p, x, y", ["integer :: p, i", `${matrix.type.name} :: x(*), y(*)`, ...loop]);
  const call = `call ${name}(min(${n}, ${n + 1}-k), ${matrix.at("k", "j")}, ${matrix.at("k", random.pick(["k", "j-1"]))})`;
  return scene.counted("k", 1, 3, scene.loop("j", "k+1", columns, [call]));
}

/** A sweep hands each column to a procedure through work arrays that the two share. Some carry a value on, or out. */
export function throughWorkArrays(scene) {
  const { random, n, columns } = scene;
  const matrix = scene.matrix();
  const [line, flux] = random.list(2, () => scene.newArray([n], { storage: "module", isMapped: false }));
  const weight = scene.scalar({ isGlobal: true }).name;
  const [first, last] = [random.pick([2, 2, 2, 3]), random.pick([n, n, n, n - 1])];
  const name = scene.subroutine(
    "p",
    [
      "integer :: p, i",
      ...(random.chance(85) ? [flux.store([1], `${line.read(n)} + ${weight}`)] : []),
      ...(random.chance(15) ? [`if (${line.read(1)} > 50) return`] : []),
      ...scene.counted("i", first, random.pick(["p", n]), [
        flux.store(["i"], `${flux.read("i-1")} + ${line.read("i")}`),
      ]),
    ],
    "module",
  );
  const body = [
    line.store([[1, last]], matrix.read([1, last], "j")),
    random.chance(85) ? `${weight} = j` : `${weight} = ${weight} + 1`,
    `call ${name}(${scene.blurred(n)})`,
    matrix.store([":", "j"], flux.read(":")),
  ];
  const resets = [line.store([":"], 1), flux.store([":"], 2), `${weight} = 3`].filter(() => random.chance(90));
  return [...scene.counted("j", 1, columns, body), ...resets];
}
