// Reads one NAMELIST group into a list of assignments (Fortran 95 section 10.9.1). Types play no part yet.
import { quoted } from "../characters";
import { BadInput, badValue, END_OF_FILE, IoError } from "../errors";
import { COMMA, ListScanner, nullValue, SLASH, type Value } from "../list-directed/scanner";
import type { Namelist } from "./writer";
import type { InputRecord, TextSource } from "../files/text-records";

export interface Assignment {
  /** As written, for messages. */
  designator: string;
  /** In lower case: the member's name, then each "%component" and "(subscripts)". */
  path: string[];
  values: (Value & { record?: number })[];
  record?: number;
  /** The last value with the '/' that ended the group and what follows, if they stand together as in a path. */
  acrossSlash?: string;
}

const DESIGNATOR = /[a-z][\w$]*(?:\s*\([^()]*\)|\s*%\s*[a-z][\w$]*)*\s*/iy;
const PART = /%?[a-z][\w$]*|\([^()]*\)/g;
const GROUP_END = /[&$](?:end|(?![a-z]))/iy;
const MOST_GROUPS_NAMED = 8;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Passes over other groups, whose names go to `passed`, and any text between them. */
function findGroup({ record }: ListScanner, name: string, passed: Set<string>): void {
  for (; ; record.advance()) {
    record.need(Infinity);
    for (const { 0: word, index } of record.text.matchAll(/!|[&$][a-z][\w$]*/gi)) {
      if (word === "!") break;
      if (word.slice(1).toLowerCase() === name) return void (record.at = index + word.length);
      if (passed.size < MOST_GROUPS_NAMED && !/^.end$/i.test(word)) passed.add(word.slice(1));
    }
  }
}

/** Takes `designator =` if that is next, and returns the designator. */
function takeDesignator(scanner: ListScanner, { members }: Namelist): string | undefined {
  const { record } = scanner;
  const written = matchAt(DESIGNATOR, record.text, record.at);
  if (!written) return undefined;
  const end = record.at + written.length;
  // A name may end its line. T and F are then taken for values.
  const endsLine =
    end === record.text.length &&
    members.includes(/^[\w$]+/.exec(written)![0].toLowerCase()) &&
    !/^[tf]\s*$/i.test(written);
  if (record.text[end] !== "=" && !endsLine) return undefined;
  record.at = end;
  scanner.skipBlanks();
  if (record.text[record.at++] !== "=")
    throw new BadInput(`An '=' must follow ${quoted(written)} in the NAMELIST input`);
  return written.trim();
}

/** The position is at the '/' that ends the group. */
function textAcrossSlash({ text, at }: InputRecord, { values }: Assignment): string | undefined {
  const after = matchAt(/[^\s,!]*/y, text, at)!;
  const last = values.at(-1);
  if (!last) return after.length > 1 ? after : undefined;
  return !last.isQuoted && last.text !== "" && text.endsWith(last.text, at) ? last.text + after : undefined;
}

function parseAssignments(scanner: ListScanner, source: TextSource, group: Namelist): Assignment[] {
  const { record } = scanner;
  const assignments: Assignment[] = [];
  for (let followsValue = false; ;) {
    const next = scanner.skipBlanks();
    record.need(Infinity);
    const latest = assignments.at(-1);
    if (next === SLASH && latest) latest.acrossSlash = textAcrossSlash(record, latest);
    if (next === SLASH || matchAt(GROUP_END, record.text, record.at)) break;
    const values = latest?.values;
    if (next === COMMA) {
      if (!followsValue) values?.push(nullValue(1));
      record.at++;
      followsValue = false;
      continue;
    }
    if (/[&$]/.test(record.text[record.at]))
      throw new BadInput(`The NAMELIST group '${group.name}' does not end with '/'`);
    const designator = takeDesignator(scanner, group);
    followsValue = designator === undefined;
    if (designator) {
      const path = designator.toLowerCase().replace(/\s/g, "").match(PART)!;
      assignments.push({ designator, path, values: [], record: source.recordNumber });
    } else if (values) values.push({ ...scanner.value(true), record: source.recordNumber });
    else throw badValue(scanner.value(true).text, "name", /^([a-z]\w*)?/i);
  }
  record.advance();
  return assignments;
}

function explainingEnd<T>(read: () => T, cause: () => string): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof IoError) || error.status !== END_OF_FILE) throw error;
    throw new IoError(`End of file: ${cause()}`, END_OF_FILE);
  }
}

export function parseGroup(source: TextSource, group: Namelist): Assignment[] {
  const scanner = new ListScanner(source, true);
  const passed = new Set<string>();
  const others = (): string => (passed.size > 0 ? `, only ${[...passed].map(quoted).join(", ")}` : "");
  explainingEnd(
    () => findGroup(scanner, group.name, passed),
    () => `no NAMELIST group '${group.name}' was found${others()}`,
  );
  return explainingEnd(
    () => parseAssignments(scanner, source, group),
    () => `the NAMELIST group '${group.name}' lacks its closing '/', or a string in it lacks a quote`,
  );
}
