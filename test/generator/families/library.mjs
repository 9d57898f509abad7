// Scatters and scans of HPF_LIBRARY, for which gfortran gets loops.
import { either } from "../scene.mjs";
import { INTEGER } from "../types.mjs";

const holdsSums = ({ isNumeric, isOrdered, name }) => isNumeric && isOrdered && !/^integer\([12]\)/.test(name);

/** The indices stay near their values or spread, and change in each step, now and then, or never. */
export function combiningScatter(scene) {
  const { random } = scene;
  const [count, length] = random.list(2, () => random.pick([7, 257, 601, 601]));
  const type = scene.type(holdsSums);
  const [values, base] = [count, length].map((extent) => scene.newArray([extent], { type }));
  const indices = scene.newArray([count], { type: INTEGER });
  const [total, value] = [base.at(indices.at("i")), values.at("i")];
  const [name, combined] = random.pick([
    ["sum", `${total} + ${value}`],
    ["sum", `${total} + ${value}`],
    ["maxval", `max(${total}, ${value})`],
    ["minval", `min(${total}, ${value})`],
  ]);
  const least = random.pick([0, 0, 30]);
  const mask = least > 0 ? `, mask=${values.read(":")} >= ${least}` : "";
  const place = random.pick([`i*${length}/${count}`, `i*${length}/${count} + mod(i, 3)`, "77*i", "i*i"]);
  const moves = random.pick(["0", "step", "step/4"]);
  return scene.counted("step", 1, 5, [
    ...scene.counted("i", 1, count, [`${indices.at("i")} = mod(${place} + ${moves}, ${length}) + 1`]),
    ...either(
      [`${base.name} = ${name}_scatter(${values.name}, ${base.name}, ${indices.name}${mask})`],
      scene.counted("i", 1, count, [`if (${values.read("i")} >= ${least}) ${total} = ${combined}`]),
    ),
    base.store([":"], base.read(":")),
  ]);
}

export function runningSum(scene) {
  const { random } = scene;
  const length = random.pick([3, 64, 259]);
  const [to, from] = random.list(2, () => scene.newArray([length], { type: INTEGER }));
  const [direction, ...range] = random.pick([
    ["prefix", 1, length],
    ["suffix", length, "1, -1"],
  ]);
  const [name, term, terms] = random.pick([
    ["sum", from.at("i"), from.name],
    ["count", `merge(1, 0, ${from.at("i")} > 40)`, `${from.name} > 40`],
  ]);
  const [isExclusive, total] = [random.chance(), scene.fresh("total")];
  scene.declare(total, [`integer :: ${total}`]);
  const steps = [`${total} = ${total} + ${term}`, `${to.at("i")} = ${total}`];
  return [
    ...either(
      [`${to.name} = ${name}_${direction}(${terms}, exclusive=.${isExclusive}.)`],
      [`${total} = 0`, ...scene.counted("i", ...range, isExclusive ? steps.toReversed() : steps)],
    ),
    to.store([":"], to.read(":")),
  ];
}
