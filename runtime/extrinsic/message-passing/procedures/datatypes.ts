// Derived datatypes, addresses and packing (MPI 1.3 sections 3.12 and 3.13, and MPI-2's constructors).
import type { Ref } from "../../../fortran/array";
import type { ElementType } from "../../../fortran/elements";
import { takeAddress, takeComponentAddress } from "../addresses";
import { bufferOf, type BufferType, type Items, MessageBuffer } from "../buffers";
import { communicatorOf, ranksBelow } from "../communicators";
import { LARGEST_INTEGER, ORDERS, UNDEFINED } from "../constants";
import { BYTE, compose, type Datatype, datatypes, extentOf, resized } from "../datatypes";
import { checkCount, MpiError } from "../errors";
import { subroutine } from "../subroutine";
import { type Address, readList, type Source, writeAddress } from "../variables";

type Integers = Source<number>;
type Handle = Ref<number>;

function define(handle: Handle, datatype: Datatype): void {
  handle.value = datatypes.add(datatype);
}

function strided(count: number, length: number, stride: number, datatype: Datatype): Datatype {
  return compose(ranksBelow(checkCount(count)).map((k) => ({ datatype, count: length, offset: k * stride })));
}

function indexed(lengths: number[], indices: Integers, datatype: Datatype): Datatype {
  const starts = readList(indices, lengths.length);
  return compose(lengths.map((count, k) => ({ datatype, count, offset: starts[k] * extentOf(datatype) })));
}

function struct(lengths: Integers, displacements: Source<Address>, handles: number[]): Datatype {
  const [counts, offsets] = [readList(lengths, handles.length), readList(displacements, handles.length)];
  const blocks = handles.map((handle, k) => ({
    datatype: datatypes.get(handle),
    count: counts[k],
    offset: Number(offsets[k]),
  }));
  return compose(blocks, true);
}

export const mpiTypeContiguous = subroutine((count: number, old: number, made: Handle) =>
  define(made, strided(1, count, 0, datatypes.get(old))),
);

export const mpiTypeVector = subroutine((count: number, length: number, stride: number, old: number, made: Handle) => {
  const datatype = datatypes.get(old);
  define(made, strided(count, length, stride * extentOf(datatype), datatype));
});

export const mpiTypeHvector = subroutine((count: number, length: number, stride: Address, old: number, made: Handle) =>
  define(made, strided(count, length, Number(stride), datatypes.get(old))),
);

export const mpiTypeIndexed = subroutine(
  (count: number, lengths: Integers, indices: Integers, old: number, made: Handle) =>
    define(made, indexed(readList(lengths, count), indices, datatypes.get(old))),
);

export const mpiTypeCreateIndexedBlock = subroutine(
  (count: number, length: number, indices: Integers, old: number, made: Handle) =>
    define(made, indexed(new Array<number>(checkCount(count)).fill(length), indices, datatypes.get(old))),
);

export const mpiTypeHindexed = subroutine(
  (count: number, lengths: Integers, displacements: Source<Address>, old: number, made: Handle) =>
    define(made, struct(lengths, displacements, new Array<number>(checkCount(count)).fill(old))),
);

export const mpiTypeStruct = subroutine(
  (count: number, lengths: Integers, displacements: Source<Address>, handles: Integers, made: Handle) =>
    define(made, struct(lengths, displacements, readList(handles, count))),
);

export const mpiTypeCreateSubarray = subroutine(
  (rank: number, sizes: Integers, subsizes: Integers, starts: Integers, order: number, old: number, made: Handle) => {
    if (!Object.values(ORDERS).includes(order))
      throw new MpiError("arg", `${order} is neither MPI_ORDER_FORTRAN nor MPI_ORDER_C`);
    const [extents, counts, firsts] = [sizes, subsizes, starts].map((list) => readList(list, rank));
    let datatype = datatypes.get(old);
    for (const axis of order === ORDERS.order_fortran ? ranksBelow(rank) : ranksBelow(rank).reverse()) {
      const [extent, count, first] = [extents[axis], counts[axis], firsts[axis]];
      if (first < 0 || first + count > extent)
        throw new MpiError("arg", `${count} elements from offset ${first} on do not lie within an extent of ${extent}`);
      const step = extentOf(datatype);
      datatype = resized(compose([{ datatype, count, offset: first * step }]), 0, extent * step);
    }
    define(made, datatype);
  },
);

