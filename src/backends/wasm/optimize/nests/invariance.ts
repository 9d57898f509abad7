// What can be known of some loops before they start: the values that stay the same, and how addresses move.
import { polynomialOf, slopeIn, valueOf } from "../../flat/polynomial";
import { type Count, localSetBy, type Step, stepsIn } from "../../flat/steps";
import {
  ANYWHERE,
  get,
  i32,
  type Local,
  mapOperands,
  mayOverlap,
  type Region,
  replaced,
  somePart,
  type Value,
} from "../../flat/values";

/** In nodes. A larger definition is not put in the place of its local. */
const LARGEST_DEFINITION = 80;

/** `base`, plus each slope times the counter of its loop. All can be evaluated before the loops. */
export interface Affine {
  base: Value;
  slopes: Value[];
}

export class Invariance {
  /** Of the locals that the steps set, with the value of those that have just one. */
  private readonly definitions = new Map<Local, Value | undefined>();
  private readonly written = new Set<Region>();

  constructor(body: Step[]) {
    for (const step of stepsIn(body)) {
      const local = localSetBy(step);
      const isOnly = step.kind === "set" && step.local.once && !this.definitions.has(step.local);
      if (local) this.definitions.set(local, isOnly ? step.value : undefined);
      if (step.kind === "store") this.written.add(step.access.region);
      if (step.kind === "call") for (const region of [ANYWHERE, ...step.writes]) this.written.add(region);
    }
  }

  /** The value in a form that can be evaluated before the steps, if it is the same throughout and cannot fail. */
  before(value: Value): Value | undefined {
    const resolved = this.resolved(value);
    return this.isSteady(resolved) ? resolved : undefined;
  }

  affine(value: Value, loops: Count[]): Affine | undefined {
    let base = this.resolved(value);
    const counters = loops.map(({ counter }) => get(counter));
    const slopes: Value[] = [];
    for (const counter of counters) {
      const slope = slopeIn(base, counter, (factor) => counters.includes(factor) || this.isSteady(factor));
      if (!slope || !this.isSteady(slope)) return undefined;
      slopes.push(slope);
      base = replaced(base, counter, i32(0));
    }
    return this.isSteady(base) ? { base: valueOf(polynomialOf(base)), slopes } : undefined;
  }

  private readonly resolved = (value: Value): Value => {
    if (value.kind !== "local") return mapOperands(value, this.resolved);
    const definition = this.definitions.get(value.local);
    if (!definition) return value;
    const resolved = this.resolved(definition);
    this.definitions.set(value.local, resolved.size > LARGEST_DEFINITION ? undefined : resolved);
    return resolved.size > LARGEST_DEFINITION ? value : resolved;
  };

  private isSteady(value: Value): boolean {
    const changes = (part: Value): boolean =>
      part.kind === "local"
        ? this.definitions.has(part.local)
        : part.kind === "load" && [...this.written].some((region) => mayOverlap(region, part.access.region));
    return !value.isRisky && !somePart(value, changes);
  }
}

/** The one loop inside this, if all else there only sets locals. */
export function onlyLoopIn({ body }: Count): Count | undefined {
  const others = body.filter(({ kind }) => kind !== "set");
  return others.length === 1 && others[0].kind === "count" ? others[0] : undefined;
}

/** Whether it is computed from one of the counters, and not just loaded from a place that is. */
export const dependsOn = (value: Value, counters: Value[]): boolean =>
  value.kind !== "load" && (counters.includes(value) || value.operands.some((part) => dependsOn(part, counters)));
