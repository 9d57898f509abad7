// Random expressions. Each is { text, type, bound }: a whole number no larger than `bound`, so all arithmetic is exact.
import { extentOf, linear } from "../mappings.mjs";

/** Single precision holds every integer up to this, and the sum of two. */
export const LIMIT = 4e6;
const MODULUS = 97;
const TYPES = ["integer", "real", "double precision"];
const CONVERSIONS = { integer: "int", real: "real", "double precision": "dble" };

const volume = (shape) => shape.reduce((a, b) => a * b, 1);
const literal = (value, type) => `${value}${{ integer: "", real: ".0", "double precision": "d0" }[type]}`;
export const converted = (value, type) =>
  value.type === type ? value : { ...value, type, text: `${CONVERSIONS[type]}(${value.text})` };
const wider = (a, b) => TYPES[Math.max(TYPES.indexOf(a.type), TYPES.indexOf(b.type))];

/** The value, or its remainder if it may exceed `most`. */
export function within(value, most) {
  const modulus = Math.min(MODULUS, Math.floor(most));
  return value.bound <= most
    ? value
    : { ...value, text: `mod(${value.text}, ${literal(modulus, value.type)})`, bound: modulus };
}

/**
 * `unit` has the arrays and scalars in sight, and `least`, the smallest extent. Its vectors `perm` and `pick` hold
 * indices from 1 to `least`, the first without repeats.
 */
export class Expressions {
  /** The loop indices in sight, as { name, low, high }. */
  indices = [];
  /** Variables that must not be read here. */
  hidden = [];
  /** Scalars that an iteration has just defined. */
  privates = [];
  /** The left side in a WHERE. It is read only in its own shape: gfortran 12 reads its scalars after storing some. */
  masked;

  constructor(random, unit) {
    Object.assign(this, { random, unit });
  }

  get readable() {
    return this.unit.arrays.filter((array) => !this.hidden.includes(array));
  }

  triplet([lower, upper], extent, vector) {
    const { random, unit } = this;
    if (vector && extent <= unit.least && random.chance(8)) return linear(`${vector}(1:${extent})`, 1, lower - 1);
    if (extent === upper - lower + 1 && random.chance(80)) return ":";
    const stride = random.pick(
      [1, 1, 1, 1, 1, -1, 2, -2, 3].filter((step) => Math.abs(step) * (extent - 1) <= upper - lower),
    );
    const first =
      random.int(lower, upper - Math.abs(stride) * Math.max(extent - 1, 0)) +
      (stride < 0 ? -stride * Math.max(extent - 1, 0) : 0);
    return `${first}:${first + stride * (extent - 1)}${stride === 1 ? "" : `:${stride}`}`;
  }

  /** A section of the given shape, with `vector` as a subscript now and then; undefined if the array has no room. */
  section({ name, bounds }, shape, vector) {
    const axes = this.random
      .shuffled(bounds.map((_, axis) => axis))
      .slice(0, shape.length)
      .sort();
    if (axes.length < shape.length || axes.some((axis, k) => extentOf(bounds[axis]) < shape[k])) return undefined;
    const subscripts = bounds.map((ends, axis) =>
      axes.includes(axis) ? this.triplet(ends, shape[axes.indexOf(axis)], vector) : this.subscript(ends),
    );
    return subscripts.every((subscript) => subscript === ":") ? name : `${name}(${subscripts})`;
  }

  /** A linear function of the index that stays within the bounds; undefined if none does. */
  following({ name, low, high }, [lower, upper]) {
    const { random } = this;
    const stride = random.pick(
      [1, 1, 1, 1, 1, 1, -1, 2].filter((step) => Math.abs(step) * (high - low) <= upper - lower),
    );
    if (!stride) return undefined;
    const [least, most] = [
      lower - Math.min(stride * low, stride * high),
      upper - Math.max(stride * low, stride * high),
    ];
    const near = random.pick([0, 0, 0, -1, 1, 2]);
    return linear(name, stride, near >= least && near <= most ? near : random.int(least, most));
  }

