// The array intrinsics that the compiler does not turn into loops. They share their algorithms with HPF_LIBRARY.
import { axisOf } from "../operands";

export { pack, reshape, spread, transpose, unpack } from "../construction";
export { assignResult } from "../destination";
export { asMapped } from "../operands";
export { maxloc, minloc } from "../locations";
export { dotProduct, matmul } from "../matmul";
export { all, any, count, maxval, minval, product, sum } from "../reductions";
export { cshift, eoshift } from "../shifts";

type Shaped = { lower: readonly number[]; shape: readonly number[] };

export const size = ({ shape }: Shaped, dim: number): number => shape[axisOf(dim, shape.length)];
export const lbound = (array: Shaped, dim: number): number => (size(array, dim) > 0 ? array.lower[dim - 1] : 1);
export const ubound = (array: Shaped, dim: number): number => lbound(array, dim) + size(array, dim) - 1;
