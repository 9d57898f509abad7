// What generated programs import.
export * from "./distribution";
export * from "./fortran";
export * from "./library/intrinsics";
export * from "./io";
export * from "./extrinsic";
export * from "./library";
export * from "./kernels";
export * from "./nests";
export * from "./extrinsic/message-passing";
export { errorStop, exit, stop } from "./parallel/stop";
