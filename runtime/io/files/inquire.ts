// The answers of INQUIRE, as gfortran gives them.
import type { FileFacts } from "./file-system";
import { fileSystem } from "./file-system";
import { fileName, pathTo } from "./names";
import type { Unit } from "./unit";
import { connectedUnit, units } from "./units";

type Word =
  | "name"
  | "access"
  | "sequential"
  | "direct"
  | "stream"
  | "form"
  | "formatted"
  | "unformatted"
  | "blank"
  | "pad"
  | "delim"
  | "position"
  | "action"
  | "read"
  | "write"
  | "readwrite"
  | "convert"
  | "carriagecontrol"
  | "asynchronous";

export interface Facts extends Record<Word, string> {
  exist: boolean;
  opened: boolean;
  named: boolean;
  pending: boolean;

  number: number;
  recl: number;
  nextrec: number;
  size: number;
  pos: number;
}

const LONGEST_RECORD = 2 ** 31 - 1;
const UNDEFINED = "UNDEFINED";
const UNKNOWN = "UNKNOWN";

const yesIf = (holds: boolean | undefined): string => (holds ? "YES" : "NO");

function unconnected(file: FileFacts | undefined): Facts {
  return {
    ...{ exist: file !== undefined, opened: false, named: false, pending: false, name: "" },
    ...{ number: -1, recl: -1, nextrec: 0, size: file?.size ?? -1, pos: -1 },
    ...{ access: UNDEFINED, form: UNDEFINED, blank: UNDEFINED, pad: UNDEFINED, delim: UNDEFINED },
    ...{
      position: UNDEFINED,
      action: UNDEFINED,
      convert: UNDEFINED,
      carriagecontrol: UNDEFINED,
      asynchronous: UNDEFINED,
    },
    ...{ sequential: UNKNOWN, direct: UNKNOWN, stream: UNKNOWN, formatted: UNKNOWN, unformatted: UNKNOWN },
    read: yesIf(file?.readable),
    write: yesIf(file?.writable),
    readwrite: yesIf(file?.readable && file.writable),
  };
}

function positionOf({ place, stream }: Unit, size: number): string {
  return place.opened ?? (stream.position === 0 ? "rewind" : stream.position === size ? "append" : "unspecified");
}

function connected(number: number, unit: Unit): Facts {
  const { name, access, form, action, recl, blank, pad, delim = "none", bigEndian, asynchronous } = unit.connection;
  const size = unit.file.seekable ? unit.file.size() : 0;
  const mode = (word: string): string => (form === "formatted" ? word.toUpperCase() : UNDEFINED);
  return {
    ...{ exist: true, opened: true, named: name !== undefined, pending: false, name: name ?? "", number, size },
    recl: access === "stream" ? -2 : (recl ?? LONGEST_RECORD),
    nextrec: access === "direct" ? unit.place.nextRecord : 0,
    pos: unit.stream.position + 1,
    access: access.toUpperCase(),
    sequential: yesIf(access === "sequential"),
    direct: yesIf(access === "direct"),
    stream: yesIf(access === "stream"),
    form: form.toUpperCase(),
    formatted: yesIf(form === "formatted"),
    unformatted: yesIf(form === "unformatted"),
    ...{ blank: mode(blank), pad: mode(pad), delim: mode(delim) },
    position: access === "direct" ? UNDEFINED : positionOf(unit, size).toUpperCase(),
    action: action.toUpperCase(),
    read: yesIf(action !== "write"),
    write: yesIf(action !== "read"),
    readwrite: yesIf(action === "readwrite"),
    convert: bigEndian ? "BIG_ENDIAN" : "LITTLE_ENDIAN",
    carriagecontrol: mode(unit.connection.carriageControl ?? "list"),
    asynchronous: yesIf(asynchronous),
  };
}

/** A string is a file's name. */
export function factsOf(subject: number | string): Facts {
  if (typeof subject === "number") {
    const unit = connectedUnit(subject);
    return unit ? connected(subject, unit) : { ...unconnected(undefined), exist: subject >= 0 };
  }
  const name = fileName(subject);
  const file = fileSystem().describe(pathTo(name));
  const found = file && [...units].find(([, { connection }]) => connection.identity === file.identity);
  return found ? connected(...found) : { ...unconnected(file), named: true, name };
}
