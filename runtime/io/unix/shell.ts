// SYSTEM, and who runs the program.
import { Fault } from "../../fortran/fault";
import { fileSystem, NOT_IMPLEMENTED } from "../files/file-system";
import { fileName, pathTo } from "../files/names";
import { flushAll, flushOutput } from "../files/units";
import { dropMirrors, shared } from "../parallel/sharing";
import { gerror, unixCall } from "./status";

/** Runs the command once, after all that has been written so far. The result is 256 times its exit status. */
export function system(command: string): number {
  dropMirrors();
  let hasRun = false;
  const status = unixCall(
    () => {
      flushAll();
      flushOutput();
      return fileSystem().unix.run(fileName(command), pathTo("."));
    },
    (result) => ((hasRun = true), result),
  );
  // Few programs look at the status, and they must not go on as if the command had run.
  if (!hasRun && status === NOT_IMPLEMENTED) throw new Fault(gerror());
  return status;
}

export const getlog = (): string => shared(() => fileSystem().unix.user().name);
export const getuid = (): number => shared(() => fileSystem().unix.user().uid);
export const getgid = (): number => shared(() => fileSystem().unix.user().gid);
