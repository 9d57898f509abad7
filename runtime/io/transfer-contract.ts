// What a data transfer statement needs of a way of editing. Derived types arrive component by component.
import type { ElementType } from "../fortran/elements";
import { Fault } from "../fortran/fault";

export type Emit = (text: string, endsRecord: boolean) => void;

export interface ItemWriter {
  put<T>(type: ElementType<T>, value: T): void;
  end(advance: boolean): void;
}

export interface ItemReader {
  /** Undefined for a null value, which leaves the variable as it is. */
  take<T>(type: ElementType<T>): T | undefined;
  end(): void;
}

/** A fault that IOSTAT=, ERR= or END= can catch. */
export class IoError extends Fault {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** The IOSTAT values are gfortran's. */
export const BAD_FORMAT = 5006;
export const BAD_VALUE = 5010;
