// Encodes small WebAssembly routines over the heap, since a built program carries no assembler.
import type { NumberData } from "../fortran/elements";
import { heap, isHeapBuffer } from "../fortran/memory";
import { usesWebAssembly } from "./switch";

export type Code = number[];

const unsigned = (value: number): Code => (value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >> 7)]);
const signed = (value: number): Code =>
  value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
const sized = (bytes: Code): Code => [...unsigned(bytes.length), ...bytes];
const listOf = (items: Code[]): Code => [items.length, ...items.flat()];
const nameOf = (name: string): Code => sized([...new TextEncoder().encode(name)]);
const section = (id: number, items: Code[]): Code => [id, ...sized(listOf(items))];

export const [I32, I64, F32, F64, V128] = [0x7f, 0x7e, 0x7d, 0x7c, 0x7b];
export const VECTOR_BYTES = 16;

export type Binary = (a: Code, b: Code) => Code;
export const binary =
  (...instruction: Code): Binary =>
  (a, b) => [...a, ...b, ...instruction];

export const simd = (opcode: number): Code => [0xfd, ...unsigned(opcode)];
export const vectorOf = ({ buffer }: ArrayBufferView): Code => [...simd(0x0c), ...new Uint8Array(buffer)];
/** Byte k of the result is byte `source(k)` of the vector. */
export const shuffled = (vector: Code, source: (k: number) => number): Code => [
  ...vector,
  ...vector,
  ...simd(0x0d),
  ...Array.from({ length: VECTOR_BYTES }, (_, k) => source(k)),
];

export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [...value, 0x21, local];
export const constant = (value: number): Code => [0x41, ...signed(value | 0)];
export const [plus, minus, times, both, either, equal] = [0x6a, 0x6b, 0x6c, 0x71, 0x72, 0x46].map((code) =>
  binary(code),
);
/** Taken as unsigned. */
export const [below, atLeast] = [binary(0x49), binary(0x4f)];
export const not = (a: Code): Code => [...a, 0x45];
export const choose = (condition: Code, yes: Code, no: Code): Code => [...yes, ...no, ...condition, 0x1b];
export const advance = (local: number, step: Code): Code => set(local, plus(get(local), step));
export const load = (instruction: Code, address: Code, offset = 0): Code => [...address, ...instruction, 0, offset];
export const store = (instruction: Code, address: Code, value: Code, offset = 0): Code => [
  ...address,
  ...value,
  ...instruction,
  0,
  offset,
];
export const when = (condition: Code, body: Code[]): Code => [...condition, 0x04, 0x40, ...body.flat(), 0x0b];
export const returnIf = (condition: Code, value: Code): Code => when(condition, [value, [0x0f]]);
export const doWhile = (body: Code[], condition: Code): Code => [
  0x03,
  0x40,
  ...body.flat(),
  ...condition,
  0x0d,
  0,
  0x0b,
];

/** A loop that counts a local down to 0. It must start above 0. */
export const repeat = (count: number, body: Code[]): Code =>
  doWhile([...body, advance(count, constant(-1))], get(count));

/** Numbers for the parameters and then the locals of a routine, to be given names. */
export const SLOTS: readonly number[] = Array.from({ length: 32 }, (_, k) => k);

/** Its parameters and any result are 32-bit integers. */
export interface Routine {
  /** As a profile shows it. */
  name: string;
  parameters: number;
  /** Their types. */
  locals: number[];
  hasResult?: boolean;
  body: Code[];
}

function instantiate({ name, parameters, locals, hasResult, body }: Routine): unknown {
  const integers = (count: number): Code => sized(Array<number>(count).fill(I32));
  const sharedMemory = [0x02, 0x03, 0, ...unsigned(65536)];
  const bytes = Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [[0x60, ...integers(parameters), ...integers(hasResult ? 1 : 0)]]),
    ...section(2, [[...nameOf("runtime"), ...nameOf("heap"), ...sharedMemory]]),
    ...section(3, [[0]]),
    ...section(7, [[...nameOf(name), 0x00, 0]]),
    ...section(10, [sized([...listOf(locals.map((type) => [1, type])), ...body.flat(), 0x0b])]),
    ...[0, ...sized([...nameOf("name"), ...section(1, [[0, ...nameOf(name)]])])],
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { runtime: { heap: heap! } }).exports[name];
}

interface Choice {
  routine?: unknown;
  next: Map<unknown, Choice>;
}

/** Compiles a routine for each list of choices, when it is first asked for. Choices are told apart by identity. */
export function variants<Choices extends unknown[], Compiled>(
  write: (...choices: Choices) => Routine,
): (...choices: Choices) => Compiled {
  const root: Choice = { next: new Map() };
  return (...choices) => {
    let node = root;
    for (let k = 0; k < choices.length; k++) {
      let next = node.next.get(choices[k]);
      if (!next) node.next.set(choices[k], (next = { next: new Map() }));
      node = next;
    }
    return (node.routine ??= instantiate(write(...choices))) as Compiled;
  };
}

/** A loop in JavaScript has done fewer steps before a routine is called. */
export const FEW_STEPS = 32;

/** Whether a routine can take a loop of so many steps over these arrays, and gains by it. Absent ones do not count. */
export function suitsRoutine(steps: number, ...arrays: (NumberData | undefined)[]): boolean {
  if (steps < FEW_STEPS || !usesWebAssembly()) return false;
  for (let k = 0; k < arrays.length; k++) if (arrays[k] && !isHeapBuffer(arrays[k]!.buffer)) return false;
  return true;
}
