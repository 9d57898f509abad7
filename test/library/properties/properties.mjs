// Calls the runtime's array functions on random operands, on every processor, and compares each result with the model's.
import * as model from "./model.mjs";
import { elementKinds, realized } from "./operands.mjs";
import { Random } from "../../support/random.mjs";

const COPY = { combine: (_, value) => value };
const COUNT = { combine: (count, value) => count + Number(value), nothing: 0 };

/** Each method makes one call: the function's name, its arguments, and the result by the definition. */
class Calls {
  /** Large arrays take other paths: sums as matrix products, and the radix sort. */
  constructor(hpf, random, kind, isLarge) {
    Object.assign(this, { hpf, random, kind, isLarge });
    this.shape = isLarge ? random.shuffled([random.int(2, 3), random.int(2200, 2300)]) : this.randomShape();
    this.array = this.arrayOf(this.shape);
    this.dim = random.int(1, this.shape.length);
    this.optionalDim = this.maybe(this.dim);
    this.operations = { ...kind.operations, ...(kind.type.category === "logical" && { count: COUNT }) };
  }

  randomShape() {
    const { random } = this;
    const rank = random.int(1, 3);
    // From 32 elements on a processor, the loops run in WebAssembly.
    const longest = (random.chance() ? [40, 9, 5] : [400, 30, 11])[rank - 1];
    return random.list(rank, () => (random.chance(3) ? 0 : random.int(1, longest)));
  }

  maybe(value) {
    return this.random.chance() ? value : undefined;
  }

  arrayOf(shape, type = this.kind.type, value = () => this.kind.value(this.random)) {
    return shape.length === 0 ? value() : { type, ...model.tabulate(shape, value) };
  }

  /** An array, or now and then a scalar. */
  operandOf(shape, ...rest) {
    return this.arrayOf(this.random.chance(80) ? shape : [], ...rest);
  }

  mask(make = this.operandOf) {
    const percent = this.random.pick([15, 50, 90]);
    const type = this.hpf[`LOGICAL${this.random.pick([1, 2, 4, 4, 8])}`];
    return make.call(this, this.shape, type, () => this.random.chance(percent));
  }

  vectorOf(values) {
    return { type: this.hpf.INTEGER4, shape: [values.length], values };
  }

  /** Only the logical operations and COPY take no MASK. */
  operation(...more) {
    const [name, operation] =
      this.random.pick([...Object.entries(this.operations), ...more].slice(0, this.isLarge ? 1 : undefined)) ?? [];
    return { name, operation, takesMask: this.kind.type.category !== "logical" && name !== "copy" };
  }

  reduction() {
    const { name, operation, takesMask } = this.operation();
    const args = [this.array, this.optionalDim, takesMask ? this.maybe(this.mask()) : undefined];
    return name && [name, args, model.reduce(operation, ...args)];
  }

  location() {
    const [name, isBetter] = this.random.pick([
      ["maxloc", (a, b) => a > b],
      ["minloc", (a, b) => a < b],
    ]);
    const args = [this.array, this.optionalDim, this.maybe(this.mask()), this.random.chance()];
    return this.kind.isOrdered && [name, args, model.locate(isBetter, ...args)];
  }

  scan() {
    const { name, operation, takesMask } = this.operation(["copy", COPY]);
    const [suffix, step] = this.random.pick([
      ["Prefix", 1],
      ["Suffix", -1],
    ]);
    const mask = takesMask ? [this.maybe(this.mask())] : [];
    const rest = [this.maybe(this.mask(this.arrayOf)), name !== "copy" && this.random.chance()];
    const expected = model.scan(operation, step, this.array, this.optionalDim, mask[0], ...rest);
    return [name + suffix, [this.array, this.optionalDim, ...mask, ...rest], expected];
  }

  scatter() {
    const { hpf, random, array } = this;
    const { name, operation, takesMask } = this.operation(["copy", COPY]);
    const shape = random.chance() ? [random.int(1, 4)] : this.randomShape().map((extent) => extent || 1);
    const base = name === "count" ? this.arrayOf(shape, hpf.INTEGER4, () => random.int(0, 5)) : this.arrayOf(shape);
    const [type, of] = random.pick([
      [hpf.INTEGER4, Number],
      [hpf.INTEGER8, BigInt],
    ]);
    const indices = shape.map((extent) => this.operandOf(this.shape, type, () => of(random.int(1, extent))));
    // Which of several values COPY keeps is not defined, so they are made equal.
    if (name === "copy")
      array.values = array.values.map(
        (_, k) => array.values[Number(indices[0].values?.[k] ?? 0) % array.values.length],
      );
    const mask = takesMask || name === "copy" ? this.maybe(this.mask()) : undefined;
    return [`${name}Scatter`, [array, base, ...indices, mask], model.scatter(operation, array, base, indices, mask)];
  }

  sorting() {
    const [name, [suffix, sign]] = [
      this.random.pick(["sort", "grade"]),
      this.random.pick([
        ["Up", 1],
        ["Down", -1],
      ]),
    ];
    const isReal = this.kind.type.category === "real";
    const anyReal = () => this.random.pick([-1, 1]) * Math.fround(this.random.int(0, 300) / 7);
    const args = this.isLarge
      ? [this.arrayOf(this.shape, this.kind.type, isReal ? anyReal : undefined)]
      : [this.array, this.optionalDim];
    return this.kind.isOrdered && [name + suffix, args, model[name](sign, ...args)];
  }

