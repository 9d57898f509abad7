// Drops the assignments whose values nothing reads, and tells each counted loop and block what is read after it.
//
//   i = 1 + k; a[8 * (1 + k)] = 0   =>   a[8 * (1 + k)] = 0
//
// Needs nothing. Ensures "liveness": each has its `liveAfter`. It runs as `dead-steps`, and again as `liveness`.
import {
  assignedIn,
  exitsOf,
  type FlatFunction,
  type Label,
  type Loop,
  type Step,
  valuesOf,
  when,
} from "../flat/steps";
import { forEachPart, type Local } from "../flat/values";

type Live = Set<Local>;

class Liveness {
  private readonly atEnds = new Map<Label, Live>();

  /** With `prunes` unset it only finds what is read before it is assigned. */
  constructor(
    private readonly prunes: boolean,
    private readonly exposed = new Map<Loop, Live>(),
  ) {}

  /** Turns `live` from what is needed after the steps into what is needed before them. */
  steps(body: Step[], live: Live): Step[] {
    const kept: Step[] = [];
    for (let at = body.length - 1; at >= 0; at--) {
      const step = this.step(body[at], live);
      if (!step) continue;
      for (const value of valuesOf(step)) forEachPart(value, (part) => part.kind === "local" && live.add(part.local));
      kept.push(step);
    }
    return kept.reverse();
  }

  private step(step: Step, live: Live): Step | undefined {
    const need = (locals: Iterable<Local> = []): void => {
      for (const local of locals) live.add(local);
    };
    switch (step.kind) {
      case "set":
        return live.delete(step.local) || !this.prunes ? step : undefined;
      case "call":
        if (step.result) live.delete(step.result);
        return step;
      case "store":
        return step;
      case "break":
        live.clear();
        need(this.atEnds.get(step.label));
        return step;
      case "block":
        this.atEnds.set(step.label, new Set(live));
        return { ...step, liveAfter: this.atEnds.get(step.label), body: this.steps(step.body, live) };
      case "if": {
        const other = new Set(live);
        const [then, otherwise] = [this.steps(step.then, live), this.steps(step.otherwise, other)];
        need(other);
        return when(step.condition, then, otherwise)[0];
      }
      default: {
        const liveAfter = new Set(live);
        need(this.exposedIn(step));
        for (const label of exitsOf(step.body)) need(this.atEnds.get(label));
        const body = this.prunes ? this.steps(step.body, new Set(live)) : step.body;
        if (step.kind === "forever") return { ...step, body };
        live.delete(step.counter);
        return body.length > 0 ? { ...step, body, liveAfter } : undefined;
      }
    }
  }

  exposedIn(loop: Loop): Live {
    if (!this.exposed.has(loop)) {
      const live: Live = new Set();
      new Liveness(false, this.exposed).steps(loop.body, live);
      this.exposed.set(loop, live);
    }
    return this.exposed.get(loop)!;
  }
}

/** The locals that the steps may read before they set them. */
export function exposedBy(body: Step[]): Set<Local> {
  return new Liveness(false).exposedIn({ kind: "forever", body });
}

/** The locals through which one iteration may hand a value to the next. */
export function carriedBy(loop: Loop): Set<Local> {
  const exposed = exposedBy(loop.body);
  return new Set([...assignedIn(loop.body)].filter((local) => exposed.has(local)));
}

export function withoutDeadSteps(body: Step[], result: FlatFunction["result"]): Step[] {
  return new Liveness(true).steps(body, new Set(result ? [result] : []));
}
