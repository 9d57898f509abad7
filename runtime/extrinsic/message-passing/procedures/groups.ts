// Groups (MPI 1.3 section 5.3).
import type { Ref } from "../../../fortran/array";
import { machine } from "../../../parallel/machine";
import { compareGroups, type Group, groups, memberOf } from "../communicators";
import { GROUP_EMPTY, NULL_HANDLE, PROC_NULL, UNDEFINED } from "../constants";
import { MpiError } from "../errors";
import { subroutine } from "../subroutine";
import { readList, type Source, type Target, writeList } from "../variables";

type Handle = Ref<number>;

function define(handle: Handle, group: Group): void {
  handle.value = group.length === 0 ? GROUP_EMPTY : groups.add(group);
}

const rankIn = (group: Group, processor: number): number =>
  group.includes(processor) ? group.indexOf(processor) : UNDEFINED;
const without = (group: Group, others: Group): Group => group.filter((member) => !others.includes(member));

function included(handle: number, ranks: number[]): Group {
  const twice = ranks.find((rank, k) => ranks.indexOf(rank) < k);
  if (twice !== undefined) throw new MpiError("rank", `rank ${twice} is named twice for one MPI group`);
  const group = groups.get(handle);
  return ranks.map((rank) => memberOf(group, rank));
}

const excluded = (handle: number, ranks: number[]): Group => without(groups.get(handle), included(handle, ranks));

/** Each range is a first rank, a last one and a stride. */
function ranksIn(handle: number, count: number, ranges: Source<number>): number[] {
  const numbers = readList(ranges, 3 * count);
  const ranks: number[] = [];
  for (let k = 0; k < numbers.length; k += 3) {
    const [first, last, stride] = numbers.slice(k, k + 3);
    if (stride === 0) throw new MpiError("arg", "the stride of a range of ranks is zero");
    for (let rank = first; stride > 0 ? rank <= last : rank >= last; rank += stride) {
      memberOf(groups.get(handle), rank);
      ranks.push(rank);
    }
  }
  return ranks;
}

export const mpiGroupSize = subroutine((group: number, size: Ref<number>) => {
  size.value = groups.get(group).length;
});

export const mpiGroupRank = subroutine((group: number, rank: Ref<number>) => {
  rank.value = rankIn(groups.get(group), machine.rank);
});

export const mpiGroupTranslateRanks = subroutine(
  (from: number, count: number, ranks: Source<number>, to: number, translated: Target<number>) => {
    const translate = (rank: number): number =>
      rank === PROC_NULL ? rank : rankIn(groups.get(to), memberOf(groups.get(from), rank));
    writeList(translated, readList(ranks, count).map(translate));
  },
);

export const mpiGroupCompare = subroutine((a: number, b: number, result: Ref<number>) => {
  result.value = compareGroups(groups.get(a), groups.get(b));
});

export const mpiGroupUnion = subroutine((a: number, b: number, made: Handle) =>
  define(made, [...new Set([...groups.get(a), ...groups.get(b)])]),
);

export const mpiGroupIntersection = subroutine((a: number, b: number, made: Handle) =>
  define(made, without(groups.get(a), without(groups.get(a), groups.get(b)))),
);

export const mpiGroupDifference = subroutine((a: number, b: number, made: Handle) =>
  define(made, without(groups.get(a), groups.get(b))),
);

export const mpiGroupIncl = subroutine((group: number, count: number, ranks: Source<number>, made: Handle) =>
  define(made, included(group, readList(ranks, count))),
);

export const mpiGroupExcl = subroutine((group: number, count: number, ranks: Source<number>, made: Handle) =>
  define(made, excluded(group, readList(ranks, count))),
);

export const mpiGroupRangeIncl = subroutine((group: number, count: number, ranges: Source<number>, made: Handle) =>
  define(made, included(group, ranksIn(group, count, ranges))),
);

export const mpiGroupRangeExcl = subroutine((group: number, count: number, ranges: Source<number>, made: Handle) =>
  define(made, excluded(group, ranksIn(group, count, ranges))),
);

export const mpiGroupFree = subroutine((group: Handle) => {
  // Any constructor may have returned it.
  if (group.value === GROUP_EMPTY) group.value = NULL_HANDLE;
  else groups.free(group);
});
