// Arrays that move to and fro while they are dead, unchanged, or changed only a little.

/** What happens to an array between two moves. */
function use(scene, array, other) {
  const { random, n, columns } = scene;
  const element = [scene.blurred(random.int(1, n)), random.int(1, columns)];
  return scene.oneOf(
    () => [],
    () => [other.store([":", ":"], `${other.read(":", ":")} + ${array.read(":", ":")}`)],
    () => [array.store([":", ":"], other.read(":", ":"))],
    () => [array.store([[2, n], ":"], random.int(1, 9))],
    () => scene.guard(`step == ${random.int(1, 2)}`, [array.store(element, "step")]),
    () => [`where (${other.read(":", ":")} > 40) ${array.store([":", ":"], "step")}`],
  );
}

export function toAndFro(scene) {
  const { random, mappings } = scene;
  const options = { isMapped: false, storage: "local", lowers: [1, 1] };
  const [first, second] = random.list(2, () => scene.newArray([scene.n, scene.columns], options));
  const formats = random.list(2, () => mappings.distribution(first.bounds));
  const beside = random.chance()
    ? `align ${second.name}(i, j) with ${first.name}(i, j)`
    : `distribute ${second.name}${formats[1]}`;
  mappings.lines.push(`!hpf$ distribute ${first.name}${formats[0]}`, `!hpf$ dynamic ${first.name}`, `!hpf$ ${beside}`);
  const phase = (format) => [
    `!hpf$ redistribute ${first.name}${format}`,
    ...use(scene, ...random.shuffled([first, second])),
  ];
  return scene.steps(formats.toReversed().flatMap(phase));
}

/** The callees want other mappings than the actual has. */
export function atCalls(scene) {
  const { random } = scene;
  const matrix = scene.matrix();
  const call = () => {
    const intent = random.pick(["in", "out", "inout"]);
    const x = scene.dummy("x", matrix, {
      attributes: intent === "out" || random.chance() ? `, intent(${intent})` : "",
    });
    const body = {
      in: `print '(i8)', sum(${x.read(":", ":")})`,
      out: x.store([":", ":"], random.int(1, 9)),
      inout: x.store([2, ":"], `${x.read(1, ":")} + 1`),
    };
    return `call ${scene.subroutine("x", [...x.lines, body[intent]])}(${matrix.name})`;
  };
  return scene.steps([call(), ...(random.chance() ? [matrix.store(["step", 2], "step")] : []), call()]);
}
