// HPF_LIBRARY and the HPF intrinsics.
export * from "./bits";
export * from "./inquiries";
export * from "./processors";
export { iall, iany, iparity, parity } from "./reductions";
export * from "./scans";
export * from "./scatters";
export * from "./sorting";
