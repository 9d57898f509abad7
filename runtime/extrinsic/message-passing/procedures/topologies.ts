// Cartesian grids and graphs (MPI 1.3 chapter 6). Ranks are never reordered, and the last coordinate varies fastest.
import type { Ref } from "../../../fortran/array";
import {
  type Communicator,
  communicatorOf,
  derive,
  type Graph,
  type Grid,
  intracommunicatorOf,
  memberOf,
  ranksBelow,
} from "../communicators";
import { NULL_HANDLE, PROC_NULL, TOPOLOGIES, UNDEFINED } from "../constants";
import { MpiError } from "../errors";
import { subroutine } from "../subroutine";
import { agree } from "../team";
import { readList, type Source, type Target, writeList } from "../variables";

type Integers = Source<number>;
type Result = Ref<number>;

const product = (numbers: readonly number[]): number => numbers.reduce((a, b) => a * b, 1);

function gridOf(comm: number): Communicator & Grid {
  const communicator = communicatorOf(comm);
  const { topology } = communicator;
  if (topology?.kind !== "cart") throw new MpiError("topology", "this communicator is not a Cartesian grid");
  return { ...communicator, ...topology };
}

function graphOf(comm: number): Graph {
  const { topology } = communicatorOf(comm);
  if (topology?.kind !== "graph") throw new MpiError("topology", "this communicator is not a graph");
  return topology;
}

function coordinatesOf({ extents }: Grid, rank: number): number[] {
  return extents.map((extent, axis) => Math.floor(rank / product(extents.slice(axis + 1))) % extent);
}

/** Undefined beyond the edge of an axis that is not periodic. */
function rankAt({ extents, periods }: Grid, coordinates: number[]): number | undefined {
  if (coordinates.some((at, axis) => !periods[axis] && (at < 0 || at >= extents[axis]))) return undefined;
  return extents.reduce((rank, extent, axis) => rank * extent + (((coordinates[axis] % extent) + extent) % extent), 0);
}

function extentsOf(count: number, dims: Integers): number[] {
  const extents = readList(dims, count);
  if (extents.some((extent) => extent < 1)) throw new MpiError("dims", `a grid cannot be ${extents.join(" by ")}`);
  return extents;
}

/** This processor's rank in a topology of so many nodes, which the first ranks fill. */
function placeIn({ group, rank }: Communicator, nodes: number): number {
  if (nodes > group.length)
    throw new MpiError("arg", `a topology of ${nodes} processors is asked of a communicator that has ${group.length}`);
  return rank < nodes ? rank : UNDEFINED;
}

function create(parent: Communicator, nodes: number, topology: Grid | Graph): number {
  const isMember = placeIn(parent, nodes) !== UNDEFINED;
  const { context } = agree(parent);
  return isMember ? derive(parent, { context, group: parent.group.slice(0, nodes), topology }) : NULL_HANDLE;
}

function neighboursOf(comm: number, rank: number): readonly number[] {
  const { index, edges } = graphOf(comm);
  memberOf(index, rank);
  return edges.slice(index[rank - 1] ?? 0, index[rank]);
}

/** As Open MPI does it: each prime factor, largest first, goes to the extent that is then the smallest. */
function balanced(nodes: number, count: number): number[] {
  const primes: number[] = [];
  for (let factor = 2; nodes > 1;) {
    if (factor * factor > nodes) factor = nodes;
    if (nodes % factor !== 0) factor++;
    else nodes /= primes[primes.push(factor) - 1];
  }
  const extents = new Array<number>(count).fill(1);
  for (const prime of primes.reverse()) extents[extents.indexOf(Math.min(...extents))] *= prime;
  return extents.sort((a, b) => b - a);
}

export const mpiDimsCreate = subroutine((nodes: number, count: number, dims: Target<number>) => {
  const extents = readList(dims, count);
  const open = extents.filter((extent) => extent === 0).length;
  const rest = nodes / product(extents.filter(Boolean));
  if (nodes < 1 || extents.some((extent) => extent < 0) || !Number.isInteger(rest) || (open === 0 && rest !== 1))
    throw new MpiError(
      "dims",
      `${nodes} processors cannot fill a grid of ${extents.map((n) => n || "any").join(" by ")}`,
    );
  const chosen = balanced(rest, open);
  writeList(
    dims,
    extents.map((extent) => extent || chosen.shift()!),
  );
});

export const mpiCartCreate = subroutine(
  (comm: number, count: number, dims: Integers, periods: Source<boolean>, _reorder: boolean, made: Result) => {
    const parent = intracommunicatorOf(comm);
    const extents = extentsOf(count, dims);
    made.value = create(parent, product(extents), { kind: "cart", extents, periods: readList(periods, count) });
  },
);

