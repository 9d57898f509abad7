// The loop nests of real programs, which the compiler must prove parallel or else keep in order.
import { converted, within } from "./expressions.mjs";
import { extentOf, linear } from "../mappings.mjs";
import { indented, INDICES, Statements } from "./statements.mjs";

const IDIOMS =
  "search pencils workArray workArray rowTotals carried carried histogram wrapped relaxation relaxation".split(" ");

/** `carry` and the work array `row` are integers that always have a value, of at most 100. */
const CARRY = { name: "carry", type: "integer", bound: 100 };

export class Idioms extends Statements {
  forms = [...this.forms, ...IDIOMS];

  small(depth = 1) {
    return converted(within(this.value([], depth), CARRY.bound), "integer").text;
  }

  /** Loops round the lines that `body` makes for one place of an array, which it may read only there if `isApart`. */
  sweep(body, isApart = this.random.chance(75)) {
    const array = this.target();
    const { indices, shape, place } = this.iterationSpace(array);
    const store = (privates = []) => this.with({ privates }, () => this.update(array, place, shape));
    const lines = this.with({ indices, repeats: true, hidden: isApart ? [array] : [] }, () => body(store, indices));
    return this.loops(indices, lines);
  }

  innerLoop(low, high, body) {
    const index = { name: "m", low, high, step: this.random.pick([1, 1, 1, 1, -1, 2]) };
    return [
      `do ${this.range(index, ", ")}`,
      ...indented(this.with({ indices: [...this.indices, index], inSteps: true }, body)),
      "end do",
    ];
  }

  /** Filled in each iteration, wholly or not, before it is read. */
  workArray() {
    const { random, unit } = this;
    const someOf = () => (random.chance(75) ? [1, unit.least] : [random.int(1, 2), unit.least - random.int(0, 1)]);
    const fill = () =>
      random.chance(25)
        ? [`row(${someOf().join(":")}) = ${this.small(0)}`]
        : this.innerLoop(...someOf(), () =>
            random.chance(15) ? this.guarded([`row(m) = ${this.small()}`]) : [`row(m) = ${this.small()}`],
          );
    const read = (subscript) => [{ ...CARRY, name: `row(${subscript})` }];
    return this.sweep((store) => [
      ...fill(),
      ...(random.chance(30) ? this.innerLoop(2, unit.least, () => ["row(m) = mod(row(m) + row(m-1), 97)"]) : []),
      ...(random.chance()
        ? [`carry = row(${random.int(1, unit.least)})`, store([CARRY])]
        : this.innerLoop(...someOf(), () => [store(read(random.pick(["m", `${unit.least + 1}-m`, "pick(m)"])))])),
    ]);
  }

  /** A scalar that is set before an inner loop, changed in it, and used after it. */
  rowTotals() {
    const { random, unit } = this;
    const change = () => random.pick(["carry + #", "max(carry, #)", "#"]).replace("#", this.small());
    return this.sweep((store) => [
      ...(random.chance(85) ? [`carry = ${this.small(0)}`] : []),
      ...this.innerLoop(1, unit.least, () => this.guarded([`carry = ${change()}`])),
      "carry = mod(carry, 97)",
      store([CARRY]),
    ]);
  }

  /** A scalar that may pass from one iteration to the next. */
  carried() {
    const { random } = this;
    return this.sweep((store) => {
      const definition = random.pick([
        () => ["carry = mod(13*carry + 7, 101)"],
        () => [`if (${this.condition([])}) carry = ${this.small()}`],
        () => [
          `if (${this.condition([])}) then`,
          `  carry = ${this.small()}`,
          "else",
          `  carry = ${this.small(0)}`,
          "end if",
        ],
        () => [`carry = ${this.small()}`],
      ])();
      const use = this.guarded([store(random.chance(70) ? [CARRY] : [])]);
      return random.chance(70) ? [...definition, ...use] : [...use, ...definition];
    });
  }

