// Recognises the steps that accumulate into a local.
import { type Count, forEachValue, hold, localSetBy, set, type Step, stepsIn } from "../../flat/steps";
import { constant, get, type Local, newLocal, op, type Value } from "../../flat/values";
import { laneOf, type Lanes, splat, vectorName } from "./lanes";
import { NotVectorizable } from "./streams";

export interface Reduction {
  local: Local;
  /** The operation of `local = local name operand`. */
  name: string;
  operand: Value;
}

const ASSOCIATIVE = /^(...\.add|f..\.(mul|p?max|p?min)|i..\.(and|or|xor)|i32\.(mul|max|min|both|either))$/;

/** `s = s + x` and its like, of integers and reals. A complex number is a vector, and has no reductions. */
function update(step: Step): Reduction | undefined {
  if (step.kind !== "set" || step.value.kind !== "operation") return undefined;
  const { local } = step;
  const { name, operands } = step.value;
  const position = operands.indexOf(get(local));
  const fits = ASSOCIATIVE.test(name) ? position >= 0 : /^...\.sub$/.test(name) && position === 0;
  return fits ? { local, name, operand: operands[1 - position] } : undefined;
}

/** `IF (x > s) s = x` and its like. */
function search(step: Step): Reduction | undefined {
  if (step.kind !== "if" || step.otherwise.length > 0 || step.then.length !== 1) return undefined;
  const [{ condition }, [assignment]] = [step, step.then];
  if (assignment.kind !== "set" || condition.kind !== "operation") return undefined;
  const order = /^(?:f..|i32)\.([lg])t(_s)?$/.exec(condition.name)?.[1];
  const [greater, less] = order === "g" ? condition.operands : [...condition.operands].reverse();
  const { local, value } = assignment;
  const extreme = greater === value && less === get(local) ? "max" : less === value && greater === get(local) && "min";
  if (!order || !extreme) return undefined;
  return { local, name: `${local.type}.${local.type === "i32" ? "" : "p"}${extreme}`, operand: value };
}

/** Those whose local the body uses for nothing else. */
export function reductionsIn(body: Step[]): Map<Step, Reduction> {
  const steps = stepsIn(body);
  const mentions = new Map<Local, number>();
  const mention = (local?: Local): unknown => local && mentions.set(local, (mentions.get(local) ?? 0) + 1);
  forEachValue(body, (value) => value.kind === "local" && mention(value.local));
  for (const step of steps) mention(localSetBy(step));
  const found = new Map<Step, Reduction>();
  for (const step of steps) {
    const reduction = update(step) ?? search(step);
    if (reduction && mentions.get(reduction.local) === 2) found.set(step, reduction);
  }
  return found;
}

/** Whether any order gives the same result. */
export const isExact = ({ name }: Reduction): boolean => !/^f..\.(add|sub|mul)$/.test(name);

/** What leaves the local as it is. */
export function neutral({ local, name }: Reduction): Value {
  if (name.endsWith("mul")) return constant(local.type, 1);
  return /add|sub|xor/.test(name) ? constant(local.type, name.endsWith("add") ? -0 : 0) : get(local);
}

/** Combines the lanes with the local, first lane first. */
function folded(local: Local, name: string, vector: Value, lanes: number): Step {
  let total = get(local);
  for (let lane = 0; lane < lanes; lane++) total = op(name, total, laneOf(local.type, vector, lane));
  return set(local, total);
}

export class Reductions {
  private readonly found: Map<Step, Reduction>;
  /** One for each vector of an iteration. A real sum that must keep its order has none. */
  private readonly accumulators = new Map<Reduction, Local[]>();

  constructor({ body, reorderable }: Count, copies: number) {
    this.found = reductionsIn(body);
    for (const reduction of this.found.values())
      if (reorderable || isExact(reduction))
        this.accumulators.set(
          reduction,
          Array.from({ length: copies }, () => newLocal("v128")),
        );
  }

  has(step: Step): boolean {
    return this.found.has(step);
  }

  accumulatesIn(local: Local): boolean {
    return [...this.found.values()].some((reduction) => reduction.local === local);
  }

  start(): Step[] {
    return [...this.accumulators].flatMap(([reduction, locals]) =>
      locals.map((local) => set(local, splat(neutral(reduction)))),
    );
  }

  accumulate(step: Step, lanes: Lanes, mask: Value | undefined, inInnerLoop?: boolean): void {
    const reduction = this.found.get(step)!;
    const { local, name } = reduction;
    const given = lanes.value(reduction.operand);
    const operand = hold(lanes.steps, mask ? lanes.blend(local.type, given, splat(neutral(reduction)), mask) : given);
    const accumulator = this.accumulators.get(reduction)?.[lanes.ahead / lanes.count];
    if (!accumulator && inInnerLoop) throw new NotVectorizable("carried");
    lanes.steps.push(
      accumulator
        ? set(accumulator, op(vectorName(name)!, get(accumulator), operand))
        : folded(local, name, operand, lanes.count),
    );
  }

  finish(steps: Step[], lanes: number): void {
    for (const [reduction, accumulators] of this.accumulators) {
      const name = reduction.name.replace("sub", "add");
      const merged = hold(
        steps,
        accumulators.map(get).reduce((a, b) => op(vectorName(name)!, a, b)),
      );
      steps.push(folded(reduction.local, name, merged, lanes));
    }
  }
}
