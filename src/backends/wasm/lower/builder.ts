// The state of one function of the flat IR while it is being written.
import type { Location } from "../../../base/diagnostics";
import type { Expr, Procedure, Target, Variable } from "../../../spmd/ir";
import { isSource, rootOf } from "../../../spmd/paths";
import { hold, type Label, set, type Step } from "../flat/steps";
import { newLocal, type Value } from "../flat/values";
import { type Binding, isStringView, mapParts, NoTwin, read } from "./bindings";
import type { ModuleBuilder } from "./module";
import { copyOfString } from "./string-storage";

/** Optimising takes time in proportion to the square of the nesting. Only a tangle of GO TOs goes deeper. */
const DEEPEST = 120;

/** A place that a jump can reach, and how many scopes are open there. */
export interface Exit {
  label: Label;
  depth: number;
}

/** A procedure whose body is being written, by itself or inside a caller. */
export interface Activation extends Exit {
  procedure: Procedure;
  result?: Binding;
}

export class Builder {
  steps: Step[] = [];
  readonly bindings = new Map<Variable, Binding>();
  readonly exits = new Map<Target, { break: Exit; continue?: Exit }>();
  readonly activations: Activation[] = [];
  /** What leaves each open scope. */
  readonly scopes: Step[][] = [];
  /** What must follow the call whose arguments are being evaluated. */
  afterCall: Step[] = [];
  /** The supplies that the function uses. */
  readonly uses = new Set<number>();
  /** Whether some array was taken to have a contiguous first axis. */
  assumesContiguous = false;
  /** Inherited from the loops around. */
  reorderable = false;
  callCount = 0;
  loopDepth = 0;
  /** The address and size of what `room` takes from the stack on entry. */
  readonly frame = newLocal("i32", true);
  frameBytes = 0;
  /** How often `room` has taken more from the stack. */
  unscopedCount = 0;
  /** How often memory has been used that all iterations of a loop may share, though the source shows only scalars. */
  scratchCount = 0;
  /** Upper bounds on the lengths of strings, where those are not constants. */
  readonly longest = new Map<Value, number>();
  private depth = 0;

  constructor(
    readonly module: ModuleBuilder,
    /** Whether this is the version for arrays of any stride. */
    readonly strided: boolean,
    public location: Location,
  ) {}

  emit(...steps: Step[]): void {
    for (const step of steps) this.steps.push(step);
  }

  hold(value: Value): Value {
    return hold(this.steps, value);
  }

  /** The steps that `write` emits. */
  collect(write: () => void): Step[] {
    if (++this.depth > DEEPEST) throw new NoTwin();
    const outer = this.steps;
    this.steps = [];
    write();
    this.depth--;
    const inner = this.steps;
    this.steps = outer;
    return inner;
  }

  /** Evaluates from left to right: a value is taken before a later call can change what it reads. */
  inOrder<Item>(items: Item[], evaluate: (item: Item) => Value): Value[] {
    const values: Value[] = [];
    for (const item of items) {
      const [at, calls] = [this.steps.length, this.callCount];
      const value = evaluate(item);
      if (this.callCount > calls) {
        const early: Step[] = [];
        values.forEach((earlier, k) => (values[k] = hold(early, earlier)));
        this.steps.splice(at, 0, ...early);
      }
      values.push(value);
    }
    return values;
  }

  held<Kept extends Binding>(binding: Kept): Kept {
    return mapParts(binding, (part) => this.hold(part)) as Kept;
  }

  /** A scalar that the program assigns gets a register, or memory, of its own. */
  bind(variable: Variable, binding: Binding): void {
    const isAssigned = this.module.assigned.has(variable) && binding.kind !== "opaque" && binding.kind !== "record";
    if (!isAssigned) return void this.bindings.set(variable, this.held(binding));
    if (isStringView(binding)) return void this.bindings.set(variable, copyOfString(this, binding));
    this.bindings.set(variable, { ...this.register(binding), present: binding.present });
  }

  /** A new register with the scalar's present value. */
  register(scalar: Binding & { kind: "value" | "view" | "register" }): Binding {
    const value = read(scalar);
    const local = newLocal(value.type);
    this.emit(set(local, value));
    return { kind: "register", element: scalar.element, local };
  }

  /** Whether the expression is a variable, or a path that only TypeScript can follow. */
  isGiven(expr: Expr): boolean {
    if (!isSource(expr)) return false;
    const root = rootOf(expr)!;
    return expr.kind === "variable"
      ? root.constant === undefined
      : !this.bindings.has(root) && root.constant === undefined;
  }

  /** What a path that starts outside WebAssembly leads to. */
  source(path: Expr): Binding {
    const own = path.kind === "variable" && this.bindings.get(path.variable);
    const binding = own || this.module.link(this, path);
    if (!binding) throw new NoTwin();
    return binding;
  }
}
