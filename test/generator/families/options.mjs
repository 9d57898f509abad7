// Strings and records that go through calls in loops, which twins hold, and near misses that they must leave alone.

const WORDS = ["'up'", "'Up '", "'down'", "'u'", "' up'", "''", "'a longer option'"];

/** An integer made from the string `text`, which may be empty. */
function measure(scene, text) {
  const { random } = scene;
  const [word, back] = [random.pick(WORDS), random.pick(["", ", .true."])];
  return scene.oneOf(
    () => `merge(3, 8, ${text} ${random.pick(["==", "/=", "<", ">="])} ${word})`,
    () => `${random.pick(["index", "scan", "verify"])}(${text}, ${word}${back})`,
    () => `len_trim(${random.pick(["adjustl", "adjustr", "trim"])}(${text}))`,
    () => `index(${word} // ${text} // 'p', 'up') + len(${text})`,
  );
}

export function optionLetter(scene) {
  const { random } = scene;
  const [vector, length] = [scene.vector(), random.pick([1, 2, 4, 12])];
  const name = scene.function("integer", "option, p", [
    `character(${random.pick(["*", 1, length])}), intent(in) :: option`,
    "integer, intent(in) :: p",
    `character(${random.pick([1, 3, 10, "len(option) + 1"])}) :: own`,
    ...scene.guard("p < 0", ["print '(2a)', 'bad ', option"]),
    `own = ${random.pick(["option", "option(2:)", "option // 'up'", "achar(111 + p)"])}`,
    `own(${random.pick(["1:1", ":1", "2:"])}) = ${random.pick(["own", ...WORDS])}`,
    `answer = p + ${measure(scene, "own")} + ${measure(scene, "option")}`,
  ]);
  const text = "'up Up down and up again'";
  const actual = scene.oneOf(
    () => `${text}(mod(i, 7) + 1:mod(i, 7) + ${length})`,
    () => `${text}(1:${length})`,
    () => `achar(110 + mod(i, 9)) // ${text}(2:${length})`,
  );
  return scene.sweep([vector.store(["i"], `${name}(${actual}, mod(i, 9) - ${random.int(0, 1)})`)]);
}

export function recordArgument(scene) {
  const { random } = scene;
  const vector = scene.vector();
  const type = scene.recordType([
    `integer :: count = ${random.int(0, 5)}, steps(0:2) = (/ 1, 2, ${random.int(3, 9)} /)`,
    `character(4) :: kind = ${random.pick(WORDS.slice(0, 6))}`,
    ...(random.chance(25) ? ["integer, pointer :: spare(:) => null()"] : []),
  ]);
  const changes = [
    "r%count = mod(r%count + p, 7)",
    "r%steps(mod(p, 3)) = r%count",
    "r%kind = r%kind(2:) // 'u'",
    "old = r",
    "if (mod(p, 4) == 0) r = old",
    "if (p == 3) print '(i3,a)', r%count, r%kind",
    "if (p == 2) r%count = len_trim(old%kind)",
  ];
  const inner = scene.subroutine(
    "r, p",
    [`${type}${random.pick(["", "", ", target"])} :: r`, `${type} :: old`, "integer, intent(in) :: p"].concat(
      random.shuffled(changes).slice(0, random.int(1, 5)),
    ),
    "module",
  );
  const outer = scene.function(
    "integer",
    "last",
    [
      "integer :: last, p",
      `${type} :: r`,
      "answer = 0",
      ...scene.counted("p", 1, "last", [
        `call ${inner}(r, p)`,
        `answer = answer + r%count + r%steps(1) + ${measure(scene, "r%kind")}`,
        ...(random.chance(30) ? ["print '(i5)', answer"] : []),
      ]),
    ],
    "module",
  );
  return [vector.store([random.int(1, scene.n)], `${outer}(${scene.blurred(random.int(3, 9))})`)];
}
