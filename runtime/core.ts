// What most programs need: all but HPF_LIBRARY and extrinsic procedures. It loads sooner than the whole.
export * from "./distribution";
export * from "./fortran";
export * from "./library/intrinsics";
export * from "./io";
export * from "./kernels";
export * from "./nests";
export { errorStop, exit, stop } from "./parallel/stop";
