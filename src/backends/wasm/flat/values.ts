// The values of the flat IR, in which arrays and references have become addresses. Values have no side effects, and
// those that are written alike are one object.

export type ValueType = "i32" | "i64" | "f32" | "f64" | "v128";

export interface Local {
  id: number;
  type: ValueType;
  /** Set in one place, which comes before all its uses. */
  once: boolean;
  /** It holds an element while a loop runs, and is stored afterwards. */
  isElement?: boolean;
  /** What reads it. */
  value?: Value;
}

/** Accesses to different regions never overlap where one of them writes. */
export type Region = number;
/** Any of the program's data. */
export const ANYWHERE: Region = 0;
/** The descriptors of lasting data, which only the runtime writes. */
export const LINKS: Region = -1;
/** The stack pointer and the argument frame. */
export const BOOKKEEPING: Region = -2;

export function mayOverlap(a: Region, b: Region): boolean {
  return a === b || (a >= 0 && b >= 0 && (a === ANYWHERE || b === ANYWHERE));
}

export interface Access {
  type: ValueType;
  bytes: number;
  address: Value;
  /** Added to the address by the instruction, without wrapping. */
  offset: number;
  region: Region;
  /** It lies in memory even when the program would not reach it. */
  safe: boolean;
}

type Node =
  | { kind: "constant"; value: number | bigint }
  | { kind: "local"; local: Local }
  /** An instruction, or one of the few compound operations that `text.ts` spells out. */
  | { kind: "operation"; name: string }
  | { kind: "load"; access: Access }
  /** Of a condition and two arms, of which only the chosen one is evaluated. */
  | { kind: "choice" };

export type Value = Node & {
  id: number;
  type: ValueType;
  operands: Value[];
  /** In nodes. */
  size: number;
  /** Some part of it may trap, or calls JavaScript. */
  isRisky: boolean;
};

/** The operations, loads and choices, by a hash of their operands. */
const known = new Map<number, Value[]>();
const constants = new Map<number | string, Value>();
const nameHashes = new Map<string, number>();
let count = 0;

/** Between kernels. No two compare their values, and a table of them all would be slow to search and to collect. */
export function forgetOperations(): void {
  known.clear();
}

export function forgetValues(): void {
  for (const table of [known, constants, nameHashes]) table.clear();
  count = 0;
}

/** All values have the same properties, which V8 reads faster. */
function make(type: ValueType, node: Node, operands: Value[]): Value {
  const { kind, value, local, name, access } = node as Node & Record<"value" | "local" | "name" | "access", never>;
  const made: Value = { kind, value, local, name, access, id: count++, type, operands, size: 1, isRisky: false };
  made.isRisky = mayTrap(made) || callsHost(made);
  for (let k = 0; k < operands.length; k++) {
    made.size += operands[k].size;
    made.isRisky ||= operands[k].isRisky;
  }
  return made;
}

function hasOperands(value: Value, operands: Value[]): boolean {
  for (let k = 0; k < value.operands.length; k++) if (value.operands[k] !== operands[k]) return false;
  return true;
}

function intern(seed: number, operands: Value[], matches: (other: Value) => boolean, create: () => Value): Value {
  let hash = seed;
  for (let k = 0; k < operands.length; k++) hash = (Math.imul(hash, 0x01000193) + operands[k].id) & 0x3fffffff;
  const bucket = known.get(hash);
  if (bucket) for (const other of bucket) if (hasOperands(other, operands) && matches(other)) return other;
  const value = create();
  if (bucket) bucket.push(value);
  else known.set(hash, [value]);
  return value;
}

export function newLocal(type: ValueType, once = false): Local {
  return { id: count++, type, once, isElement: false, value: undefined };
}

export function constant(type: ValueType, given: number | bigint): Value {
  const value = type === "i32" ? Number(given) | 0 : type === "i64" ? BigInt(given) : given;
  const key = type === "i32" ? Number(value) : `${type} ${Object.is(value, -0) ? "-0" : value}`;
  let found = constants.get(key);
  if (!found) constants.set(key, (found = make(type, { kind: "constant", value }, [])));
  return found;
}

export const i32 = (value: number): Value => constant("i32", value);
export const get = (local: Local): Value => (local.value ??= make(local.type, { kind: "local", local }, []));

export function load(access: Access): Value {
  const { type, bytes, offset, region, safe, address } = access;
  const isAlike = (other: Access): boolean =>
    other.type === type &&
    other.bytes === bytes &&
    other.offset === offset &&
    other.region === region &&
    other.safe === safe;
  return intern(
    offset,
    [address],
    (other) => other.kind === "load" && isAlike(other.access),
    () => make(type, { kind: "load", access }, [address]),
  );
}

export function integerOf(value: Value): number | undefined {
  return value.kind === "constant" && value.type === "i32" ? Number(value.value) : undefined;
}

export function choice(condition: Value, whenTrue: Value, whenFalse: Value): Value {
  const decided = integerOf(condition);
  if (decided !== undefined) return decided ? whenTrue : whenFalse;
  const operands = [condition, whenTrue, whenFalse];
  return intern(
    1,
    operands,
    ({ kind }) => kind === "choice",
    () => make(whenTrue.type, { kind: "choice" }, operands),
  );
}

export const isComparison = (name: string): boolean => /^...\.(eqz?|ne|[lg][te](_[su])?)$/.test(name);

