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
import { pieceSize } from "../../distribution/window";
import { temporary } from "../../fortran/allocation";
import type { FortranArray } from "../../fortran/array";
import { enterScope, leaveScope } from "../../fortran/scope";
import { leader, machine } from "../../parallel/machine";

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
