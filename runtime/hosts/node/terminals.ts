import { createRequire } from "node:module";
import type tty from "node:tty";

/** Node's module brings its whole network stack, which takes milliseconds to load. */
export const isTerminal = (descriptor: number): boolean =>
  (createRequire(process.execPath)("node:tty") as typeof tty).isatty(descriptor);
