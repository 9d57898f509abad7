// Values that keep every bit of the memory that they came from. A LOGICAL other than 0 or 1 is then that integer, which
// is true as well. A signalling NaN of REAL*4, which any conversion would quieten, is a quiet NaN with a mark.
import { FortranArray, type Ref } from "./array";
import { type Data, type ElementType, REAL4 } from "./elements";

const QUIET = 1 << 22;
/** A double has this many more bits of fraction. The last of them is the mark. */
const SPARE_BITS = 29;
const scratch = new DataView(new ArrayBuffer(8));

function wordAt(data: Data, at: number): Int32Array {
  const { buffer, byteOffset } = data as Float32Array;
  return new Int32Array(buffer, byteOffset + at * REAL4.bytes, 1);
}

function markedNaN(word: number): number {
  scratch.setInt32(0, (word & (1 << 31)) | 0x7ff80000 | ((word & (QUIET - 1)) >>> (32 - SPARE_BITS)));
  scratch.setInt32(4, (word << SPARE_BITS) | 1);
  return scratch.getFloat64(0);
}

/** Undefined if the NaN has no mark. */
function signallingWord(nan: number): number | undefined {
  scratch.setFloat64(0, nan);
  const [high, low] = [scratch.getInt32(0), scratch.getInt32(4)];
  if ((low & ((1 << SPARE_BITS) - 1)) !== 1) return undefined;
  return (high & (1 << 31)) | 0x7f800000 | ((high << (32 - SPARE_BITS)) & (QUIET - 1)) | (low >>> SPARE_BITS);
}

/** Equal bits give identical values. */
export function logicalOfBits(bits: number | bigint): boolean {
  if (bits >= 0 && bits <= 1) return bits > 0;
  return (Number.isSafeInteger(Number(bits)) ? Number(bits) : bits) as unknown as boolean;
}

const isSingleNaN = (type: unknown, data: Data, value: unknown): boolean =>
  type === REAL4 && Number.isNaN(value) && ArrayBuffer.isView(data);

export function loadBits<T>(type: ElementType<T>, data: Data, at: number): T {
  if (type.category === "logical") return logicalOfBits(data[at] as number | bigint) as T;
  const value = type.load(data, at);
  if (!isSingleNaN(type, data, value)) return value;
  const [word] = wordAt(data, at);
  return word & QUIET ? value : (markedNaN(word) as T);
}

export function storeBits<T>(type: ElementType<T>, data: Data, at: number, value: T): void {
  const word = isSingleNaN(type, data, value) ? signallingWord(value as number) : undefined;
  if (word === undefined) type.store(data, at, value);
  else wordAt(data, at)[0] = word;
}

export function exactValue<T>(scalar: Ref<T>): T {
  return scalar instanceof FortranArray ? loadBits<T>(scalar.type, scalar.data, scalar.start) : scalar.value;
}

export function storeExactly<T>(scalar: Ref<T>, value: T): void {
  if (scalar instanceof FortranArray) storeBits<T>(scalar.type, scalar.data, scalar.start, value);
  else scalar.value = value;
}