  /** `bins` is read nowhere else, so it may grow. */
  histogram() {
    const { random, unit } = this;
    const { indices } = this.iterationSpace(this.target());
    const body = this.with({ indices }, () => {
      const bin = random.chance() ? `modulo(${this.small()}, ${unit.least}) + 1` : this.subscript([1, unit.least]);
      const term = this.small(0);
      const change = (place) =>
        `bins(${place}) = ${random.pick([`bins(${place}) + ${term}`, `max(bins(${place}), ${term})`])}`;
      return this.guarded(random.chance() ? [change(bin)] : [`next = ${bin}`, change("next")]);
    });
    const directive = (inner) => [
      `!hpf$ independent, new(${["next", ...inner.map(({ name }) => name)]}), reduction(bins)`,
    ];
    return this.loops(indices, body, random.chance(40) ? directive : undefined);
  }

  /** A periodic neighbour, held in a scalar. */
  wrapped() {
    const { random } = this;
    return this.sweep((store, indices) => {
      const { name, low, high } = random.pick(indices);
      const definition = random.pick([
        [`next = ${linear(`mod(${linear(name, 1, 1 - low)}, ${high - low + 1})`, 1, low)}`],
        [`next = ${name} - 1`, `if (next < ${low}) next = ${high}`],
        [`next = min(${name} + 1, ${high})`],
      ]);
      const shifted = indices.map((index) => (index.name === name ? { ...index, name: "next" } : index));
      return [...definition, this.with({ indices: shifted }, store)];
    });
  }

  /** In place, so only some strides and neighbours leave the iterations independent. */
  relaxation() {
    const { random } = this;
    const array = this.target();
    const indices = array.bounds.map(([lower, upper], axis) => ({
      name: INDICES[axis],
      low: lower + 1,
      high: upper - 1,
      step: random.pick([1, 1, 2, 2, -1]),
    }));
    const at = (offsets) => `${array.name}(${indices.map(({ name }, axis) => linear(name, 1, offsets[axis] ?? 0))})`;
    const neighbours = random.list(random.int(1, 3), () =>
      at(indices.map(() => (random.chance() ? 0 : random.pick([-1, 1])))),
    );
    const sum = { text: neighbours.join(" + "), type: array.type, bound: 3 * array.bound };
    const line = this.with({ repeats: true }, () => this.store(array, at([]), sum));
    if (indices.length === 1 || random.chance(60)) return this.loops(indices, [line]);
    const [{ low, high }, ...outer] = indices;
    return this.loops(outer, [`do i = ${low} + modulo(j, 2), ${high}, 2`, `  ${line}`, "end do"]);
  }

  /** The greatest or least value, and where it is. */
  search() {
    const { indices } = this.iterationSpace(this.target());
    const value = this.with({ indices, hidden: this.unit.scalars }, () => within(this.value([], 1), 100).text);
    const test = `if (${value} ${this.random.pick([">", ">=", "<", "<="])} t) then`;
    return this.loops(indices, [
      test,
      `  t = ${value}`,
      `  s = ${indices.map(({ name }) => name).join(" + ")}`,
      "end if",
    ]);
  }

  /** Each iteration works on one line of an array, through a private vector or a PURE procedure. */
  pencils() {
    const { random } = this;
    const array = this.target();
    const axis = random.int(0, array.bounds.length - 1);
    const indices = array.bounds.map(([low, high], k) => ({ name: INDICES[k], low, high, step: 1 })).toSpliced(axis, 1);
    if (indices.length === 0 || array.type !== "double precision" || array.bound < 100) return this.assignment();
    const line = `${array.name}(${array.bounds.map((_, k) => (k === axis ? ":" : INDICES[k]))})`;
    const length = extentOf(array.bounds[axis]);
    const value = this.with(
      { indices, hidden: [array] },
      () => converted(within(this.value([length], 1), 100), array.type).text,
    );
    const pencil = `pencil(1:${length})`;
    const body = random.pick([
      [`call smooth(${line}, ${length})`],
      [`${pencil} = ${value}`, `call smooth(pencil, ${length})`, `${line} = pencil(${length}:1:-1)`],
      [`${pencil} = ${line}`, `${line} = mod(${value} + weight(${pencil}), 97d0)`],
    ]);

    const directive = (inner) => [`!hpf$ independent, new(${["pencil", ...inner.map(({ name }) => name)]})`];
    return this.loops(indices, body, random.chance(70) ? directive : undefined);
  }
}
