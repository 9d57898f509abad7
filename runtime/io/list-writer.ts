// List-directed output, laid out as gfortran does it.
import type { Complex } from "../fortran/complex";
import type { ElementType } from "../fortran/elements";
import { editReal, generalDecimals } from "./format-reals";
import type { Emit, ItemWriter } from "./transfer-contract";

const INTEGER_WIDTHS: Record<number, number> = { 1: 4, 2: 6, 4: 11, 8: 20 };
const REAL_FIELDS: Record<number, { width: number; digits: number; exponentDigits: number }> = {
  4: { width: 16, digits: 9, exponentDigits: 2 },
  8: { width: 25, digits: 17, exponentDigits: 3 },
};

/** A real alone shows as many digits with an exponent as without; a part of a complex number shows one more. */
function realText(value: number, kind: number, isPart: boolean): string {
  const field = REAL_FIELDS[kind];
  const hasExponent = Number.isFinite(value) && generalDecimals(value, field.digits) === undefined;
  const edit = hasExponent ? { code: "ES", digits: field.digits - (isPart ? 0 : 1) } : { code: "G" };
  return editReal(value, { kind: "data", ...field, ...edit }, { scale: 0, plus: false });
}

function itemText<T>({ category, kind }: ElementType<T>, value: T): string {
  switch (category) {
    case "integer":
      return String(value).padStart(INTEGER_WIDTHS[kind]);
    case "real":
      return realText(Number(value), kind, false);
    case "logical":
      return value ? "T" : "F";
    case "complex": {
      const { re, im } = value as Complex;
      const parts = [re, im].map((part) => realText(part, kind, true).trim());
      return `(${parts.join()})`.padStart(2 * REAL_FIELDS[kind].width + 3);
    }
    default:
      return String(value);
  }
}

export function listWriter(emit: Emit): ItemWriter {
  let record = "";
  let followsString = false;
  return {
    put<T>(type: ElementType<T>, value: T): void {
      const isString = type.category === "character";
      record += (isString && followsString ? "" : " ") + itemText(type, value);
      followsString = isString;
    },
    end: (advance) => emit(record, advance),
  };
}
