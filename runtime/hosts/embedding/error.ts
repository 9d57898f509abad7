/** A call ended in a STOP or a fault. The next call starts new processors, with module data as at first. */
export class HpfError extends Error {
  override readonly name = "HpfError";

  /** `status` is what a program would have exited with. */
  constructor(
    message: string,
    readonly kind: "stop" | "fault",
    readonly status: number,
  ) {
    super(message);
  }
}
