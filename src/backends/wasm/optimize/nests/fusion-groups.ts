// Finds the consecutive loops that can take turns, and what must move out from between them.
import {
  assignedIn,
  type Count,
  exitsOf,
  isLiveAfter,
  memoryUseOf,
  repeated,
  type Step,
  stepsIn,
  type Use,
  usesIn,
} from "../../flat/steps";
import { BOOKKEEPING, i32, type Local, mayOverlap, type Region } from "../../flat/values";
import { exposedBy } from "../liveness";
import { mayConflict, type Track, tracksOf } from "./footprints";
import { Invariance } from "./invariance";

const MOST_MEMBERS = 10;
/** Of steps that are moved out of a group's way. */
const MOST_MOVED = 60;
/** Each pair of tracks that may conflict is compared in every round. */
const MOST_CONFLICTS = 48;

export interface Member {
  /** A step that is not a loop has become one with a single iteration. */
  loop: Count;
  /** How deeply its loops nest. */
  depth: number;
  uses: Use[];
  /** Those that may conflict with another member's. */
  tracks: Track[];
}

/** `before`, the members and `after` do what the steps up to `next` do. */
export interface Group {
  before: Step[];
  members: Member[];
  after: Step[];
  next: number;
}

/** The call that takes a local array from the heap, if the step is that array's allocation (`lower/stack.ts`). */
export function allocationBy(step: Step): (Step & { kind: "call" }) | undefined {
  const call = step.kind === "if" ? step.otherwise[0] : undefined;
  return call?.kind === "call" && call.callee === "spill" ? call : undefined;
}

export function depthOf(body: Step[]): number {
  const inside = (step: Step): number =>
    step.kind === "if"
      ? Math.max(depthOf(step.then), depthOf(step.otherwise))
      : "body" in step
        ? Number(step.kind === "count") + depthOf(step.body)
        : 0;
  return body.reduce((deepest, step) => Math.max(deepest, inside(step)), 0);
}

const meet = (a: Set<Local>, b: Set<Local>): boolean => [...a].some((local) => b.has(local));
const overlap = (a: Region[], b: Region[]): boolean => a.some((one) => b.some((other) => mayOverlap(one, other)));

class Effects {
  readonly exposed: Set<Local>;
  readonly assigned: Set<Local>;
  readonly reads: Region[];
  readonly writes: Region[];

  constructor(readonly step: Step) {
    [this.exposed, this.assigned] = [exposedBy([step]), assignedIn([step])];
    ({ reads: this.reads, writes: this.writes } = memoryUseOf([step]));
  }

  passesLocals(other: Effects): boolean {
    return meet(this.assigned, other.exposed) || meet(other.assigned, this.exposed);
  }

  commutesWith(other: Effects): boolean {
    return (
      !this.passesLocals(other) &&
      !meet(this.assigned, other.assigned) &&
      !overlap(this.writes, [...other.reads, ...other.writes]) &&
      !overlap(other.writes, this.reads)
    );
  }

  /** Whether no local ties this later step to a member. Both may use one for their own ends. */
  canAlternateWith(member: Effects): boolean {
    const { step } = this;
    const isPrivate = (local: Local): boolean => step.kind === "count" && !isLiveAfter(step, local);
    return (
      !this.passesLocals(member) && [...this.assigned].every((local) => !member.assigned.has(local) || isPrivate(local))
    );
  }
}

/** Any other call may stop the program, or show what has been done so far. */
const isBarrier = (step: Step): boolean =>
  stepsIn([step]).some((inner) => inner.kind === "call" && inner.callee !== "spill" && inner.callee !== "unspill") ||
  exitsOf([step]).size > 0;

/** Undefined unless every access that may conflict with another member's has a track. */
function membersOf(steps: Step[]): Member[] | undefined {
  const loops = steps.map((step) => (step.kind === "count" ? step : repeated(i32(1), () => [step])));
  const invariance = new Invariance(loops);
  const memory = loops.map((loop) => memoryUseOf([loop]));
  const members: Member[] = [];
  let conflicts = 0;
  for (const [k, loop] of loops.entries()) {
    const { reads, writes } = memory[k];
    const isShared = (region: Region): boolean =>
      memory.some(
        (other, at) =>
          at !== k &&
          (overlap([region], other.writes) || (overlap([region], writes) && overlap([region], other.reads))),
      );
    const shared = new Set([...reads, ...writes].filter(isShared));
    const uses = usesIn([loop]);
    const tracks = tracksOf(
      uses.filter(({ access }) => shared.has(access.region)),
      invariance,
    );
    if (!tracks || invariance.before(loop.end) !== loop.end) return undefined;
    for (const other of members.flatMap((member) => member.tracks))
      conflicts += tracks.filter((track) => mayConflict(track, other)).length;
    members.push({ loop, depth: depthOf([steps[k]]), uses, tracks });
  }
  return conflicts <= MOST_CONFLICTS ? members : undefined;
}

/** The longest group that begins with the loop at `start` and ends with a loop as deep as any, if there is one. */
export function groupFrom(body: Step[], start: number): Group | undefined {
  const [before, joined, after]: Effects[][] = [[], [], []];
  const stepsOf = (list: Effects[]): Step[] => list.map(({ step }) => step);
  const candidates: (Omit<Group, "members"> & { steps: Step[] })[] = [];
  const depth = depthOf([body[start]]);
  for (let at = start; at < body.length && joined.length < MOST_MEMBERS && at - start < MOST_MOVED; at++) {
    const step = body[at];
    if (isBarrier(step) || depthOf([step]) > depth) break;
    const own = new Effects(step);
    const passes = (list: Effects[]): boolean => list.every((other) => own.commutesWith(other));
    // A step that is not a loop takes no turns, and so must be small beside the others.
    const isEdge = own.writes.length > 0 && !own.writes.includes(BOOKKEEPING) && depthOf([step]) < depth;
    if ((step.kind === "count" || isEdge) && passes(after) && joined.every((member) => own.canAlternateWith(member))) {
      joined.push(own);
      if (at > start && depthOf([step]) === depth)
        candidates.push({ before: stepsOf(before), steps: stepsOf(joined), after: stepsOf(after), next: at + 1 });
    } else if (step.kind === "count") break;
    // What frees memory must not come before the loops that use it.
    else if ((own.writes.length === 0 || allocationBy(step)) && passes(joined) && passes(after)) before.push(own);
    else after.push(own);
  }
  let group: Group | undefined;
  for (const { steps, ...rest } of candidates) {
    const members = membersOf(steps);
    if (!members) break;
    group = { ...rest, members };
  }
  return group;
}
