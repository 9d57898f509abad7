// Lays out COMMON blocks and EQUIVALENCE sets.
import { messages } from "../../base/catalogue";
import { CompileError, type Diagnostics, type Location } from "../../base/diagnostics";
import { isMappedArray } from "../../ir/build";
import { fixing, unrecorded } from "../../ir/constants";
import type { Module, Procedure, StorageBlock, Variable } from "../../ir/program";
import { sameType } from "../../ir/types";
import { commonModel } from "../extrinsic/common-blocks";
import { constantShape, elementCount } from "./constants";
import { alignedFor, alignmentOf, defaultParts, isStorageSequence, sizeOf } from "./sequence-types";
import { checkPadding, type PlacedMember } from "./padding";

/** One unit's declaration of a COMMON block. */
export interface CommonView {
  name: string;
  location: Location;
  members: Variable[];
}

/** An object of an EQUIVALENCE list: a byte within a variable. */
export interface EquivalenceItem {
  variable: Variable;
  offset: number;
  location: Location;
}

export interface UnitStorage {
  unit: Procedure | Module;
  commons: CommonView[];
  equivalences: EquivalenceItem[][];
}

export const IN_STORAGE = "the layout of COMMON or EQUIVALENCE";

const WIDEST_ALIGNMENT = 8;

export function elementBytes({ type, name, location }: Variable): number {
  if (!isStorageSequence(type)) throw new CompileError(location, messages.equivalenceOfStructure(name));
  if (Number.isNaN(sizeOf(type))) throw new CompileError(location, messages.constantLengthNeeded(name));
  return sizeOf(type);
}

const bytesOf = (variable: Variable): number =>
  fixing(IN_STORAGE, () => elementBytes(variable) * elementCount(variable));

/** Such a member is an object of its own, and cannot be a run of the block's bytes. */
function isKeptApart(variable: Variable): boolean {
  return isMappedArray(variable) || variable.pointer === true || !isStorageSequence(variable.type);
}

/** Structures are quicker as objects, so they are bytes only where something else is to share their storage. */
function overlaysStructures(views: CommonView[], equivalenced: Set<Variable>): boolean {
  const alike = (a: Variable, b: Variable): boolean =>
    a.pointer || b.pointer
      ? a.pointer === b.pointer
      : sameType(a.type, b.type) && fixing(IN_STORAGE, () => String(constantShape(a)) === String(constantShape(b)));
  const last = Math.max(...views.map(({ members }) => members.findLastIndex(({ type }) => type.base === "derived")));
  if (last < 0) return false;
  const longest = views.reduce((a, b) => (b.members.length > a.members.length ? b : a)).members;
  return views.some(({ members }) =>
    members.some(
      (member, position) => equivalenced.has(member) || (position <= last && !alike(member, longest[position])),
    ),
  );
}

function place(variable: Variable, block: StorageBlock, offset: number): void {
  variable.storage = { class: "block", block, offset };
  block.members.push(variable);
  // Laying a record over the bytes leaves them as they are.
  for (const given of variable.initial ? [] : defaultParts(variable.type))
    (variable.data ??= []).push({ at: 0, count: elementCount(variable), ...given });
  block.bytes = Math.max(block.bytes, offset + bytesOf(variable));
}

/** Gives memory to a variable whose address is taken. */
export function placeAlone(variable: Variable): StorageBlock {
  const { owner, name, type } = variable;
  const block = { name: `${owner!.name}_${name}`, common: false, bytes: 0, members: [], model: owner!.extrinsic.model };
  if (type.base === "derived") type.definition.sequence = true;
  place(variable, block, 0);
  return block;
}

/** For each member that is an object, the one that holds its data. Chosen first, since laying out gives members mappings. */
function findPrimaries(views: CommonView[], keepsStructures: boolean): Map<Variable, Variable> {
  const pointers = views.map(({ members }) => members.filter(({ pointer }) => pointer));
  // Units may divide the bytes before a pointer differently, so pointers are paired by their order if they can be.
  const pairsPointers = pointers.every(({ length }) => length === pointers[0].length);
  const slots = new Map<string | number, Variable[]>();
  for (const [k, { members }] of views.entries()) {
    for (const [position, member] of members.entries()) {
      const slot = pairsPointers && member.pointer ? `pointer ${pointers[k].indexOf(member)}` : position;
      slots.set(slot, [...(slots.get(slot) ?? []), member]);
    }
  }
  const isObject = (member: Variable): boolean =>
    isKeptApart(member) || (keepsStructures && member.type.base === "derived");
  return new Map(
    [...slots.values()].flatMap((members) => {
      const primary = members.find(isObject);
      return primary ? members.map((member) => [member, primary] as const) : [];
    }),
  );
}

function shareWithPrimary(member: Variable, primary: Variable, view: CommonView): void {
  const sameShape = member.pointer
    ? member.dimensions.length === primary.dimensions.length
    : unrecorded(() => String(constantShape(member)) === String(constantShape(primary)));
  if (!sameType(member.type, primary.type) || member.pointer !== primary.pointer || !sameShape) {
    throw new CompileError(view.location, messages.commonMemberMismatch(member.name, view.name, primary.name), [
      { location: primary.location, message: `'${primary.name}' is declared here` },
    ]);
  }
  member.mapping ??= primary.mapping;
}

/** As in gfortran, a gap goes before a member until it, and all that EQUIVALENCE ties to it, are aligned. */
function alignedWithSet(member: Variable, from: number, set: Map<Variable, number> | undefined): number {
  const start = alignedFor(member, from);
  const fits = (offset: number): boolean =>
    [...(set ?? [])].every(([other, at]) => (offset + at - set!.get(member)!) % alignmentOf(other) === 0);
  return Array.from({ length: WIDEST_ALIGNMENT }, (_, k) => start + k).find(fits) ?? start;
}