  subscript(ends, preferred) {
    const { random, indices, unit } = this;
    const index = preferred && random.chance(75) ? preferred : random.pick(indices);
    if (!index || random.chance(10)) return random.int(...ends);
    const inner = random.chance(10) && this.following(index, [1, unit.least]);
    return (
      (inner ? linear(`${random.pick(["perm", "pick"])}(${inner})`, 1, ends[0] - 1) : this.following(index, ends)) ??
      random.int(...ends)
    );
  }

  element({ name, bounds }) {
    return `${name}(${bounds.map((ends, axis) => this.subscript(ends, this.indices[axis]))})`;
  }

  leaf(shape) {
    const { random, unit, indices } = this;
    for (const array of random.shuffled(this.readable)) {
      if (shape.length === 0 && random.chance(this.privates.length > 0 ? 45 : 25)) break;
      if (this.masked?.array === array && `${shape}` !== `${this.masked.shape}`) continue;
      const text = shape.length === 0 ? this.element(array) : this.section(array, shape, random.pick(["perm", "pick"]));
      if (text) return { text, type: array.type, bound: array.bound };
    }
    if (shape.length > 0) return this.spread(shape, 0);
    const visible = unit.scalars.filter((scalar) => !this.hidden.includes(scalar));
    const scalars = this.privates.length > 0 && random.chance(80) ? this.privates : [...visible, ...indices];
    const {
      name,
      type = "integer",
      bound = 50,
    } = random.chance(70) && scalars.length > 0 ? random.pick(scalars) : { name: `${random.int(1, 9)}`, bound: 9 };
    return { text: name, type, bound };
  }

  condition(shape, depth = 0) {
    const { random } = this;
    const value = this.value(shape, depth);
    const test = random.chance()
      ? `mod(${converted(value, "integer").text}, ${random.int(2, 3)}) ${random.pick(["==", "/="])} 0`
      : `${value.text} ${random.pick(["<", ">", ">="])} ${this.value(random.chance() ? shape : [], 0).text}`;
    return random.chance(10) ? `${test} ${random.pick([".and.", ".or."])} ${this.condition(shape)}` : test;
  }

  /** An array of the shape, or a scalar if that is empty. */
  value(shape, depth) {
    if (depth <= 0) return this.leaf(shape);
    const forms = ["arithmetic", "arithmetic", "arithmetic", "arithmetic", "elemental", "leaf"];
    if (!shape.includes(0) && (this.indices.length === 0 || this.random.chance(20))) {
      if (shape.length < 3) forms.push("reduction", "product");
      if (shape.length > 0) forms.push("shift", "shift", "shift", "spread", "rearranged");
      if (shape.length === 2) forms.push("transpose");
    }
    return this[this.random.pick(forms)](shape, depth - 1);
  }

  arithmetic(shape, depth) {
    const operator = this.random.pick(["+", "+", "-", "*"]);
    const most = operator === "*" ? Math.sqrt(LIMIT) : LIMIT / 2;
    const [a, b] = this.random
      .shuffled([shape, this.random.chance(75) ? shape : []])
      .map((each) => within(this.value(each, depth), most));
    return {
      text: `(${a.text} ${operator} ${b.text})`,
      type: wider(a, b),
      bound: operator === "*" ? a.bound * b.bound : a.bound + b.bound,
    };
  }

  elemental(shape, depth) {
    const a = this.value(shape, depth);
    const b = converted(this.value(shape, 0), a.type);
    const name = this.random.pick(["max", "min", "merge", "abs"]);
    const args = name === "abs" ? [a.text] : [a.text, b.text, ...(name === "merge" ? [this.condition(shape)] : [])];
    return { text: `${name}(${args.join(", ")})`, type: a.type, bound: Math.max(a.bound, b.bound) };
  }

