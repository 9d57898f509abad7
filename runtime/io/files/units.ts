// This processor's table of units, with OPEN and CLOSE.
import { Fault } from "../../fortran/fault";
import { inStep } from "../../parallel/machine";
import { quoted } from "../characters";
import { BAD_OPTION, BAD_UNIT, CONFLICT, IoError, MISSING_OPTION } from "../errors";
import { type Action, type Creation, fileSystem, type OpenFile } from "./file-system";
import { changeDirectory, fileName, pathTo } from "./names";
import { keyword, legible } from "../text";
import { type Connection, DEFAULT_MODES, type Modes, Unit } from "./unit";

export const STDERR = 0;
export const STDIN = 5;
export const STDOUT = 6;

export interface OpenSpecifiers {
  file?: string;
  status?: string;
  access?: string;
  form?: string;
  action?: string;
  position?: string;
  recl?: number;
  blank?: string;
  pad?: string;
  delim?: string;
  convert?: string;
  asynchronous?: string;
  // DEC's.
  carriagecontrol?: string;
  recordtype?: string;
  dispose?: string;
  maxrec?: number;
}

/** Whether each word of CONVERT= means big-endian data. */
const CONVERSIONS: Record<string, boolean> = { native: false, little_endian: false, big_endian: true, swap: true };
/** EPERM, EACCES and EROFS. */
const NOT_PERMITTED = [1, 13, 30];
const FIRST_NEW_UNIT = -10;

export const units = new Map<number, Unit>();
/** Standard units are connected when first used, unless the program has closed them. */
const closedStandardUnits = new Set<number>();
let bigEndianByDefault = false;
let reserved = 0;

/** For `--convert`. CONVERT= in an OPEN statement overrides it. */
export function setDefaultConversion(word: string): void {
  const name = word.replace("-", "_");
  if (!Object.hasOwn(CONVERSIONS, name))
    throw new Fault(`--convert needs big-endian, little-endian, swap or native, not '${word}'`);
  bigEndianByDefault = CONVERSIONS[name];
}

function choice<Word extends string>(specifier: string, given: string | undefined, ...words: Word[]): Word | undefined {
  if (given === undefined) return undefined;
  const word = words.find((known) => known === keyword(given));
  if (!word) throw new IoError(`${specifier}= cannot be ${quoted(given)}`, BAD_OPTION);
  return word;
}

function textConnection(name: string, action: Action): Connection {
  return {
    ...DEFAULT_MODES,
    name,
    action,
    access: "sequential",
    form: "formatted",
    bigEndian: false,
    asynchronous: false,
  };
}

function standardUnit(number: number): Unit | undefined {
  if (number === STDIN) return new Unit(textConnection("stdin", "read"), fileSystem().input);
  if (number === STDOUT) return new Unit(textConnection("stdout", "write"), fileSystem().output);
  return number === STDERR ? new Unit(textConnection("stderr", "write"), fileSystem().error) : undefined;
}

export function connectedUnit(number: number): Unit | undefined {
  let unit = units.get(number);
  if (!unit && !closedStandardUnits.has(number) && (unit = standardUnit(number))) units.set(number, unit);
  return unit;
}

/** A unit that no OPEN has connected is the file `fort.N`. */
export function unitFor(number: number, formatted?: boolean): Unit {
  if (number < 0 && !units.has(number))
    throw new IoError("The unit number is negative, and not from NEWUNIT=", BAD_UNIT);
  let unit = connectedUnit(number);
  if (unit) return unit;
  unit = connect(number, { form: formatted ? "formatted" : "unformatted" });
  unit.connection.formUndecided = formatted === undefined;
  return unit;
}

/** A negative number that the next OPEN may connect. */
export function reserveUnit(): number {
  for (reserved = FIRST_NEW_UNIT; units.has(reserved);) reserved--;
  return reserved;
}

function modesOf({ blank, pad, delim }: OpenSpecifiers, old: Modes): Modes {
  return {
    blank: choice("BLANK", blank, "null", "zero") ?? old.blank,
    pad: choice("PAD", pad, "yes", "no") ?? old.pad,
    delim: choice("DELIM", delim, "none", "apostrophe", "quote") ?? old.delim,
  };
}

function connectionOf(given: OpenSpecifiers): Connection {
  const { recl } = given;
  const written = choice("ACCESS", given.access, "sequential", "direct", "stream", "append") ?? "sequential";
  const kind = choice("FORM", given.form, "formatted", "unformatted", "binary");
  const recordType = choice("RECORDTYPE", given.recordtype, "fixed", "variable", "segmented", "stream", "stream_lf");
  if (recordType === "fixed" && written !== "direct")
    throw new IoError("RECORDTYPE='FIXED' is supported for direct access only", CONFLICT);
  const isUnmarked = kind === "binary" || (kind === "unformatted" && recordType === "stream");
  const access = isUnmarked ? "stream" : written === "append" ? "sequential" : written;
  const form = kind === "binary" ? "unformatted" : (kind ?? (access === "sequential" ? "formatted" : "unformatted"));
  if (access === "direct" && recl === undefined) throw new IoError("Direct access needs RECL=", MISSING_OPTION);
  if (recl !== undefined && recl < 1) throw new IoError(`The record length ${recl} is not positive`, BAD_OPTION);
  if (access === "direct" && given.position !== undefined)
    throw new IoError("POSITION= does not suit direct access", CONFLICT);
  const mode = (["blank", "pad", "delim"] as const).find((name) => given[name] !== undefined);
  if (mode && form === "unformatted")
    throw new IoError(`${mode.toUpperCase()}= does not suit an unformatted file`, CONFLICT);
  const convert = choice("CONVERT", given.convert, ...Object.keys(CONVERSIONS));
  return {
    ...modesOf(given, DEFAULT_MODES),
    access,
    form,
    recl,
    global: inStep(),
    carriageControl:
      choice("CARRIAGECONTROL", given.carriagecontrol, "list", "fortran", "none") ??
      (recordType === "stream" ? "none" : undefined),
    isDisposable: choice("DISPOSE", given.dispose, "keep", "save", "delete") === "delete",
    lastRecord: given.maxrec || undefined,
    action: choice("ACTION", given.action, "read", "write", "readwrite") ?? "readwrite",
    bigEndian: convert ? CONVERSIONS[convert] : bigEndianByDefault,
    asynchronous: choice("ASYNCHRONOUS", given.asynchronous, "yes", "no") === "yes",
  };
}

