// Every type under every kind of control flow.

export function elementwise(scene) {
  return scene.each(scene.vector().store(["i"], scene.term("i")));
}

export function selection(scene) {
  const vector = scene.vector();
  const store = () => vector.store(["i"], `${vector.read("i")} + ${scene.term("i")}`);
  const label = scene.label();
  const leave = scene.random.chance(30) ? [`if (${scene.test("i")}) go to ${label}`] : [];
  const cases = ["case (0)", store(), "case (1:2)", ...leave, "case default", store()];
  const loop = scene.sweep([`select case (mod(${scene.term("i")}, 5))`, ...cases, "end select"]);
  return [...loop, `${label} continue`];
}

export function sections(scene) {
  const { random, n } = scene;
  const [to, from] = [scene.vector(), scene.vector()];
  const length = random.pick([0, 1, n - 2, n - 1, n]);
  const part = (first = random.int(1, n - Math.max(length, 1) + 1), last = first + length - 1) =>
    random.chance(80) ? [first, scene.blurred(last)] : [last, first, -1];
  const store = to.store([part()], `${random.pick([to, from]).read(part())} + ${from.read(part())}`);
  return [random.chance(30) ? `where (${from.read(part())} > 40) ${store}` : store];
}
