// The system calls behind the Unix Fortran library.
import type * as childProcess from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import { IoError } from "../../io/errors";
import { type FileStatus, NOT_A_DIRECTORY, type UnixCalls } from "../../io/files/file-system";
import { legible } from "../../io/text";
import { asProgramText } from "../../parallel/host";
import { attempt, pathOf } from "./system-calls";
import { isTerminal } from "./terminals";

function status(name: string, followsLinks: boolean): FileStatus {
  const stats = attempt(() => (followsLinks ? fs.statSync : fs.lstatSync)(pathOf(name)));
  const [atime, mtime, ctime] = [stats.atimeMs, stats.mtimeMs, stats.ctimeMs].map((time) => Math.floor(time / 1000));
  return { ...stats, atime, mtime, ctime };
}

function directory(name: string): string {
  if (!attempt(() => fs.statSync(pathOf(name))).isDirectory()) throw new IoError("Not a directory", NOT_A_DIRECTORY);
  return attempt(() => fs.realpathSync.native(pathOf(name), "latin1"));
}

function user(): ReturnType<UnixCalls["user"]> {
  try {
    const { username, uid, gid } = os.userInfo();
    return { name: asProgramText(username), uid, gid };
  } catch {
    // A container may run under a number that has no account.
    return { name: "", uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 };
  }
}

function run(command: string, where: string): number {
  if (command === "") return 0;
  // Loaded here, to spare the start of every other program.
  const { spawnSync } = createRequire(process.execPath)("node:child_process") as typeof childProcess;
  return attempt(() => {
    const result = spawnSync(legible(command), { shell: true, stdio: "inherit", cwd: legible(where) });
    if (result.error) throw result.error;
    return result.signal ? os.constants.signals[result.signal] : 256 * result.status!;
  });
}

export const nodeUnixCalls: UnixCalls = {
  rename: (from, to) => attempt(() => fs.renameSync(pathOf(from), pathOf(to))),
  link: (existing, name, isSymbolic) =>
    attempt(() => (isSymbolic ? fs.symlinkSync : fs.linkSync)(pathOf(existing), pathOf(name))),
  setMode: (name, mode) => attempt(() => fs.chmodSync(pathOf(name), mode)),
  access: (name, permissions) => attempt(() => fs.accessSync(pathOf(name), permissions)),
  isTerminal,
  status,
  directory,
  user,
  run,
};
