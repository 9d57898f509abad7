export * from "./arrays";
export * from "./clocks";
export * from "./random";
export * from "../../fortran/intrinsics/scalars";
export * from "./system";
export * from "../../fortran/intrinsics/transfer";
