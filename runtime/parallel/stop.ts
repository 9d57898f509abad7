// STOP and its like, which unwind the processor's stack to the launcher.
import { machine } from "./machine";

export class Stop extends Error {
  /** The other processors may not come here, and must be ended. */
  readonly endsAll: boolean;

  /** `message` is for standard error, and may be empty. */
  constructor(
    readonly status: number,
    message = "",
    endsAll = !machine.hasFinalized,
  ) {
    super(message);
    this.endsAll = endsAll && (machine.aloneDepth > 0 || machine.active.length < machine.size);
  }
}

export function stop(code?: number | string): void {
  throw new Stop(typeof code === "number" ? code : 0, code === undefined ? "" : `STOP ${code}`);
}

export function errorStop(code: number | string = ""): void {
  throw new Stop(typeof code === "number" ? code : 1, `ERROR STOP ${code}`, true);
}

export function exit(status = 0): void {
  throw new Stop(status);
}
