// The normal form of a mapping. It answers "who owns this" and "what do I own" for every directive.
import { machine } from "../parallel/machine";
import { Memo, newId } from "./memo";
import { affine, fromList, nth, pick, positionsWhere, positionsWithin, progression, type Sequence } from "./sequence";

/** The processors of a grid in column-major order. Undefined stands for 0, 1, 2 and so on. */
export type Members = readonly number[] | undefined;

/** How one template axis is dealt out along one axis of the processor grid. Positions count from 0. */
export class Dealing {
  constructor(
    readonly count: number,
    /** The distance between neighbours along this axis, in the grid's order. */
    readonly weight: number,
    /** Where each processor's block starts, if it has just one. */
    readonly starts?: number[],
    readonly blockSize = 1,
    readonly table?: number[],
    readonly members?: Members,
  ) {}

  /** Whether each processor's share of a progression is a progression. */
  get isRegular(): boolean {
    return this.starts !== undefined || (this.blockSize === 1 && !this.table);
  }

  coordinate(rank: number): number {
    const place = this.members ? Math.max(0, this.members.indexOf(rank)) : rank;
    return ((place / this.weight) | 0) % (this.count | 0);
  }

  /** Positions outside the template have an owner too. */
  owner(position: number): number {
    const { starts, count } = this;
    if (this.table) return this.table[position] ?? 0;
    if (!starts) return ((Math.floor(position / this.blockSize) % count) + count) % count;
    let coordinate = count - 1;
    while (coordinate > 0 && starts[coordinate] > position) coordinate--;
    return coordinate;
  }

  /** One position for all that have the owner of this one. */
  representative(position: number): number {
    if (this.table) return position;
    const coordinate = this.owner(position);
    if (!this.starts) return coordinate * this.blockSize;
    return coordinate > 0 ? this.starts[coordinate] : -1;
  }

  /** Which items of `positions` lie at `coordinate`. */
  owned(positions: Sequence, coordinate: number): Sequence {
    const { starts, count } = this;
    if (starts)
      return positionsWithin(
        positions,
        coordinate === 0 ? -Infinity : starts[coordinate],
        coordinate + 1 < count ? starts[coordinate + 1] - 1 : Infinity,
      );
    if (positions.list || this.table)
      return positionsWhere(positions, (position) => this.owner(position) === coordinate);
    // Ownership repeats, so one period tells all.
    const cycle = count * this.blockSize;
    const period = cycle / greatestDivisor(cycle, Math.abs(positions.step));
    if (this.blockSize === 1) {
      for (let k = 0; k < period; k++)
        if (this.owner(nth(positions, k)) === coordinate)
          return progression(k, Math.ceil((positions.count - k) / period), period);
      return progression(0, 0);
    }
    const pattern = positionsWhere(
      progression(positions.first, Math.min(period, positions.count), positions.step),
      (position) => this.owner(position) === coordinate,
    );
    if (period >= positions.count || pattern.count === 0) return pattern;
    if (pattern.count === 1)
      return progression(pattern.first, Math.ceil((positions.count - pattern.first) / period), period);
    const list = new Int32Array(pattern.count * Math.ceil(positions.count / period));
    let length = 0;
    for (let start = 0; start < positions.count; start += period) {
      for (let k = 0; k < pattern.count && start + nth(pattern, k) < positions.count; k++)
        list[length++] = start + nth(pattern, k);
    }
    return fromList(list.subarray(0, length));
  }
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Index `i` of `axis` sits at position `stride * i + offset`. With no axis, all sits at `offset`, or at every position. */
export interface Tie {
  readonly axis?: number;
  readonly stride: number;
  readonly offset?: number;
}

export interface Link extends Tie {
  readonly dealing: Dealing;
}

/** `outer`, for an array whose own indices are tied to those of `outer` by `inner`. */
export function composeTie(outer: Tie, inner: readonly Tie[]): Tie {
  if (outer.axis === undefined) return outer;
  const { axis, stride, offset } = inner[outer.axis];
  return {
    axis,
    stride: outer.stride * stride,
    offset: offset === undefined ? undefined : outer.stride * offset + outer.offset!,
  };
}

export function composeTies(outer: readonly Tie[], inner: readonly Tie[]): Tie[] {
  return outer.map((tie) => composeTie(tie, inner));
}

/** Fixed positions with one owner become alike, so that a loop over columns does not make a layout for each. */
function linkThrough(link: Link, subscripts: readonly Tie[]): Link {
  if (link.axis === undefined) return link;
  const { dealing } = link;
  const { axis, stride, offset } = composeTie(link, subscripts);
  const isFixed = axis === undefined && offset !== undefined;
  return { dealing, axis, stride, offset: isFixed ? dealing.representative(offset) : offset };
}

const MOST_RECENT = 4;
const NO_OFFSET = -(2 ** 30);
const derived = new Memo<Layout>();
const ownedLists = new Memo<Sequence>();

/** One link for each axis of the grid that has more than one processor. An array axis with no link is collapsed. */
export class Layout {
  readonly id = newId();
  readonly processors: number;
  /** Whether no link ties it to a place. */
  private readonly isUntied: boolean;
  private text: string | undefined = undefined;
  /** Some results of `through`. */
  private readonly recent: Layout[] = [];
  /** `holds`, by processor. */
  private readonly holders: (boolean | undefined)[] = [];

