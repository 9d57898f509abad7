// Loops whose index is a long integer, or is scaled by a named constant.

export function longIndex(scene) {
  const { random, n } = scene;
  const [to, total] = [scene.vector(), scene.scalar().name];
  const [index, last] = ["k", "last"].map((stem) => scene.fresh(stem));
  scene.declare(index, [`integer(8) :: ${index}`], { before: [`${index} = 0`], after: [`print '(i14)', ${index}`] });
  scene.declare(last, [`integer(8) :: ${last}`], { before: [`${last} = ${n - 1}*one`] });
  const far = "3000000000_8";
  const read = scene.source.read(random.pick([index, `${index}+1`]));
  const store = to.store([index], `${read} + int(mod(${index} * ${far}, 89_8))`);
  const sum = `${total} = ${total} + int(mod(${index}, 7_8))`;
  return scene.oneOf(
    () => scene.counted(index, 1, `${random.pick([last, n - 1])}${random.pick(["", "", ", 2"])}`, [store]),
    () => scene.counted(index, last, "1, -1", [store, sum]),
    () => scene.counted(index, 1, `${last} + 5`, scene.guard(`${index} < ${n}`, [store])),
    // These do not fit a default integer.
    () => scene.counted(index, far, `${far} + ${last}`, [sum]),
    () => scene.counted(index, `${far} + 1`, `${far} + ${last}`, [to.store([`${index} - ${far}`], total)]),
    () => scene.counted(index, 1, far, [`if (${index} > ${last}) exit`, store]),
    () => scene.counted(index, far, last, [store]),
  );
}

export function namedStride(scene) {
  const { random, n } = scene;
  const [to, from] = [scene.vector(), scene.vector()];
  const [name, value] = [scene.fresh("stride"), random.int(2, 3)];
  const stride = scene.define(name, [`integer, parameter :: ${name} = ${value}`], "specification");
  const count = Math.floor(n / value);
  const place = () => random.pick([`${stride}*i`, `i*${stride}-1`, `${stride}*(i-1)+1`, "i"]);
  const section = (first) => [first, first + value * (count - 1), stride];
  return scene.oneOf(
    () => scene.sweep([to.store([place()], `${random.pick([to, from]).read(place())} + 1`)], 1, count),
    () => [to.store([section(1)], random.pick([to, from]).read(random.pick([section(2), [1, count]])))],
  );
}
