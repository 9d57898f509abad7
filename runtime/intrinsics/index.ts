export * from "./arrays";
export * from "./clocks";
export * from "./random";
export * from "./scalars";
export * from "./system";
export * from "./transfer";