export const mpiCartMap = subroutine(
  (comm: number, count: number, dims: Integers, _periods: Source<boolean>, rank: Result) => {
    rank.value = placeIn(intracommunicatorOf(comm), product(extentsOf(count, dims)));
  },
);

export const mpiCartSub = subroutine((comm: number, remains: Source<boolean>, made: Result) => {
  const grid = gridOf(comm);
  const isKept = readList(remains, grid.extents.length);
  const own = coordinatesOf(grid, grid.rank);
  const group = ranksBelow(grid.group.length)
    .filter((rank) => coordinatesOf(grid, rank).every((at, axis) => isKept[axis] || at === own[axis]))
    .map((rank) => grid.group[rank]);
  const kept = <T>(list: readonly T[]): T[] => list.filter((_, axis) => isKept[axis]);
  const topology: Grid = { kind: "cart", extents: kept(grid.extents), periods: kept(grid.periods) };
  made.value = derive(grid, { context: agree(grid).context, group, topology });
});

export const mpiCartdimGet = subroutine((comm: number, count: Result) => {
  count.value = gridOf(comm).extents.length;
});

export const mpiCartGet = subroutine(
  (comm: number, most: number, dims: Target<number>, periods: Target<boolean>, coordinates: Target<number>) => {
    const grid = gridOf(comm);
    writeList(dims, grid.extents.slice(0, most));
    writeList(periods, grid.periods.slice(0, most));
    writeList(coordinates, coordinatesOf(grid, grid.rank).slice(0, most));
  },
);

export const mpiCartRank = subroutine((comm: number, list: Integers, result: Result) => {
  const grid = gridOf(comm);
  const coordinates = readList(list, grid.extents.length);
  const rank = rankAt(grid, coordinates);
  if (rank === undefined)
    throw new MpiError("arg", `(${coordinates.join(", ")}) is outside a grid of ${grid.extents.join(" by ")}`);
  result.value = rank;
});

export const mpiCartCoords = subroutine((comm: number, rank: number, most: number, coordinates: Target<number>) => {
  const grid = gridOf(comm);
  memberOf(grid.group, rank);
  writeList(coordinates, coordinatesOf(grid, rank).slice(0, most));
});

export const mpiCartShift = subroutine((comm: number, axis: number, shift: number, source: Result, target: Result) => {
  const grid = gridOf(comm);
  if (axis < 0 || axis >= grid.extents.length)
    throw new MpiError("dims", `the directions of this grid are 0 to ${grid.extents.length - 1}, not ${axis}`);
  const shifted = (by: number): number[] => coordinatesOf(grid, grid.rank).map((at, k) => (k === axis ? at + by : at));
  source.value = rankAt(grid, shifted(-shift)) ?? PROC_NULL;
  target.value = rankAt(grid, shifted(shift)) ?? PROC_NULL;
});

export const mpiGraphCreate = subroutine(
  (comm: number, nodes: number, indexList: Integers, edgeList: Integers, _reorder: boolean, made: Result) => {
    const parent = intracommunicatorOf(comm);
    const index = readList(indexList, nodes);
    const edges = readList(edgeList, index[nodes - 1] ?? 0);
    for (const edge of edges) memberOf(index, edge);
    made.value = create(parent, nodes, { kind: "graph", index, edges });
  },
);

export const mpiGraphMap = subroutine(
  (comm: number, nodes: number, _index: Integers, _edges: Integers, rank: Result) => {
    rank.value = placeIn(intracommunicatorOf(comm), nodes);
  },
);

export const mpiGraphdimsGet = subroutine((comm: number, nodes: Result, edgeCount: Result) => {
  const { index, edges } = graphOf(comm);
  nodes.value = index.length;
  edgeCount.value = edges.length;
});

export const mpiGraphGet = subroutine(
  (comm: number, mostNodes: number, mostEdges: number, index: Target<number>, edges: Target<number>) => {
    const graph = graphOf(comm);
    writeList(index, graph.index.slice(0, mostNodes));
    writeList(edges, graph.edges.slice(0, mostEdges));
  },
);

export const mpiGraphNeighborsCount = subroutine((comm: number, rank: number, count: Result) => {
  count.value = neighboursOf(comm, rank).length;
});

export const mpiGraphNeighbors = subroutine((comm: number, rank: number, most: number, neighbours: Target<number>) =>
  writeList(neighbours, neighboursOf(comm, rank).slice(0, most)),
);

export const mpiTopoTest = subroutine((comm: number, kind: Result) => {
  const { topology } = communicatorOf(comm);
  kind.value = topology ? TOPOLOGIES[topology.kind] : UNDEFINED;
});
