// MPI_COMM_WORLD, in which a rank is the processor's number.
import type { Ref } from "../../fortran/array";
import { REAL8 } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";

import { broadcastValue } from "../../parallel/collectives";
import { host } from "../../parallel/host";
import { inStep, leader, machine, withProcessors } from "../../parallel/machine";
import { Stop } from "../../parallel/stop";
import type { Channel } from "../../parallel/transport";
import { COMM_WORLD } from "./constants";

function checkWorld(communicator: number): void {
  if (communicator !== COMM_WORLD)
    throw new Fault(
      `${communicator} is not MPI_COMM_WORLD, the only communicator; is the name declared by mpif.h or USE MPI?`,
    );
}

export function checkLocal(communicator: number): void {
  checkWorld(communicator);
  if (inStep()) throw new Fault("MPI is called from global code; its place is in an EXTRINSIC(HPF_LOCAL) procedure");
}

export function checkRank(rank: number): void {
  if (rank < 0 || rank >= machine.size)
    throw new Fault(`an MPI call names rank ${rank}, but the ranks are 0 to ${machine.size - 1}`);
}

/** Runs `action` with the runtime's messages on a channel of the program's, and among all the processors. */
export function onChannel(channel: Channel, action: () => void): void {
  const outer = machine.channel;
  machine.channel = channel;

  if (machine.active.length === machine.size) action();
  else
    withProcessors(
      Array.from({ length: machine.size }, (_, rank) => rank),
      action,
    );
  machine.channel = outer;
}

/** The processors run already, as they do under any HPF system, so there is nothing to start. */
export function mpiInit(): void {
  machine.hasFinalized = false;
}

export function mpiInitialized(flag: Ref<boolean>): void {
  flag.value = true;
}

export function mpiFinalize(): void {
  machine.hasFinalized = true;
}

export function mpiAbort(_communicator: number, code: number): void {
  throw new Stop(
    code % 256 === 0 ? 1 : code & 255,
    `MPI_ABORT on processor ${machine.rank}, with the code ${code}`,
    true,
  );
}

export function mpiCommRank(communicator: number, rank: Ref<number>): void {
  checkLocal(communicator);
  rank.value = machine.rank;
}

export function mpiCommSize(communicator: number, size: Ref<number>): void {
  checkWorld(communicator);
  size.value = machine.size;
}

export function mpiWtime(): number {
  const seconds = host.elapsedSeconds();
  return inStep() ? broadcastValue(REAL8, leader(), seconds) : seconds;
}
