// Recognises the steps that accumulate into a local.
import { forEachValue, localSetBy, type Step, stepsIn } from "../../flat/steps";
import { get, type Local, type Value } from "../../flat/values";

export interface Reduction {
  local: Local;
  /** The operation of `local = local name operand`. */
  name: string;
  operand: Value;
}

const ASSOCIATIVE = /^(...\.add|f..\.(mul|p?max|p?min)|i..\.(and|or|xor)|i32\.(mul|max|min|both|either))$/;

/** `s = s + x` and its like. */
function update(step: Step): Reduction | undefined {
  if (step.kind !== "set" || step.value.kind !== "operation") return undefined;
  const { local } = step;
  const { name, operands } = step.value;
  const position = operands.indexOf(get(local));
  const fits = ASSOCIATIVE.test(name) ? position >= 0 : name.endsWith(".sub") && position === 0;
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

/** Whether the result depends on the order of the operands. */
export const rounds = ({ name }: Reduction): boolean => /^f..\.(add|sub|mul)$/.test(name);
