// The section copy: any product of index sets to any other, with one message for each pair of processors that share data.
import type { FortranArray } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { enterScope, leaveScope } from "../fortran/scope";
import { scatteredParts } from "../fortran/targets";
import { machine } from "../parallel/machine";
import { type AnyArray, DistributedArray } from "./distributed-array";
import { idOf, Memo } from "./memo";
import { type Box, bufferFor, copyRegion, exchangeRegions, picked, type Region, RegionCopy, wholeOf } from "./regions";
import { affine, isEmpty, span } from "./sequence";

export * from "./regions";

/** A step of a schedule. If both partners are this processor it is a local copy. */
export interface Step {
  to: number;
  /** Subscripts of the local array that is read. */
  outgoing: Box | undefined;
  from: number;
  /** Subscripts of the local array that is written. */
  incoming: Box | undefined;
}

export type Schedule = readonly Step[];

/** Pairs the active processors off, turn by turn. */
export function schedule(
  outgoing: (to: number) => Box | undefined,
  incoming: (from: number) => Box | undefined,
): Schedule {
  const { active, place } = machine;
  const steps: Step[] = [];
  for (let turn = 0; turn < active.length; turn++) {
    const to = active[(place + turn) % active.length];
    const from = active[(place - turn + active.length) % active.length];
    const step = { to, outgoing: outgoing(to), from, incoming: incoming(from) };
    if (step.outgoing || step.incoming) steps.push(step);
  }
  return steps;
}

export function follow<T>(steps: Schedule, source: FortranArray<T>, target: FortranArray<T>): void {
  for (let k = 0; k < steps.length; k++) {
    const { to, outgoing, from, incoming } = steps[k];
    const sent = outgoing && { array: source, box: outgoing };
    const received = incoming && { array: target, box: incoming };
    if (to === machine.rank) copyRegion(received!, sent!);
    else exchangeRegions(to, sent, from, received);
  }
}

export const storedBox = <T>(array: DistributedArray<T>, box: Box): Box =>
  box.map((indices, axis) => array.stored(axis, indices));
export const storedPart = <T>(array: DistributedArray<T>, box: Box): Region<T> => ({
  array: array.local,
  box: storedBox(array, box),
});

/** Which items of `box` the processor owns; undefined if none. */
export function ownedPositions<T>(array: DistributedArray<T>, box: Box | undefined, rank: number): Box | undefined {
  const positions =
    box && array.layout.holds(rank) ? box.map((indices, axis) => array.layout.owned(axis, indices, rank)) : undefined;
  return positions && !isEmpty(positions) ? positions : undefined;
}

/** What brings each processor the elements of `source` that it wants. `inPlace`: those that it owns are there already. */
export function fetchSchedule<T>(
  source: DistributedArray<T>,
  wanted: (rank: number) => Box | undefined,
  into: Box | undefined,
  inPlace = false,
): Schedule {
  const { rank } = machine;
  const mine = wanted(rank);
  const supplies = (owner: number, reader: number): boolean =>
    !(inPlace && owner === reader) && source.layout.serves(owner, reader);
  return schedule(
    (to) => {
      const box = supplies(rank, to) ? wanted(to) : undefined;
      const positions = ownedPositions(source, box, rank);
      return positions && storedBox(source, picked(box!, positions));
    },
    (from) => {
      const positions = supplies(from, rank) ? ownedPositions(source, mine, from) : undefined;
      return positions && picked(into!, positions);
    },
  );
}

export function fetch<T>(
  source: DistributedArray<T>,
  wanted: (rank: number) => Box | undefined,
  into: Region<T> | undefined,
  inPlace = false,
): void {
  follow(fetchSchedule(source, wanted, into?.box, inPlace), source.local, into?.array ?? source.local);
}

export const sharesStorage = (
  { local: a }: DistributedArray<unknown>,
  { local: b }: DistributedArray<unknown>,
): boolean => (a.block ? a.block === b.block : a.data === b.data);

