// A function of the flat IR as WebAssembly text.
import type { FlatFunction, Label, Step } from "./steps";
import { type Access, integerOf, isElementary, type Local, newLocal, type Value, type ValueType } from "./values";
import { coldFlag, warmUpText } from "./warm-up";

function constantText(type: ValueType, value: number | bigint): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  return `${type}.const ${text.replace("Infinity", "inf").replace("NaN", "nan")}`;
}

function loadInstruction({ type, bytes }: Access): string {
  if (type === "v128") return bytes === 16 ? "v128.load" : `v128.load${8 * bytes}_zero`;
  return bytes < 4 ? `i32.load${8 * bytes}_s` : `${type}.load`;
}

function storeInstruction({ type, bytes }: Access): string {
  if (type === "v128" && bytes === 8) return "f64x2.extract_lane 0 f64.store";
  if (type === "v128" && bytes === 4) return "i32x4.extract_lane 0 i32.store";
  return bytes < 4 ? `i32.store${8 * bytes}` : `${type}.store`;
}

const LOGICAL: Record<string, string | undefined> = { "i32.both": "i32.and", "i32.either": "i32.or" };

const isExit = (step: Step): boolean =>
  step.kind === "if" && step.otherwise.length === 0 && step.then[0]?.kind === "break";

/** Gives the label of the function that does an elementary operation. */
type Labeller = (operation: string) => string;

class FunctionText {
  private readonly words: string[] = [];
  private readonly numbers = new Map<Local, number>();
  private readonly scratch = new Map<string, Local>();
  /** The blocks, loops and branches around the present instruction. */
  private readonly open: (Label | undefined)[] = [];

  constructor(private readonly labelOf: Labeller) {}

  write({ name, parameters, result, body }: FlatFunction): string {
    for (const parameter of parameters) this.numberOf(parameter);
    this.steps(body);
    if (result) this.words.push(`local.get ${this.numberOf(result)}`);
    const hasLoop = this.words.includes("loop");
    if (hasLoop) this.words.unshift(warmUpText(name, parameters.length, this.numberOf(newLocal("i32"))));
    const types = [...this.numbers.keys()].map(({ type }) => type);
    const [given, own] = [types.slice(0, parameters.length), types.slice(parameters.length)];
    const head = `(func $${name} (param ${given.join(" ")}) (result ${result?.type ?? ""}) (local ${own.join(" ")})`;
    return `${hasLoop ? coldFlag(name) : ""}${head}\n${this.words.join("\n")})`;
  }

  private numberOf(local: Local): number {
    if (!this.numbers.has(local)) this.numbers.set(local, this.numbers.size);
    return this.numbers.get(local)!;
  }

  /** A local that lives for a few instructions. */
  private spare(type: ValueType, which: number): number {
    const key = `${type}${which}`;
    if (!this.scratch.has(key)) this.scratch.set(key, newLocal(type));
    return this.numberOf(this.scratch.get(key)!);
  }

  private value(value: Value): void {
    const { words } = this;
    if (value.kind === "choice") {
      const [condition, whenTrue, whenFalse] = value.operands;
      this.value(condition);
      words.push(`if (result ${value.type})`);
      this.value(whenTrue);
      words.push("else");
      this.value(whenFalse);
      return void words.push("end");
    }
    if (value.kind === "operation" && isElementary(value)) return this.elementary(value);
    for (const operand of value.operands) this.value(operand);
    if (value.kind === "constant") words.push(constantText(value.type, value.value));
    else if (value.kind === "local") words.push(`local.get ${this.numberOf(value.local)}`);
    else if (value.kind === "load") words.push(`${loadInstruction(value.access)} offset=${value.access.offset}`);
    else words.push(LOGICAL[value.name] ?? this.operation(value.name, value.type));
  }

  /** The routines take and give doubles. */
  private elementary({ name, type, operands }: Value & { kind: "operation" }): void {
    for (const operand of operands) {
      this.value(operand);
      if (type === "f32") this.words.push("f64.promote_f32");
    }
    this.words.push(`call ${this.labelOf(name.replace("f32", "f64"))}`);
    if (type === "f32") this.words.push("f32.demote_f64");
  }

