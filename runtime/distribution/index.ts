export * from "./arguments";
export { assignArray } from "./copy";
export * from "./distributed-array";
export * from "./mapping";
export * from "./nest";
export * from "./reach";
export * from "./on";
export * from "./ownership";
export * from "./independence";
