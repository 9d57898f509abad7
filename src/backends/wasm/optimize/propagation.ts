// Replaces locals by the constants and integer formulas that they hold, so that addresses show how they depend on loop
// counters, and writes out short loops in full.
//
//   i = 1 + k; a[8 * i] = 0   =>   i = 1 + k; a[8 * (1 + k)] = 0
//
// Needs nothing. Ensures nothing new: it leaves the assignments that are now dead to `dead-steps`.
import {
  assignedIn,
  block,
  changedBy,
  type Count,
  hold,
  isLoop,
  localSetBy,
  mapValues,
  set,
  sizeOf,
  type Step,
  stepsIn,
  type Use,
  usesIn,
  when,
} from "../flat/steps";
import { distance, polynomialOf, valueOf } from "../flat/polynomial";
import { forEachPart, get, i32, integerOf, type Local, mapOperands, not, somePart, type Value } from "../flat/values";

const LARGEST_FORMULA = 40;
const MOST_UNROLLED_TRIPS = 8;
/** From here on, a loop that is `betterRolled` stays a loop. */
const LEAST_ROLLED_TRIPS = 8;
/** In nodes of the flat IR. */
const LARGEST_UNROLLED = 5000;

interface Fact {
  value: Value;
  /** The locals that it reads, and how often each had been assigned. */
  inputs: [Local, number][];
}

function isFormula(value: Value): boolean {
  const isOpaque = (part: Value): boolean =>
    part.kind === "operation"
      ? !/^i32\.(add|sub|mul)$/.test(part.name)
      : part.kind === "load" || part.kind === "choice";
  return value.size <= LARGEST_FORMULA && !somePart(value, isOpaque);
}

/** Given two iterations. Consecutive elements make vectors, and V8 would do all of many gathers first, and spill them. */
function betterRolled(first: Step[], second: Step[], parallel?: boolean): boolean {
  const [these, those] = [first, second].map((body) => usesIn(body));
  const gathers = these.some(({ access }) => access.address.isRisky);
  const walks = ({ access, written }: Use, k: number): boolean => {
    const gap = distance(access, those[k].access);
    return gap === access.bytes || (gap === 0 && !written);
  };
  const streams = these.length === those.length && these.some(({ written }) => written) && these.every(walks);
  return gathers || (parallel === true && streams);
}

/** The two branches as one, if the second asks the opposite of the first, as ELSEWHERE does. */
function asElse(first: Step | undefined, second: Step): Step | undefined {
  if (first?.kind !== "if" || second.kind !== "if" || first.otherwise.length + second.otherwise.length > 0)
    return undefined;
  if (second.condition !== not(first.condition)) return undefined;
  return changedBy(first.then)(first.condition) ? undefined : { ...first, otherwise: second.then };
}

class Propagation {
  private readonly facts = new Map<Local, Fact>();
  private readonly assignments = new Map<Local, number>();

  steps(body: Step[]): Step[] {
    const result: Step[] = [];
    for (const step of body) {
      for (const made of this.step(mapValues(step, this.value))) {
        const both = asElse(result.at(-1), made);
        result[result.length - (both ? 1 : 0)] = both ?? made;
      }
      if (result.at(-1)?.kind === "break") break;
    }
    return result;
  }

  private readonly value = (value: Value): Value => {
    if (value.kind !== "local") return mapOperands(value, this.value);
    const fact = this.facts.get(value.local);
    return fact?.inputs.every(([local, count]) => count === (this.assignments.get(local) ?? 0)) ? fact.value : value;
  };

  private forget(local: Local): void {
    this.facts.delete(local);
    this.assignments.set(local, (this.assignments.get(local) ?? 0) + 1);
  }

  private learn(local: Local, value: Value): void {
    const inputs: Fact["inputs"] = [];
    const formula = isFormula(value);
    if (formula)
      forEachPart(
        value,
        (part) => part.kind === "local" && inputs.push([part.local, this.assignments.get(part.local) ?? 0]),
      );
    this.forget(local);
    if (formula) this.facts.set(local, { value, inputs });
  }

  /** For steps that may not run to their end, or at all. */
  private uncertain(body: Step[]): Step[] {
    const result = this.steps(body);
    for (const local of assignedIn(result)) this.forget(local);
    return result;
  }

  private step(step: Step): Step[] {
    switch (step.kind) {
      case "set": {
        const value =
          step.value.type === "i32" && isFormula(step.value) ? valueOf(polynomialOf(step.value)) : step.value;
        this.learn(step.local, value);
        return value === get(step.local) ? [] : [set(step.local, value)];
      }
      case "if": {
        const decided = integerOf(step.condition);
        if (decided !== undefined) return this.steps(decided ? step.then : step.otherwise);
        return when(step.condition, this.uncertain(step.then), this.uncertain(step.otherwise));
      }
      case "block":
        return block(step.label, this.uncertain(step.body));
      case "count":
      case "forever": {
        const unrolled = step.kind === "count" && this.unrolled(step);
        if (unrolled) return unrolled;
        const assigned = assignedIn([step]);
        // The end is read at every iteration, so it must not become a formula of what the body changes.
        const before: Step[] = [];
        let loop = step;
        if (step.kind === "count" && somePart(step.end, (part) => part.kind === "local" && assigned.has(part.local)))
          loop = { ...step, end: hold(before, step.end) };
        for (const local of assigned) this.forget(local);
        return [...before, { ...loop, body: this.uncertain(step.body) }];
      }
      default: {
        const local = localSetBy(step);
        if (local) this.forget(local);
        return [step];
      }
    }
  }

  /** Undefined if the loop is long, or if another would remain inside it. */
  private unrolled({ counter, end, body, parallel }: Count): Step[] | undefined {
    const trips = integerOf(end);
    if (trips === undefined || trips < 0 || trips > MOST_UNROLLED_TRIPS) return undefined;
    const copies: Step[] = [];
    let size = 0;
    for (let trip = 0; trip < trips; trip++) {
      this.learn(counter, i32(trip));
      const copy = this.steps(body);
      size += sizeOf(copy);
      if (trips > 1 && (size > LARGEST_UNROLLED || stepsIn(copy).some(isLoop))) return undefined;
      if (trip === 1 && trips >= LEAST_ROLLED_TRIPS && betterRolled(copies, copy, parallel)) return undefined;
      copies.push(...copy);
    }
    return copies;
  }
}

/** Every counted loop of `body` must still start at 0 and step by 1. */
export function propagate(body: Step[]): Step[] {
  return new Propagation().steps(body);
}
