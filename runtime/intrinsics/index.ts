export * from "./arrays";
export * from "./numeric";
export * from "./strings";
export * from "./system";
