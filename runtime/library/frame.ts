// How the elements of conformable arrays are shared out for an operation. Each processor then works on plain parts.
import { assignArray, type Box, bufferFor, fetch, storedPart, wholeOf } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { BLOCK, COLLAPSED, distribute, type Layout, ownRoot, type Tie } from "../distribution/mapping";
import { span } from "../distribution/sequence";
import { temporary } from "../fortran/allocation";
import { FortranArray, type Triplet } from "../fortran/array";
import { type ElementType, INTEGER8, LOGICAL1, type NumberData, REAL8 } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { roomForResult } from "./destination";
import {
  checkShape,
  fromOne,
  type Integer,
  isArray,
  isMapped,
  type Operand,
  subscriptsAt,
  volume,
  without,
} from "./operands";
import { asPart, copyInto, dataOf, fill, partInPlace, receivePart, sendPart } from "./parts";

/** The elements, counted from 1, that this processor wants. They are for reading only. */
export function fetchPart<T>(array: AnyArray<T>, wanted: (rank: number) => Box | undefined): FortranArray<T> {
  const source = DistributedArray.of(fromOne(array));
  const mine = wanted(machine.rank);
  const own = mine && partInPlace(source, mine);
  const part = own ?? temporary(array.type, ...array.shape.map((_, axis) => mine?.[axis].count ?? 0));
  fetch(source, wanted, wholeOf(part), own !== undefined);
  return part;
}

/** `target = source`, for arrays that do not overlap. */
export function copyArray<T>(target: AnyArray<T>, source: AnyArray<T>): void {
  if (target instanceof FortranArray && source instanceof FortranArray) copyInto(target, source);
  else assignArray(target, source);
}

export const partOfResult = <T>(result: AnyArray<T>): FortranArray<T> =>
  result instanceof FortranArray ? result : result.local;

const longestAxis = (shape: readonly number[]): number => shape.lastIndexOf(Math.max(...shape));

export const sameIndex = (axis: number): Tie => ({ axis, stride: 1, offset: 0 });
/** For an axis that a result lacks: the result lies where the first index does. */
export const FIRST_INDEX: Tie = { stride: 0, offset: 1 };

/** Indices count from 1, and no element has two owners. With no layout, this processor does the operation alone. */
export class Frame {
  /** The shape of this processor's part. */
  readonly extents: readonly number[];

  private constructor(
    readonly shape: readonly number[],
    readonly layout?: Layout,
  ) {
    const box = layout && this.boxOf(machine.rank);
    this.extents = layout ? shape.map((_, axis) => box?.[axis].count ?? 0) : shape;
  }

  /** That of a mapped operand, which then need not move. The first operand is an array. */
  static of(operands: unknown[], isShared = operands.some(isMapped)): Frame {
    const { shape } = operands[0] as AnyArray<unknown>;
    for (const operand of operands.filter(isMapped)) {
      checkShape(operand, shape);
      const { layout } = fromOne(operand);
      if (layout.links.every(({ offset }) => offset !== undefined)) return new Frame(shape, layout);
    }
    return Frame.blocks(shape, isShared);
  }

  /** BLOCK along one axis, if the operation is shared. */
  static blocks(shape: readonly number[], isShared: boolean, axis = longestAxis(shape)): Frame {
    if (!isShared) return new Frame(shape);
    const placement = distribute(shape.map((_, k) => (k === axis ? BLOCK : COLLAPSED)));
    return new Frame(
      shape,
      placement.place(
        shape.map(() => 1),
        shape,
      ).root.layout,
    );
  }

  get isShared(): boolean {
    return this.layout !== undefined;
  }

  /** The indices that a processor owns; undefined if it has no place in the layout. */
  boxOf(rank: number): Box | undefined {
    const { layout } = this;
    if (layout && !layout.holds(rank)) return undefined;
    return this.shape.map((extent, axis) => layout?.ownedIndices(axis, 1, extent, rank) ?? span(1, extent));
  }

  /** For another shape, whose indices this one's are tied to. */
  through(shape: readonly number[], ties: Tie[]): Frame {
    return new Frame(shape, this.layout?.through(ties));
  }

