export * from "./active-set";
export { type CPointer, emulatedC } from "./c/emulated";
export type { CLocalLibrary } from "./c/inquiries";
export * from "./c/marshal";
export { CLibrary } from "./c/native";
export type { CProcedure } from "./c/types";
export {
  awaitReturns,
  callLocal,
  callSerial,
  globalActual,
  localPart,
  onOneProcessor,
  serialString,
  serialValue,
  shareSerialArray,
  shareSerialSequence,
  withBoundsOf,
} from "./calls";
export * from "./f77-library";
export * from "./javascript";
export {
  abstractToPhysical,
  asDynamic,
  isDynamic,
  globalLbound,
  globalShape,
  globalSize,
  globalToLocal,
  globalUbound,
  localBlkcnt,
  localLindex,
  localToGlobal,
  localUindex,
  physicalToAbstract,
} from "./local-library";
export * from "./promises";
export { firstElementOf, hpfSubgridInfo, localStorage } from "./subgrids";
