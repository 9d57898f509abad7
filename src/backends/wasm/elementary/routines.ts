// The elementary functions of one module. The flat IR has each as an operation, such as "f64.@exp" or "f64x2.@exp".
// They are called, since writing them out in each loop gains only a few percent.
import { type FlatFunction, set, type Step, when } from "../flat/steps";
import { functionText } from "../flat/text";
import { get, i32, type Local, newLocal, not, op, type Value } from "../flat/values";
import { RECIPES } from "./recipes";
import { FormulaBuilder } from "./formulas";
import { Tables } from "./tables";
import { withoutDeadSteps } from "../optimize/liveness";

export class ElementaryRoutines {
  private readonly tables = new Tables();
  private readonly functions = new Map<string, string>();

  /** `host` declares a function of the runtime, and gives its label. */
  constructor(private readonly host: (name: string, arity: number) => string) {}

  /** Adds the function to the module, if it is new. */
  readonly labelOf = (operation: string): string => {
    if (!this.functions.has(operation))
      this.functions.set(operation, functionText(this.routine(operation), this.labelOf));
    return `$${operation}`;
  };

  text(): string[] {
    return [...this.functions.values(), ...this.tables.text()];
  }

  private routine(operation: string): FlatFunction {
    const [shape, name] = operation.split(".@");
    const { arity, usual } = RECIPES[name]!;
    const on = new FormulaBuilder(shape === "f64x2", this.tables);
    const local = (): Local => newLocal(on.isVector ? "v128" : "f64");
    const [parameters, result] = [Array.from({ length: arity }, local), local()];
    const args = parameters.map(get);
    const [isUsual, value] = usual(on, args[0], args[1]);
    const rare = on.isVector
      ? when(op("i32.ne", op("i64x2.bitmask", isUsual), i32(3)), [set(result, this.byLanes(name, args))])
      : when(not(isUsual), this.rareSteps(name, args, result));
    const body = withoutDeadSteps([...on.steps, set(result, value), ...rare], result);
    return { name: operation, parameters, result, body };
  }

  private byLanes(name: string, args: Value[]): Value {
    const [first, second] = (RECIPES[name]!.lanes ?? [name, name]).map((own, lane) =>
      op(`f64.@${own}`, ...args.map((arg) => op(`f64x2.extract_lane ${lane}`, arg))),
    );
    return op("f64x2.replace_lane 1", op("f64x2.splat", first), second);
  }

  private rareSteps(name: string, args: Value[], result: Local): Step[] {
    const on = new FormulaBuilder(false, this.tables);
    const shortcuts = RECIPES[name]!.shortcuts?.(on, args[0], args[1]) ?? [];
    const hosted = [set(result, op(`call ${this.host(name, args.length)}`, ...args))];
    return [
      ...on.steps,
      ...shortcuts.reduceRight((rest, [fits, value]) => when(fits, [set(result, value)], rest), hosted),
    ];
  }
}