  without(axis: number): Frame {
    const ties = this.shape.map((_, k) => (k === axis ? FIRST_INDEX : sameIndex(k < axis ? k : k - 1)));
    return this.through(without(this.shape, axis), ties);
  }

  /** A frame in which each processor's indices along `axis` are consecutive. */
  withRuns(axis: number): Frame {
    const link = this.layout?.linkOf(axis);
    return !link || link.dealing.starts ? this : Frame.blocks(this.shape, true);
  }

  /** A frame that splits no line along `axis`; undefined if there are too few lines to go round. */
  withWholeLines(axis: number): Frame | undefined {
    if (!this.layout?.linkOf(axis)) return this;
    if (volume(without(this.shape, axis)) < machine.active.length) return undefined;
    return Frame.blocks(this.shape, true, longestAxis(this.shape.with(axis, 0)));
  }

  /** The subscripts of each line along `axis`. */
  lineSubscripts(axis: number): (number | Triplet)[][] {
    const others = this.shape.with(axis, 1);
    return Array.from({ length: volume(others) }, (_, line) =>
      subscriptsAt(line, others).map((subscript, k) => (k === axis ? [] : subscript)),
    );
  }

  /** The processors that share this one's lines along `axis`, itself among them. */
  peers(axis: number): number[] {
    const { layout } = this;
    const { rank: me, active } = machine;
    if (!layout?.holds(me)) return [me];
    const others = layout.links.filter((link) => link.axis !== axis);
    return active.filter(
      (rank) =>
        layout.holds(rank) && others.every(({ dealing }) => dealing.coordinate(rank) === dealing.coordinate(me)),
    );
  }

  /** Hands the `parts` of each peer along `axis` to `merge`, on the peer that holds the result. */
  collect(
    axis: number,
    result: Frame,
    parts: FortranArray<unknown>[],
    merge: (theirs: FortranArray<unknown>[]) => void,
  ): void {
    const peers = this.peers(axis);
    if (peers.length === 1 || parts[0].size === 0) return;
    const holder = peers.find((rank) => result.layout!.holds(rank))!;
    if (holder !== machine.rank) return parts.forEach((part) => sendPart(holder, part));
    const buffers = parts.map(({ type, shape }) => temporary(type, ...shape));
    for (const peer of peers) if (peer !== holder) merge(buffers.map((buffer) => receivePart(peer, buffer)));
  }

  /** An undefined array that lives until the scope ends. */
  create<T>(type: ElementType<T>): AnyArray<T> {
    const { layout, shape } = this;
    const allocate = roomForResult(type, layout, shape);
    return layout
      ? DistributedArray.create(
          type,
          ownRoot(() => layout),
          shape,
          allocate,
        )
      : allocate(type, ...shape);
  }

  /** This processor's part of an array, for reading. */
  take<T>(array: AnyArray<T>): FortranArray<T> {
    checkShape(array, this.shape);
    if (!this.layout) return asPart(array as FortranArray<T>);
    const source = fromOne(array);
    if (!(source instanceof DistributedArray) || source.layout !== this.layout)
      return fetchPart(source, (rank) => this.boxOf(rank));
    // Each processor has its part already, and none need work out what the others want.
    if (this.extents.includes(0)) return temporary(array.type, ...this.extents);
    const box = this.boxOf(machine.rank)!;
    return partInPlace(source, box) ?? bufferFor(storedPart(source, box), true);
  }

  takeOperand<T>(operand: Operand<T>, type: ElementType<T>): FortranArray<T> {
    return isArray(operand) ? this.take(operand) : fill(temporary(type, ...this.extents), operand);
  }

  /** Undefined if it is true throughout. */
  takeMask(mask: Operand<boolean> = true): NumberData | undefined {
    return mask === true ? undefined : dataOf(this.takeOperand(mask, LOGICAL1));
  }

  /** As numbers, whatever their kind. */
  takeIntegers(operand: Operand<Integer>): FortranArray<number> {
    const part = this.takeOperand<Integer>(isArray(operand) ? operand : Number(operand), REAL8);
    if (part.type !== INTEGER8) return part as FortranArray<number>;
    const numbers = temporary(REAL8, part.size);
    dataOf(part).forEach((value, k) => (numbers.numbers[k] = Number(value)));
    return numbers;
  }
}