  constructor(
    readonly links: readonly Link[],
    readonly members?: Members,
  ) {
    this.processors = links.reduce((product, { dealing }) => product * dealing.count, 1);
    this.isUntied = links.every(({ offset }) => offset === undefined);
  }

  /** Whether every processor has all of the array. */
  get isEverywhere(): boolean {
    return this.isUntied && this.processors === machine.size;
  }

  linkOf(axis: number): Link | undefined {
    const { links } = this;
    for (let k = 0; k < links.length; k++) if (links[k].axis === axis) return links[k];
    return undefined;
  }

  /** Whether `rank` is among the processors that the array lies on. */
  holds(rank: number): boolean {
    return (this.holders[rank] ??= this.liesOn(rank));
  }

  private liesOn(rank: number): boolean {
    if (this.members ? !this.members.includes(rank) : rank >= this.processors) return false;
    for (const { dealing, axis, offset } of this.links) {
      if (axis === undefined && offset !== undefined && dealing.owner(offset) !== dealing.coordinate(rank))
        return false;
    }
    return true;
  }

  /** Whether `rank` is the copy that `reader` gets its elements from. */
  serves(rank: number, reader: number): boolean {
    for (let k = 0; k < this.links.length; k++) {
      const { dealing, offset } = this.links[k];
      if (offset === undefined && dealing.coordinate(rank) !== dealing.coordinate(reader)) return false;
    }
    return this.holds(rank);
  }

  /** The processor that `reader` gets one element from. */
  ownerOf(subscripts: readonly number[], reader: number): number {
    let place = 0;
    for (let k = 0; k < this.links.length; k++) {
      const { dealing, axis, stride, offset } = this.links[k];
      const position = axis === undefined ? offset : stride * subscripts[axis] + offset!;
      place += dealing.weight * (position === undefined ? dealing.coordinate(reader) : dealing.owner(position));
    }
    return this.members ? this.members[place] : place;
  }

  /** Which of `indices` a holder owns. */
  owned(axis: number, indices: Sequence, rank: number): Sequence {
    const link = this.linkOf(axis);
    return link
      ? link.dealing.owned(affine(indices, link.stride, link.offset!), link.dealing.coordinate(rank))
      : progression(0, indices.count);
  }

  /** The same as indices. */
  ownedOf(axis: number, indices: Sequence, rank: number): Sequence {
    return this.linkOf(axis) ? pick(indices, this.owned(axis, indices, rank)) : indices;
  }

  /** Those of `count` indices from `lower` on that a holder owns. */
  ownedIndices(axis: number, lower: number, count: number, rank: number): Sequence {
    const all = progression(lower, count);
    const link = this.linkOf(axis);
    return !link || link.dealing.isRegular
      ? this.ownedOf(axis, all, rank)
      : ownedLists.recall([this.id, axis, lower, count, rank], () => this.ownedOf(axis, all, rank));
  }

  /** The layout of an array whose indices are tied to this one's by `subscripts`. */
  through(subscripts: readonly Tie[]): Layout {
    const { links } = this;
    if (this.givesLinks(subscripts, this)) return this;
    const { recent } = this;
    for (let k = 0; k < recent.length; k++) if (this.givesLinks(subscripts, recent[k])) return recent[k];
    const composed = links.map((link) => linkThrough(link, subscripts));
    const key = [this.id];
    for (const { axis, stride, offset } of composed) key.push(axis ?? -1, stride, offset ?? NO_OFFSET);
    const layout = derived.recall(key, () => new Layout(composed, this.members));
    if (recent.length < MOST_RECENT) recent.push(layout);
    else recent[layout.id % MOST_RECENT] = layout;
    return layout;
  }

  private givesLinks(subscripts: readonly Tie[], other: Layout): boolean {
    for (let k = 0; k < this.links.length; k++) {
      const mine = linkThrough(this.links[k], subscripts);
      const theirs = other.links[k];
      if (mine.axis !== theirs.axis || mine.stride !== theirs.stride || mine.offset !== theirs.offset) return false;
    }
    return true;
  }

  /** Equal for layouts that place arrays of equal bounds alike. */
  get key(): string {
    return (this.text ??= JSON.stringify([
      this.members,
      this.links.map(({ dealing, axis, stride, offset }) => [dealing, axis, stride, offset]),
    ]));
  }
}

const replicas = new Memo<Layout>();

export function replicated(): Layout {
  const { size } = machine;
  return replicas.recall(
    [size],
    () =>
      new Layout(size > 1 ? [{ dealing: new Dealing(size, 1), axis: undefined, stride: 0, offset: undefined }] : []),
  );
}
