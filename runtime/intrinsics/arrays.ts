// The array intrinsics that the compiler does not turn into loops. They share their algorithms with HPF_LIBRARY.
import { axisOf } from "../library/operands";

export { pack, reshape, spread, transpose, unpack } from "../library/construction";
export { maxloc, minloc } from "../library/locations";
export { dotProduct, matmul } from "../library/matmul";
export { all, any, count, maxval, minval, product, sum } from "../library/reductions";
export { cshift, eoshift } from "../library/shifts";

type Shaped = { lower: readonly number[]; shape: readonly number[] };

export const size = ({ shape }: Shaped, dim: number): number => shape[axisOf(dim, shape.length)];
export const lbound = (array: Shaped, dim: number): number => (size(array, dim) > 0 ? array.lower[dim - 1] : 1);
export const ubound = (array: Shaped, dim: number): number => lbound(array, dim) + size(array, dim) - 1;
