// HPF_LIBRARY and the HPF intrinsics.
export * from "./bits";
export { assignResult } from "./destination";
export * from "./inquiries";
export { asMapped } from "./operands";
export * from "./processors";
export { iall, iany, iparity, parity } from "./reductions";
export * from "./scans";
export * from "./scatters";
export * from "./sorting";
