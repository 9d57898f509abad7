/** Of unformatted files that do not name one. */
export type ByteOrder = "native" | "little-endian" | "big-endian" | "swap";

/** What a build tells its launcher.  */
export interface Launch {
  /** Of the module that each processor runs. */
  url: string;
  defaultProcessors: number | "cores";
  convert?: ByteOrder;
  /** Nothing in the program asks for its command line. */
  ignoresArguments?: boolean;
  /** Loads the program, once this processor knows its place. */
  load(): Promise<() => void>;
}

/** The files that the processors run, by their paths in the built folder. */
export type Packed = Record<string, string | { base64: string }>;

/** Imports the module in which a build has packed them. */
export type PackedLoader = () => Promise<{ files: Packed }>;

export const MOST_PROCESSORS = 256;

/** `name` is the flag or option that `asked` came from. */
export function processorCount(
  asked: number | undefined,
  name: string,
  defaultProcessors: Launch["defaultProcessors"],
  cores: number,
): number {
  const count = asked ?? Math.min(MOST_PROCESSORS, defaultProcessors === "cores" ? cores : defaultProcessors);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PROCESSORS) return count;
  throw new RangeError(`${name} needs a count from 1 to ${MOST_PROCESSORS}`);
}
