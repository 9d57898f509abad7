// What a case maker builds with: variables, procedures, and loops and conditions in each of their spellings.
import { Mappings } from "./mappings.mjs";
import { Variables } from "./variables.mjs";

/** Lines for hpf2ts, and lines of the same meaning for gfortran where it lacks a feature or departs from the standard. */
export const either = (ours, plain) => [
  ...ours.map((line) => `@hpf ${line}`),
  ...plain.map((line) => `@plain ${line}`),
];

export class Scene extends Variables {
  /** Each is { name, lines, place }, and is written only if something names it. */
  definitions = [];
  /** Subroutines that can be shrunk statement by statement. */
  units = [];

  constructor(random) {
    super(random, new Mappings(random), new Mappings(random, 100));
  }

  /** `place` is "module", "internal", "external", or "specification" for the head of the module. */
  define(name, lines, place = "module") {
    this.definitions.push({ name, lines, place });
    return name;
  }

  /** For a procedure that needs no variable of its host, either place will do. */
  anywhere() {
    return this.random.pick(["module", "module", "internal"]);
  }

  subroutine(dummies, lines, place = this.anywhere(), prefix = "") {
    const name = this.fresh("sub");
    return this.define(name, [`${prefix}subroutine ${name}(${dummies})`, ...lines, "end subroutine"], place);
  }

  /** Its result is called `answer`. */
  function(prefix, dummies, lines, place = this.anywhere()) {
    const name = this.fresh("fun");
    return this.define(
      name,
      [`${prefix} function ${name}(${dummies}) result(answer)`, ...lines, "end function"],
      place,
    );
  }

  recordType(components) {
    const name = this.fresh("record");
    return `type(${this.define(name, [`type ${name}`, ...components, "end type"], "specification")})`;
  }

  /** Calls one of the functions. */
  oneOf(...choices) {
    return this.random.pick(choices)();
  }

  /** The number itself, or an expression that hides it from the compiler. */
  blurred(value) {
    return this.random.chance(70) ? value : this.hidden(value);
  }

  /** A vector that the present maker only reads. */
  get source() {
    return (this.input ??= this.vector());
  }

  /** An integer that is not negative. `index` is from 1 to `n`. */
  term(index) {
    const { random, n } = this;
    const element = () => this.source.read(index);
    return this.oneOf(
      element,
      element,
      () => `${element()} + ${index}`,
      () => `${random.int(2, 5)}*${index}`,
      () => `${index} + ${random.int(1, 9)}`,
      () => this.source.read(random.pick([`${n + 1}-${index}`, `min(${index}+1, ${n})`, random.int(1, n)])),
    );
  }

  test(index) {
    const { random } = this;
    return this.oneOf(
      () => `mod(${this.term(index)}, ${random.int(2, 3)}) == 0`,
      () => `${this.source.read(index)} > ${random.int(3, 80)}`,
      () => `${index} ${random.pick(["<=", ">", "=="])} ${random.int(1, this.n)}`,
    );
  }

  label() {
    return 10 * ++this.count;
  }

  /** Runs the lines only if the condition holds. */
  guard(condition, lines) {
    const block = () => [`if (${condition}) then`, ...lines, "end if"];
    const line = () =>
      lines.length === 1 && !/^(if|@|!)/.test(lines[0]) ? [`if (${condition}) ${lines[0]}`] : block();
    return this.oneOf(
      line,
      line,
      block,
      () => [`if (.not. (${condition})) then`, "continue", "else", ...lines, "end if"],
      () => [`select case (merge(2, 0, ${condition}))`, "case (1:3)", ...lines, "end select"],
      (label = this.label()) => [`if (.not. (${condition})) go to ${label}`, ...lines, `${label} continue`],
    );
  }

  perhapsGuarded(index, lines) {
    return this.random.chance(25) ? this.guard(this.test(index), lines) : lines;
  }

  counted(index, first, last, body) {
    return [`do ${index} = ${first}, ${last}`, ...body, "end do"];
  }

  /** Counts upwards. */
  loop(index, first, last, body) {
    const end = typeof last === "number" ? this.blurred(last) : last;
    if (this.random.chance(80)) return this.counted(index, first, end, body);
    const [start, advance, label] = [`${index} = ${first}`, `${index} = ${index} + 1`, this.label()];
    return this.random.pick([
      [`do ${label} ${index} = ${first}, ${end}`, ...body, `${label} end do`],
      [start, `do while (${index} <= ${end})`, ...body, advance, "end do"],
      [start, "do", `if (${index} > ${end}) exit`, ...body, advance, "end do"],
      [start, `${label} if (${index} <= ${end}) then`, ...body, advance, `go to ${label}`, "end if"],
    ]);
  }

  /** Something else for an iteration to do, which changes how the loop is partitioned. */
  company(index) {
    if (this.random.chance(65)) return [];
    const statement = this.oneOf(
      () => this.vector().store([index], this.term(index)),
      () => this.vector().store([index], this.term(index)),
      ({ name } = this.scalar()) => `${name} = ${name} + ${this.term(index)}`,
      () => this.scalar({ type: this.type() }).store([], this.term(index)),
    );
    return this.perhapsGuarded(index, [statement]);
  }

  /** A loop of `i` within 1 to `n`, whose iterations may depend on each other. */
  sweep(body, first = 1, last = this.n) {
    const parts = this.random.shuffled([body, this.company("i")]).flat();
    if (this.random.chance(88)) return this.loop("i", first, last, parts);
    return [`do i = ${last}, ${first}, ${this.random.pick([-1, -1, -2])}`, ...parts, "end do"];
  }

  /** The same, where they do not. `clauses` follow INDEPENDENT. */
  parallel(body, clauses = "", first = 1, last = this.n) {
    if (this.random.chance(60)) return this.sweep(body, first, last);
    return [`!hpf$ independent${clauses}`, ...this.counted("i", first, this.blurred(last), body)];
  }

  /** One assignment for each `i`, none of which reads what another stores. */
  each(assignment, first = 1, last = this.n) {
    if (this.random.chance(25)) return [`forall (i = ${first}:${this.blurred(last)}) ${assignment}`];
    return this.parallel(this.perhapsGuarded("i", [assignment]), "", first, last);
  }

  /** A time loop. */
  steps(body) {
    return this.counted("step", 1, this.blurred(this.random.int(2, 3)), body);
  }

  /** What the maker writes, at times under a condition, in a time loop or in an internal procedure. */
  statementBy(maker) {
    const { random } = this;
    [this.taken, this.input] = [[], undefined];
    const lines = maker(this);
    const names = (pattern) => lines.some((line) => pattern.test(line));
    if (random.chance(8)) return this.guard("one == 1", lines);
    if (random.chance(10) && !names(/\bstep\b/)) return this.steps(lines);
    if (random.chance(10) && !names(/^!hpf\$ re/)) return [`call ${this.subroutine("", lines, "internal")}`];
    return lines;
  }
}