/** Without ACTION=, the file is opened for whatever it permits. */
function openNamed(connection: Connection, creation: Creation, actions: Action[]): OpenFile {
  const [action, ...others] = actions;
  try {
    const file = fileSystem().open(
      connection.path!,
      action,
      action === "read" && creation === "unknown" ? "old" : creation,
    );
    return ((connection.action = action), file);
  } catch (error) {
    const isRefused = error instanceof IoError && NOT_PERMITTED.includes(error.status);
    if (!isRefused || others.length === 0 || !fileSystem().describe(connection.path!)) throw error;
    return openNamed(connection, creation, others);
  }
}

function reconnect(unit: Unit, given: OpenSpecifiers): void {
  const { connection } = unit;
  for (const name of ["access", "form", "action", "recl"] as const) {
    const value = given[name];
    const word = typeof value === "string" ? keyword(value) : value;
    const isStandard = !connection.identity && connection.name !== undefined;
    if (word !== undefined && word !== connection[name] && word !== "append" && !(isStandard && name === "recl")) {
      throw new IoError(`OPEN cannot change ${name.toUpperCase()}= of a connected file`, CONFLICT);
    }
  }
  Object.assign(connection, modesOf(given, connection));
}

function position(unit: Unit, given: OpenSpecifiers): void {
  const appends = given.access !== undefined && keyword(given.access) === "append";
  const where = appends ? "append" : choice("POSITION", given.position, "asis", "rewind", "append");
  if (where === "rewind") unit.rewind();
  if (where !== "append" || !unit.file.seekable) return;
  unit.moveTo(unit.file.size());
  unit.place.opened = "append";
}

export function connect(number: number, given: OpenSpecifiers): Unit {
  const old = connectedUnit(number);
  if (number < 0 && !old && number !== reserved) throw new IoError("The unit number is negative", BAD_OPTION);
  const status = choice("STATUS", given.status, "old", "new", "scratch", "replace", "unknown") ?? "unknown";
  choice("POSITION", given.position, "asis", "rewind", "append");
  const name = given.file && fileName(given.file);
  const identity = name === undefined ? undefined : fileSystem().describe(pathTo(name))?.identity;
  if (
    old &&
    (name === undefined
      ? status !== "scratch" || !old.connection.name
      : identity && identity === old.connection.identity)
  ) {
    reconnect(old, given);
    position(old, given);
    return old;
  }
  const connection = connectionOf(given);
  if (old) disconnect(number);
  // A program that has written a file and opens it on a second unit expects to find its data.
  for (const other of units.values()) if (identity && other.connection.identity === identity) other.flush();
  let file: OpenFile;
  if (status === "scratch") file = fileSystem().scratch();
  else {
    connection.name = name ?? `fort.${number}`;
    connection.path = pathTo(connection.name);
    file = openNamed(
      connection,
      status,
      given.action === undefined ? ["readwrite", "read", "write"] : [connection.action],
    );
    connection.identity = fileSystem().describe(connection.path)?.identity;
  }
  const unit = new Unit(connection, file);
  units.set(number, unit);
  position(unit, given);
  return unit;
}

function release(unit: Unit, deletes = unit.connection.isDisposable): void {
  const { identity, path } = unit.connection;
  unit.close();
  // UNLINK or RENAME may have taken the file away already, and another may have its name.
  if (deletes && identity && fileSystem().describe(path!)?.identity === identity) fileSystem().remove(path!);
}

export function disconnect(number: number, status?: string): void {
  const fate = choice("STATUS", status, "keep", "save", "delete");
  const unit = connectedUnit(number);
  if (!unit) return;
  units.delete(number);
  closedStandardUnits.add(number);
  release(unit, fate && fate === "delete");
}

/** The error as the cause of the program's end. */
export function faultOn(number: number, error: IoError, unit = units.get(number)): Fault {
  const name = unit?.connection.name;
  const names = name !== undefined && !error.message.includes(`'${legible(name)}'`);
  return new Fault(`${error.message} (unit ${number}${names ? `, file '${legible(name)}'` : ""})`);
}

/** One unit's failure does not cost the others their data. */
function forEachUnit(action: (unit: Unit) => void): void {
  const failures: unknown[] = [];
  for (const [number, unit] of units) {
    try {
      action(unit);
    } catch (error) {
      failures.push(error instanceof IoError ? faultOn(number, error) : error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

export function flushAll(): void {
  forEachUnit((unit) => unit.file.flush());
}

export function closeAll(): void {
  try {
    forEachUnit((unit) => release(unit));
  } finally {
    units.clear();
    closedStandardUnits.clear();
    changeDirectory(undefined);
  }
}

/** Writes what standard output holds, before something else appears beside it. */
export function flushOutput(): void {
  fileSystem().output.flush();
}

export function writeError(text: string): void {
  const { error } = fileSystem();
  flushOutput();
  error.write(text, 0);
  error.flush();
}
