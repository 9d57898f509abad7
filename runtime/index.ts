// What generated programs import.
export * from "./distribution";
export * from "./fortran";
export * from "./intrinsics";
export * from "./io";
export * from "./extrinsic";
export * from "./library";
export * from "./kernels";
export * from "./parallel/message-passing";
export { errorStop, exit, stop } from "./parallel/stop";