  extent() {
    return this.random.chance()
      ? extentOf(this.random.pick(this.unit.arrays[0].bounds))
      : this.random.int(1, this.unit.least);
  }

  /** A DIM argument, which `one` hides from the compiler now and then. */
  dim(dim) {
    return this.random.chance(20) ? `${dim}*one` : dim;
  }

  reduction(shape, depth) {
    const { random } = this;
    const axis = random.int(0, shape.length);
    const added = random.list(shape.length === 0 ? random.int(1, 2) : 1, () => this.extent());
    const [operand, terms] = [shape.toSpliced(axis, 0, ...added), volume(added)];
    const name = random.pick([
      "sum",
      "sum",
      "sum",
      "maxval",
      "minval",
      "count",
      ...(added.length === 1 ? ["maxloc", "minloc"] : []),
    ]);
    const dim = shape.length > 0 || name.endsWith("loc") ? `, dim=${this.dim(axis + 1)}` : "";
    if (name === "count")
      return { text: `count(${this.condition(operand, depth)}${dim})`, type: "integer", bound: terms };
    const value = within(this.value(operand, depth), LIMIT / terms);
    const mask = !name.endsWith("val") && random.chance(30) ? `, mask=${this.condition(operand)}` : "";
    const text = `${name}(${value.text}${dim}${mask})`;
    return name.endsWith("loc")
      ? { text, type: "integer", bound: terms }
      : { text, type: value.type, bound: value.bound * terms };
  }

  product(shape, depth) {
    const terms = this.extent();
    const rows = shape.length === 1 ? this.random.int(0, 1) : shape.length / 2;
    const [a, b] = [
      [...shape.slice(0, rows), terms],
      [terms, ...shape.slice(rows)],
    ].map((each) => within(this.value(each, depth), Math.sqrt(LIMIT / terms)));
    // The MATMUL of gfortran 12 crashes on some reversed sections, so those become expressions.
    const operands = [a, b].map(({ text }) => (text.includes(":-") ? `${text} + 0` : text));
    return {
      text: `${shape.length === 0 ? "dot_product" : "matmul"}(${operands.join(", ")})`,
      type: wider(a, b),
      bound: a.bound * b.bound * terms,
    };
  }

  shift(shape, depth) {
    const { random } = this;
    const axis = random.int(0, shape.length - 1);
    const across = shape.toSpliced(axis, 1);
    const value = this.value(shape, depth);
    const amount = random.chance(85)
      ? random.pick([1, -1, 1, -1, 2, -3, 17, "one", "-one"])
      : within(converted(this.leaf(across), "integer"), 5).text;
    const isCircular = random.chance(60);
    const boundary =
      !isCircular && random.chance() ? converted(this.leaf(random.chance() ? across : []), value.type) : undefined;
    const args = [value.text, amount, ...(boundary ? [boundary.text] : []), `dim=${this.dim(axis + 1)}`];
    return {
      text: `${isCircular ? "cshift" : "eoshift"}(${args.join(", ")})`,
      type: value.type,
      bound: Math.max(value.bound, boundary?.bound ?? 0),
    };
  }

  spread(shape, depth) {
    const axis = this.random.int(0, shape.length - 1);
    const value = this.value(shape.toSpliced(axis, 1), depth);
    return { ...value, text: `spread(${value.text}, ${axis + 1}, ${shape[axis]})` };
  }

  transpose(shape, depth) {
    const value = this.value(shape.toReversed(), depth);
    return { ...value, text: `transpose(${value.text})` };
  }

  rearranged(shape, depth) {
    const value = this.value(this.random.shuffled(shape), depth);
    if (this.random.chance()) return { ...value, text: `reshape(${value.text}, (/ ${shape} /))` };
    const field = converted(this.leaf(this.random.chance() ? shape : []), value.type);
    const text = `unpack(pack(${value.text}, .true.), ${this.condition(shape)}, ${field.text})`;
    return { text, type: value.type, bound: Math.max(value.bound, field.bound) };
  }
}
