// The variables of a case, in every kind of storage. Makers count subscripts from 1, whatever the declared bounds.
import { linear } from "./mappings.mjs";
import { filling, INTEGER, printing, TYPES } from "./types.mjs";

const STORAGES = ["local", "local", "local", "local", "allocatable", "automatic", "pointer", "module", "save"];

/** A scalar or an array. A subscript is an expression, ":", or a triplet as [first, last, stride]. */
export class Variable {
  constructor(name, type, shape = [], lowers = shape.map(() => 1)) {
    Object.assign(this, { name, type, shape, lowers });
    this.bounds = shape.map((extent, axis) => [lowers[axis], lowers[axis] + extent - 1]);
  }

  at(...subscripts) {
    const texts = subscripts.map((subscript, axis) => {
      const offset = this.lowers[axis] - 1;
      const moved = (place) => (typeof place === "number" ? place + offset : linear(place, 1, offset));
      if (!Array.isArray(subscript)) return subscript === ":" ? subscript : moved(subscript);
      return [moved(subscript[0]), moved(subscript[1]), ...subscript.slice(2)].join(":");
    });
    return texts.length === 0 ? this.name : `${this.name}(${texts.join(", ")})`;
  }

  /** Its value there, as an integer. */
  read(...subscripts) {
    return this.type.number(this.at(...subscripts));
  }

  /** Stores the remainder of an integer that is not negative. */
  store(subscripts, number) {
    return `${this.at(...subscripts)} = ${this.type.from(`mod(${number}, 97)`)}`;
  }

  get declaredShape() {
    return this.bounds.map(([lower, upper]) => (lower === 1 ? upper : `${lower}:${upper}`));
  }
}

export class Variables {
  /** As the program writer takes them: { name, declaration, before, after, isGlobal }. */
  declared = [];
  /** Arrays that a later maker may use again. */
  pool = [];
  /** Those that the present maker has. */
  taken = [];
  count = 0;

  constructor(random, mappings, moduleMappings) {
    Object.assign(this, { random, mappings, moduleMappings });
    /** The usual extent. A large one fills vectors and unrolled loops. */
    this.n = random.chance(15) ? random.int(25, 70) : random.int(6, 13);
    /** The usual second extent. */
    this.columns = random.int(4, 8);
    /** In real programs most arrays are alike, and many optimisations apply only then. */
    this.usual = random.chance(55) && {
      type: random.pick(TYPES),
      format: random.pick(["block", "block", "block", "cyclic"]),
      axes: random.pick([[0], [1], [1], [0, 1]]),
    };
    for (const name of ["i", "j", "k", "step"]) this.declare(name, [`integer :: ${name}`]);
  }

  fresh(prefix) {
    return `${prefix}${++this.count}`;
  }

  declare(name, declaration, rest = {}) {
    this.declared.push({ name, declaration, ...rest });
    return name;
  }

  type(isFit = () => true) {
    const { usual, random } = this;
    return usual && isFit(usual.type) && random.chance(75) ? usual.type : random.pick(TYPES.filter(isFit));
  }

  map(array) {
    const { usual, random } = this;
    const mappings = array.storage === "module" ? this.moduleMappings : this.mappings;
    if (!usual || random.chance(10)) return mappings.map(array);
    const formats = array.shape.map((_, axis) =>
      array.shape.length === 1 || usual.axes.includes(axis) ? usual.format : "*",
    );
    mappings.lines.push(`!hpf$ distribute ${array.name}(${formats})`);
  }

  /** It has a value from the start, and is printed at the end. */
  scalar({ type = INTEGER, value = this.random.int(1, 9), attributes = "", isGlobal = this.random.chance(15) } = {}) {
    const name = this.fresh("s");
    const [before, after] = [[`${name} = ${type.from(value)}`], [printing(name, type)]];
    this.declare(name, [`${type.name}${attributes} :: ${name}`], { before, after, isGlobal });
    return new Variable(name, type);
  }

  /** An integer whose value the compiler cannot tell. */
  hidden(value) {
    const name = this.fresh("h");
    return this.declare(name, [`integer :: ${name}`], { before: [`${name} = ${value}*one`] });
  }

  /** A new array, filled at the start and printed at the end. */
  newArray(shape, options = {}) {
    const { random } = this;
    const { type = this.type(), storage = random.pick(STORAGES), isMapped = true, isTarget, values } = options;
    const lowers = options.lowers ?? shape.map(() => (this.usual ? 1 : random.pick([1, 1, 1, 0, -2])));
    const array = Object.assign(new Variable(this.fresh("v"), type, shape, lowers), { storage, isTarget });
    const { name, declaredShape } = array;
    const isDeferred = storage === "allocatable" || storage === "pointer";
    const attributes = [
      type.name,
      ...(isDeferred || storage === "save" ? [storage] : []),
      ...(isTarget && storage !== "pointer" ? ["target"] : []),
    ];
    const extents = declaredShape.map((text) => (isDeferred ? ":" : storage === "automatic" ? `${text}*one` : text));
    const start = values ? `${name} = (/ ${values.join(", ")} /)` : filling(random, name, type, shape);
    this.declare(name, [`${attributes.join(", ")} :: ${name}(${extents})`], {
      before: [...(isDeferred ? [`allocate (${name}(${declaredShape}))`] : []), start],
      after: [printing(name, type)],
      isGlobal: storage === "module",
    });
    if (isMapped) this.map(array);
    return array;
  }

  /** An array that the present maker does not have yet, though an earlier one may have used it. */
  array(shape, isFit = () => true) {
    const known = this.pool.find(
      (array) => `${array.shape}` === `${shape}` && isFit(array.type) && !this.taken.includes(array),
    );
    const array = known ?? this.newArray(shape, { type: this.type(isFit) });
    if (!known) this.pool.push(array);
    this.taken.push(array);
    return array;
  }

  vector(isFit) {
    return this.array([this.n], isFit);
  }

  matrix(isFit) {
    return this.array([this.n, this.columns], isFit);
  }

  /** A vector of the given subscripts, mapped or not. */
  table(values) {
    return this.newArray([values.length], { type: INTEGER, values, isMapped: this.random.chance(65) });
  }

  permutation(count = this.n) {
    return this.table(this.random.shuffled(this.random.list(count, (k) => k + 1)));
  }

  /** A dummy array, whose `lines` declare it and perhaps map it. */
  dummy(name, { type, shape }, { attributes = "", isAssumed = this.random.chance(), isMapped = true } = {}) {
    const { random } = this;
    const lowers = shape.map(() => random.pick([1, 1, 0, -1]));
    const dummy = new Variable(name, type, shape, lowers);
    const extents = isAssumed ? lowers.map((lower) => `${lower}:`) : dummy.declaredShape;
    const axis = random.int(0, shape.length - 1);
    const formats = shape.map((_, k) => (k === axis ? random.pick(["block", "block", "cyclic", "cyclic(2)"]) : "*"));
    const directive = isAssumed && random.chance(30) ? `!hpf$ inherit ${name}` : `!hpf$ distribute ${name}(${formats})`;
    const directives = isMapped && random.chance(60) ? [directive] : [];
    return Object.assign(dummy, { lines: [`${type.name}${attributes} :: ${name}(${extents})`, ...directives] });
  }
}