const assignments = new Memo<{ into: Box | undefined; steps: Schedule }>();

/** A recent assignment between two mapped arrays in the heap, which sent and received nothing on this processor. */
interface LocalAssignment {
  target: DistributedArray<unknown>;
  source: DistributedArray<unknown>;
  /** Their parts, which a remapping replaces. */
  to: FortranArray<unknown>;
  from: FortranArray<unknown>;
  active: readonly number[];
  copy: RegionCopy;
}

/** Enough for the statements of a time loop. */
const MOST_LOCAL_ASSIGNMENTS = 8;
const localAssignments: LocalAssignment[] = [];
let nextLocalAssignment = 0;

/** False if it is not a recent one. */
function repeatAssignment(target: AnyArray<unknown>, source: AnyArray<unknown>): boolean {
  for (let k = 0; k < localAssignments.length; k++) {
    const recent = localAssignments[k];
    if (recent.target !== target || recent.source !== source) continue;
    const { to, from } = recent;
    if (to !== recent.target.local || from !== recent.source.local || recent.active !== machine.active) continue;
    recent.copy.run(to.numbers, to.origin, from.numbers, from.origin);
    return true;
  }
  return false;
}

function assignLocally<T>(
  target: DistributedArray<T>,
  source: DistributedArray<T>,
  { incoming, outgoing }: Step,
): void {
  const [to, from] = [target.local, source.local];
  const copy = new RegionCopy(to.type.slots, to.strides, incoming!, from.strides, outgoing!);
  localAssignments[nextLocalAssignment] = { target, source, to, from, active: machine.active, copy };
  nextLocalAssignment = (nextLocalAssignment + 1) % MOST_LOCAL_ASSIGNMENTS;
  copy.run(to.numbers, to.origin, from.numbers, from.origin);
}

/** `target = source`, for any two mappings. The two may overlap. */
export function assignArray<T>(target: AnyArray<T>, source: AnyArray<T>): void {
  if (!repeatAssignment(target, source)) assignAfresh(target, source);
}

function assignAfresh<T>(target: AnyArray<T>, source: AnyArray<T>): void {
  if (target.size === 0 && source.size === 0) return;
  if (target.rank !== source.rank || target.shape.some((extent, axis) => extent !== source.shape[axis])) {
    throw new Fault(`arrays of shapes (${target.shape}) and (${source.shape}) do not conform`);
  }
  const [to, from] = [DistributedArray.of(target), DistributedArray.of(source)];
  // The parts of records have no memory to receive into, and two views of them do not show that they overlap.
  const overlaps = sharesStorage(to, from) || scatteredParts.has(to.local.data);
  const { into, steps } = assignments.recall(
    [idOf(machine.active), Number(overlaps), to.signature, from.signature],
    () => {
      const owned = (rank: number): Box | undefined =>
        to.layout.holds(rank) ? to.shape.map((_, axis) => to.ownedIndices(axis, rank)) : undefined;
      const wanted = (rank: number): Box | undefined =>
        owned(rank)?.map((indices, axis) => affine(indices, 1, from.lower[axis] - to.lower[axis]));
      const mine = owned(machine.rank);
      const stored = mine && storedBox(to, mine);
      return {
        into: stored,
        steps: fetchSchedule(from, wanted, overlaps ? stored?.map(({ count }) => span(1, count)) : stored),
      };
    },
  );
  const isLocal = !overlaps && steps.length === 1 && steps[0].to === machine.rank;
  if (isLocal && to === target && from === source && to.local.heapType && from.local.heapType)
    return assignLocally(to, from, steps[0]);
  if (!into || !overlaps) return follow(steps, from.local, to.local);
  const scope = enterScope();
  const region = { array: to.local, box: into };
  const buffer = bufferFor(region, false);
  follow(steps, from.local, buffer);
  copyRegion(region, wholeOf(buffer));
  leaveScope(scope);
}
