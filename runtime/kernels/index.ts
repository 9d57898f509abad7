export { noteConstants } from "./constants";
export * from "./data";
export { useWebAssembly } from "../simd/switch";
export { kernel, supply, Twins } from "./twins";
