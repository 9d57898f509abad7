// Fortran values to the bytes that C gets, and back.
import { FortranArray, type Ref } from "../../fortran/array";
import type { ElementType } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { fieldRef } from "../../fortran/records";
import {
  addressesIn,
  type AddressSpace,
  allocateBytes,
  type CMember,
  type CScalar,
  type CType,
  elementsOf,
} from "./types";

type Numeric = number | bigint;
type Fields = Record<string, unknown>;

/** Some Fortran values of one type, in the order in which C gets them. */
export interface Values {
  type: ElementType<unknown>;
  count: number;
  /** `visit` returns the new value, if there is one. */
  forEach(visit: (value: unknown, position: number) => unknown): void;
}

export function valuesIn(type: ElementType<unknown>, data: Ref<unknown>, isArray: boolean): Values {
  const forEach: Values["forEach"] = (visit) => {
    if (!isArray || !(data instanceof FortranArray)) {
      const changed = visit(data.value, 0);
      if (changed !== undefined) data.value = changed;
      return;
    }
    let position = 0;
    data.forEachOffset((at) => {
      const changed = visit(type.load(data.data, at), position++);
      if (changed !== undefined) type.store(data.data, at, changed);
    });
  };
  return { type, count: isArray && data instanceof FortranArray ? data.size : 1, forEach };
}

function memberValues({ field, length }: CMember, record: Fields): Values {
  return length === undefined
    ? valuesIn(field.type, fieldRef(record, field.key), false)
    : valuesIn(field.type, record[field.key] as FortranArray<unknown>, true);
}

/** A number as an integer or real of `size` bytes holds it. */
function narrowed(value: Numeric, isReal: boolean, size: number): Numeric {
  if (isReal) return size === 4 ? Math.fround(Number(value)) : Number(value);
  if (typeof value === "number") return size === 8 ? BigInt(value) : (value << (32 - 8 * size)) >> (32 - 8 * size);
  return size === 8 ? BigInt.asIntN(64, value) : Number(BigInt.asIntN(8 * size, value));
}

/** Converts one argument or result. */
export class Converter {
  /** `subject` names the argument in a fault. With `checked`, a value that does not fit is one. */
  constructor(
    private readonly space: AddressSpace,
    private readonly subject: string,
    private readonly checked: boolean,
  ) {}

  toC(values: Values, type: CType, bytes: Uint8Array): void {
    if (type.members) {
      return values.forEach((record, k) => {
        for (const member of type.members)
          this.toC(memberValues(member, record as Fields), member.type, bytes.subarray(k * type.size + member.offset));
      });
    }
    const elements = elementsOf(type, bytes) as { [position: number]: Numeric };
    const convert = this.outward(type, values.type);
    values.forEach((value, k) => void (elements[k] = convert(value)));
  }

  /** Where `sent` is given, only the elements that differ from it come back. */
  fromC(values: Values, type: CType, bytes: Uint8Array, sent?: Uint8Array): void {
    const isKept = (k: number): boolean =>
      sent !== undefined &&
      sent.subarray(k * type.size, (k + 1) * type.size).every((byte, at) => byte === bytes[k * type.size + at]);
    if (type.members) {
      return values.forEach((record, k) => {
        if (isKept(k)) return;
        for (const member of type.members)
          this.fromC(
            memberValues(member, record as Fields),
            member.type,
            bytes.subarray(k * type.size + member.offset),
          );
      });
    }
    const elements = elementsOf(type, bytes);
    values.forEach((old, k) =>
      type.name !== "CHAR_PTR" && isKept(k) ? undefined : this.inward(type, values.type, elements[k], old),
    );
  }

  private outward({ name, size }: CScalar, fortran: ElementType<unknown>): (value: unknown) => Numeric {
    if (name === "CHAR") return (value) => (value as string).charCodeAt(0);
    if (name === "VOID_PTR") return (record) => (record as Record<string, bigint>)[fortran.fields![0].key];
    if (name === "CHAR_PTR") return (value) => this.addressOfString(value as string);
    return (value) =>
      this.fitted(value as Numeric, fortran.category === "real", size, `does not fit MAP_TO('${name}')`);
  }

  /** The Fortran value; or nothing, if `old` is a record and has been changed in place. */
  inward({ name }: CScalar, fortran: ElementType<unknown>, value: Numeric, old?: unknown): unknown {
    if (name === "CHAR") return String.fromCharCode(value as number);
    if (name === "VOID_PTR") return void ((old as Fields)[fortran.fields![0].key] = value);
    if (name === "CHAR_PTR") return this.stringAt(value as bigint, (old as string).length);
    return this.fitted(
      value,
      fortran.category === "real",
      fortran.kind,
      "came back from C, and does not fit its Fortran type",
    );
  }

  private fitted(value: Numeric, isReal: boolean, size: number, fault: string): Numeric {
    const result = narrowed(value, isReal, size);
    if (
      !this.checked ||
      (isReal ? Number.isFinite(result) || !Number.isFinite(value) : BigInt(result) === BigInt(value))
    )
      return result;
    throw new Fault(`the value ${value} of ${this.subject} ${fault} (HPF 2.0 section 11.4.2)`);
  }

  private addressOfString(text: string): bigint {
    const bytes = allocateBytes(text.length + 1);
    for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
    return this.space.addressOf(bytes);
  }

  /** C may have pointed at a shorter string of its own, so no byte is read beyond the NUL. */
  private stringAt(address: bigint, length: number): string {
    const bytes = address === 0n ? [] : this.space.bytesAt(address, length);
    let text = "";
    while (text.length < bytes.length && bytes[text.length] !== 0) text += String.fromCharCode(bytes[text.length]);
    return text.padEnd(length);
  }
}

/** A new pointer variable, which points at `bytes`. */
export function pointerTo(space: AddressSpace, bytes: Uint8Array): Uint8Array {
  const pointer = allocateBytes(BigInt64Array.BYTES_PER_ELEMENT);
  addressesIn(pointer)[0] = space.addressOf(bytes);
  return pointer;
}
