// What generated programs import. Each folder lists its own exports.
export * from "./fortran";
export * from "./kernels";
