// Mapped arrays in I/O lists. They move in pieces of bounded size, and are never gathered whole.
import {
  type Box,
  copyRegion,
  fetch,
  ownedPositions,
  partOf,
  picked,
  storedPart,
  wholeOf,
} from "../../distribution/copy";
import type { DistributedArray } from "../../distribution/distributed-array";
import { progression } from "../../distribution/sequence";
import { temporary } from "../../fortran/allocation";
import type { Bounds, FortranArray } from "../../fortran/array";
import { componentArray } from "../../fortran/records";
import { enterScope, leaveScope } from "../../fortran/scope";
import { leader, machine } from "../../parallel/machine";

const PIECE_BYTES = 2 ** 17;

const pieceSize = <T>({ type }: DistributedArray<T>): number => Math.ceil(PIECE_BYTES / Math.max(8, type.bytes));

/** Cuts the array into boxes that follow each other in array element order, with a temporary for each. */
function forEachBox<T>(array: DistributedArray<T>, visit: (box: Box, piece: FortranArray<T>) => void): void {
  const { shape, lower } = array;
  if (array.size === 0) return;
  let room = pieceSize(array);
  const lengths = shape.map((extent) => {
    const length = Math.max(1, Math.min(extent, room));
    room = Math.floor(room / extent);
    return length;
  });
  const walk = (axis: number, outer: Box): void => {
    for (let done = 0; done < shape[axis]; done += lengths[axis]) {
      const box = [progression(lower[axis] + done, Math.min(lengths[axis], shape[axis] - done)), ...outer];
      if (axis > 0) {
        walk(axis - 1, box);
        continue;
      }
      const scope = enterScope();
      try {
        visit(box, temporary(array.type, ...box.map(({ count }) => count)));
      } finally {
        leaveScope(scope);
      }
    }
  };
  walk(shape.length - 1, []);
}

/** Brings each piece to the leader, or to every processor, and calls `visit` there. */
export function forEachPiece<T>(
  array: DistributedArray<T>,
  toAll: boolean,
  visit: (piece: FortranArray<T>) => void,
): void {
  const wants = (rank: number): boolean => toAll || rank === leader();
  forEachBox(array, (box, piece) => {
    fetch(array, (rank) => (wants(rank) ? box : undefined), wholeOf(piece));
    if (wants(machine.rank)) visit(piece);
  });
}

/** Every processor fills each piece, and keeps what it owns of it. No message is needed. */
export function definePieces<T>(array: DistributedArray<T>, fill: (piece: FortranArray<T>) => void): void {
  forEachBox(array, (box, piece) => {
    const positions = ownedPositions(array, box, machine.rank);
    if (!positions) return fill(piece);
    const [owned, copy] = [storedPart(array, picked(box, positions)), partOf(wholeOf(piece), positions)];
    // Null values and the end of the file leave elements as they were.
    copyRegion(copy, owned);
    try {
      fill(piece);
    } finally {
      copyRegion(owned, copy);
    }
  });
}

const FIRST_WINDOW = 256;

/** Serves one reference in an implied DO. All processors fetch a box around it, which is longest where it runs. */
export class ElementWindow<T> {
  private part?: FortranArray<T>;
  private previous: number[] = [];
  private fastestAxis = 0;
  private size = FIRST_WINDOW;
  private hits = 0;

  constructor(private readonly array: DistributedArray<T>) {}

  get(...subscripts: number[]): T {
    const { part, previous } = this;
    let [holds, changes, changed] = [part !== undefined, 0, 0];
    for (let axis = 0; axis < subscripts.length; axis++) {
      holds &&= subscripts[axis] >= part!.lower[axis] && subscripts[axis] <= part!.upper(axis);
      if (subscripts[axis] !== previous[axis]) [changes, changed] = [changes + 1, axis];
    }
    if (changes === 1) this.fastestAxis = changed;
    this.previous = subscripts;
    this.hits++;
    return (holds ? part! : this.move(subscripts)).get(...subscripts);
  }

  private move(subscripts: number[]): FortranArray<T> {
    const { array, fastestAxis } = this;
    if (this.hits > 2) this.size = Math.min(4 * this.size, pieceSize(array));
    const bounds: [number, number][] = [];
    let room = this.size;
    for (const axis of new Set([fastestAxis, ...subscripts.keys()])) {
      const length = Math.max(1, Math.min(array.shape[axis], room));
      const first = subscripts[axis] - ((subscripts[axis] - array.lower[axis]) % length);
      bounds[axis] = [first, Math.max(first, Math.min(first + length - 1, array.upper(axis)))];
      room = Math.floor(room / length);
    }
    const box = bounds.map(([first, last]) => progression(first, last - first + 1));
    this.part = componentArray(array.type, ...(bounds as Bounds[]));
    this.hits = 0;
    fetch(array, () => box, wholeOf(this.part));
    return this.part;
  }
}

export function windowOn<T>(array: DistributedArray<T>): ElementWindow<T> {
  return new ElementWindow(array);
}