export const mpiTypeCreateResized = subroutine((old: number, lower: Address, extent: Address, made: Handle) =>
  define(made, resized(datatypes.get(old), Number(lower), Number(extent))),
);

export const mpiTypeDup = subroutine((old: number, made: Handle) => define(made, { ...datatypes.get(old) }));
export const mpiTypeCommit = subroutine((handle: number) => void (datatypes.get(handle).isCommitted = true));
export const mpiTypeFree = subroutine((handle: Handle) => datatypes.free(handle));

export const mpiTypeSize = subroutine((handle: number, result: Ref<number>) => {
  const { size } = datatypes.get(handle);
  result.value = size > LARGEST_INTEGER ? UNDEFINED : size;
});

export const mpiTypeExtent = subroutine((handle: number, extent: Ref<Address>) =>
  writeAddress(extent, extentOf(datatypes.get(handle))),
);
export const mpiTypeLb = subroutine((handle: number, lower: Ref<Address>) =>
  writeAddress(lower, datatypes.get(handle).lower),
);
export const mpiTypeUb = subroutine((handle: number, upper: Ref<Address>) =>
  writeAddress(upper, datatypes.get(handle).upper),
);

export const mpiTypeGetExtent = subroutine((handle: number, lower: Ref<Address>, extent: Ref<Address>) => {
  const datatype = datatypes.get(handle);
  writeAddress(lower, datatype.lower);
  writeAddress(extent, extentOf(datatype));
});

export const mpiTypeGetTrueExtent = subroutine((handle: number, lower: Ref<Address>, extent: Ref<Address>) => {
  const { low, high } = datatypes.get(handle);
  writeAddress(lower, low);
  writeAddress(extent, high - low);
});

/** A component is followed by the outermost record that holds it. */
export const mpiAddress = subroutine(
  (
    type: BufferType,
    variable: Source,
    recordType: ElementType<unknown> | undefined,
    record: Source,
    address: Ref<Address>,
  ) => {
    if (!type) return writeAddress(address, 0);
    const storage = { type, variable };
    writeAddress(
      address,
      recordType ? takeComponentAddress(storage, { type: recordType, variable: record }) : takeAddress(storage),
    );
  },
);

/** The next bytes of a buffer of `size` packed bytes. */
function packedAt(type: BufferType, variable: Source, size: number, position: number, length: number): MessageBuffer {
  if (position < 0 || position + length > size)
    throw new MpiError("truncate", `${length} bytes at position ${position} do not fit in a packed buffer of ${size}`);
  return new MessageBuffer(type && { type, variable }, length, BYTE, position);
}

type Packed = [type: BufferType, buffer: Source, size: number, position: Ref<number>];

export const mpiPack = subroutine<[...Items, ...Packed, comm: number]>(
  (type, variable, count, datatype, packedType, packed, size, position, comm) => {
    communicatorOf(comm);
    const buffer = bufferOf(type, variable, count, datatype);
    packedAt(packedType, packed, size, position.value, buffer.length).write(buffer.read());
    position.value += buffer.length;
  },
);

export const mpiUnpack = subroutine<[...Packed, ...Items, comm: number]>(
  (packedType, packed, size, position, type, variable, count, datatype, comm) => {
    communicatorOf(comm);
    const buffer = bufferOf(type, variable, count, datatype);
    buffer.write(packedAt(packedType, packed, size, position.value, buffer.length).read());
    position.value += buffer.length;
  },
);

export const mpiPackSize = subroutine((count: number, datatype: number, comm: number, size: Ref<number>) => {
  communicatorOf(comm);
  size.value = checkCount(count) * datatypes.get(datatype).size;
});