  shift() {
    const { array, dim, random } = this;
    const across = this.shape.toSpliced(dim - 1, 1);
    const amount = this.arrayOf(random.chance() ? across : [], this.hpf.INTEGER4, () => random.int(-7, 7));
    if (random.chance()) return ["cshift", [array, amount, dim], model.shift(array, amount, dim)];
    const boundary = this.maybe(this.operandOf(across));
    return [
      "eoshift",
      [array, amount, boundary, dim],
      model.shift(array, amount, dim, boundary ?? array.type.create()),
    ];
  }

  pack() {
    const args = [this.array, this.mask(), this.maybe(this.arrayOf([this.array.values.length + 2]))];
    return ["pack", args, model.pack(...args)];
  }

  unpack() {
    const args = [this.arrayOf([this.array.values.length + 1]), this.mask(this.arrayOf), this.operandOf(this.shape)];
    return ["unpack", args, model.unpack(...args)];
  }

  reshape() {
    const shape = this.randomShape();
    const pad = model.volume(shape) > this.array.values.length ? this.arrayOf([this.random.int(1, 30)]) : undefined;
    const order = this.maybe(this.random.shuffled(shape.map((_, axis) => axis + 1)));
    return [
      "reshape",
      [this.array, this.vectorOf(shape), pad, order && this.vectorOf(order)],
      model.reshape(this.array, shape, pad, order),
    ];
  }

  spread() {
    const args = [this.array, this.random.int(1, this.shape.length + 1), this.random.int(0, 3)];
    return ["spread", args, model.spread(...args)];
  }

  transpose() {
    const order = this.random.shuffled(this.shape.map((_, axis) => axis + 1));
    return ["transpose", [this.array, this.vectorOf(order)], model.transpose(this.array, order)];
  }

  product() {
    const { random, operations } = this;
    const [addition, multiplication] = operations.any
      ? [operations.any, operations.all]
      : [operations.sum, operations.product];
    if (!addition) return undefined;
    const [rows, depth, columns] = random.list(3, () => random.int(0, random.chance(25) ? 24 : 12));
    const [left, right] = [random.chance(75) ? [rows, depth] : [depth], random.chance(75) ? [depth, columns] : [depth]];
    const args = [this.arrayOf(left), this.arrayOf(right)];
    const isDot = left.length + right.length === 2;
    const multiply = (a, b) => multiplication.combine(isDot && a.conjg ? a.conjg() : a, b);
    return [isDot ? "dotProduct" : "matmul", args, model.matmul(addition, multiply, ...args)];
  }
}

const FAMILIES =
  "reduction location scan scan scatter scatter sorting shift pack unpack reshape spread transpose product".split(" ");

/** As JSON, in which 0 and -0 are alike. */
const shown = (value) =>
  JSON.stringify(value, (key, part) => (key === "type" ? undefined : typeof part === "bigint" ? `${part}n` : part));

/** Gives the family of the function that it checked, if the seed made a call. */
function check(hpf, seed, kinds) {
  const random = new Random(seed);
  const family = FAMILIES[seed % FAMILIES.length];
  const isLarge = ["reduction", "scatter", "sorting"].includes(family) && random.chance(12);
  const [name, args, expected] = new Calls(hpf, random, random.pick(kinds), isLarge)[family]() || [];
  if (!name) return;
  const percentMapped = random.pick([0, 70, 70, 100]);
  const actuals = args.map((arg) =>
    arg?.shape ? realized(hpf, random, arg.type, arg, random.chance(percentMapped)) : arg,
  );
  const asModel = (value) =>
    value?.shape ? { shape: value.shape, values: hpf.valuesOf(hpf.gathered(value, false)) } : value;
  let result = hpf[name](...actuals);
  if (result?.layout && random.chance()) {
    // Mapped like the result, a target lends it its memory.
    const target = random.chance(70)
      ? hpf.temporaryLike(result.type, result)
      : realized(hpf, random, result.type, asModel(result), true);
    if (result.size > 0) hpf.assignArray(target, hpf.automatic(result.type, ...result.shape));
    hpf.assignResult(target, hpf[name], ...actuals);
    result = target;
  }
  const [got, wanted] = [shown([result, ...actuals].map(asModel)), shown([expected, ...args])];
  if (got !== wanted)
    throw new hpf.Fault(`seed ${seed}: the result of ${name} and its arguments are\n${got}, and not\n${wanted}`);
  return family;
}

export function checkSeeds(hpf, first, last) {
  const kinds = elementKinds(hpf);
  const untried = new Set(FAMILIES);
  for (let seed = first; seed <= last; seed++) {
    const scope = hpf.enterScope();
    untried.delete(check(hpf, seed, kinds));
    hpf.leaveScope(scope);
  }
  const isFewSeeds = last - first < 10 * FAMILIES.length;
  if (untried.size > 0 && !isFewSeeds) throw new hpf.Fault(`no seed made a call of ${[...untried].join(", ")}`);
}
