// Statements that only fill, copy or sum a whole array, and some that do a little more or less.

export function wholeArrays(scene) {
  const { random, n, columns } = scene;
  const shape = random.chance() ? [n] : [n, columns];
  const first = scene.array(shape, (type) => type.isNumeric);
  const second = scene.newArray(shape, { type: first.type });
  const total = scene.scalar().name;
  const whole = (array) => (random.chance() ? array.name : array.at(...shape.map(() => ":")));
  const part = (array, from) => array.at(...shape.map((extent) => [from, extent - 2 + from]));
  const statement = () => {
    const [a, b] = random.shuffled([first, second]);
    const sum = (args) => `${total} = mod(${a.type.number(`sum(${args})`)}, 97)`;
    const small = a.type.name.startsWith("integer(")
      ? []
      : [
          () => sum(whole(a)),
          () => sum(whole(a)),
          () => sum(random.pick([part(a, 2), `${a.name} + ${b.name}`, `${a.name}, mask = ${a.read()} > 40`])),
        ];
    return scene.oneOf(
      () => `${whole(a)} = ${a.type.from(random.pick([random.int(0, 9), `mod(${total}, 97)`]))}`,
      () => `${whole(a)} = ${b.at(...shape.map(() => 2))}`,
      () => `${part(a, 1)} = ${a.type.from(3)}`,
      () => `${whole(a)} = ${whole(b)}`,
      () => `${part(a, 1)} = ${part(b, 2)}`,
      ...small,
    );
  };
  // Output keeps them from being fused.
  return random.list(3, () => [statement(), `print '(i6)', ${total}`]).flat();
}
