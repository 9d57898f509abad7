// The WebAssembly instructions for one element of an array, by its type.
import type { ElementType, NumberData } from "../fortran/elements";
import {
  type Binary,
  binary,
  type Code,
  constant,
  F32,
  F64,
  I32,
  I64,
  load,
  not,
  simd,
  store,
  V128,
} from "./assembler";

export interface Cell {
  bytes: number;
  /** The type of a local that holds one. */
  local: number;
  load(address: Code, offset?: number): Code;
  store(address: Code, value: Code, offset?: number): Code;
  add: Binary;
  /** A complex number has none of the rest, and a real has no bits. */
  multiply?: Binary;
  order?: { less: Binary; greater: Binary; equal: Binary; least: Code; greatest: Code };
  bits?: { and: Binary; or: Binary; xor: Binary; isZero(value: Code): Code };
}

const access = (loads: Code, stores: Code, lane: Code = []): Pick<Cell, "load" | "store"> => ({
  load: (address, offset) => load(loads, address, offset),
  store: (address, value, offset) => [...store(stores, address, value, offset), ...lane],
});

const order = (less: number, greater: number, equal: number, [least, greatest]: Code[]): Cell["order"] => ({
  least,
  greatest,
  less: binary(less),
  greater: binary(greater),
  equal: binary(equal),
});

const narrowInteger = (bytes: number, loads: number, stores: number): Cell => ({
  bytes,
  local: I32,
  ...access([loads], [stores]),
  add: binary(0x6a),
  multiply: binary(0x6c),
  order: order(0x48, 0x4a, 0x46, [constant(-(2 ** 31)), constant(2 ** 31 - 1)]),
  bits: { and: binary(0x71), or: binary(0x72), xor: binary(0x73), isZero: not },
});

export const WORD = narrowInteger(4, 0x28, 0x36);

const LONG: Cell = {
  bytes: 8,
  local: I64,
  ...access([0x29], [0x37]),
  add: binary(0x7c),
  multiply: binary(0x7e),
  order: order(0x53, 0x55, 0x51, [
    [0x42, ...Array<number>(9).fill(0x80), 0x7f],
    [0x42, ...Array<number>(9).fill(0xff), 0],
  ]),
  bits: { and: binary(0x83), or: binary(0x84), xor: binary(0x85), isZero: (value) => [...value, 0x50] },
};

const infinities = (opcode: number, view: typeof Float32Array | typeof Float64Array): Code[] =>
  [-Infinity, Infinity].map((value) => [opcode, ...new Uint8Array(view.of(value).buffer)]);

const REALS: Record<number, Cell> = {
  4: {
    bytes: 4,
    local: F32,
    ...access([0x2a], [0x38]),
    add: binary(0x92),
    multiply: binary(0x94),
    order: order(0x5d, 0x5e, 0x5b, infinities(0x43, Float32Array)),
  },
  8: {
    bytes: 8,
    local: F64,
    ...access([0x2b], [0x39]),
    add: binary(0xa0),
    multiply: binary(0xa2),
    order: order(0x63, 0x64, 0x61, infinities(0x44, Float64Array)),
  },
};

/** The first so many bytes of a vector. */
export const LANES: Record<number, Pick<Cell, "load" | "store">> = {
  4: access(simd(0x5c), simd(0x5a), [0]),
  8: access(simd(0x5d), simd(0x5b), [0]),
  16: access(simd(0x00), simd(0x0b)),
};

const COMPLEXES: Record<number, Cell> = {
  4: { bytes: 8, local: V128, ...LANES[8], add: binary(...simd(0xe4)) },
  8: { bytes: 16, local: V128, ...LANES[16], add: binary(...simd(0xf0)) },
};

const BY_SIZE: Record<number, Cell | undefined> = {
  1: narrowInteger(1, 0x2c, 0x3a),
  2: narrowInteger(2, 0x2e, 0x3b),
  4: WORD,
  8: LONG,
  16: COMPLEXES[8],
};

/** For moving so many bytes, whatever they mean. */
export const cellOfSize = (bytes: number): Cell | undefined => BY_SIZE[bytes];

/** Strings and records have none. */
export function cellOf({ category, kind }: ElementType<unknown>): Cell | undefined {
  if (category === "integer" || category === "logical") return BY_SIZE[kind];
  return category === "real" ? REALS[kind] : category === "complex" ? COMPLEXES[kind] : undefined;
}

export const cellOfMask = (mask: NumberData | undefined): Cell | undefined => mask && BY_SIZE[mask.BYTES_PER_ELEMENT];

/** 1 or 0, for the logical at an address. */
export const isFalse = (mask: Cell, address: Code): Code => mask.bits!.isZero(mask.load(address));
export const isTrue = (mask: Cell, address: Code): Code => not(isFalse(mask, address));
