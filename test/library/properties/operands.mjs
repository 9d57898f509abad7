// Random operands: element types with their operations, and arrays with every kind of mapping.
import { volume } from "./model.mjs";

const operation = (combine, nothing) => ({ combine, nothing });

/** The values are small enough for real sums and products to be exact in any order. */
export function elementKinds(hpf) {
  const extremes = (low, high) => ({
    maxval: operation((a, b) => (b > a ? b : a), low),
    minval: operation((a, b) => (b < a ? b : a), high),
  });
  const integer = (type, of) => {
    const wrapped = (compute) => (a, b) => of(BigInt.asIntN(8 * type.kind, compute(BigInt(a), BigInt(b))));
    const limit = 1n << BigInt(8 * type.kind - 1);
    const operations = {
      sum: operation(
        wrapped((a, b) => a + b),
        of(0),
      ),
      product: operation(
        wrapped((a, b) => a * b),
        of(1),
      ),
      iall: operation((a, b) => a & b, of(-1)),
      iany: operation((a, b) => a | b, of(0)),
      iparity: operation((a, b) => a ^ b, of(0)),
      ...extremes(of(-limit), of(limit - 1n)),
    };
    return { type, value: (random) => of(random.int(-9, 9)), operations, isOrdered: true };
  };
  const real = (type, huge) => {
    const operations = {
      sum: operation((a, b) => a + b, 0),
      product: operation((a, b) => a * b, 1),
      ...extremes(-huge, huge),
    };
    return { type, value: (random) => random.pick([1, -1, 1, -1, 2, -0.5]), operations, isOrdered: true };
  };
  const complex = (type) => ({
    type,
    value: (random) =>
      new hpf.Complex(
        ...random.pick([
          [1, 0],
          [0, 1],
          [-1, 0],
          [0, -1],
        ]),
      ),
    operations: {
      sum: operation((a, b) => a.plus(b), new hpf.Complex(0, 0)),
      product: operation((a, b) => a.times(b), new hpf.Complex(1, 0)),
    },
  });
  const logical = (type) => ({
    type,
    value: (random) => random.chance(),
    operations: {
      all: operation((a, b) => a && b, true),
      any: operation((a, b) => a || b, false),
      parity: operation((a, b) => a !== b, false),
    },
  });
  class Pair {
    key = 0;
    copyFrom({ key }) {
      this.key = key;
    }
  }
  return [
    ...[hpf.INTEGER1, hpf.INTEGER2, hpf.INTEGER4, hpf.INTEGER4].map((type) => integer(type, Number)),
    integer(hpf.INTEGER8, BigInt),
    real(hpf.REAL4, (2 - 2 ** -23) * 2 ** 127),
    real(hpf.REAL8, Number.MAX_VALUE),
    ...[hpf.COMPLEX8, hpf.COMPLEX16].map(complex),
    ...[hpf.LOGICAL4, hpf.LOGICAL8].map(logical),
    {
      type: hpf.CHARACTER(2),
      value: (random) => random.pick(["a ", "ab", "B ", "zz", "  "]),
      operations: {},
      isOrdered: true,
    },
    {
      type: new hpf.RecordType(Pair, () => [{ name: "key", type: hpf.INTEGER4 }]),
      value: (random) => Object.assign(new Pair(), { key: random.int(1, 99) }),
      operations: {},
    },
  ];
}

function randomFormat(hpf, random, extent, processors) {
  const table = (values) => hpf.arrayOf(hpf.INTEGER4, values);
  const cuts = [0, ...random.list(processors - 1, () => random.int(0, extent)).sort((a, b) => a - b), extent];
  return random.pick([
    () => hpf.BLOCK,
    () => hpf.BLOCK,
    () => hpf.CYCLIC,
    () => hpf.cyclic(random.int(2, 3)),
    () => hpf.genBlock(table(cuts.slice(1).map((cut, k) => cut - cuts[k]))),
    () => hpf.indirect(table(random.list(extent, () => random.int(1, processors)))),
  ])();
}

/** Aligned with a template, with strides, permuted axes, and perhaps an axis of copies or one fixed position. */
function randomPlacement(hpf, random, bounds) {
  const subscripts = bounds.map(([lower, upper], axis) => {
    const stride = random.pick([1, 1, 1, 2, -1]);
    const offset = random.int(1, 2) - Math.min(stride * lower, stride * upper);
    return { subscript: hpf.dimension(axis + 1, stride, offset), extent: Math.abs(stride) * (upper - lower + 1) + 3 };
  });
  if (random.chance(25))
    subscripts.push({ subscript: random.chance() ? hpf.EVERY : hpf.fixedAt(random.int(1, 4)), extent: 4 });
  const axes = random.shuffled(subscripts);
  const grid = [];
  const formats = axes.map(({ extent }) =>
    random.chance(70) ? randomFormat(hpf, random, extent, grid[grid.push(random.int(2, 5)) - 1]) : hpf.COLLAPSED,
  );
  const template = hpf.template(hpf.distribute(formats, hpf.processors(...grid)), ...axes.map(({ extent }) => extent));
  const placement = hpf.alignWith(template, ...axes.map(({ subscript }) => subscript));
  return random.chance(25) ? hpf.withShadows(placement, ...bounds.map(() => [1, 2])) : placement;
}

/** A model's array as the runtime has it: mapped or not, whole or a section of a larger one. */
export function realized(hpf, random, type, { shape, values }, isMapped) {
  const steps = random.chance(30) ? shape.map(() => random.pick([1, 2, -1])) : undefined;
  const bounds = shape.map((extent, axis) => {
    const lower = random.pick([1, 1, 0, -3]);
    return [lower, lower + extent * Math.abs(steps?.[axis] ?? 1) - 1];
  });
  const whole = isMapped
    ? hpf.distributed(type, randomPlacement(hpf, random, bounds), ...bounds)
    : hpf.automatic(type, ...bounds);
  const array = steps
    ? whole.section(...bounds.map((ends, axis) => [...(steps[axis] < 0 ? ends.toReversed() : ends), steps[axis]]))
    : whole;
  if (volume(shape) > 0) hpf.assignArray(array, hpf.arrayOf(type, values).shaped(...shape));
  return array;
}
