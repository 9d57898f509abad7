import type { ElementType } from "../fortran/elements";
import { Fault } from "../fortran/fault";

/** `status` is what IOSTAT gets. */
export class IoError extends Fault {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export type Emit = (text: string, endsRecord: boolean) => void;

export interface ItemWriter {
  put<T>(type: ElementType<T>, value: T): void;
  end(advance: boolean): void;
}

export interface ItemReader {
  /** Undefined for a null value. */
  take<T>(type: ElementType<T>): T | undefined;
  end(): void;
}

/** A real with no point has `decimals` digits after an implied one, and with no exponent is divided by 10 ** `scale`. */
export function parseValue({ category, kind }: ElementType<unknown>, text: string, decimals = 0, scale = 0): unknown {
  if (category === "logical" && /^\.?[tf]/i.test(text)) return /^\.?t/i.test(text);
  if (category === "integer" && /^[-+]?\d+$/.test(text) && BigInt.asIntN(8 * kind, BigInt(text)) === BigInt(text))
    return kind === 8 ? BigInt(text) : Number(text);
  const [, digits, lettered, signed] = text.match(/^([-+]?(?:\d+\.?\d*|\.\d+))(?:[edq]([-+]?\d+)|([-+]\d+))?$/i) ?? [];
  if (!digits || (category !== "real" && category !== "complex"))
    throw new IoError(`'${text}' is not a valid ${category} value`, 5010);
  const value = Number(`${digits}e${Number(lettered ?? signed ?? -scale) - (digits.includes(".") ? 0 : decimals)}`);
  return kind === 4 ? Math.fround(value) : value;
}
