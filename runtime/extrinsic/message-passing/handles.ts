// The integers by which a program knows MPI's objects.
import type { Ref } from "../../fortran/array";
import { NULL_HANDLE } from "./constants";
import { type ErrorClass, MpiError } from "./errors";

/** Each kind of object has a range of its own, so that one given for another is noticed. */
const RANGE = 2 ** 24;
let kinds = 0;

export class Handles<T> {
  private readonly made = new Map<number, T>();
  private readonly first = ++kinds * RANGE;
  private count = 0;

  constructor(
    private readonly noun: string,
    private readonly errorClass: ErrorClass,
    private readonly predefined: (handle: number) => T | undefined = () => undefined,
  ) {}

  /** A freed handle is not used again until the range has run out, so that a stale copy of it is noticed too. */
  add(object: T): number {
    if (this.made.size === RANGE - 1) throw new MpiError("intern", `there are too many MPI ${this.noun}s; free some`);
    let handle: number;
    do handle = this.first + (this.count++ % RANGE);
    while (this.made.has(handle));
    this.made.set(handle, object);
    return handle;
  }

  get(handle: number): T {
    const object = this.predefined(handle) ?? this.made.get(handle);
    if (object !== undefined) return object;
    const { noun, first, count } = this;
    const wasMade = handle >= first && handle < first + Math.min(count, RANGE);
    throw new MpiError(
      this.errorClass,
      wasMade
        ? `this MPI ${noun} has been freed`
        : `${handle} is not an MPI ${noun}${handle === NULL_HANDLE ? ": it is null, or was never set" : ""}`,
    );
  }

  free(handle: Ref<number>): void {
    this.get(handle.value);
    if (!this.made.delete(handle.value))
      throw new MpiError(this.errorClass, `a predefined MPI ${this.noun} cannot be freed`);
    handle.value = NULL_HANDLE;
  }
}