function resultType(name: string, operands: Value[]): ValueType {
  if (name === "select") return operands[0].type;
  if (name.startsWith("call")) return "f64";
  if (name === "memory.size" || name === "v128.any_true" || name.endsWith("bitmask") || isComparison(name))
    return "i32";
  return name[3] === "." || name.includes("extract_lane") ? (name.slice(0, 3) as ValueType) : "v128";
}

const FOLDED: Record<string, ((a: number, b: number) => number | boolean) | undefined> = {
  "i32.add": (a, b) => a + b,
  "i32.sub": (a, b) => a - b,
  "i32.mul": Math.imul,
  "i32.div_s": (a, b) => a / b,
  "i32.div_u": (a, b) => (a >>> 0) / (b >>> 0),
  "i32.rem_s": (a, b) => a % b,
  "i32.and": (a, b) => a & b,
  "i32.shl": (a, b) => a << b,
  "i32.max": Math.max,
  "i32.min": Math.min,
  "i32.both": (a, b) => a & b,
  "i32.either": (a, b) => a | b,
  "i32.eqz": (a) => a === 0,
  "i32.eq": (a, b) => a === b,
  "i32.ne": (a, b) => a !== b,
  "i32.lt_s": (a, b) => a < b,
  "i32.le_s": (a, b) => a <= b,
  "i32.gt_s": (a, b) => a > b,
  "i32.ge_s": (a, b) => a >= b,
  "i32.lt_u": (a, b) => a >>> 0 < b >>> 0,
  "i32.ge_u": (a, b) => a >>> 0 >= b >>> 0,
};

function simplified(name: string, operands: Value[]): Value | undefined {
  if (name === "select") {
    const decided = integerOf(operands[2]);
    return decided === undefined ? undefined : operands[decided ? 0 : 1];
  }
  const fold = FOLDED[name];
  if (!fold) return undefined;
  const x = operands[0];
  const y = operands[1] ?? x;
  const a = integerOf(x);
  const b = integerOf(y);
  if (a !== undefined && b !== undefined) return i32(Number(fold(a, b)));
  switch (name) {
    case "i32.add":
    case "i32.either":
      return a === 0 ? y : b === 0 ? x : undefined;
    case "i32.sub":
      return b === 0 ? x : x === y ? i32(0) : undefined;
    case "i32.mul":
    case "i32.both":
      return a === 1 ? y : b === 1 ? x : a === 0 || b === 0 ? i32(0) : undefined;
    case "i32.div_s":
    case "i32.div_u":
      return b === 1 ? x : undefined;
    default:
      return name === "i32.eq" && x === y ? i32(1) : undefined;
  }
}

export function op(name: string, ...operands: Value[]): Value {
  const simple = simplified(name, operands);
  if (simple) return simple;
  let seed = nameHashes.get(name);
  if (seed === undefined) nameHashes.set(name, (seed = nameHashes.size));
  const create = (): Value => make(resultType(name, operands), { kind: "operation", name }, operands);
  return intern(seed, operands, (other) => other.kind === "operation" && other.name === name, create);
}

export const add = (a: Value, b: Value): Value => op("i32.add", a, b);
export const sub = (a: Value, b: Value): Value => op("i32.sub", a, b);
export const mul = (a: Value, b: Value): Value => op("i32.mul", a, b);
export const not = (a: Value): Value => op("i32.eqz", a);
/** Of truth values. */
export const allOf = (tests: Value[]): Value => tests.reduce((a, b) => op("i32.both", a, b), i32(1));

/** The 32-bit quarters of `a`, then of `b`, in another order. */
export function shuffle(quarters: number[], a: Value, b = a): Value {
  return op(`i8x16.shuffle ${quarters.flatMap((at) => [0, 1, 2, 3].map((byte) => 4 * at + byte)).join(" ")}`, a, b);
}

export function mapOperands(value: Value, map: (operand: Value, position: number) => Value): Value {
  if (value.operands.length === 0) return value;
  let operands: Value[] | undefined;
  for (let k = 0; k < value.operands.length; k++) {
    const mapped = map(value.operands[k], k);
    if (mapped !== value.operands[k]) (operands ??= [...value.operands])[k] = mapped;
  }
  if (!operands) return value;
  if (value.kind === "load") return load({ ...value.access, address: operands[0] });
  return value.kind === "operation" ? op(value.name, ...operands) : choice(operands[0], operands[1], operands[2]);
}

export function forEachPart(value: Value, visit: (part: Value) => void): void {
  for (let k = 0; k < value.operands.length; k++) forEachPart(value.operands[k], visit);
  visit(value);
}

export function somePart(value: Value, test: (part: Value) => boolean): boolean {
  if (test(value)) return true;
  for (let k = 0; k < value.operands.length; k++) if (somePart(value.operands[k], test)) return true;
  return false;
}

export const callsHost = (value: Value): boolean => value.kind === "operation" && value.name.startsWith("call");

/** A function of `../elementary`. It takes many instructions, but cannot fail. */
export const isElementary = (value: Value): boolean => value.kind === "operation" && /^\w+\.@/.test(value.name);

/** Whether this very operation can fail, so that it must not be evaluated where the program would not. */
export function mayTrap(value: Value): boolean {
  if (value.kind === "load") return !value.access.safe;
  if (value.kind !== "operation") return false;
  const divisor = value.operands[1];
  return /^i..\.(div|rem)/.test(value.name) && !(divisor.kind === "constant" && divisor.value > 0);
}

export function replaced(value: Value, old: Value, fresh: Value): Value {
  return value === old ? fresh : mapOperands(value, (operand) => replaced(operand, old, fresh));
}
