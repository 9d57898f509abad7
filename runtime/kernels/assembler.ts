// Encodes a few WebAssembly routines over the heap, since a built program carries no assembler.
import type { ElementType } from "../fortran/elements";
import { heap } from "../fortran/memory";
import { usesWebAssembly } from "./twins";

export type Code = number[];

const unsigned = (value: number): Code => (value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >> 7)]);
const sized = (bytes: Code): Code => [...unsigned(bytes.length), ...bytes];
const listOf = (items: Code[]): Code => [items.length, ...items.flat()];
const nameOf = (name: string): Code => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: Code[]): Code => [id, ...sized(listOf(items))];

export const [I32, V128] = [0x7f, 0x7b];
export const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [...value, 0x21, local];
/** From -64 to 63, which take one byte. */
export const constant = (value: number): Code => [0x41, value & 127];
export const plus = (a: Code, b: Code): Code => [...a, ...b, 0x6a];
export const times = (a: Code, b: Code): Code => [...a, ...b, 0x6c];
/** Taken as unsigned. */
export const atLeast = (a: Code, b: Code): Code => [...a, ...b, 0x4f];
export const advance = (local: number, step: Code): Code => set(local, plus(get(local), step));
export const load = (instruction: Code, address: Code, offset = 0): Code => [...address, ...instruction, 0, offset];
export const store = (instruction: Code, address: Code, value: Code, offset = 0): Code => [
  ...address,
  ...value,
  ...instruction,
  0,
  offset,
];
export const returnIf = (condition: Code, value: Code): Code => [...condition, 0x04, 0x40, ...value, 0x0f, 0x0b];

/** A loop that counts a local down to 0. It must start above 0. */
export function repeat(count: number, body: Code[]): Code {
  return [0x03, 0x40, ...body.flat(), ...advance(count, constant(-1)), ...get(count), 0x0d, 0, 0x0b];
}

/** Its parameters and any result are 32-bit integers. The locals are numbered on from the parameters. */
export interface Routine {
  parameters: number;
  locals: [count: number, type: number];
  hasResult?: boolean;
  body: Code[];
}

function instantiate(routines: Record<string, Routine>): WebAssembly.Exports {
  const all = Object.values(routines);
  const integers = (count: number): Code => sized(Array<number>(count).fill(I32));
  const sharedMemory = [0x02, 0x03, 0, ...unsigned(65536)];
  const binary = Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(
      1,
      all.map(({ parameters, hasResult }) => [0x60, ...integers(parameters), ...integers(hasResult ? 1 : 0)]),
    ),
    ...section(2, [[...nameOf("runtime"), ...nameOf("heap"), ...sharedMemory]]),
    ...section(
      3,
      all.map((_, index) => [index]),
    ),
    ...section(
      7,
      Object.keys(routines).map((name, index) => [...nameOf(name), 0x00, index]),
    ),
    ...section(
      10,
      all.map(({ locals, body }) => sized([...listOf([locals]), ...body.flat(), 0x0b])),
    ),
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(binary), { runtime: { heap: heap! } }).exports;
}

/** The instructions for one element type. */
export interface Instructions {
  bytes: number;
  load: Code;
  store: Code;
  add: Code;
  loadSplat: Code;
  addVectors: Code;
  multiplyVectors: Code;
  /** For a complex type, whose other instructions act on one part: a vector of -1 and 1 in turn. */
  signs?: Code;
}

export const INTEGERS: Instructions = {
  bytes: 4,
  load: [0x28],
  store: [0x36],
  add: [0x6a],
  loadSplat: simd(0x09),
  addVectors: simd(0xae),
  multiplyVectors: simd(0xb5),
};

const SINGLES: Instructions = {
  bytes: 4,
  load: [0x2a],
  store: [0x38],
  add: [0x92],
  loadSplat: simd(0x09),
  addVectors: simd(0xe4),
  multiplyVectors: simd(0xe6),
};
const DOUBLES: Instructions = {
  bytes: 8,
  load: [0x2b],
  store: [0x39],
  add: [0xa0],
  loadSplat: simd(0x0a),
  addVectors: simd(0xf0),
  multiplyVectors: simd(0xf2),
};

const vectorOf = ({ buffer }: ArrayBufferView): Code => [...simd(0x0c), ...new Uint8Array(buffer)];

const INSTRUCTIONS: Record<string, Instructions | undefined> = {
  integer4: INTEGERS,
  real4: SINGLES,
  real8: DOUBLES,
  complex4: { ...SINGLES, bytes: 8, signs: vectorOf(Float32Array.of(-1, 1, -1, 1)) },
  complex8: { ...DOUBLES, bytes: 16, signs: vectorOf(Float64Array.of(-1, 1)) },
};

/** Routines that are compiled for a type when first asked for. There are none for other types, or with `--no-wasm`. */
export function routinesByType<Exports>(
  write: (instructions: Instructions) => Record<keyof Exports, Routine>,
): (type: ElementType<unknown>) => Exports | undefined {
  const compiled = new Map<Instructions, Exports>();
  return ({ category, kind }) => {
    const instructions = INSTRUCTIONS[`${category}${kind}`];
    if (!instructions || !heap || !usesWebAssembly()) return undefined;
    if (!compiled.has(instructions)) compiled.set(instructions, instantiate(write(instructions)) as Exports);
    return compiled.get(instructions);
  };
}
