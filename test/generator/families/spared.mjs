// Work that can be spared, and near misses: the clearing of local arrays, and temporaries as large as the target.
import { either } from "../scene.mjs";
import { INTEGER, printing } from "../types.mjs";
import { Variable } from "../variables.mjs";

const isNumber = ({ isNumeric }) => isNumeric;

/** It starts as zero, which gfortran must be told. */
export function localArray(scene) {
  const { random, n, columns } = scene;
  const matrix = scene.matrix(isNumber);
  const [x, w] = ["x", "w"].map((name) => scene.dummy(name, matrix, { isAssumed: false }));
  const range = (extent) =>
    random.pick([":", ":", [2, extent], ["p", "q"], ["p", "q"], ["q", "p", -1], [1, extent, 2]]);
  const stored = [range(n), range(columns)];
  const read = random.chance(60) ? stored : [range(n), range(columns)];
  const filling = () =>
    scene.oneOf(
      () => [w.store(stored, `${x.read(...stored)} + 1`)],
      () => [w.store(stored, "p")],
      () => scene.guard("p > 1", [w.store(stored, "q")]),
      () => scene.loop("j", "p", "q", [w.store([stored[0], "j"], `j + ${x.read(stored[0], "j")}`)]),
      () => scene.loop("j", 2, "q", [w.store([":", "j"], `1 + ${w.read(":", "j-1")}`)]),
    );
  const work = [
    ...filling(),
    ...(random.chance(30) ? filling() : []),
    x.store(read, `${w.read(...read)} + ${x.read(...read)}`),
  ];
  const body = scene.oneOf(
    () => work,
    () => scene.guard("q >= p", work),
    () => ["if (p == 3) return", ...work],
  );
  const declarations = ["integer :: p, q, j", ...x.lines, ...w.lines, ...either([], ["w = 0"])];
  const name = scene.subroutine("x, p, q", [...declarations, ...body], "module", "recursive ");
  return random.list(
    2,
    () => `call ${name}(${matrix.name}, ${random.int(1, 3)}, ${random.int(2, Math.min(n, columns))})`,
  );
}

export function rankOneUpdate(scene) {
  const { random, n, columns } = scene;
  const a = scene.matrix(isNumber);
  const k = scene.blurred(random.int(1, Math.min(n, columns)));
  const operand = () =>
    a.read(
      ...random.pick([
        ["i", k],
        ["i", k],
        [k, "j"],
        [k, "j"],
        [k, k],
        [`${n + 1}-i`, k],
        ["i", "j"],
        [`${n + 1}-i`, "j"],
      ]),
    );
  const mask = random.pick(["", "", `, i /= ${k}`, `, ${operand()} > 20`]);
  const [rows, others] = [
    random.pick([`1:${n}`, `${k}+1:${n}`, `${n}:1:-2`]),
    random.pick([`1:${columns}`, `${k}+1:${columns}`]),
  ];
  const [column, row] = [`spread(${a.read(":", k)}, 2, ${columns})`, `spread(${a.read(k, ":")}, 1, ${n})`];
  if (random.chance(30))
    return [a.store([":", ":"], `${a.read(":", ":")} + ${random.pick([column, row, `${column}*${row}`])}`)];
  return [
    `forall (i = ${rows}, j = ${others}${mask}) ${a.store(["i", "j"], `${operand()} + ${operand()}*${operand()}`)}`,
  ];
}

export function withinColumns(scene) {
  const { random, n, columns } = scene;
  const a = scene.matrix(isNumber);
  const operand = () =>
    scene.oneOf(
      () => a.read(scene.permutation().name, ":"),
      () => a.read([n, 1, -1], ":"),
      () => `cshift(${a.read(":", ":")}, ${scene.blurred(random.int(-2, 2))}, ${random.pick([1, 1, 2])})`,
      () => a.read(":", random.pick([":", [columns, 1, -1]])),
      () => scene.matrix(isNumber).read(":", random.pick([":", scene.permutation(columns).name])),
    );
  return [a.store([":", ":"], `${operand()} + 2*${operand()}`)];
}

/** gfortran takes different components to be apart, so it assigns through a copy. */
export function pointerComponents(scene) {
  const { random, n } = scene;
  const [name, ...parts] = ["blocks", "part", "part"].map((stem) => scene.fresh(stem));
  const format = random.pick(["block", "block", "cyclic", undefined]);
  const record = scene.recordType([
    `integer, pointer :: ${parts.map((part) => `${part}(:)`)}`,
    ...(format ? [`!hpf$ distribute (${format}) :: ${parts}`] : []),
  ]);
  const all = [1, 2].flatMap((k) => parts.map((part) => new Variable(`${name}(${k})%${part}`, INTEGER, [n])));
  const sharing = random.pick([
    [],
    [`${name}(2) = ${name}(1)`],
    [`${all[1].name} => ${random.pick([all[0], all[2]]).name}`],
  ]);
  scene.declare(name, [`${record} :: ${name}(2)`], {
    before: [
      ...all.flatMap((one, k) => [
        `allocate (${one.name}(${n}))`,
        `forall (i = 1:${n}) ${one.store(["i"], `${k + 2}*i*i`)}`,
      ]),
      ...sharing,
    ],
    after: all.map((one) => printing(one.name, INTEGER)),
  });
  const section = () =>
    random.pick([
      [2, n],
      [2, n],
      [1, n - 1],
      [n, 2, -1],
    ]);
  const [target, stored] = [random.pick(all), section()];
  const value = random.list(random.int(1, 2), () => random.pick(all).read(section())).join(" + ");
  const copy = scene.newArray([n - 1], { type: INTEGER, isMapped: false, storage: "local" });
  scene.declared.at(-1).after = [];
  return either([target.store([stored], value)], [`${copy.name} = ${value}`, target.store([stored], copy.name)]);
}

export function shiftsAlongAnyDim(scene) {
  const { random } = scene;
  const [a, b] = random.list(2, () => scene.matrix(isNumber));
  const shifted = (operand) => {
    const [amount, dim] = [
      scene.blurred(random.pick([-1, 1, 1, 2, -15])),
      random.chance(80) ? scene.hidden(random.int(1, 2)) : 1,
    ];
    return random.chance(65) ? `cshift(${operand}, ${amount}, ${dim})` : `eoshift(${operand}, ${amount}, 5, ${dim})`;
  };
  const operand = () => shifted(random.chance(40) ? shifted(b.read(":", ":")) : random.pick([a, b, b]).read(":", ":"));
  return [a.store([":", ":"], `${operand()} + 2*${operand()}`)];
}
