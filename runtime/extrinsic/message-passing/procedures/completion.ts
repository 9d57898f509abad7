// Starting, completing and cancelling requests, and reading statuses (MPI 1.3 sections 3.7 to 3.9).
import { ref, type Ref } from "../../../fortran/array";
import { presentCall } from "../communicators";
import { ANY_SOURCE, NULL_HANDLE, UNDEFINED } from "../constants";
import { datatypes } from "../datatypes";
import { MpiError } from "../errors";
import { awaitMessages, awaitReceipt, poll, type Receipt, withdraw } from "../mailbox";
import { CANCELLED, checkOutcome, describe, EMPTY, type Outcome, readStatus, type Statuses } from "../receives";
import { requests } from "../requests";
import { subroutine } from "../subroutine";
import { readList, type Source, type Target, writeList } from "../variables";

const isComplete = (receipt: Receipt | undefined): boolean => receipt?.envelope !== undefined;

/** The requests of one call. An index counts from 0. */
class RequestList {
  /** Undefined for a null or inactive request. */
  readonly receipts: (Receipt | undefined)[];
  private readonly handles: number[];

  constructor(
    count: number,
    private readonly list: Target<number>,
  ) {
    this.handles = readList(list, count);
    this.receipts = this.handles.map((handle) => (handle === NULL_HANDLE ? undefined : requests.get(handle).receipt));
  }

  /** Whether all are complete; with `waits`, that is so on return. */
  all(waits: boolean): boolean {
    const { receipts } = this;
    if (!waits) return poll(() => receipts.every((receipt) => !receipt || isComplete(receipt)));
    for (const receipt of receipts) if (receipt) awaitReceipt(receipt);
    return true;
  }

  /** The indices of those that are complete; with `waits`, at least one. Undefined if none is active. */
  some(waits: boolean): number[] | undefined {
    const { receipts } = this;
    if (!receipts.some(Boolean)) return undefined;
    if (waits) awaitMessages(() => receipts.some(isComplete), ANY_SOURCE);
    poll(() => receipts.every((receipt) => !receipt || isComplete(receipt)));
    return [...receipts.keys()].filter((index) => isComplete(receipts[index]));
  }

  finishOne(index: number, status: Statuses): void {
    checkOutcome(this.finish([index], status)[0]);
  }

  finishSeveral(indices: number[], statuses: Statuses): void {
    const error = this.finish(indices, statuses).find((outcome) => outcome.error)?.error;
    if (error) throw new MpiError("in_status", error.message);
  }

  private finish(indices: number[], statuses: Statuses): Outcome[] {
    const outcomes = indices.map((index): Outcome => {
      const receipt = this.receipts[index];
      if (!receipt) return {};
      const request = requests.get(this.handles[index]);
      if (receipt.error) presentCall.communicator = request.transfer.communicator;
      request.receipt = undefined;
      if (request.isPersistent) return receipt;
      requests.free(ref(this.handles[index]));
      this.handles[index] = NULL_HANDLE;
      return receipt;
    });
    writeList(this.list, this.handles);
    describe(outcomes, statuses);
    return outcomes;
  }
}

function completeOne(request: Ref<number>, status: Statuses, waits: boolean, flag = ref(false)): void {
  const list = new RequestList(1, request);
  flag.value = list.all(waits);
  if (flag.value) list.finishOne(0, status);
}

function completeAll(list: RequestList, statuses: Statuses, waits: boolean, flag = ref(false)): void {
  flag.value = list.all(waits);
  if (flag.value) list.finishSeveral([...list.receipts.keys()], statuses);
}

function completeAny(list: RequestList, index: Ref<number>, status: Statuses, waits: boolean, flag = ref(false)): void {
  const complete = list.some(waits);
  const first = complete?.[0];
  index.value = first === undefined ? UNDEFINED : first + 1;
  flag.value = complete?.length !== 0;
  if (first !== undefined) list.finishOne(first, status);
  else if (flag.value) describe([{}], status);
}

function completeSome(
  list: RequestList,
  count: Ref<number>,
  indices: Target<number>,
  statuses: Statuses,
  waits: boolean,
): void {
  const complete = list.some(waits);
  count.value = complete?.length ?? UNDEFINED;
  if (!complete) return;
  writeList(
    indices,
    complete.map((index) => index + 1),
  );
  list.finishSeveral(complete, statuses);
}

export const mpiWait = subroutine((request: Ref<number>, status?: Statuses) => completeOne(request, status, true));

export const mpiTest = subroutine((request: Ref<number>, flag: Ref<boolean>, status: Statuses) =>
  completeOne(request, status, false, flag),
);

export const mpiWaitall = subroutine((count: number, list: Target<number>, statuses?: Statuses) =>
  completeAll(new RequestList(count, list), statuses, true),
);

export const mpiTestall = subroutine((count: number, list: Target<number>, flag: Ref<boolean>, statuses: Statuses) =>
  completeAll(new RequestList(count, list), statuses, false, flag),
);

export const mpiWaitany = subroutine((count: number, list: Target<number>, index: Ref<number>, status: Statuses) =>
  completeAny(new RequestList(count, list), index, status, true),
);

export const mpiTestany = subroutine(
  (count: number, list: Target<number>, index: Ref<number>, flag: Ref<boolean>, status: Statuses) =>
    completeAny(new RequestList(count, list), index, status, false, flag),
);

export const mpiWaitsome = subroutine(
  (count: number, list: Target<number>, done: Ref<number>, indices: Target<number>, statuses: Statuses) =>
    completeSome(new RequestList(count, list), done, indices, statuses, true),
);

export const mpiTestsome = subroutine(
  (count: number, list: Target<number>, done: Ref<number>, indices: Target<number>, statuses: Statuses) =>
    completeSome(new RequestList(count, list), done, indices, statuses, false),
);

function start(handle: number): void {
  const request = requests.get(handle);
  presentCall.communicator = request.transfer.communicator;
  if (request.receipt) throw new MpiError("request", "this MPI request is under way, so it cannot be started");
  request.receipt = request.transfer.start();
}

export const mpiStart = subroutine(start);
export const mpiStartall = subroutine((count: number, list: Source<number>) => readList(list, count).forEach(start));

/** A receive that is under way still takes its message. */
export const mpiRequestFree = subroutine((request: Ref<number>) => requests.free(request));

/** A send has left by now, so only a receive can be cancelled. */
export const mpiCancel = subroutine((request: number) => {
  const { receipt } = requests.get(request);
  if (receipt && withdraw(receipt)) receipt.envelope = { ...EMPTY, tag: CANCELLED };
});

export const mpiTestCancelled = subroutine((status: Source<number>, flag: Ref<boolean>) => {
  flag.value = readStatus(status).tag === CANCELLED;
});

export const mpiGetCount = subroutine((status: Source<number>, datatype: number, count: Ref<number>) => {
  const { length } = readStatus(status);
  const { size } = datatypes.get(datatype);
  count.value = size === 0 ? 0 : length % size === 0 ? length / size : UNDEFINED;
});

export const mpiGetElements = subroutine((status: Source<number>, datatype: number, count: Ref<number>) => {
  const { length } = readStatus(status);
  const { size, runs } = datatypes.get(datatype);
  const items = Math.floor(length / size);
  let [elements, rest] = [0, length - items * size];
  for (const { bytes, element } of runs) {
    const taken = Math.min(rest, bytes);
    elements += (items * bytes + taken) / element.bytes;
    rest -= taken;
  }
  count.value = Number.isInteger(elements) ? elements : UNDEFINED;
});
