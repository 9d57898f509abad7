// The functions of scalars alone. The compiler folds constants with these too, so they must need no running program.
export * from "../../math/bessel";
export * from "../../math/bits";
export * from "../../math/elementary";
export * from "./long";
export * from "../../math/model";
export * from "./numeric";
export * from "../../math/special";
export * from "./strings";
