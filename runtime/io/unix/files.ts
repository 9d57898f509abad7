// The routines of the Unix Fortran library that name a file. Each returns 0 or the system's error number.
import type { Ref } from "../../fortran/array";
import { type IntegerArray, storeIntegers } from "../../library/intrinsics/integer-arrays";
import { fit } from "../../fortran/intrinsics/strings";
import { IoError } from "../errors";
import { BAD_DESCRIPTOR, type FileStatus, fileSystem, INVALID_ARGUMENT, STATUS_FIELDS } from "../files/file-system";
import { changeDirectory, fileName, pathTo } from "../files/names";
import { connectedUnit, flushAll } from "../files/units";
import { unixCall } from "./status";

const PERMISSIONS: Record<string, number> = { r: 4, w: 2, x: 1 };
const CLASSES: Record<string, number> = { u: 0o100, g: 0o010, o: 0o001, a: 0o111 };
const OUT_OF_RANGE = 34;

const path = (given: string): string => pathTo(fileName(given));
const bitsOf = (letters: string, bits: Record<string, number>): number =>
  [...letters].reduce((all, letter) => all | (bits[letter] ?? 0), 0);
const badMode = (): IoError => new IoError("Invalid argument", INVALID_ARGUMENT);

export const rename = (from: string, to: string): number =>
  unixCall(() => fileSystem().unix.rename(path(from), path(to)));
export const unlink = (name: string): number => unixCall(() => fileSystem().remove(path(name)));
export const link = (existing: string, name: string): number =>
  unixCall(() => fileSystem().unix.link(path(existing), path(name), false));
export const symlnk = (target: string, name: string): number =>
  unixCall(() => fileSystem().unix.link(fileName(target), path(name), true));

/** `mode` holds any of r, w and x. A blank one asks whether the file exists. */
export function access(name: string, mode: string): number {
  const letters = fileName(mode).toLowerCase();
  return unixCall(() => {
    if (/[^rwx ]/.test(letters)) throw badMode();
    fileSystem().unix.access(path(name), bitsOf(letters, PERMISSIONS));
  });
}

/** After a clause such as `u+x` or `go=r`. */
function changedMode(mode: number, clause: string): number {
  const [, who, changes] = /^([ugoa]*)((?:[-+=][rwx]*)+)$/.exec(clause) ?? [];
  if (!changes) throw badMode();
  const classes = bitsOf(who || "a", CLASSES);
  for (const [operator, ...letters] of changes.match(/[-+=][rwx]*/g)!) {
    const bits = classes * bitsOf(letters.join(""), PERMISSIONS);
    if (operator === "=") mode &= ~(classes * 7);
    mode = operator === "-" ? mode & ~bits : mode | bits;
  }
  return mode;
}

/** `mode` is in octal, or symbolic as for the shell's chmod. */
export function chmod(name: string, mode: string): number {
  const written = fileName(mode).trim();
  return unixCall(() => {
    const { unix } = fileSystem();
    const old = unix.status(path(name), true).mode & 0o7777;
    unix.setMode(
      path(name),
      /^[0-7]{1,5}$/.test(written) ? parseInt(written, 8) : written.split(",").reduce(changedMode, old),
    );
  });
}

/** Every processor follows, so that local code finds its files there too. */
export const chdir = (name: string): number => unixCall(() => fileSystem().unix.directory(path(name)), changeDirectory);

export function getcwd(name: Ref<string>): number {
  const { length } = name.value;
  return unixCall(
    () => fileSystem().unix.directory(pathTo(".")),
    (directory) => {
      if (directory.length > length)
        throw new IoError("The directory's name is too long for the variable", OUT_OF_RANGE);
      name.value = fit(directory, length);
    },
  );
}

function describe(values: IntegerArray, status: () => Partial<FileStatus>): number {
  return unixCall(
    () => (flushAll(), status()),
    (fields) =>
      storeIntegers(
        values,
        STATUS_FIELDS.map((field) => fields[field] ?? 0),
      ),
  );
}

export const stat = (name: string, values: IntegerArray): number =>
  describe(values, () => fileSystem().unix.status(path(name), true));
export const lstat = (name: string, values: IntegerArray): number =>
  describe(values, () => fileSystem().unix.status(path(name), false));

/** Of a file with no name, only the size is known. */
export function fstat(number: number, values: IntegerArray): number {
  return describe(values, () => {
    const unit = connectedUnit(number);
    if (!unit) throw new IoError("Bad file descriptor", BAD_DESCRIPTOR);
    const { identity, path } = unit.connection;
    if (identity && fileSystem().describe(path!)?.identity === identity) return fileSystem().unix.status(path!, true);
    return { size: unit.file.seekable ? unit.file.size() : 0 };
  });
}
