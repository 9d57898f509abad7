// What generated programs import.
export * from "./distribution";
export * from "./fortran";
export * from "./intrinsics";
export * from "./io/statements";
export { STDIN, STDOUT } from "./io/units";
export * from "./kernels";
export * from "./node/launch";
