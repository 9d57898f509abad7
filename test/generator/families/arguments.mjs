// Mapped actual arguments, which are copied in and out.
import { INTEGER } from "../types.mjs";
import { Variable } from "../variables.mjs";

/** A function of one element, which defines it if `condition` holds. */
function stepping(scene, type, condition) {
  const x = new Variable("x", type);
  const body = [`${type.name} :: x`, `if (${condition}) ${x.store([], `${x.read()} + 1`)}`, `answer = ${x.read()}`];
  return scene.function("integer", "x", body);
}

export function functionOfItself(scene) {
  const vector = scene.vector();
  const name = stepping(scene, vector.type, "one < 0");
  const store = (place) => vector.store([place], `${name}(${vector.at(place)}) + ${scene.term(place)}`);
  return scene.random.chance() ? [store(scene.blurred(scene.random.int(1, scene.n)))] : scene.sweep([store("i")]);
}

/** What the function has defined is read and defined again within the construct. */
export function functionInHeading(scene) {
  const { random, n } = scene;
  const [vector, place] = [scene.vector(), scene.blurred(random.int(2, n))];
  const call = `${stepping(scene, vector.type, "one > 0")}(${vector.at(place)})`;
  const body = [vector.store([1], vector.read(place)), vector.store([place], scene.term(1))];
  return random.pick([
    [`select case (${call})`, "case (0:)", ...body, "end select"],
    [`if (${call} >= 0) then`, ...body, "end if"],
    ["if (one < 0) then", "continue", `else if (${call} >= 0) then`, ...body, "end if"],
    [`if (${call} >= 0) ${random.pick(body)}`],
    scene.counted("k", 1, `mod(${call}, 2) + 1`, body),
  ]);
}

/** Elements start two dummies that do not overlap. */
export function twoParts(scene) {
  const { random, n } = scene;
  const array = random.chance() ? scene.matrix() : scene.vector();
  const length = random.int(1, n >> 1);
  const column = array.shape.slice(1).map((extent) => random.int(1, extent));
  const dummies = ["x", "y"].map((name) =>
    scene.dummy(name, { type: array.type, shape: [length] }, { isAssumed: false, isMapped: false }),
  );
  const stores = dummies.map((dummy) => dummy.store([":"], `${dummy.read(":")} + ${random.int(1, 9)}`));
  const name = scene.subroutine("x, y", [...dummies.flatMap(({ lines }) => lines), ...stores]);
  const actual = (first) => array.at(random.chance(70) ? first : [first, first + length - 1], ...column);
  const actuals =
    array.storage === "pointer"
      ? [
          [1, length],
          [n - length + 1, n],
        ].map((part) => array.at(part, ...column))
      : [1, n - length + 1].map(actual);
  return [`call ${name}(${random.shuffled(actuals).join(", ")})`];
}

/** The dummy covers only the start of a work array, whose last element passes from one iteration to the next. */
export function shortIntentOut(scene) {
  const { random } = scene;
  const work = scene.newArray([4], {
    type: INTEGER,
    isMapped: false,
    storage: random.pick(["local", "local", "save", "module"]),
  });
  const [vector, length] = [scene.vector(), random.int(1, 3)];
  const name = scene.subroutine("w, p", [`integer, intent(out) :: w(${length})`, "integer, intent(in) :: p", "w = p"]);
  if (random.chance()) scene.declared.find((variable) => variable.name === work.name).after = [];
  return scene.sweep([
    `call ${name}(${work.name}, ${vector.read("i")})`,
    work.store([4], `${work.read(4)} + ${work.read(1)}`),
    vector.store(["i"], work.read(4)),
  ]);
}

export function absentPassedOn(scene) {
  const { random } = scene;
  const actual = random.chance(70) ? scene.vector() : scene.matrix();
  const [inner, outer] = ["x", "y"].map((name) => scene.dummy(name, actual, { attributes: ", optional" }));
  const all = actual.shape.map(() => ":");
  const last = scene.subroutine(
    "x",
    [...inner.lines, `if (present(x)) ${inner.store(all, `${inner.read(...all)} + 1`)}`],
    "module",
  );
  const first = scene.subroutine("y", [...outer.lines, `call ${last}(y)`, "print '(l2)', present(y)"]);
  return random.shuffled([`call ${first}()`, `call ${first}(${actual.name})`]);
}

/** A section, which may be empty, with any intent. */
export function section(scene) {
  const { random } = scene;
  const shape = random.chance(65) ? [scene.n] : [scene.n, scene.columns];
  const array = random.chance() ? scene.array(shape) : scene.newArray(shape, { isMapped: false });
  const parts = array.shape.map((extent) => {
    const [length, stride] = [random.pick([0, 0, 1, 2, extent >> 1]), random.pick([1, 1, 2])];
    const first = random.int(1, 2);
    return { length, triplet: [first, scene.blurred(first + stride * (length - 1)), stride] };
  });
  const intent = random.pick(["", ", intent(out)", ", intent(inout)"]);
  const x = scene.dummy("x", { type: array.type, shape: parts.map(({ length }) => length) }, { attributes: intent });
  const old = intent.includes("(out)") || random.chance() ? "7" : `${x.read(...parts.map(() => ":"))} + 1`;
  const name = scene.subroutine("x", [...x.lines, `x = ${x.type.from(`mod(${old}, 97)`)}`, "print '(i4)', size(x)"]);
  return [`call ${name}(${array.at(...parts.map(({ triplet }) => triplet))})`];
}
