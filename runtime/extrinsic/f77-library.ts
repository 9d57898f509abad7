// The Fortran 77 local library (HPF 2.0 annex G): HPF_LOCAL_LIBRARY as subroutines that take a handle.
import type { DistributedArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import { FortranArray, type Ref } from "../fortran/array";
import { arrayOf, valuesOf } from "../fortran/constructors";
import { CHARACTER, type ElementType, INTEGER4 } from "../fortran/elements";
import { Fault } from "../fortran/fault";
import { defer } from "../fortran/scope";
import { hpfAlignment, hpfDistribution, hpfTemplate } from "../library/inquiries";
import { machine } from "../parallel/machine";
import { arrangementOf } from "./arrangement";
import { ownedBox, sequenceFrom } from "./calls";
import * as local from "./local-library";
import { subgrid } from "./subgrids";

/** A scalar, an array, or the element at which a list starts. */
type Address<T = number> = Ref<T> | FortranArray<T>;
type Input = number | Address;

/** What stands for an absent DIM or PROC. */
const ABSENT = -1;
/** Unlike small numbers, this is not what a variable holds by chance. */
const FIRST_HANDLE = 0x48504600;
const handled: DistributedArray<unknown>[] = [];

/** PASS_BY('HPF_HANDLE'): one INTEGER, which names the array until the scope ends. */
export function handleOf<T>(array: DistributedArray<T>): FortranArray<number> {
  defer(() => void handled.pop());
  return arrayOf(INTEGER4, [FIRST_HANDLE + handled.push(array)]);
}

function read(input: Input, count: number): FortranArray<number> {
  if (!(input instanceof FortranArray)) return arrayOf(INTEGER4, [typeof input === "number" ? input : input.value]);
  return input.shaped(Math.min(count, sequenceFrom(input).size));
}

function arrayAt(handle: Input): DistributedArray<unknown> {
  const array = handled[read(handle, 1).get(1) - FIRST_HANDLE - 1];
  if (!array) throw new Fault("an F77_ inquiry needs an argument that the interface gives PASS_BY('HPF_HANDLE')");
  return array;
}

function write<T>(address: Address<T>, values: readonly T[]): void {
  const list = address instanceof FortranArray ? sequenceFrom(address) : undefined;
  const room = list?.size ?? 1;
  if (room < values.length)
    throw new Fault(`an F77_ inquiry has ${values.length} values to store, but its argument has room for ${room}`);
  values.forEach((value, k) => (list ? list.set([k + 1], value) : (address.value = value)));
}

/** An array for an inquiry to fill, whose values then go to `address`. */
type Lend = <T>(address: Address<T>, count: number, type?: ElementType<T>) => FortranArray<T>;

function inquire(action: (lend: Lend) => void): void {
  const returns: (() => void)[] = [];
  action(<T>(address: Address<T>, count: number, type = INTEGER4 as unknown as ElementType<T>) => {
    const list = temporary(type, count);
    returns.push(() => write(address, valuesOf(list)));
    return list;
  });
  for (const giveBack of returns) giveBack();
}

const single = (address: Address): Ref<number> =>
  address instanceof FortranArray ? sequenceFrom(address).cell(1) : address;
const given = (value: number): number | undefined => (value === ABSENT ? undefined : value);
const AXIS_TYPE = CHARACTER(10);

export function f77SubgridInfo(handle: Input, ierr1: Address, ierr2: Address, dim: number, ...lists: Address[]): void {
  const array = arrayAt(handle);
  const all = subgrid(array, machine.rank);
  const axes = dim === ABSENT ? all : [all[local.axisOf("F77_SUBGRID_INFO", array, dim)]];
  for (const ierr of [ierr1, ierr2]) write(ierr, [Number(axes.some(({ isSection }) => !isSection))]);
  lists.forEach((list, k) =>
    write(
      list,
      axes.map(({ values }) => values[k]),
    ),
  );
}

export function f77GlobalAlignment(
  handle: Input,
  lb: Address,
  ub: Address,
  stride: Address,
  axisMap: Address,
  identityMap: Ref<boolean>,
  dynamic: Ref<boolean>,
  ncopies: Address,
): void {
  const array = arrayAt(handle);
  const { rank } = array;
  inquire((lend) =>
    hpfAlignment(
      array,
      lend(lb, rank),
      lend(ub, rank),
      lend(stride, rank),
      lend(axisMap, rank),
      identityMap,
      single(ncopies),
    ),
  );
  dynamic.value = local.isDynamic(array, false);
}

export function f77GlobalDistribution(
  handle: Input,
  axisType: Address<string>,
  axisInfo: Address,
  processorsRank: Address,
  processorsShape: Address,
): void {
  const array = arrayAt(handle);
  const rank = array.root.shape.length;
  inquire((lend) =>
    hpfDistribution(
      array,
      lend(axisType, rank, AXIS_TYPE),
      lend(axisInfo, rank),
      single(processorsRank),
      lend(processorsShape, arrangementOf(array).shape.length),
    ),
  );
}

export function f77GlobalTemplate(
  handle: Input,
  templateRank: Address,
  lb: Address,
  ub: Address,
  axisType: Address<string>,
  axisInfo: Address,
  numberAligned: Address,
  dynamic: Ref<boolean>,
): void {
  const array = arrayAt(handle);
  const rank = array.root.shape.length;
  inquire((lend) =>
    hpfTemplate(
      array,
      single(templateRank),
      lend(lb, rank),
      lend(ub, rank),
      lend(axisType, rank, AXIS_TYPE),
      lend(axisInfo, rank),
      single(numberAligned),
    ),
  );
  dynamic.value = local.isDynamic(array, true);
}

export function f77AbstractToPhysical(handle: Input, index: Input, proc: Address): void {
  const array = arrayAt(handle);
  local.abstractToPhysical(array, read(index, arrangementOf(array).shape.length), single(proc));
}

export function f77PhysicalToAbstract(handle: Input, proc: number, index: Address): void {
  const array = arrayAt(handle);
  inquire((lend) => local.physicalToAbstract(array, proc, lend(index, arrangementOf(array).shape.length)));
}

export function f77LocalToGlobal(handle: Input, localIndex: Input, globalIndex: Address): void {
  const array = arrayAt(handle);
  inquire((lend) => local.localToGlobal(array, read(localIndex, array.rank), lend(globalIndex, array.rank)));
}

export function f77GlobalToLocal(
  handle: Input,
  globalIndex: Input,
  localIndex: Address,
  isLocal: Ref<boolean>,
  ncopies: Address,
  procs: Address,
): void {
  const array = arrayAt(handle);
  const [owners, count] = [temporary(INTEGER4, machine.size), single(ncopies)];
  inquire((lend) =>
    local.globalToLocal(array, read(globalIndex, array.rank), lend(localIndex, array.rank), isLocal, count, owners),
  );
  write(procs, valuesOf(owners).slice(0, count.value));
}

export function f77LocalBlkcnt(counts: Address, handle: Input, dim: number, proc: number): void {
  const array = arrayAt(handle);
  write(
    counts,
    dim === ABSENT
      ? valuesOf(local.localBlkcnt(array, undefined, given(proc)))
      : [local.localBlkcnt(array, dim, given(proc))],
  );
}

export function f77LocalLindex(indices: Address, handle: Input, dim: number, proc: number): void {
  write(indices, valuesOf(local.localLindex(arrayAt(handle), dim, given(proc))));
}

export function f77LocalUindex(indices: Address, handle: Input, dim: number, proc: number): void {
  write(indices, valuesOf(local.localUindex(arrayAt(handle), dim, given(proc))));
}

export function f77GlobalShape(shape: Address, handle: Input): void {
  write(shape, arrayAt(handle).shape);
}

export function f77GlobalSize(size: Address, handle: Input, dim: number): void {
  write(size, [local.globalSize(arrayAt(handle), given(dim))]);
}

export function f77Shape(shape: Address, handle: Input): void {
  write(
    shape,
    ownedBox(arrayAt(handle)).map(({ count }) => count),
  );
}

export function f77Size(size: Address, handle: Input, dim: number): void {
  const array = arrayAt(handle);
  const extents = ownedBox(array).map(({ count }) => count);
  write(size, [dim === ABSENT ? extents.reduce((a, b) => a * b) : extents[local.axisOf("F77_SIZE", array, dim)]]);
}

export function f77MyProcessor(processor: Address): void {
  write(processor, [machine.rank]);
}
