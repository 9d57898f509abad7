// Keeps in locals the elements that are about to be read again, since V8 repeats every load as it is written.
//
//   a[i] = x + y; b[i] = 2 * a[i]   =>   t = x + y; a[i] = t; b[i] = 2 * t
//
// Needs nothing, but finds more after `propagation`. It trusts that accesses to different regions do not overlap.
// Ensures nothing new.
import { areApart, distance } from "../flat/polynomial";
import {
  assignedIn,
  type Count,
  isPlain,
  localSetBy,
  mapBodies,
  mapValues,
  memoryUseOf,
  set,
  type Step,
  stepsIn,
  store,
  valuesOf,
  when,
} from "../flat/steps";
import {
  type Access,
  ANYWHERE,
  get,
  i32,
  load,
  type Local,
  mapOperands,
  mayOverlap,
  newLocal,
  op,
  replaced,
  somePart,
  sub,
  type Value,
} from "../flat/values";

/** More would not stay in registers. */
const MOST_KEPT = 12;

interface Kept {
  access: Access;
  /** In the order in which they arose. */
  number: number;
  local: Local;
  /** Something has been stored since, which only its region tells from this element. */
  restsOnRegion?: boolean;
}

/** Equal for accesses to the same place, however their addresses are written. */
function isSame(a: Access, b: Access): boolean {
  return a.region === b.region && a.type === b.type && a.bytes === b.bytes && distance(a, b) === 0;
}

/** A load that may be of any region takes only what no store at all can have changed. */
function serves({ access, restsOnRegion }: Kept, wanted: Access): boolean {
  return isSame(wanted.region === ANYWHERE && !restsOnRegion ? { ...access, region: ANYWHERE } : access, wanted);
}

const reads = (value: Value, test: (access: Access) => boolean): boolean =>
  somePart(value, (part) => part.kind === "load" && test(part.access));

/** A first run finds which elements are used again, and a second keeps only those. */
class Forwarding {
  readonly reused = new Set<number>();
  private kept: Kept[] = [];
  private count = 0;

  constructor(private readonly worthKeeping = new Set<number>()) {}

  steps(body: Step[]): Step[] {
    const result: Step[] = [];
    for (const given of body) {
      const step = mapValues(given, (value) => this.value(value, result));
      const original = given.kind === "store" ? given.access : undefined;
      if (step.kind === "store") {
        const { region } = step.access;
        this.drop((access) => mayOverlap(access.region, region) && !areApart(access, original!));
        for (const entry of this.kept) entry.restsOnRegion ||= !areApart(entry.access, original!);
        const isWhole =
          step.access.bytes >= 4 && !reads(original!.address, (inner) => mayOverlap(inner.region, region));
        result.push(store(step.access, isWhole ? this.keep(original!, step.value, result) : step.value));
      } else if (step.kind === "if") {
        const before = this.kept;
        result.push(mapBodies(step, (branch) => ((this.kept = [...before]), this.steps(branch))));
        this.kept = before;
        this.forget([step]);
      } else {
        if (step.kind !== "set") this.kept = [];
        result.push(mapBodies(step, (inner) => this.steps(inner)));
        if (step.kind === "set") this.forget([step]);
        else this.kept = [];
      }
    }
    return result;
  }

  private drop(isChanged: (access: Access) => boolean): void {
    this.kept = this.kept.filter(({ access }) => !isChanged(access) && !reads(access.address, isChanged));
  }

  private forget(steps: Step[]): void {
    if (this.kept.length === 0) return;
    const [assigned, { writes }] = [assignedIn(steps), steps[0].kind === "set" ? { writes: [] } : memoryUseOf(steps)];
    const isAssigned = (part: Value): boolean => part.kind === "local" && assigned.has(part.local);
    this.kept = this.kept.filter(({ access }) => !somePart(access.address, isAssigned));
    if (writes.length > 0) this.drop(({ region }) => writes.some((written) => mayOverlap(written, region)));
  }