  /** Spells out the operations that only vectors have an instruction for. */
  private operation(name: string, type: ValueType): string {
    const compound = /^(i..\.(max|min|abs)|f..\.pm(ax|in))$/.test(name) && name.slice(4);
    if (!compound) return name;
    const [a, b] = [this.spare(type, 0), this.spare(type, 1)];
    if (compound === "abs")
      return `local.tee ${a} ${type}.const 0 local.get ${a} ${type}.sub local.get ${a} ${type}.const 0 ${type}.ge_s select`;
    if (type[0] === "i") {
      const wins = compound === "max" ? "gt_s" : "lt_s";
      return `local.set ${b} local.tee ${a} local.get ${b} local.get ${a} local.get ${b} ${type}.${wins} select`;
    }
    const shape = type === "f64" ? "f64x2" : "f32x4";
    return `local.set ${b} ${shape}.splat local.get ${b} ${shape}.splat ${shape}.${compound} ${shape}.extract_lane 0`;
  }

  private nested(opening: string, label: Label | undefined, write: () => void): void {
    this.words.push(opening);
    this.open.push(label);
    write();
    this.open.pop();
    this.words.push("end");
  }

  private steps(body: Step[]): void {
    for (const step of body) this.step(step);
  }

  private step(step: Step): void {
    const { words } = this;
    switch (step.kind) {
      case "set":
        this.value(step.value);
        return void words.push(`local.set ${this.numberOf(step.local)}`);
      case "store":
        this.value(step.access.address);
        this.value(step.value);
        return void words.push(`${storeInstruction(step.access)} offset=${step.access.offset}`);
      case "call":
        for (const arg of step.args) this.value(arg);
        return void words.push(`call $${step.callee}`, step.result ? `local.set ${this.numberOf(step.result)}` : "");
      case "if":
        return this.branch(step);
      case "block":
        return this.nested("block", step.label, () => this.steps(step.body));
      case "break":
        return void this.jump("br", step.label);
      case "forever": {
        // V8 moves a value out of a loop only if it is used before every way out, so the opening tests go to the end.
        const rest = step.body.findIndex((inner) => !isExit(inner));
        const tests = step.body.slice(0, Math.max(rest, 0));
        this.steps(tests);
        return this.nested("loop", undefined, () => {
          this.steps([...step.body.slice(tests.length), ...tests]);
          words.push("br 0");
        });
      }
      case "count":
        return this.count(step);
    }
  }

  private jump(instruction: string, label: Label): void {
    this.words.push(`${instruction} ${this.open.length - 1 - this.open.lastIndexOf(label)}`);
  }

  /** Leaves the block if `truth` has that outcome. "And" and "or" become jumps, and not values. */
  private jumpIf(truth: Value, outcome: boolean, label: Label): void {
    const [first, whenTrue, whenFalse] = truth.operands;
    if (truth.kind === "operation" && truth.name === "i32.eqz") return this.jumpIf(first, !outcome, label);
    const isOr = truth.kind === "choice" && integerOf(whenTrue) === 1;
    if (!isOr && !(truth.kind === "choice" && integerOf(whenFalse) === 0)) {
      this.value(truth);
      return this.jump(outcome ? "br_if" : "i32.eqz br_if", label);
    }
    const decided = {};
    this.nested("block", decided, () => {
      this.jumpIf(first, isOr, isOr === outcome ? label : decided);
      this.jumpIf(isOr ? whenFalse : whenTrue, outcome, label);
    });
  }

  private branch(step: Step & { kind: "if" }): void {
    const { condition, then, otherwise } = step;
    if (isExit(step) && then[0].kind === "break") return this.jumpIf(condition, true, then[0].label);
    const [skipped, end] = [{}, {}];
    const first = (): void =>
      this.nested("block", skipped, () => {
        this.jumpIf(condition, false, skipped);
        this.steps(then);
        if (otherwise.length > 0) this.jump("br", end);
      });
    if (otherwise.length === 0) return first();
    this.nested("block", end, () => {
      first();
      this.steps(otherwise);
    });
  }

  private count({ counter, start, end, stride, body, entered }: Step & { kind: "count" }): void {
    const { words } = this;
    const index = this.numberOf(counter);
    const isBelowEnd = (): void => {
      words.push(`local.tee ${index}`);
      this.value(end);
      words.push("i32.lt_u");
    };
    const repeat = (): void =>
      this.nested("loop", undefined, () => {
        this.steps(body);
        words.push(`local.get ${index} i32.const ${stride} i32.add`);
        isBelowEnd();
        words.push("br_if 0");
      });
    this.value(start);
    if (!entered) {
      isBelowEnd();
      return this.nested("if", undefined, repeat);
    }
    words.push(`local.set ${index}`);
    repeat();
  }
}

export function functionText(flat: FlatFunction, labelOf: Labeller): string {
  return new FunctionText(labelOf).write(flat);
}
