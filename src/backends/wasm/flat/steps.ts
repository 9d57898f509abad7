// The statements of the flat IR.
import type { Location } from "../../../base/diagnostics";
import {
  type Access,
  add,
  forEachPart,
  get,
  i32,
  mapOperands,
  mayOverlap,
  somePart,
  integerOf,
  load,
  type Local,
  newLocal,
  type Region,
  type Value,
} from "./values";

/** The identity of a block. */
export type Label = object;

/** Runs `body` with `counter` at `start`, `start + stride` and so on, while it is below `end` (unsigned). */
export interface Count {
  kind: "count";
  counter: Local;
  start: Value;
  end: Value;
  stride: number;
  body: Step[];
  /** Of the DO loop or array statement. */
  location?: Location;
  /** Real reductions may be summed in any order. */
  reorderable?: boolean;
  /** No iteration touches an element that another writes. */
  parallel?: boolean;
  /** It is known to run at least once. */
  entered?: boolean;
  /** The locals whose values are needed afterwards. */
  liveAfter?: Set<Local>;
}

export interface Block {
  kind: "block";
  label: Label;
  body: Step[];
  liveAfter?: Set<Local>;
}

export const isLiveAfter = ({ liveAfter }: Count | Block, local: Local): boolean =>
  local.isElement === true || (liveAfter?.has(local) ?? true);

export type Loop = Count | { kind: "forever"; body: Step[] };

export type Step =
  | { kind: "set"; local: Local; value: Value }
  | { kind: "store"; access: Access; value: Value }
  | { kind: "call"; callee: string; args: Value[]; result?: Local; reads: Region[]; writes: Region[] }
  | { kind: "if"; condition: Value; then: Step[]; otherwise: Step[] }
  | Loop
  | Block
  | { kind: "break"; label: Label };

export interface FlatFunction {
  name: string;
  parameters: Local[];
  result?: Local;
  body: Step[];
}

export const set = (local: Local, value: Value): Step => ({ kind: "set", local, value });
export const store = (access: Access, value: Value): Step => ({ kind: "store", access, value });
export const isLoop = (step: Step): step is Loop => step.kind === "count" || step.kind === "forever";

/** Not a loop, a call or a jump. */
export const isPlain = ({ kind }: Step): boolean => kind === "set" || kind === "store" || kind === "if";

export function when(condition: Value, then: Step[], otherwise: Step[] = []): Step[] {
  const decided = integerOf(condition);
  if (decided !== undefined) return decided ? then : otherwise;
  return then.length + otherwise.length > 0 ? [{ kind: "if", condition, then, otherwise }] : [];
}

/** Adds the evaluation of `value` to `steps`, and returns what reads it again. */
export function hold(steps: Step[], value: Value): Value {
  if (value.kind === "constant" || (value.kind === "local" && value.local.once)) return value;
  const local = newLocal(value.type, true);
  steps.push(set(local, value));
  return get(local);
}

/** What the step itself evaluates, leaving aside those inside it. */
export function valuesOf(step: Step): Value[] {
  switch (step.kind) {
    case "set":
      return [step.value];
    case "store":
      return [step.access.address, step.value];
    case "call":
      return step.args;
    case "if":
      return [step.condition];
    case "count":
      return [step.start, step.end];
    default:
      return [];
  }
}

/** The place of a store is mapped as if it were loaded, by `mapPlace`. */
export function mapValues(
  step: Step,
  map: (value: Value) => Value,
  mapPlace = (access: Access): Access => ({ ...access, address: map(access.address) }),
): Step {
  switch (step.kind) {
    case "set":
      return set(step.local, map(step.value));
    case "store":
      return store(mapPlace(step.access), map(step.value));
    case "call":
      return { ...step, args: step.args.map((arg) => map(arg)) };
    case "if":
      return { ...step, condition: map(step.condition) };
    case "count":
      return { ...step, start: map(step.start), end: map(step.end) };
    default:
      return step;
  }
}

export function mapBodies(step: Step, map: (body: Step[]) => Step[]): Step {
  if (step.kind === "if") return { ...step, then: map(step.then), otherwise: map(step.otherwise) };
  return "body" in step ? { ...step, body: map(step.body) } : step;
}

/** At any depth, in the order of the text. */
export function stepsIn(body: Step[], found: Step[] = []): Step[] {
  for (let k = 0; k < body.length; k++) {
    const step = body[k];
    found.push(step);
    if (step.kind === "if") stepsIn(step.otherwise, stepsIn(step.then, found));
    else if ("body" in step) stepsIn(step.body, found);
  }
  return found;
}

export function forEachValue(body: Step[], visit: (value: Value) => void): void {
  for (const step of stepsIn(body)) for (const value of valuesOf(step)) forEachPart(value, visit);
}

export function localSetBy(step: Step): Local | undefined {
  if (step.kind === "count") return step.counter;
  return step.kind === "set" ? step.local : step.kind === "call" ? step.result : undefined;
}