  private keep(access: Access, value: Value, steps: Step[]): Value {
    const entry = { access, number: this.count++, local: newLocal(access.type, true) };
    this.kept = [...this.kept.slice(1 - MOST_KEPT), entry];
    if (!this.worthKeeping.has(entry.number)) return value;
    steps.push(set(entry.local, value));
    return get(entry.local);
  }

  /** `steps` is absent where the value may go unevaluated. */
  private value(value: Value, steps?: Step[]): Value {
    const entry = value.kind === "load" && this.kept.find((kept) => serves(kept, value.access));
    if (entry) {
      this.reused.add(entry.number);
      this.kept = [...this.kept.filter((other) => other !== entry), entry];
      return get(entry.local);
    }
    const mapped = mapOperands(value, (operand, k) =>
      this.value(operand, value.kind === "choice" && k > 0 ? undefined : steps),
    );
    return value.kind === "load" && steps && !value.access.safe ? this.keep(value.access, mapped, steps) : mapped;
  }
}

/**
 * Where an iteration reads what the one before it stored, the value goes round the loop in a local.
 * `before` sets those locals, and may run only if the loop does.
 */
export function withCarriedElements(loop: Count): { before: Step[]; body: Step[] } {
  const steps = stepsIn(loop.body);
  if (!steps.every(isPlain)) return { before: [], body: loop.body };
  const [counter, assigned] = [get(loop.counter), new Set(steps.map(localSetBy))];
  const isUnsteady = (part: Value): boolean =>
    (part.kind === "load" && !part.access.safe) || (part.kind === "local" && assigned.has(part.local));
  const { writes } = memoryUseOf(loop.body);
  const before: Step[] = [];
  let { body } = loop;
  for (const { access } of loop.body.filter((step) => step.kind === "store")) {
    const rivals = steps.filter((other) => other.kind === "store" && mayOverlap(other.access.region, access.region));
    const isRewritten = (inner: Access): boolean => writes.some((region) => mayOverlap(region, inner.region));
    if (
      rivals.length > 1 ||
      access.bytes < 4 ||
      somePart(access.address, isUnsteady) ||
      reads(access.address, isRewritten)
    )
      continue;
    const previous = { ...access, address: replaced(access.address, counter, sub(counter, i32(1))) };
    const at = body.findIndex((step) => step.kind === "store" && step.access.region === access.region);
    const [earlier, own] = [body.slice(0, at), body[at] as Step & { kind: "store" }];
    const isRead = (value: Value): boolean =>
      value.kind === "load"
        ? isSame(value.access, previous)
        : (value.kind === "choice" ? value.operands.slice(0, 1) : value.operands).some(isRead);
    if (isSame(access, previous) || ![...earlier, own].flatMap(valuesOf).some(isRead)) continue;
    const carried = newLocal(access.type);
    const value = (part: Value): Value =>
      part.kind === "load" && isSame(part.access, previous) ? get(carried) : mapOperands(part, value);
    before.push(set(carried, load({ ...access, address: replaced(previous.address, counter, i32(0)) })));
    body = [
      ...earlier.map((step) => mapValues(step, value)),
      set(carried, value(own.value)),
      store(own.access, get(carried)),
      ...body.slice(at + 1),
    ];
  }
  return { before, body };
}

function carryElements(body: Step[]): Step[] {
  return body.flatMap((given) => {
    const step = mapBodies(given, carryElements);
    if (step.kind !== "count") return step;
    const { before, body: inner } = withCarriedElements(step);
    return before.length > 0 ? when(op("i32.lt_u", i32(0), step.end), [...before, { ...step, body: inner }]) : step;
  });
}

export const forwardElements = (body: Step[]): Step[] => forwardWithin(carryElements(body));

/** Nothing passes from one iteration of a loop to the next. */
export function forwardWithin(body: Step[]): Step[] {
  const survey = new Forwarding();
  survey.steps(body);
  return survey.reused.size > 0 ? new Forwarding(survey.reused).steps(body) : body;
}
