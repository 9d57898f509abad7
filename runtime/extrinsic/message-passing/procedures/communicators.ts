// Making communicators, and asking about them (MPI 1.3 sections 5.4 and 5.6).
import type { Ref } from "../../../fortran/array";
import { asBytes } from "../../../parallel/collectives";
import { machine } from "../../../parallel/machine";
import { NOTHING } from "../../../parallel/transport";
import {
  type Communicator,
  communicatorOf,
  communicators,
  compareGroups,
  derive,
  type Group,
  groups,
  intracommunicatorOf,
  memberOf,
  ranksBelow,
} from "../communicators";
import { COMPARISONS, NULL_HANDLE, UNDEFINED } from "../constants";
import { MpiError } from "../errors";
import { copyAttributes, deleteAttribute } from "../keys";
import { awaitReceipt, expect, post } from "../mailbox";
import { subroutine } from "../subroutine";
import { agree } from "../team";

type Handle = Ref<number>;

function remoteOf({ remote }: Communicator): Group {
  if (!remote) throw new MpiError("comm", "this MPI call needs an intercommunicator");
  return remote;
}

export const mpiCommRank = subroutine((comm: number, rank: Ref<number>) => {
  rank.value = communicatorOf(comm).rank;
});

/** Global code may ask this too. */
export const mpiCommSize = subroutine((comm: number, size: Ref<number>) => {
  size.value = communicators.get(comm).group.length;
});

export const mpiCommGroup = subroutine((comm: number, group: Handle) => {
  group.value = groups.add(communicatorOf(comm).group);
});

export const mpiCommCompare = subroutine((first: number, second: number, result: Ref<number>) => {
  const [a, b] = [communicatorOf(first), communicatorOf(second)];
  const likeness = [compareGroups(a.group, b.group), compareGroups(a.remote ?? [], b.remote ?? [])];
  result.value = a === b ? COMPARISONS.ident : Math.max(COMPARISONS.congruent, ...likeness);
});

export const mpiCommDup = subroutine((comm: number, made: Handle) => {
  const parent = communicatorOf(comm);
  const { group, remote, topology } = parent;
  made.value = derive(parent, { context: agree(parent).context, group, remote, topology });
  copyAttributes(parent, communicators.get(made.value));
});

export const mpiCommCreate = subroutine((comm: number, members: number, made: Handle) => {
  const parent = intracommunicatorOf(comm);
  const group = groups.get(members);
  if (!group.every((member) => parent.group.includes(member)))
    throw new MpiError("group", "the group of a new communicator has a member that the old one lacks");
  const { context } = agree(parent);
  made.value = group.includes(machine.rank) ? derive(parent, { context, group }) : NULL_HANDLE;
});

export const mpiCommSplit = subroutine((comm: number, color: number, key: number, made: Handle) => {
  const parent = intracommunicatorOf(comm);
  if (color < 0 && color !== UNDEFINED) throw new MpiError("arg", `the color of MPI_COMM_SPLIT is ${color}`);
  const { context, given } = agree(parent, color, key);
  const group = ranksBelow(given.length)
    .filter((rank) => given[rank][0] === color)
    .sort((a, b) => given[a][1] - given[b][1])
    .map((rank) => parent.group[rank]);
  made.value = color === UNDEFINED ? NULL_HANDLE : derive(parent, { context, group });
});

export const mpiCommFree = subroutine((comm: Handle) => {
  const communicator = communicatorOf(comm.value);
  for (const key of [...communicator.attributes.keys()].reverse()) deleteAttribute(communicator, key);
  communicators.free(comm);
});

export const mpiCommTestInter = subroutine((comm: number, flag: Ref<boolean>) => {
  flag.value = communicatorOf(comm).remote !== undefined;
});

export const mpiCommRemoteSize = subroutine((comm: number, size: Ref<number>) => {
  size.value = remoteOf(communicatorOf(comm)).length;
});

export const mpiCommRemoteGroup = subroutine((comm: number, group: Handle) => {
  group.value = groups.add(remoteOf(communicatorOf(comm)));
});

/** Sends integers to a rank that does likewise, and returns the bytes of its. */
function swapWith(
  { context, group, remote, rank }: Communicator,
  peer: number,
  tag: number,
  integers: number[],
): Uint8Array {
  const sender = memberOf(remote ?? group, peer);
  let reply = NOTHING as Uint8Array;
  post(sender, { context, tag, source: rank }, asBytes(Int32Array.from(integers)));
  awaitReceipt(expect({ context, sender, tag, accept: (message) => void (reply = message.slice()) }));
  return reply;
}

export const mpiIntercommCreate = subroutine(
  (comm: number, leader: number, peerComm: number, remoteLeader: number, tag: number, made: Handle) => {
    const parent = intracommunicatorOf(comm);
    const { group, rank } = parent;
    memberOf(group, leader);
    const { context, team } = agree(parent);
    const reply =
      rank === leader ? swapWith(communicatorOf(peerComm), remoteLeader, tag, [context, ...group]) : NOTHING;
    const [remoteContext, ...remote] = new Int32Array(team.broadcastBytes(leader, reply).buffer);
    if (remote.some((member) => group.includes(member)))
      throw new MpiError("comm", "the two groups of an intercommunicator have a member in common");
    made.value = derive(parent, { context: Math.max(context, remoteContext), group, remote });
  },
);

export const mpiIntercommMerge = subroutine((comm: number, isHigh: boolean, made: Handle) => {
  const parent = communicatorOf(comm);
  remoteOf(parent);
  const { context, given, team } = agree(parent, Number(isHigh));
  const ranks = ranksBelow(team.size).sort((a, b) => given[a][0] - given[b][0]);
  made.value = derive(parent, { context, group: ranks.map((rank) => team.members[rank]) });
});
