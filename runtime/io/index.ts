export { internalFile } from "./files/internal-files";
export type { Input, Output } from "./items";
export { withOwnIo } from "./parallel/local-output";
export { windowOn } from "./parallel/mapped-items";
export { namelist } from "./namelist/writer";
export * from "./statements";
export { charactersRead, ioMessage, transferId } from "./status";
export * from "./transfers";
export { STDIN, STDOUT } from "./files/units";
