export * from "./data";
export { kernel, supply, Twins, useWebAssembly } from "./twins";
