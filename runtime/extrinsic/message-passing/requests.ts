// Sends and receives that are under way, or are ready to be started again.
import type { Communicator } from "./communicators";
import { Handles } from "./handles";
import type { Receipt } from "./mailbox";

/** A send or a receive whose arguments have been checked. */
export interface Transfer {
  communicator: Communicator;
  start(): Receipt;
}

export interface Request {
  transfer: Transfer;
  /** Absent while a persistent request is inactive. */
  receipt?: Receipt;
  isPersistent: boolean;
}

export const requests = new Handles<Request>("request", "request");