export function assignedIn(body: Step[]): Set<Local> {
  const assigned = new Set<Local>();
  for (const step of stepsIn(body)) {
    const local = localSetBy(step);
    if (local) assigned.add(local);
  }
  return assigned;
}

export function sizeOf(body: Step[]): number {
  return stepsIn(body).reduce((size, step) => valuesOf(step).reduce((sum, value) => sum + value.size, size + 1), 0);
}

/** The blocks around `body` that it may leave. */
export function exitsOf(body: Step[]): Set<Label> {
  const steps = stepsIn(body);
  const exits = new Set(steps.flatMap((step) => (step.kind === "break" ? [step.label] : [])));
  for (const step of steps) if (step.kind === "block") exits.delete(step.label);
  return exits;
}

export interface MemoryUse {
  reads: Region[];
  writes: Region[];
}

export function memoryUseOf(body: Step[]): MemoryUse {
  const [reads, writes] = [new Set<Region>(), new Set<Region>()];
  forEachValue(body, (value) => value.kind === "load" && reads.add(value.access.region));
  for (const step of stepsIn(body)) {
    if (step.kind === "store") writes.add(step.access.region);
    if (step.kind !== "call") continue;
    for (const region of step.reads) reads.add(region);
    for (const region of step.writes) writes.add(region);
  }
  return { reads: [...reads], writes: [...writes] };
}

/** Tells whether the steps may change what a value reads. */
export function changedBy(body: Step[]): (value: Value) => boolean {
  const [assigned, { writes }] = [assignedIn(body), memoryUseOf(body)];
  const changes = (part: Value): boolean =>
    part.kind === "local"
      ? assigned.has(part.local)
      : part.kind === "load" && writes.some((region) => mayOverlap(region, part.access.region));
  return (value) => somePart(value, changes);
}

/** A load or a store. */
export interface Use {
  access: Access;
  written: boolean;
  /** The counted loops round it, outermost first. */
  loops: Count[];
}

/** In the order of execution. */
export function usesIn(body: Step[], loops: Count[] = [], uses: Use[] = []): Use[] {
  for (const step of body) {
    for (const value of valuesOf(step))
      forEachPart(value, (part) => part.kind === "load" && uses.push({ access: part.access, written: false, loops }));
    if (step.kind === "store") uses.push({ access: step.access, written: true, loops });
    else if (step.kind === "if") usesIn(step.otherwise, loops, usesIn(step.then, loops, uses));
    else if ("body" in step) usesIn(step.body, step.kind === "count" ? [...loops, step] : loops, uses);
  }
  return uses;
}

/** A copy in which each value of `values` has given way to its replacement, as a local that is set does too. */
export function substituted(body: Step[], values: Map<Value, Value>): Step[] {
  const map = (value: Value): Value => values.get(value) ?? mapOperands(value, map);
  return body.map((given) => {
    const step = mapBodies(mapValues(given, map), (inner) => substituted(inner, values));
    const renamed = step.kind === "set" && values.get(get(step.local));
    return renamed && renamed.kind === "local" ? set(renamed.local, step.value) : step;
  });
}

/** Runs `body` for counts from 0 below `end`. */
export function repeated(end: Value, body: (count: Value) => Step[]): Count {
  const counter = newLocal("i32");
  return { kind: "count", counter, start: i32(0), end, stride: 1, body: body(get(counter)) };
}

/** So many iterations of a loop, from `first` on. Both must stay the same while it runs. */
export function partOf(loop: Count, first: Value, trips: Value): Count {
  const { counter, body } = repeated(trips, (count) =>
    substituted(loop.body, new Map([[get(loop.counter), add(first, count)]])),
  );
  return { ...loop, counter, end: trips, body };
}

/** Whether two accesses are written alike. */
export const isSamePlace = (a: Access, b: Access): boolean => load(a) === load(b);

/** Turns the jumps to the end of a block into branches where it can, since loops without jumps can be vectorised. */
export function block(label: Label, body: Step[]): Step[] {
  const leaves = (steps: Step[]): boolean => {
    const last = steps.at(-1);
    return last?.kind === "break" && last.label === label;
  };
  const straightened = (steps: Step[]): Step[] => {
    if (leaves(steps)) return straightened(steps.slice(0, -1));
    const at = steps.findIndex((step) => step.kind === "if" && (leaves(step.then) || leaves(step.otherwise)));
    const branch = steps.at(at);
    if (branch?.kind !== "if") return steps;
    const rest = at < 0 ? [] : steps.slice(at + 1);
    const arm = (own: Step[]): Step[] => straightened(leaves(own) ? own : [...own, ...rest]);
    return [...steps.slice(0, at), ...when(branch.condition, arm(branch.then), arm(branch.otherwise))];
  };
  if (!exitsOf(body).has(label)) return body;
  const steps = straightened(body);
  return exitsOf(steps).has(label) ? [{ kind: "block", label, body: steps }] : steps;
}
