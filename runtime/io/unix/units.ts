// The routines of the Unix Fortran library that treat a unit as a stream of bytes.
import type { Ref } from "../../fortran/array";
import { fit } from "../../fortran/intrinsics/strings";
import { END_OF_FILE, IoError } from "../errors";
import { BAD_DESCRIPTOR, CANNOT_SEEK, fileSystem, INVALID_ARGUMENT } from "../files/file-system";
import type { Unit } from "../files/unit";
import { connectedUnit, STDIN, STDOUT } from "../files/units";
import { dropMirror, shared } from "../parallel/sharing";
import { textOf } from "../text";
import { unixCall } from "./status";

function onUnit<T>(number: number, call: (unit: Unit) => T, use?: (result: T) => number): number {
  dropMirror(number);
  return unixCall(() => {
    const unit = connectedUnit(number);
    if (!unit) throw new IoError("Bad file descriptor", BAD_DESCRIPTOR);
    return call(unit);
  }, use);
}

/** `whence` is 0 for the start of the file, 1 for the present position and 2 for the end. */
export function fseek(number: number, offset: number, whence: number): number {
  return onUnit(number, (unit) => {
    if (!unit.file.seekable) throw new IoError("Illegal seek", CANNOT_SEEK);
    unit.flush();
    const position = offset + [0, unit.stream.position, unit.file.size()][whence];
    if (!(position >= 0)) throw new IoError("Invalid argument", INVALID_ARGUMENT);
    unit.moveTo(position);
  });
}

/** The bytes before the position, or -1 if the unit is not connected. */
export function ftell(number: number): number {
  return shared(() => {
    const unit = connectedUnit(number);
    return unit ? unit.stream.position + unit.held.length : -1;
  });
}

export function fgetc(number: number, character: Ref<string>): number {
  return onUnit(
    number,
    ({ stream }) => textOf(stream.some(1)),
    (byte) => {
      character.value = fit(byte, character.value.length);
      return byte ? 0 : END_OF_FILE;
    },
  );
}

export function fputc(number: number, character: string): number {
  return onUnit(number, (unit) => {
    if (unit.connection.action === "read") throw new IoError("Bad file descriptor", BAD_DESCRIPTOR);
    unit.stream.write(unit.held + fit(character, 1));
    unit.held = "";
  });
}

export const fget = (character: Ref<string>): number => fgetc(STDIN, character);
export const fput = (character: string): number => fputc(STDOUT, character);

export function isatty(number: number): boolean {
  return shared(() => {
    const { input, output, error, unix } = fileSystem();
    const file = connectedUnit(number)?.file;
    const descriptor = file ? [input, output, error].indexOf(file) : -1;
    return descriptor >= 0 && unix.isTerminal(descriptor);
  });
}
