// Which specifiers each I/O statement takes.
import type { Io } from "../../ir/statements";

export interface Specifier {
  type: "character" | "integer" | "logical";
  /** The statement stores into it. */
  defined?: boolean;
  /** The values that a constant may have. */
  words?: string[];
  /** It is DEC's. */
  isExtension?: boolean;
  /** It tunes the storage or the locking of the file, which changes nothing that the program can see. */
  isHint?: boolean;
}

const word = (...words: string[]): Specifier => ({ type: "character", words });
const answers = (type: Specifier["type"], names: string): Record<string, Specifier> =>
  Object.fromEntries(names.split(" ").map((name) => [name, { type, defined: true }]));

const NUMBER: Specifier = { type: "integer" };
const FILE: Specifier = { type: "character" };
const YES_OR_NO = word("yes", "no");
const STATUS = { ...answers("integer", "iostat"), ...answers("character", "iomsg") };
const TRANSFER = {
  ...STATUS,
  ...answers("integer", "id"),
  rec: NUMBER,
  pos: NUMBER,
  advance: YES_OR_NO,
  asynchronous: YES_OR_NO,
};

const extension = (specifier: Specifier): Specifier => ({ ...specifier, isExtension: true });
const hint = (specifier: Specifier): Specifier => ({ ...specifier, isExtension: true, isHint: true });

const DEC_OPEN: Record<string, Specifier> = {
  carriagecontrol: extension(word("list", "fortran", "none")),
  recordtype: extension(word("fixed", "variable", "segmented", "stream", "stream_lf")),
  dispose: extension(word("keep", "save", "delete")),
  maxrec: extension(NUMBER),
  ...{ blocksize: hint(NUMBER), buffercount: hint(NUMBER), initialsize: hint(NUMBER), extendsize: hint(NUMBER) },
  buffered: hint(YES_OR_NO),
  organization: hint(word("sequential", "relative")),
  share: hint(word("denynone", "denyrw", "denywr", "denyrd", "compat")),
  nospanblocks: hint(YES_OR_NO),
};

/** Besides the unit, the format and the labels. */
export const SPECIFIERS: Record<Io["operation"], Record<string, Specifier>> = {
  read: { ...TRANSFER, ...answers("integer", "size") },
  write: TRANSFER,
  open: {
    ...STATUS,
    ...DEC_OPEN,
    ...answers("integer", "newunit"),
    file: FILE,
    recl: NUMBER,
    status: word("old", "new", "scratch", "replace", "unknown"),
    access: word("sequential", "direct", "stream", "append"),
    form: word("formatted", "unformatted", "binary"),
    action: word("read", "write", "readwrite"),
    position: word("asis", "rewind", "append"),
    blank: word("null", "zero"),
    delim: word("none", "apostrophe", "quote"),
    convert: word("native", "swap", "big_endian", "little_endian"),
    pad: YES_OR_NO,
    asynchronous: YES_OR_NO,
  },
  close: { ...STATUS, status: word("keep", "save", "delete") },
  inquire: {
    ...STATUS,
    file: FILE,
    id: NUMBER,
    ...answers("logical", "exist opened named pending"),
    ...answers("integer", "number recl nextrec size pos iolength"),
    ...answers("character", "name access sequential direct stream form formatted unformatted blank pad delim"),
    ...answers("character", "position action read write readwrite convert asynchronous"),
    carriagecontrol: extension({ type: "character", defined: true }),
  },
  rewind: STATUS,
  backspace: STATUS,
  endfile: STATUS,
  flush: STATUS,
  wait: { ...STATUS, id: NUMBER },
};

export const LABELS: Partial<Record<Io["operation"], string[]>> = {
  read: ["err", "end", "eor"],
  wait: ["err", "end", "eor"],
};

/** DEC's names for the specifiers of OPEN and CLOSE. */
export const SYNONYMS: Partial<Record<Io["operation"], Record<string, string>>> = {
  open: { name: "file", type: "status", recordsize: "recl", disp: "dispose", mode: "action" },
  close: { disp: "status", dispose: "status" },
};

/** Specifiers with no value, and what each stands for. ASYNCHRONOUS is HPF's (HPF 2.0 chapter 10). */
export const BARE: Record<string, [keyword: string, value: string]> = {
  asynchronous: ["asynchronous", "yes"],
  readonly: ["action", "read"],
  shared: ["share", "denynone"],
  noshared: ["share", "denyrw"],
  nospanblocks: ["nospanblocks", "yes"],
};

/** DEC's, for indexed files and the like. */
export const UNSUPPORTED = ["associatevariable", "defaultfile", "key", "keyid", "useropen"];

/** Fortran 2003's. In a data transfer, BLANK=, DELIM= and PAD= are among them. */
export const LATER = ["decimal", "encoding", "round", "sign", "blank", "delim", "pad"];
