// Random mapping directives for the arrays of one scoping unit.

export const extentOf = ([lower, upper]) => upper - lower + 1;

/** `stride * name + offset`, as Fortran. */
export function linear(name, stride, offset) {
  const term = stride === 1 ? name : stride === -1 ? `-${name}` : `${stride}*${name}`;
  return offset === 0 ? term : `${term}${offset > 0 ? "+" : ""}${offset}`;
}

export const isDeferred = ({ storage }) => storage === "allocatable" || storage === "pointer";

const DUMMIES = ["i", "j", "k"];

export class Mappings {
  /** Lines for the specification part. */
  lines = [];
  /** Each makes an executable directive. */
  remappings = [];
  targets = [];

  /** The names that it makes are numbered from `count` on. */
  constructor(random, count = 0) {
    Object.assign(this, { random, count });
  }

  fresh(prefix) {
    return `${prefix}${++this.count}`;
  }

  table(values) {
    const name = this.fresh("map");
    this.lines.push(`integer, parameter :: ${name}(${values.length}) = (/ ${values.join(", ")} /)`);
    return name;
  }

  /** `processors` is absent if the arrangement is left to the compiler. */
  format(extent, processors) {
    const { random } = this;
    const formats = [() => "block", () => "block", () => "block", () => "cyclic", () => `cyclic(${random.int(2, 3)})`];
    if (!processors) return random.pick(formats)();
    const cuts = [0, ...random.list(processors - 1, () => random.int(0, extent)).sort((a, b) => a - b), extent];
    return random.pick([
      ...formats,
      () => `block(${Math.ceil(extent / processors) + random.int(0, 2)})`,
      () => `gen_block(${this.table(cuts.slice(1).map((cut, k) => cut - cuts[k]))})`,
      () => `indirect(${this.table(random.list(extent, () => random.int(1, processors)))})`,
    ])();
  }

  /** What follows the name in DISTRIBUTE. */
  distribution(bounds) {
    const { random } = this;
    const certain = random.int(0, bounds.length - 1);
    const isNamed = random.chance(40);
    const grid = [];
    const formats = bounds.map((ends, axis) => {
      if (axis !== certain && random.chance()) return "*";
      grid.push(random.int(2, 5));
      return this.format(extentOf(ends), isNamed ? grid.at(-1) : undefined);
    });
    if (!isNamed) return `(${formats})`;
    const name = this.fresh("procs");
    const isSubset = grid.length === 1 && random.chance(25);
    this.lines.push(`!hpf$ processors ${name}(${isSubset ? grid[0] + 2 : grid})`);
    return `(${formats}) onto ${name}${isSubset ? `(2:${grid[0] + 1})` : ""}`;
  }

  distribute({ name, bounds }, isDynamic) {
    this.lines.push(`!hpf$ distribute ${name}${this.distribution(bounds)}`);
    if (!isDynamic) return;
    this.lines.push(`!hpf$ dynamic ${name}`);
    this.remappings.push(() => `!hpf$ redistribute ${name}${this.distribution(bounds)}`);
  }

  template(least) {
    const { random } = this;
    const bounds = random.list(random.int(1, 3), () => [random.pick([1, 1, -4]), random.int(least + 2, 2 * least + 4)]);
    const template = { name: this.fresh("grid"), bounds };
    this.lines.push(`!hpf$ template ${template.name}(${bounds.map((ends) => ends.join(":"))})`);
    this.distribute(template, random.chance(15));
    this.targets.push(template);
  }

  /** What follows the name in ALIGN. An axis that finds no room in the target is collapsed. */
  alignment({ bounds }, target) {
    const { random } = this;
    const free = random.chance(70) ? bounds.map((_, axis) => axis) : random.shuffled(bounds.map((_, axis) => axis));
    const used = [];
    const subscripts = target.bounds.map(([low, high]) => {
      const axis = random.chance(90) ? free.shift() : undefined;
      const [lower, upper] = bounds[axis] ?? [];
      const strides = [1, 1, 1, 1, -1, 2].filter((stride) => Math.abs(stride) * (upper - lower) <= high - low);
      if (strides.length === 0) return random.chance() ? "*" : random.int(low, high);
      const stride = random.pick(strides);
      const [least, most] = [
        low - Math.min(stride * lower, stride * upper),
        high - Math.max(stride * lower, stride * upper),
      ];
      used.push(axis);
      return linear(DUMMIES[axis], stride, least <= 0 && most >= 0 && random.chance(70) ? 0 : random.int(least, most));
    });
    return `(${bounds.map((_, axis) => (used.includes(axis) ? DUMMIES[axis] : "*"))}) with ${target.name}(${subscripts})`;
  }

  /** Leaves the array unmapped now and then. */
  map(array) {
    const { random, targets } = this;
    const { name, bounds, isDummy, storage } = array;
    if (random.chance(isDummy ? 30 : 10)) return;
    if (array.isAssumedShape && random.chance(35)) return void this.lines.push(`!hpf$ inherit ${name}`);
    const isStatic = storage === "save" || storage === "common" || storage === "module";
    const isDynamic = !isDummy && !isStatic && storage !== "pointer" && !array.isTarget && random.chance(15);
    const earlier = isStatic ? [] : [...targets];
    if (earlier.length > 0 && random.chance(60)) {
      this.lines.push(`!hpf$ align ${name}${this.alignment(array, random.pick(earlier))}`);
      if (isDynamic) {
        this.lines.push(`!hpf$ dynamic ${name}`);
        return void this.remappings.push(() => `!hpf$ realign ${name}${this.alignment(array, random.pick(earlier))}`);
      }
    } else this.distribute(array, isDynamic);
    if (random.chance(8)) this.lines.push(`!hpf$ shadow ${name}(${bounds.map(() => random.pick(["1", "0:2", "2"]))})`);
    if (!isDeferred(array)) targets.push(array);
  }
}
