// Program units and their first and last lines.
import { messages } from "../../base/catalogue";
import type { Expr, Name, Statement, TypeSpec, Unit } from "../ast";
import type { Cursor } from "../cursor";
import { checkEndName, endLine, type EndLine, remainsOf } from "./constructs";
import { impliedName } from "./expressions";

type Extrinsic = NonNullable<Unit["extrinsic"]>;
type Prefix = Unit["prefixes"][number] | TypeSpec | Extrinsic;
type UnitHead = Omit<Unit, "body" | "contains">;

/** A first line without its prefixes. `length` is the n of `FUNCTION f*n`. */
interface Header {
  kind: Unit["kind"];
  name: Name;
  dummies?: Unit["dummies"] | null;
  result?: Name | null;
  length?: Expr | "*" | null;
}

interface UnitEnd extends EndLine {
  /** The word after END. */
  word?: string;
}

export const header = (fields: Header): Header => fields;

export const extrinsic = (at: Cursor, args: Extrinsic["args"]): Extrinsic => ({ args, location: at.location });

const isType = (prefix: Prefix): prefix is TypeSpec => typeof prefix === "object" && "base" in prefix;
const isExtrinsic = (prefix: Prefix): prefix is Extrinsic => typeof prefix === "object" && "args" in prefix;

function withLength(type: TypeSpec | undefined, length: Header["length"]): TypeSpec | undefined {
  if (!type || !length) return type;
  if (type.base === "character") return { ...type, length };
  return { ...type, bytes: length !== "*" && "text" in length ? Number(length.text) : NaN };
}

export function unitHead(at: Cursor, prefixes: Prefix[], { kind, name, dummies, result, length }: Header): UnitHead {
  const words = prefixes.map((prefix) =>
    isExtrinsic(prefix) ? "EXTRINSIC" : isType(prefix) ? "type" : prefix.toUpperCase(),
  );
  const repeated = words.find((word, k) => words.indexOf(word) < k);
  if (repeated) at.diagnostics.error(at.location, messages.duplicatePrefix(repeated, name.spelling));
  return {
    kind,
    name,
    dummies: dummies ?? [],
    result: result ?? undefined,
    prefixes: prefixes.filter((prefix) => typeof prefix === "string"),
    type: withLength(prefixes.find(isType), length),
    extrinsic: prefixes.find(isExtrinsic),
    comments: at.comments,
    location: at.location,
  };
}

export function unitEnd(at: Cursor, label: number | null, words: [string, Name | null] | null): UnitEnd {
  return { ...endLine(at, label, words?.[1] ?? null), word: words?.[0] };
}

/** A main program with no PROGRAM statement, and as yet no other. */
export function emptyProgram(at: Cursor): Unit {
  const name = impliedName(at, "main");
  return { kind: "program", name, dummies: [], prefixes: [], body: [], contains: [], location: at.location };
}

export function unit(
  at: Cursor,
  start: { head?: UnitHead; body: Statement[] },
  contains: Unit[] | null,
  end: UnitEnd | null,
): Unit {
  const head = start.head ?? emptyProgram(at);
  const { kind, name } = head;
  checkEndName(at, end?.name, name.name, "program unit");
  if (!end) at.diagnostics.error(at.location, messages.missingEnd("END"));
  else if (end.word && end.word !== kind.toLowerCase())
    at.diagnostics.error(end.location, messages.wrongEndKind(end.word, name.spelling));
  const last = kind === "module" || kind === "blockData" ? [] : remainsOf(end);
  return { ...head, body: [...start.body, ...last], contains: contains ?? [] };
}
