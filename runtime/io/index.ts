export { internalFile } from "./internal-files";
export type { Input, Output } from "./items";
export { withOwnIo } from "./local-output";
export { windowOn } from "./mapped-items";
export { namelist } from "./namelist-writer";
export * from "./statements";
export { charactersRead, ioMessage, transferId } from "./status";
export * from "./transfers";
export { STDIN, STDOUT } from "./units";
