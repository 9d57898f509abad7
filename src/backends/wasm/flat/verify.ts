// Checks what the optimisers and the assembler take for granted in the flat IR: types, jumps, and the order of sets.
import type { Location } from "../../../base/diagnostics";
import { type FlatFunction, type Label, localSetBy, type Step, valuesOf } from "./steps";
import type { Local, Value, ValueType } from "./values";

const BINARY = /^(add|sub|mul|div(_[su])?|rem_[su]|and|or|xor|p?min(_[su])?|p?max(_[su])?|eq|ne|[lg][te](_[su])?)$/;

/** The type of both operands, if the instruction is one of the usual binary ones. */
function operandType(instruction: string): ValueType | undefined {
  const [shape, operation = ""] = instruction.split(".");
  if (!BINARY.test(operation)) return undefined;
  return shape.includes("x") ? "v128" : (shape as ValueType);
}

class Verifier {
  private readonly defined: Set<Local>;
  /** Values are shared, and one that was right stays so. */
  private readonly checked = new Set<Value>();
  private readonly open = new Set<Label>();
  private location?: Location;

  constructor(private readonly flat: FlatFunction) {
    this.defined = new Set(flat.parameters);
  }

  private fail(fault: string): never {
    const { location } = this;
    const where = location ? `, in the loop at ${location.file.path}:${location.line}` : "";
    throw new Error(`${fault}, in '${this.flat.name}'${where}`);
  }

  private expect({ type }: { type: ValueType }, wanted: ValueType, role: string): void {
    if (type !== wanted) this.fail(`${role} is ${type}, not ${wanted}`);
  }

  private value(value: Value): void {
    if (this.checked.has(value)) return;
    this.checked.add(value);
    const { operands } = value;
    for (const operand of operands) this.value(operand);
    if (value.kind === "local" && value.local.once && !this.defined.has(value.local))
      this.fail("a local is read before the one step that sets it");
    if (value.kind === "load") this.expect(operands[0], "i32", "an address");
    if (value.kind === "choice") {
      this.expect(operands[0], "i32", "a condition");
      this.expect(operands[2], value.type, "the second arm of a choice");
    }
    const wanted = value.kind === "operation" && operandType(value.name);
    if (!wanted) return;
    if (operands.length !== 2) this.fail(`${value.name} has ${operands.length} operands`);
    for (const operand of operands) this.expect(operand, wanted, `an operand of ${value.name}`);
  }

  steps(body: Step[]): void {
    for (const step of body) {
      for (const value of valuesOf(step)) this.value(value);
      const local = localSetBy(step);
      if (local) this.defined.add(local);
      this.step(step);
    }
  }

  private step(step: Step): void {
    switch (step.kind) {
      case "set":
        return this.expect(step.value, step.local.type, "the value of a local");
      case "store":
        this.expect(step.access.address, "i32", "an address");
        return this.expect(step.value, step.access.type, "a stored value");
      case "if":
        this.expect(step.condition, "i32", "a condition");
        this.steps(step.then);
        return this.steps(step.otherwise);
      case "count": {
        const outer = this.location;
        this.location = step.location ?? outer;
        for (const part of [step.counter, step.start, step.end]) this.expect(part, "i32", "a loop's counter or bound");
        if (step.stride < 1) this.fail(`a loop has the stride ${step.stride}`);
        this.steps(step.body);
        this.location = outer;
        return;
      }
      case "forever":
        return this.steps(step.body);
      case "block":
        if (this.open.has(step.label)) this.fail("a block has the label of one around it");
        this.open.add(step.label);
        this.steps(step.body);
        return void this.open.delete(step.label);
      case "break":
        if (!this.open.has(step.label)) this.fail("a 'break' stands outside its block");
    }
  }
}

/** Throws an Error that says what is broken, and where. */
export function verifyFlat(flat: FlatFunction): void {
  new Verifier(flat).steps(flat.body);
}
