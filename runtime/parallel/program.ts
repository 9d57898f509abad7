import type { ByteOrder } from "./host";

/** What a build tells its launcher. `Loaded` is the main program, or a library's procedures. */
export interface Launch<Loaded = () => void> {
  /** Of the module that each processor runs. */
  url: string;
  defaultProcessors: number | "cores";
  convert?: ByteOrder;
  /** Loads the program, once this processor knows its place. */
  load(): Promise<Loaded>;
}

export const MOST_PROCESSORS = 256;

/** `name` is the flag or option that `asked` came from. */
export function processorCount(
  asked: number | undefined,
  name: string,
  { defaultProcessors }: Launch<unknown>,
  cores: number,
): number {
  const count = asked ?? Math.min(MOST_PROCESSORS, defaultProcessors === "cores" ? cores : defaultProcessors);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PROCESSORS) return count;
  throw new RangeError(`${name} needs a count from 1 to ${MOST_PROCESSORS}`);
}
