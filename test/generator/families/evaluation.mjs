// What must not be evaluated early, because a condition or an empty range protects it, or twice, because it has effects.
import { CHARACTER } from "../types.mjs";
import { Variable } from "../variables.mjs";

/** A loop whose statement runs only if the condition holds. */
function protectedLoop(scene, condition, statement) {
  return scene.oneOf(
    () => scene.sweep(scene.guard(condition, [statement])),
    () => scene.sweep(scene.guard(condition, [statement])),
    () => scene.counted("i", 1, `merge(${scene.n}, 0, ${condition})`, [statement]),
    () => scene.sweep(scene.counted("k", 1, `merge(1, 0, ${condition})`, [statement])),
    () =>
      scene.counted("i", 1, scene.n, [`if (.not. (${condition})) ${scene.random.pick(["cycle", "exit"])}`, statement]),
  );
}

/** Stores into an element, or reads it. */
function using(scene, array, ...subscripts) {
  if (scene.random.chance()) return array.store(subscripts, scene.term("i"));
  return scene.oneOf(
    () => scene.vector().store(["i"], array.read(...subscripts)),
    ({ name } = scene.scalar()) => `${name} = ${name} + ${array.read(...subscripts)}`,
  );
}

export function computedSubscript(scene) {
  const { random, columns } = scene;
  const value = random.pick([0, 1, 2, 2, 3]);
  const [divisor, width] = [scene.hidden(value), scene.hidden(random.int(3, columns))];
  const column = scene.oneOf(
    () => `${width} / ${divisor}`,
    () => `mod(${width}, ${divisor}) + 1`,
    () => scene.permutation(columns).at(`${divisor} + 1000*(1 - min(${divisor}, 1))`),
    () =>
      `${scene.function("pure integer", "p, q", ["integer, intent(in) :: p, q", "answer = p / q"])}(${width}, ${divisor})`,
  );
  const statement = using(scene, scene.matrix(), "i", column);
  return value > 0 && random.chance(70) ? scene.sweep([statement]) : protectedLoop(scene, `${divisor} > 0`, statement);
}

export function missingArray(scene) {
  const { random, n } = scene;
  const array = new Variable(scene.fresh("v"), scene.type(), [n]);
  const { name, type } = array;
  const [storage, inquiry] = random.pick([
    ["allocatable", "allocated"],
    ["pointer", "associated"],
  ]);
  const exists = random.chance(30);
  const creation = [`if (one == ${Number(exists)}) then`, `allocate (${name}(${n}))`, array.store([":"], 5), "end if"];
  scene.declare(name, [`${type.name}, ${storage} :: ${name}(:)`], {
    before: [...(storage === "pointer" ? [`nullify (${name})`] : []), ...creation],
  });
  scene.mappings.map({ ...array, storage });
  const condition = random.chance() ? `${inquiry}(${name})` : `${scene.hidden(Number(exists))} > 0`;
  return protectedLoop(scene, condition, using(scene, array, "i"));
}

export function absentArray(scene) {
  const actual = scene.vector();
  const dummy = scene.dummy("x", actual, { attributes: ", optional" });
  const body = protectedLoop(scene, "present(x)", using(scene, dummy, "i"));
  const name = scene.subroutine("x", [...dummy.lines, ...body], "internal");
  return scene.random.list(scene.random.int(1, 2), () => `call ${name}(${scene.random.chance(35) ? actual.name : ""})`);
}

export function missingRecord(scene) {
  const { random, n } = scene;
  const [name, type] = [scene.fresh("levels"), scene.type()];
  const level = scene.hidden(random.pick([0, 0, 2, -100000]));
  const component = new Variable(`${name}(${level})%u`, type, [n]);
  scene.declare(
    name,
    [`${scene.recordType([`${type.name}, ${random.pick(["pointer", "allocatable"])} :: u(:)`])} :: ${name}(3)`],
    {
      before: [`allocate (${name}(2)%u(${n}))`, `${name}(2)%u = ${type.from(4)}`],
    },
  );
  return protectedLoop(scene, `${level} == 2`, using(scene, component, "i"));
}

export function guardedNeighbour(scene) {
  const { random, n } = scene;
  const distance = scene.blurred(random.pick([1, 2, n - 1, n + 3]));
  const [condition, place] = random.pick([
    [`i > ${distance}`, `i-${distance}`],
    [`i + ${distance} <= ${n}`, `i+${distance}`],
  ]);
  return scene.sweep(scene.guard(condition, [using(scene, scene.vector(), place)]));
}

/** The function counts its calls, and gives 1, 2 or 3. */
export function countedCalls(scene) {
  const { n } = scene;
  const calls = scene.scalar({ isGlobal: true }).name;
  const ticket = `${scene.function("integer", "", [`${calls} = ${calls} + 1`, `answer = mod(${calls}, 3) + 1`])}()`;
  const vector = scene.vector();
  return scene.oneOf(
    (index = scene.scalar({ isGlobal: scene.random.chance() }).name) =>
      scene.counted(
        index,
        ...scene.random.pick([
          [ticket, n],
          [1, ticket],
          [1, `${n}, ${ticket}`],
        ]),
        [vector.store([index], index)],
      ),
    () => [vector.store([ticket], scene.term(2))],
    () => [scene.matrix().store([":", ticket], vector.read(":"))],
    () => [`${scene.vector((type) => type === CHARACTER).at(ticket)}(1:${scene.blurred(1)}) = 'Q'`],
    () => [vector.store([":"], `${vector.read(":")} + ${ticket}`)],
    () => scene.sweep([vector.store(["i"], `${ticket} + i`)]),
    () => scene.sweep(scene.guard(`${ticket} == 2`, [vector.store(["i"], "i")])),
    () => [`print '(i4)', ${vector.read(ticket)}`],
    () => [`do while (${ticket} < 3)`, vector.store([n], `${vector.read(n)} + 1`), "end do"],
  );
}

/** The first assignment changes what the mask has read. */
export function maskOfForall(scene) {
  const { random, n } = scene;
  const flags = scene.newArray([n], { storage: "module", isMapped: random.chance(30) });
  const test = (index) => `mod(${flags.read(index)}, 2) == 1`;
  const mask = random.chance(30)
    ? test("i")
    : `${scene.function("pure logical", "p", ["integer, intent(in) :: p", `answer = ${test("p")}`], "module")}(i)`;
  const stores = [flags.store(["i"], `${flags.read("i")} + 1`), scene.vector().store(["i"], scene.term("i"))];
  return [`forall (i = 1:${n}, ${mask})`, ...stores, "end forall"];
}
