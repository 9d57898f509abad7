// Receives into a program's buffers, and the statuses that describe them.
import type { MessageBuffer } from "./buffers";
import { ANY_SOURCE, ANY_TAG, STATUS, STATUS_IGNORE } from "./constants";
import { MpiError } from "./errors";
import { type Envelope, expect, type Pattern, type Receipt } from "./mailbox";
import { lengthOfList, readList, type Source, type Target, writeList } from "./variables";

/** An INTEGER array of one or more statuses. It is undefined for MPI_STATUS_IGNORE and MPI_STATUSES_IGNORE. */
export type Statuses = Target<number> | undefined;
export type Outcome = Pick<Receipt, "envelope" | "error">;

/** A status has no room for a flag, so a cancelled receive is known by this tag. */
export const CANCELLED = -3;
export const EMPTY = { source: ANY_SOURCE, tag: ANY_TAG, length: 0 };

class BufferReceipt implements Receipt {
  envelope: Receipt["envelope"] = undefined;
  error: MpiError | undefined = undefined;

  constructor(
    private readonly buffer: MessageBuffer,
    readonly context: number,
    readonly sender: number,
    readonly tag: number,
  ) {}

  room(length: number): Uint8Array | undefined {
    return this.buffer.inPlace(length);
  }

  accept(message: Uint8Array, { source, length }: Envelope): void {
    const room = this.buffer.length;
    try {
      this.buffer.write(length > room ? message.subarray(0, room) : message);
      if (length <= room) return;
      const problem = `a message of ${length} bytes from rank ${source} would be truncated`;
      this.error = new MpiError("truncate", `${problem}: the receive has room for ${room}`);
    } catch (error) {
      // The message may have come during another call, which is not at fault.
      if (!(error instanceof MpiError)) throw error;
      this.error = error;
    }
  }
}

export function receiveInto(buffer: MessageBuffer, { context, sender, tag }: Pattern): Receipt {
  return expect(new BufferReceipt(buffer, context, sender, tag));
}

/** Raises a receive's error at the line that is running now. */
export function checkOutcome({ error }: Outcome): void {
  if (error) throw Object.assign(new MpiError("other", error.message), { code: error.code });
}

export function describe(outcomes: readonly Outcome[], statuses: Statuses): void {
  // MPI_STATUS_IGNORE may have come through a dummy argument.
  if (!statuses || (lengthOfList(statuses) === 1 && statuses.value === STATUS_IGNORE)) return;
  const values: number[] = [];
  for (let k = 0; k < outcomes.length; k++) {
    const { envelope = EMPTY, error } = outcomes[k];
    values.push(envelope.source, envelope.tag, error?.code ?? 0, envelope.length);
  }
  writeList(statuses, values);
}

export function readStatus(status: Source<number>): { tag: number; length: number } {
  const values = readList(status, STATUS.bytes);
  return { tag: values[STATUS.tag - 1], length: values[STATUS.bytes - 1] >>> 0 };
}
