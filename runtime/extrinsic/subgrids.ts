// How Fortran 77 code sees a processor's part of a mapped array (HPF 2.0 section 11.6).
import { type Box, fetch, storedPart } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { isEmpty, nth, type Sequence, span } from "../distribution/sequence";
import { automatic } from "../fortran/allocation";
import type { FortranArray, Ref } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { machine } from "../parallel/machine";
import { ownedBox, storedElements } from "./calls";
import { axisOf } from "./local-library";

/** One axis of a processor's part, in global subscripts. */
export interface SubgridAxis {
  /** LB, UB, STRIDE, LB_EMBED, UB_EMBED and AXIS_MAP. */
  values: number[];
  /** Then it is embedded too: even a CYCLIC part is stored as LB_EMBED:UB_EMBED:STRIDE. */
  isSection: boolean;
}

/** The cells that are stored below and above a part. An axis that is dealt out in turns has none, nor has a section. */
function margins<T>(array: DistributedArray<T>, axis: number): readonly [number, number] {
  const { below, above } = array.rooms[axis];
  return array.shadows && !array.packings[axis] ? [below, above] : [0, 0];
}

export function subgrid<T>(array: DistributedArray<T>, rank: number): SubgridAxis[] {
  const box = ownedBox(array, rank);
  return box.map((owned, axis) => {
    const [first, last] =
      owned.count > 0 ? [nth(owned, 0), nth(owned, owned.count - 1)] : [array.lower[axis], array.lower[axis] - 1];
    const stride = owned.count > 1 && !owned.list ? owned.step : 1;
    const [below, above] = isEmpty(box) ? [0, 0] : margins(array, axis);
    return {
      values: [first, last, stride, first - below, last + above, axis + 1],
      isSection: !owned.list,
    };
  });
}

/** The indices of a processor's part and its shadow cells, which may lie beyond the array's bounds. */
function withShadowCells<T>(array: DistributedArray<T>, rank: number): Box {
  const box = ownedBox(array, rank);
  if (isEmpty(box)) return box;
  return box.map((owned, axis) => {
    const [below, above] = margins(array, axis);
    return below + above > 0 ? span(owned.first - below, owned.first + owned.count - 1 + above) : owned;
  });
}

/** Copies the owners' values into the shadow cells, corners included. */
function reflect<T>(array: DistributedArray<T>): void {
  const hasShadow = array.shape.map((_, axis) => margins(array, axis).some((width) => width > 0));
  if (!hasShadow.includes(true)) return;
  const wanted = (rank: number): Box | undefined => {
    const box = withShadowCells(array, rank);
    const withinBounds = ({ first, count }: Sequence, axis: number): Sequence =>
      span(Math.max(first, array.lower[axis]), Math.min(first + count - 1, array.upper(axis)));
    return isEmpty(box) ? undefined : box.map((cells, axis) => (hasShadow[axis] ? withinBounds(cells, axis) : cells));
  };
  const mine = wanted(machine.rank);
  fetch(array, wanted, mine && storedPart(array, mine), true);
}

/** LAYOUT('HPF_ARRAY'): the part as it is stored, with its shadow cells up to date. */
export function localStorage<T>(array: DistributedArray<T>, copyBack: boolean): FortranArray<T> {
  reflect(array);
  return storedElements(array, withShadowCells(array, machine.rank), copyBack);
}

/** For a callee that declares a scalar. An empty part lends it a cell that is then thrown away. */
export function firstElementOf<T>(part: FortranArray<T>): Ref<T> {
  return part.size > 0 ? part.cell(...part.lower) : automatic(part.type, 1).cell(1);
}

/** `tables` are LB, UB, STRIDE, LB_EMBED, UB_EMBED and AXIS_MAP. Row p + 1 of each is processor p's. */
export function hpfSubgridInfo<T>(
  subject: AnyArray<T>,
  ierr: Ref<number>,
  dim?: number,
  ...tables: (AnyArray<number> | AnyArray<bigint> | undefined)[]
): void {
  const name = "HPF_SUBGRID_INFO";
  const array = DistributedArray.of(subject);
  const only = dim === undefined ? undefined : axisOf(name, array, dim);
  const columns = only === undefined ? array.rank : 1;
  const small = tables.find((table) => table && (table.shape[0] < machine.size || (table.shape[1] ?? 1) < columns));
  if (small)
    throw new Fault(
      `${name}: a result of shape (${small.shape}) has no room for ${machine.size} processors and ${columns} axes`,
    );
  ierr.value = 0;
  for (let rank = 0; rank < machine.size; rank++) {
    const axes = subgrid(array, rank).filter((_, axis) => only === undefined || axis === only);
    axes.forEach(({ values, isSection }, column) => {
      if (!isSection) ierr.value = 1;
      tables.forEach((table, k) =>
        table?.set(
          table.lower.map((lower, axis) => lower + (axis === 0 ? rank : column)),
          (table.type.kind === 8 ? BigInt(values[k]) : values[k]) as never,
        ),
      );
    });
  }
}
