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
    const intent = random.pick(["in", "in", "out", "inout"]);
    const x = scene.dummy("x", matrix, {
      attributes: intent === "out" || random.chance() ? `, intent(${intent})` : "",
    });
    const body = {
      in: `print '(i8)', sum(${x.read(":", ":")})`,
      out: x.store([":", ":"], random.int(1, 9)),
      inout: random.chance()
        ? x.store([2, ":"], `${x.read(1, ":")} + 1`)
        : x.store([[random.int(1, 2), scene.n], ":"], 7),
    };
    return `call ${scene.subroutine("x", [...x.lines, body[intent]])}(${matrix.name})`;
  };
  return scene.steps([call(), ...(random.chance() ? [matrix.store(["step", 2], "step")] : []), call()]);
}

/** Stores that may or may not cover what is read after them. Nothing else reads the work array, so it may be dead. */
function refilled(scene, work, other) {
  const { random, n, columns } = scene;
  const last = random.pick([columns, columns, columns - 1]);
  const column = (j, value) => work.store([":", j], value);
  const fill = scene.oneOf(
    () => [work.store([":", ":"], `${other.read(":", ":")} + step`)],
    () => [
      column(1, "step"),
      ...scene.loop("j", 2, last, [column("j", `${work.read(":", "j-1")} + ${other.read(":", "j")}`)]),
    ],
    () => scene.counted("j", last, random.pick(["1, -1", "1, -1", "1, -2"]), [column("j", "j + step")]),
    () =>
      scene.counted("j", 1, columns, [
        `if (j == ${random.int(2, 9)}) ${random.pick(["exit", "cycle"])}`,
        column("j", "j"),
      ]),
    () => [work.store([1, ":"], 3), work.store([[random.pick([2, 2, 3]), n], ":"], "step")],
    () => [`if (step == 2) then`, work.store([":", ":"], 4), "else", work.store([":", [1, last]], 5), "end if"],
    () => {
      const x = scene.dummy("x", work);
      return [`call ${scene.subroutine("x", [...x.lines, x.store([":", [1, last]], 6)], "module")}(${work.name})`];
    },
  );
  const part = [":", [1, random.pick([last, columns])]];
  return [...fill, other.store(part, `${other.read(...part)} + ${work.read(...part)}`)];
}

export function workArray(scene) {
  const { random, mappings } = scene;
  const options = { isMapped: false, storage: "local" };
  const [work, other] = random.list(2, () => scene.newArray([scene.n, scene.columns], options));
  const formats = random.list(2, () => mappings.distribution(work.bounds));
  mappings.lines.push(`!hpf$ distribute ${work.name}${formats[0]}`, `!hpf$ dynamic ${work.name}`);
  scene.map(other);
  const phase = (format) => [`!hpf$ redistribute ${work.name}${format}`, ...refilled(scene, work, other)];
  return [
    ...scene.steps(formats.toReversed().flatMap(phase)),
    ...(random.chance(80) ? [work.store([":", ":"], 1)] : []),
  ];
}
