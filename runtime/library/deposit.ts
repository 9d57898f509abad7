// The two loops of a scatter within one processor. Those of an unmasked SUM_SCATTER have WebAssembly twins.
import type { FortranArray } from "../fortran/array";
import type { NumberData } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import {
  advance,
  atLeast,
  constant,
  get,
  I32,
  type Instructions,
  INTEGERS,
  load,
  plus,
  repeat,
  returnIf,
  type Routine,
  routinesByType,
  set,
  store,
  times,
} from "../kernels/assembler";
import { volume } from "./operands";
import type { Operation } from "./operations";
import { dataOf } from "./parts";

/** The target of an element whose mask is false. */
export const NOWHERE = -1;
/** Fewer elements do not repay compiling the twins. */
const TWIN_LENGTH = 1024;

/** The arrays are addresses. */
interface Twins {
  /** `targets = kept * targets + (indices - 1) * stride`. The result is 0 unless an index is out of range. */
  addAxis(targets: number, kept: number, indices: number, extent: number, stride: number, count: number): number;
  addValues(totals: number, values: number, targets: number, count: number): void;
}

function addAxisTwin(): Routine {
  const [targets, kept, indices, extent, stride, count, position] = [0, 1, 2, 3, 4, 5, 6];
  const steps = [
    set(position, plus(load(INTEGERS.load, get(indices)), constant(-1))),
    returnIf(atLeast(get(position), get(extent)), get(count)),
    store(
      INTEGERS.store,
      get(targets),
      plus(times(load(INTEGERS.load, get(targets)), get(kept)), times(get(position), get(stride))),
    ),
    ...[targets, indices].map((address) => advance(address, constant(INTEGERS.bytes))),
  ];
  return { parameters: 6, locals: [1, I32], hasResult: true, body: [repeat(count, steps), constant(0)] };
}

function addValuesTwin(element: Instructions): Routine {
  const [totals, values, targets, count, address] = [0, 1, 2, 3, 4];
  const steps = [
    set(address, plus(get(totals), times(load(INTEGERS.load, get(targets)), constant(element.bytes)))),
    store(element.store, get(address), [
      ...load(element.load, get(address)),
      ...load(element.load, get(values)),
      ...element.add,
    ]),
    advance(values, constant(element.bytes)),
    advance(targets, constant(INTEGERS.bytes)),
  ];
  return { parameters: 4, locals: [1, I32], body: [repeat(count, steps)] };
}

const twinsByType = routinesByType<Twins>((element) => ({ addAxis: addAxisTwin(), addValues: addValuesTwin(element) }));

/** For the type of the first part, if all lie where WebAssembly can reach them. */
function twinsFor(...parts: FortranArray<unknown>[]): Twins | undefined {
  return parts[0].size >= TWIN_LENGTH && parts.every(({ block }) => block?.inHeap)
    ? twinsByType(parts[0].type)
    : undefined;
}

const addressOf = (part: FortranArray<unknown>): number => dataOf(part).byteOffset;

/** Positions in BASE, by element. Without a mask none is NOWHERE. */
export interface Targets {
  positions: FortranArray<number>;
  mask?: NumberData;
}

/** Adds to the positions what the indices along one axis of `shape` contribute. The first axis sets them. */
export function addAxis(
  { positions, mask }: Targets,
  indices: FortranArray<number>,
  shape: readonly number[],
  axis: number,
): void {
  const extent = shape[axis] | 0;
  const stride = volume(shape.slice(0, axis)) | 0;
  const twins = !mask && indices.type === positions.type && twinsFor(indices, positions);
  if (twins && !twins.addAxis(addressOf(positions), Math.sign(axis), addressOf(indices), extent, stride, indices.size))
    return;
  const [to, from] = [dataOf(positions), dataOf(indices)];
  for (let k = 0, count = to.length; k < count; k++) {
    const index = from[k];
    if (mask && !mask[k]) to[k] = NOWHERE;
    else if (index >= 1 && index <= extent) to[k] = (axis === 0 ? 0 : to[k]) + (index - 1) * stride;
    else throw new Fault(`INDX${axis + 1} of a scatter is ${index}, but must be from 1 to ${extent}`);
  }
}

/** Combines each value into its target, in order. */
export function deposit<T>(
  operation: Operation<T>,
  totals: FortranArray<T>,
  values: FortranArray<T>,
  { positions, mask }: Targets,
): void {
  const twins = !mask && operation.isPlainSum && twinsFor(values, totals, positions);
  if (twins) return twins.addValues(addressOf(totals), addressOf(values), addressOf(positions), values.size);
  const [to, from, targets] = [dataOf(totals), dataOf(values), dataOf(positions)];
  for (let k = 0, count = targets.length; k < count; k++)
    if (targets[k] !== NOWHERE) operation.apply(to, targets[k], from, k);
}
