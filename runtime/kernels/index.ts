export { kernel, Twins, useWebAssembly } from "./twins";
