// What generated programs import.
export * from "./distribution";
export * from "./fortran";
export * from "./intrinsics";
export * from "./io";
export * from "./extrinsic";
export * from "./library";
export * from "./kernels";
export * from "./node/launch";