/** `sets` are those of EQUIVALENCE, by variable. Gives all that lies in the block by this view. */
function layOutView(
  view: CommonView,
  primaries: Map<Variable, Variable>,
  block: StorageBlock,
  sets: Map<Variable, Map<Variable, number>>,
): PlacedMember[] {
  const placed: PlacedMember[] = [];
  let [offset, padding] = [0, 0];
  let gap: PlacedMember["gap"];
  view.members.forEach((member) => {
    const primary = primaries.get(member);
    if (primary) {
      if (primary !== member) shareWithPrimary(member, primary, view);
      member.storage = { class: "block", block, offset, primary };
      block.members.push(member);
      return;
    }
    const set = sets.get(member);
    const bytes = alignedWithSet(member, offset, set) - offset;
    if (bytes > 0) gap = { before: member, bytes, location: view.location };
    [offset, padding] = [offset + bytes, padding + bytes];
    place(member, block, offset);
    for (const [variable, at] of set ?? [[member, 0]]) {
      if (isKeptApart(variable)) continue;
      placed.push({ variable, offset: offset + at - (set?.get(member) ?? 0), bytes: bytesOf(variable), padding, gap });
    }
    offset += bytesOf(member);
  });
  return placed;
}

/** Each connected set of variables, with offsets relative to one of them. */
function connectedSets(lists: EquivalenceItem[][]): Map<Variable, number>[] {
  let sets: Map<Variable, number>[] = [];
  for (const list of lists) {
    const merged = new Map<Variable, number>();
    for (const { variable, offset, location } of list) {
      if (merged.has(variable) && merged.get(variable) !== -offset) {
        throw new CompileError(location, messages.contradictoryEquivalence(variable.name));
      }
      const earlier = sets.find((set) => set.has(variable)) ?? new Map([[variable, 0]]);
      const shift = -offset - (earlier.get(variable) ?? 0);
      for (const [other, at] of earlier) merged.set(other, at + shift);
      sets = sets.filter((set) => set !== earlier);
    }
    sets.push(merged);
  }
  return sets;
}

/** Returns the set's own block, unless it extends a COMMON block. */
function layOutSet(set: Map<Variable, number>, { unit, equivalences }: UnitStorage): StorageBlock | undefined {
  const placeOf = (variable: Variable): Location =>
    equivalences.flat().findLast((item) => item.variable === variable)!.location;
  const variables = [...set.keys()];
  const apart = variables.find(isKeptApart);
  if (apart) throw new CompileError(placeOf(apart), messages.equivalenceOfMappedOrPointer(apart.name));
  const anchor = variables.find((variable) => variable.storage.class === "block");
  const common = anchor?.storage.class === "block" ? anchor.storage : undefined;
  const name = `${unit.name}_${variables[0].name}`;
  const block = common?.block ?? { name, common: false, bytes: 0, members: [], model: unit.extrinsic.model };
  const shift = anchor && common ? common.offset - (set.get(anchor) ?? 0) : alignedShift(set);
  for (const [variable, relative] of set) {
    const [{ storage }, location] = [variable, placeOf(variable)];
    const offset = relative + shift;
    if (storage.class === "block") {
      if (storage.block === block && storage.offset === offset) continue;
      throw new CompileError(location, messages.equivalenceConflictsWithCommon(variable.name));
    }
    if (offset < 0) throw new CompileError(location, messages.commonExtendedBackwards(variable.name, block.name));
    if (offset % alignmentOf(variable) !== 0) {
      throw new CompileError(location, messages.misalignedEquivalence(variable.name));
    }
    place(variable, block, offset);
  }
  return common ? undefined : block;
}

/** The least shift that makes all offsets non-negative and aligns the widest member. */
function alignedShift(set: Map<Variable, number>): number {
  const least = -Math.min(...set.values());
  const [widest, offset] = [...set].reduce((a, b) => (alignmentOf(b[0]) > alignmentOf(a[0]) ? b : a));
  const alignment = alignmentOf(widest);
  return Math.ceil((offset + least) / alignment) * alignment - offset;
}

export function layOutStorage(units: UnitStorage[], diagnostics: Diagnostics): StorageBlock[] {
  const commons: { block: StorageBlock; views: CommonView[] }[] = [];
  for (const { unit, commons: views } of units) {
    for (const view of views) {
      const model = commonModel(unit, view.name, units);
      const found = commons.find(({ block }) => block.name === view.name && block.model === model);
      if (found) found.views.push(view);
      else commons.push({ block: { name: view.name, common: true, bytes: 0, members: [], model }, views: [view] });
    }
  }
  const equivalenced = new Set(
    units.flatMap(({ equivalences }) => equivalences.flat().map(({ variable }) => variable)),
  );
  const setsByUnit = units.map(({ equivalences }) => diagnostics.attempt(() => connectedSets(equivalences)) ?? []);
  const sets = new Map(setsByUnit.flat().flatMap((set) => [...set.keys()].map((variable) => [variable, set] as const)));
  for (const { block, views } of commons) {
    const primaries = findPrimaries(views, !diagnostics.attempt(() => overlaysStructures(views, equivalenced)));
    const placed = views.flatMap((view) => diagnostics.attempt(() => layOutView(view, primaries, block, sets)) ?? []);
    checkPadding(block.name, placed, diagnostics);
  }
  const equivalences = units.flatMap(
    (storage, k) => diagnostics.attempt(() => setsByUnit[k].flatMap((set) => layOutSet(set, storage) ?? [])) ?? [],
  );
  return [...commons.map(({ block }) => block), ...equivalences];
}
