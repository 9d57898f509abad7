// Moves out of a loop what stays the same in it: arithmetic, the fixed parts of addresses, and elements themselves.
// An element moves only if `mayOverlap` or `areApart` tells it from every store and call in the loop, and whatever may
// trap only if the first iteration is sure to evaluate it.
import { areApart, polynomialOf, type Term, valueOf } from "../flat/polynomial";
import {
  exitsOf,
  forEachValue,
  isSamePlace,
  localSetBy,
  type Loop,
  mapBodies,
  mapValues,
  set,
  type Step,
  stepsIn,
  store,
} from "../flat/steps";
import {
  type Access,
  add,
  get,
  i32,
  load,
  type Local,
  mapOperands,
  mayOverlap,
  mul,
  newLocal,
  type Value,
} from "../flat/values";

/** Beyond this many stores in a loop, only their regions are compared. */
const MOST_COMPARED_STORES = 24;

export interface Hoisted {
  before: Step[];
  body: Step[];
  after: Step[];
}

class Hoisting {
  readonly before: Step[] = [];
  readonly after: Step[] = [];
  private readonly assignments = new Map<Local, number>();
  private readonly stores: Access[] = [];
  private readonly calls: (Step & { kind: "call" })[] = [];
  private readonly verdicts = new Map<Value, boolean>();
  private readonly addresses = new Map<Value, Value>();
  private readonly held = new Map<Value, Value>();
  /** The elements that live in locals while the loop runs, by their loads. */
  private readonly promoted = new Map<Value, Local>();
  /** An element is held in a local everywhere in the loop, or nowhere. */
  private readonly refused = new Set<Value>();
  private readonly loads = new Set<Access>();
  private readonly mayLeave: boolean;

  constructor(loop: Loop) {
    for (const step of stepsIn([loop])) {
      const local = localSetBy(step);
      if (local) this.assignments.set(local, (this.assignments.get(local) ?? 0) + 1);
      if (step.kind === "store") this.stores.push(step.access);
      if (step.kind === "call") this.calls.push(step);
    }
    forEachValue(loop.body, (value) => value.kind === "load" && this.loads.add(value.access));
    this.mayLeave = exitsOf(loop.body).size > 0;
  }

  /** `certain`: the first iteration gets here. */
  steps(body: Step[], certain: boolean): Step[] {
    return body.flatMap((step) => {
      if (
        step.kind === "set" &&
        step.local.once &&
        this.assignments.get(step.local) === 1 &&
        this.canMove(step.value, certain)
      ) {
        this.before.push(step);
        this.assignments.delete(step.local);

        return [];
      }
      const value = (part: Value): Value => this.value(part, certain);
      const local = step.kind === "store" && this.promotion(step.access, certain);
      if (local) return set(local, value(step.value));
      const own = mapValues(step, value, (access) => this.place(access, certain));
      const result = mapBodies(own, (inner) => this.steps(inner, certain && step.kind === "block"));
      // A call may stop the program, and so guard what follows.
      certain &&= !stepsIn([step]).some(({ kind }) => kind === "break" || kind === "call");
      return result;
    });
  }

  private isInvariant(value: Value): boolean {
    let verdict = this.verdicts.get(value);
    if (verdict === undefined) {
      verdict =
        value.kind === "local"
          ? !this.assignments.has(value.local)
          : value.operands.every((part) => this.isInvariant(part));
      if (verdict && value.kind === "load") verdict = !this.isWritten(value.access);
      this.verdicts.set(value, verdict);
    }
    return verdict;
  }

  private isWritten(access: Access): boolean {
    if (this.calls.some(({ writes }) => writes.some((region) => mayOverlap(region, access.region)))) return true;
    const rivals = this.stores.filter(({ region }) => mayOverlap(region, access.region));
    return rivals.length > MOST_COMPARED_STORES || !rivals.every((other) => areApart(other, access));
  }

  private canMove(value: Value, certain: boolean): boolean {
    return this.isInvariant(value) && (certain || !value.isRisky);
  }

  private hold(value: Value): Value {
    if (value.operands.length === 0) return value;
    if (!this.held.has(value)) {
      const local = newLocal(value.type, true);
      this.before.push(set(local, value));
      this.held.set(value, get(local));
    }
    return this.held.get(value)!;
  }

  private value(value: Value, certain: boolean): Value {
    if (this.canMove(value, certain)) return this.hold(value);
    if (value.kind !== "load")
      return mapOperands(value, (part, k) => this.value(part, certain && (value.kind !== "choice" || k === 0)));
    const local = this.promotion(value.access, certain);
    return local ? get(local) : load(this.place(value.access, certain));
  }

  private place(access: Access, certain: boolean): Access {
    // What is done with a risky address depends on whether the loop is certain to reach it.
    const address =
      (!access.address.isRisky && this.addresses.get(access.address)) || this.regrouped(access.address, certain);
    this.addresses.set(access.address, address);
    return { ...access, address };
  }

  /** Gathers the terms of an address by their changing factors, and holds the rest of each group. */
  private regrouped(address: Value, certain: boolean): Value {
    const groups = new Map<Value, Term[]>([[i32(1), []]]);
    for (const { coefficient, factors } of polynomialOf(address)) {
      const fixed = factors.filter((factor) => this.canMove(factor, certain));
      const changing = factors.filter((factor) => !fixed.includes(factor)).map((factor) => this.value(factor, certain));
      const key = changing.reduce(mul, i32(1));
      groups.set(key, [...(groups.get(key) ?? []), { coefficient, factors: fixed }]);
    }
    const parts = [...groups].map(([changing, terms]) => mul(changing, this.hold(valueOf(terms))));
    // Arrays that move alike share the sum of what changes.
    return add(parts[0], parts.slice(1).reduce(add, i32(0)));
  }

  /** The local for an element that the loop writes, if nothing else in the loop can touch it. */
  private promotion(access: Access, certain: boolean): Local | undefined {
    if (!this.isInvariant(access.address)) return undefined;
    const key = load(access);
    if (this.promoted.has(key) || this.refused.has(key)) return this.promoted.get(key);
    const touches = (region: number): boolean => mayOverlap(region, access.region);
    const isAlone = (): boolean =>
      this.stores.some((other) => isSamePlace(other, access)) &&
      !this.calls.some(({ reads, writes }) => reads.some(touches) || writes.some(touches)) &&
      [...this.stores, ...this.loads].every(
        (other) => !touches(other.region) || isSamePlace(other, access) || areApart(other, access),
      );
    if (this.mayLeave || !(certain || access.safe) || !this.canMove(access.address, certain) || !isAlone()) {
      this.refused.add(key);
      return undefined;
    }
    const local = { ...newLocal(access.type), isElement: true };
    const place = { ...access, address: this.hold(access.address) };
    this.before.push(set(local, load(place)));
    this.after.push(store(place, get(local)));
    this.promoted.set(key, local);
    return local;
  }
}

/** `before` and `after` may run only if the loop does. */
export function hoistInvariants(loop: Loop): Hoisted {
  const hoisting = new Hoisting(loop);
  const body = hoisting.steps(loop.body, true);
  return { before: hoisting.before, body, after: hoisting.after };
}
