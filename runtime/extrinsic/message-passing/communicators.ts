// Groups and communicators (MPI 1.3 chapter 5). In MPI_COMM_WORLD a rank is the processor's number.
import type { Procedure } from "../../fortran/association";
import { Fault } from "../../fortran/fault";
import { inStep, machine } from "../../parallel/machine";
import { COMM_SELF, COMM_WORLD, COMPARISONS, ERRORS_ARE_FATAL, GROUP_EMPTY } from "./constants";
import { type ErrorClass, MpiError } from "./errors";
import { Handles } from "./handles";
import type { Address } from "./variables";

/** Processors' numbers, by rank. */
export type Group = readonly number[];

export interface Grid {
  kind: "cart";
  extents: readonly number[];
  periods: readonly boolean[];
}

/** The neighbours of node k are `edges` from `index[k - 1]` up to `index[k]`. */
export interface Graph {
  kind: "graph";
  index: readonly number[];
  edges: readonly number[];
}

export interface ErrorHandler {
  handle: number;
  procedure?: Procedure;
}

export interface Communicator {
  handle: number;
  /** For its sends and receives. Its collective calls have the next context. */
  readonly context: number;
  readonly group: Group;
  readonly rank: number;
  /** The other side of an intercommunicator. */
  readonly remote?: Group;
  readonly topology?: Grid | Graph;
  /** By key. */
  readonly attributes: Map<number, Address>;
  errorHandler: ErrorHandler;
}

export const CONTEXTS_EACH = 2;
/** No context from `unused` on has been given to a communicator of this processor. */
export const contexts = { unused: 2 * CONTEXTS_EACH };

export const ranksBelow = (size: number): number[] => Array.from({ length: size }, (_, rank) => rank);

function predefined(handle: number, group: Group): Communicator {
  return {
    handle,
    context: (handle - COMM_WORLD) * CONTEXTS_EACH,
    group,
    rank: group.indexOf(machine.rank),
    attributes: new Map(),
    errorHandler: { handle: ERRORS_ARE_FATAL },
  };
}

// The processor count is not known when this module loads.
let everyone: Communicator | undefined;
let alone: Communicator | undefined;
export const world = (): Communicator => (everyone ??= predefined(COMM_WORLD, ranksBelow(machine.size)));

export const communicators = new Handles("communicator", "comm", (handle) =>
  handle === COMM_WORLD ? world() : handle === COMM_SELF ? (alone ??= predefined(handle, [machine.rank])) : undefined,
);
export const groups = new Handles<Group>("group", "group", (handle) => (handle === GROUP_EMPTY ? [] : undefined));

/** The communicator whose handler deals with an error of the present call; by default MPI_COMM_WORLD. */
export const presentCall: { communicator?: Communicator } = {};

export function communicatorOf(handle: number): Communicator {
  if (inStep()) throw new Fault("MPI is called from global code; its place is in an EXTRINSIC(HPF_LOCAL) procedure");
  return (presentCall.communicator = communicators.get(handle));
}

export function intracommunicatorOf(handle: number): Communicator {
  const communicator = communicatorOf(handle);
  if (communicator.remote) throw new MpiError("comm", "this MPI call cannot take an intercommunicator");
  return communicator;
}

/** The processor that has this rank. */
export function memberOf(group: Group, rank: number, errorClass: ErrorClass = "rank"): number {
  if (rank >= 0 && rank < group.length) return group[rank];
  throw new MpiError(errorClass, `an MPI call names rank ${rank}, but the ranks are 0 to ${group.length - 1}`);
}

export function compareGroups(a: Group, b: Group): number {
  if (a.length !== b.length || !a.every((member) => b.includes(member))) return COMPARISONS.unequal;
  return a.every((member, rank) => member === b[rank]) ? COMPARISONS.ident : COMPARISONS.similar;
}

/** Returns the new communicator's handle. All its members give the same context, which none of them has used. */
export function derive(
  { errorHandler }: Communicator,
  parts: Pick<Communicator, "context" | "group" | "remote" | "topology">,
): number {
  const rank = parts.group.indexOf(machine.rank);
  const communicator: Communicator = { ...parts, handle: 0, rank, attributes: new Map(), errorHandler };
  contexts.unused = parts.context + CONTEXTS_EACH;
  return (communicator.handle = communicators.add(communicator));
}
