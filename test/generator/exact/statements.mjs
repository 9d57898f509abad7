// Random statements, each a list of lines. A variable's `bound` only rises, so any statement can be left out.
import { converted, Expressions, LIMIT, within } from "./expressions.mjs";
import { extentOf, linear } from "../mappings.mjs";

export const INDICES = ["i", "j", "k"];
const FORMS =
  `assignment assignment assignment where where forall forall forall independent independent independent nest nest
nest nest scalar branch steps steps call call remap placed output run`.split(/\s/);

export const indented = (lines) => lines.map((line) => (line.startsWith("!") ? line : `  ${line}`));

export class Statements extends Expressions {
  /** Inside a loop a variable that is also read must keep its bound. */
  repeats = false;
  /** One place may be stored again and again, so every variable must keep its bound. */
  inSteps = false;
  /** The methods that make a statement, the commoner ones more than once. */
  forms = FORMS;

  /** Runs `make` with some properties changed. */
  with(changes, make) {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, this[key]]));
    Object.assign(this, changes);
    const result = make();
    Object.assign(this, before);
    return result;
  }

  statement(forms = this.forms) {
    return this[this.random.pick(forms)]();
  }

  target() {
    return this.random.pick(this.unit.arrays.filter(({ isInput }) => !isInput));
  }

  store(variable, place, value) {
    const mayGrow = !this.repeats || (this.hidden.includes(variable) && !this.inSteps);
    const stored = within(value, mayGrow ? LIMIT / 100 : variable.bound);
    variable.bound = Math.max(variable.bound, stored.bound);
    return `${place} = ${stored.text}`;
  }

  /** A shape that some section of the array has. */
  shapeIn({ bounds }) {
    const { random } = this;
    const shape = bounds.map(extentOf);
    if (random.chance(45)) return shape;
    const kept = random.chance(70) ? shape : shape.slice(0, random.int(1, shape.length));
    const most = (extent) => (kept.length < shape.length ? this.unit.least : extent);
    return kept.map((extent) =>
      random.chance(2) ? 0 : random.chance() ? most(extent) - random.int(0, 2) : random.int(1, most(extent)),
    );
  }

  assignTo(array, shape) {
    const place = this.section(array, shape, "perm");
    return place
      ? [this.store(array, place, this.value(this.random.chance(95) ? shape : [], this.random.int(0, 2)))]
      : [];
  }

  assignment() {
    const array = this.target();
    return this.assignTo(array, this.shapeIn(array));
  }

  /** Neighbours of one shape, which may share a loop. */
  run() {
    const first = this.target();
    const shape = this.shapeIn(first);
    return [first, ...this.random.list(this.random.int(1, 3), () => this.target())].flatMap((array) =>
      this.assignTo(array, shape),
    );
  }

  where(array = this.target(), shape = this.shapeIn(array)) {
    const { random } = this;
    const assign = (target) => this.with({ masked: { array: target, shape } }, () => this.assignTo(target, shape));
    const body = () => indented([...assign(array), ...(random.chance(30) ? assign(this.target()) : [])]);
    const lines = [`where (${this.condition(shape, random.int(0, 1))})`, ...body()];
    if (random.chance(10)) lines.push(...indented(this.where(array, shape)));
    if (random.chance(20)) lines.push(`elsewhere (${this.condition(shape)})`, ...body());
    if (random.chance()) lines.push("elsewhere", ...body());
    return [...lines, "end where"];
  }

  /** Indices for some axes of the array, and an element or section that differs for each of their values. */
  iterationSpace({ name, bounds }) {
    const { random, unit } = this;
    const certain = random.int(0, bounds.length - 1);
    const [indices, shape] = [[], []];
    const subscripts = bounds.map(([lower, upper], axis) => {
      if (axis !== certain && random.chance(20)) {
        if (random.chance()) return random.int(lower, upper);
        shape.push(upper - lower + 1);
        return ":";
      }
      const isIndirect = random.chance(6);
      const [low, high] = isIndirect ? [1, unit.least] : [lower + random.int(0, 1), upper - random.int(0, 2)];
      const index = { name: INDICES[axis], low, high, step: random.pick([1, 1, 1, 1, 1, -1, 2, -3]) };
      indices.push(index);
      return isIndirect ? linear(`perm(${index.name})`, 1, lower - 1) : this.following(index, [lower, upper]);
    });
    return { indices, shape, place: `${name}(${subscripts})` };
  }

  range({ name, low, high, step }, separator) {
    const ends = step < 0 ? [high, low] : [low, high];
    if (this.random.chance(15)) ends[1] += "*one";
    else if (this.random.chance(2)) ends[1] = `${ends[0] - Math.sign(step)}*one`;
    return `${name} = ${[...ends, ...(step === 1 ? [] : [step])].join(separator)}`;
  }

  /** The value for a place, which may depend on what the place held. */
  update(array, place, shape) {
    const value = within(this.value(shape, this.random.int(0, 2)), LIMIT / 2);
    if (this.random.chance(75)) return this.store(array, place, value);
    const sum = {
      text: `${place} + ${converted(value, array.type).text}`,
      type: array.type,
      bound: array.bound + value.bound,
    };
    return this.store(array, place, sum);
  }

  forall() {
    const { random } = this;
    const array = this.target();
    const { indices, shape, place } = this.iterationSpace(array);
    return this.with({ indices }, () => {
      const mask = random.chance(30) ? [this.condition([])] : [];
      const header = `forall (${[...indices.map((index) => this.range(index, ":")), ...mask].join(", ")})`;
      if (random.chance(75)) return [`${header} ${this.update(array, place, shape)}`];
      return [header, ...indented(random.list(2, () => this.update(array, place, shape))), "end forall"];
    });
  }

  /** `directive` gives the line before a loop, from the indices within it. */
  loops(indices, body, directive = () => []) {
    const order = this.random.chance(75) ? indices : this.random.shuffled(indices);
    return order.reduce((lines, index, depth) => {
      const outer = order[depth + 1];
      const isTriangular = outer && index.step === 1 && this.random.chance(12);
      const range = isTriangular
        ? `${index.name} = max(${index.low}, ${outer.name}), ${index.high}`
        : this.range(index, ", ");
      return [...directive(order.slice(0, depth)), `do ${range}`, ...indented(lines), "end do"];
    }, body);
  }

  guarded(lines) {
    return this.random.chance(25) ? [`if (${this.condition([])}) then`, ...indented(lines), "end if"] : lines;
  }

  /** Defines the private scalar before `make` gives the statements that may read it. */
  withPrivate(make) {
    if (this.random.chance(60)) return make();
    const work = { name: "work", type: "double precision", bound: 500 };
    return [`work = ${within(this.value([], 1), work.bound).text}`, ...this.with({ privates: [work] }, make)];
  }

  /** The scalar is cut down to its bound after the loops. */
  accumulation({ name, type }) {
    const term = converted(within(this.value([], 1), 500), type).text;
    return this.random.pick([
      `${name} = ${name} + ${term}`,
      `${name} = ${name} - ${term}`,
      `${name} = max(${name}, ${term})`,
    ]);
  }

  independent() {
    const { random } = this;
    const array = this.target();
    const { indices, shape, place } = this.iterationSpace(array);
    const total = random.chance(35) ? random.pick(this.unit.scalars) : undefined;
    const body = this.with({ indices, hidden: [array, total], repeats: true }, () =>
      this.withPrivate(() => [
        ...this.guarded([this.update(array, place, shape)]),
        ...(total ? this.guarded([this.accumulation(total)]) : []),
      ]),
    );
    const isAsserted = random.chance(70);
    const home =
      random.chance(15) && !/perm|:/.test(place) ? [`!hpf$ on home(${place}) begin`, ...body, "!hpf$ end on"] : body;
    const directive = (inner) => [
      `!hpf$ independent, new(${["work", ...inner.map(({ name }) => name)]})${total ? `, reduction(${total.name})` : ""}`,
    ];
    const lines = this.loops(indices, home, isAsserted ? directive : undefined);
    return total
      ? [...lines, `${total.name} = ${within({ text: total.name, type: total.type, bound: LIMIT }, total.bound).text}`]
      : lines;
  }

  /** Its iterations may depend on each other in any way. */
  nest() {
    const { random } = this;
    const array = this.target();
    const { indices, shape, place } = this.iterationSpace(array);
    const further = () => {
      const other = random.chance(25) ? random.pick(this.unit.scalars) : this.target();
      return this.guarded([this.update(other, other.bounds ? this.element(other) : other.name, [])]);
    };
    const body = this.with({ indices, repeats: true }, () =>
      this.withPrivate(() =>
        random
          .shuffled([
            this.guarded([this.update(array, place, shape)]),
            ...random.list(random.pick([0, 0, 1, 2]), further),
          ])
          .flat(),
      ),
    );
    const jump = random.chance(10)
      ? [`if (${this.with({ indices }, () => this.condition([]))}) ${random.pick(["cycle", "exit"])}`]
      : [];
    const lines = this.loops(indices, random.chance() ? [...jump, ...body] : [...body, ...jump]);
    // What the loops leave in their private variables may be used.
    return random.chance(20)
      ? ["work = 0", `${indices[0].name} = 0`, ...lines, `s = mod(int(work) + ${indices[0].name}, 50)`]
      : lines;
  }

  /** ON never changes what a statement computes. */
  placed() {
    const array = this.target();
    const home = this.section(
      array,
      this.shapeIn(array).map((extent) => extent || 1),
    );
    return [
      `!hpf$ on home(${home}) begin`,
      ...this.statement(["assignment", "forall", "scalar", "nest"]),
      "!hpf$ end on",
    ];
  }

  output() {
    const { random } = this;
    const array = this.target();
    const [index] = this.iterationSpace(array).indices;
    const item = random.chance()
      ? converted(this.value(this.shapeIn(array), 0), "integer").text
      : `(${this.with({ indices: [index] }, () => converted(this.leaf([]), "integer").text)}, ${this.range(index, ", ")})`;
    return [`print '(12i9)', ${item}`];
  }

  scalar() {
    const variable = this.random.chance() ? this.random.pick(this.unit.scalars) : this.target();
    return [this.store(variable, variable.bounds ? this.element(variable) : variable.name, this.reduction([], 1))];
  }

  inner() {
    return indented(this.statement(this.forms.filter((form) => form !== "steps" && form !== "branch")));
  }

  branch() {
    const { random } = this;
    const condition = random.chance()
      ? this.condition([], 1)
      : `${random.pick(["any", "all"])}(${this.condition([this.extent()])})`;
    return [`if (${condition}) then`, ...this.inner(), "else", ...this.inner(), "end if"];
  }

  /** The same statements again, as in a time loop. */
  steps() {
    return [
      "do step = 1, 2",
      ...this.with({ repeats: true, inSteps: true }, () => this.random.list(2, () => this.inner()).flat()),
      "end do",
    ];
  }

  remap() {
    const { remappings } = this.unit.mappings;
    return remappings.length > 0 ? [this.random.pick(remappings)()] : this.assignment();
  }

  /** The callee defines a section of one array, and reads one of another. */
  call() {
    const { random, unit } = this;
    if (!unit.callee) return this.forall();
    const output = this.target();
    const actuals = [output, random.pick(unit.arrays.filter((array) => array !== output))].map((array) => {
      const extents = array.bounds.map(extentOf);
      const shape = random.chance() ? extents : random.list(random.int(1, extents.length), () => unit.least);
      return { text: this.section(array, shape), shape, type: array.type, bound: array.bound };
    });
    return [`call ${unit.callee(actuals)}(${actuals.map(({ text }) => text).join(", ")})`];
  }
}
