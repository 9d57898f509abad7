// C procedures written in TypeScript or JavaScript. They see the bytes that C would, through typed views.
import { Fault } from "../../fortran/fault";
import { asBytes } from "../../parallel/collectives";
import { runUserCode } from "../user-code";
import { cLocalLibrary } from "./inquiries";
import {
  addressesIn,
  type AddressSpace,
  type CParameter,
  type CProcedure,
  type CScalar,
  type CType,
  elementsOf,
  isArithmetic,
  POINTER_BYTES,
} from "./types";

/** A pointer to structs or to pointers. One to numbers or characters is a typed array instead. */
export interface CPointer<T> {
  /** `*pointer`. */
  value: T;
  /** `pointer[index]`. */
  get(index: number): T;
  set(index: number, value: T): void;
  readonly length: number;
  /** The memory that it points at, with any padding. */
  readonly bytes: Uint8Array;
}

/** How a value lies in memory. */
interface Shape {
  size: number;
  read(bytes: Uint8Array): unknown;
  write(bytes: Uint8Array, value: unknown): void;
}

/** A `void *` stands for any value at all. Such addresses lie above any that a native library hands out. */
const FIRST_OPAQUE = 1n << 62n;
const opaqueValues: unknown[] = [];
const opaqueAddresses = new Map<unknown, bigint>();

const VOID_POINTER: Shape = {
  size: POINTER_BYTES,
  read(bytes) {
    const [address] = addressesIn(bytes);
    return address === 0n ? null : address < FIRST_OPAQUE ? address : opaqueValues[Number(address - FIRST_OPAQUE)];
  },
  write(bytes, value) {
    const isAddress = typeof value === "bigint" || value === null || value === undefined;
    if (!isAddress && !opaqueAddresses.has(value))
      opaqueAddresses.set(value, FIRST_OPAQUE + BigInt(opaqueValues.push(value) - 1));
    addressesIn(bytes)[0] = isAddress ? (value ?? 0n) : opaqueAddresses.get(value)!;
  },
};

/** C converts between `long` and other numbers without being asked. */
function asElement({ name }: CScalar, value: unknown): number | bigint {
  if (typeof value !== "number" && typeof value !== "bigint") throw new TypeError(`${String(value)} is not a number`);
  return name !== "LONG" ? Number(value) : typeof value === "number" ? BigInt(Math.trunc(value)) : value;
}

class EmulatedCall implements AddressSpace {
  private readonly allocations: Uint8Array[] = [];

  constructor(
    private readonly name: string,
    private readonly implementation: (...args: never[]) => unknown,
  ) {}

  addressOf(bytes: Uint8Array): bigint {
    return BigInt(this.allocations.push(bytes));
  }

  bytesAt(address: bigint, length = Infinity): Uint8Array {
    return this.allocations[Number(address) - 1].subarray(0, length);
  }

  invoke(parameters: CParameter[], result: CScalar | undefined): unknown {
    const args = parameters.map(({ type, indirection, bytes }) => {
      if (!bytes) return null;
      if (indirection === 0) return this.shapeOf(type).read(bytes);
      return indirection === 1
        ? this.pointerTo(type, bytes)
        : pointerOver(
            this.pointerShape((target) => this.pointerTo(type, target)),
            bytes,
          );
    });
    const library = cLocalLibrary((pointer: unknown) => parameters[args.indexOf(pointer)]?.array);
    const returned = runUserCode(this.name, this.implementation, [...args, library]);
    if (!result) return undefined;
    if (typeof returned !== "number" && typeof returned !== "bigint")
      throw new Fault(`'${this.name}' returned ${String(returned)}, where C returns a number`);
    const cell = new result.view(new ArrayBuffer(result.size), 0, 1);
    cell[0] = asElement(result, returned);
    return cell[0];
  }

  private pointerTo(type: CType, bytes: Uint8Array): unknown {
    return isArithmetic(type) ? elementsOf(type, bytes) : pointerOver(this.shapeOf(type), bytes);
  }

  /** A pointer in memory. It may be set to another typed array or CPointer, or to null. */
  private pointerShape(view: (target: Uint8Array) => unknown): Shape {
    return {
      size: POINTER_BYTES,
      read: (bytes) => (addressesIn(bytes)[0] === 0n ? null : view(this.bytesAt(addressesIn(bytes)[0]))),
      write: (bytes, value) => {
        const target = ArrayBuffer.isView(value) ? asBytes(value) : (value as CPointer<unknown> | null)?.bytes;
        if (value && !target) throw new TypeError(`${String(value)} is not a typed array or a pointer`);
        addressesIn(bytes)[0] = target ? this.addressOf(target) : 0n;
      },
    };
  }

  private shapeOf(type: CType): Shape {
    const { size } = type;
    if (type.name === "VOID_PTR") return VOID_POINTER;
    if (type.name === "CHAR_PTR") return this.pointerShape((target) => target);
    if (!type.members)
      return {
        size,
        read: (bytes) => elementsOf(type, bytes)[0],
        write: (bytes, value) => void (elementsOf(type, bytes)[0] = asElement(type, value)),
      };
    const read = (bytes: Uint8Array): object => {
      const members = type.members.map(({ field, type: member, offset, length }): [string, PropertyDescriptor] => {
        const place = bytes.subarray(offset, offset + member.size * (length ?? 1));
        const shape = length === undefined ? this.shapeOf(member) : this.arrayShape(member, length);
        return [
          field.name.toLowerCase(),
          { enumerable: true, get: () => shape.read(place), set: (value) => shape.write(place, value) },
        ];
      });
      return Object.defineProperties({}, Object.fromEntries(members));
    };
    return { size, read, write: (bytes, value) => void Object.assign(read(bytes), value) };
  }

  private arrayShape(type: CType, length: number): Shape {
    const write = (bytes: Uint8Array, value: unknown): void => {
      const elements = pointerOver(this.shapeOf(type), bytes);
      const source = value as ArrayLike<unknown> | CPointer<unknown>;
      for (let k = 0; k < length; k++) elements.set(k, "get" in source ? source.get(k) : source[k]);
    };
    return { size: type.size * length, read: (bytes) => this.pointerTo(type, bytes), write };
  }
}

function pointerOver({ size, read, write }: Shape, bytes: Uint8Array): CPointer<unknown> {
  const length = Math.floor(bytes.length / size);
  const place = (index: number): Uint8Array => {
    if (!(index >= 0 && index < length))
      throw new RangeError(`the index ${index} is outside a pointer's ${length} elements`);
    return bytes.subarray(index * size, (index + 1) * size);
  };
  return {
    length,
    bytes,
    get: (index) => read(place(index)),
    set: (index, value) => write(place(index), value),
    get value() {
      return read(place(0));
    },
    set value(value) {
      write(place(0), value);
    },
  };
}

export function emulatedC(name: string, implementation: (...args: never[]) => unknown): CProcedure {
  return { name, open: () => new EmulatedCall(name, implementation) };
}
