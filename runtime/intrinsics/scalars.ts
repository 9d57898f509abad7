// The functions of scalars alone. The compiler folds constants with these too, so they must need no running program.
export * from "./bits";
export * from "./elementary";
export * from "./long";
export * from "./model";
export * from "./numeric";
export * from "./special";
export * from "./strings";
