// Reads one NAMELIST group into a list of assignments (Fortran 95 section 10.9.1). Types play no part yet.
import { BAD_VALUE, badValue, IoError, quoted } from "../errors";
import { COMMA, ListScanner, nullValue, SLASH, type Value } from "../list-directed/scanner";
import type { Namelist } from "./writer";
import type { TextSource } from "../files/text-records";

export interface Assignment {
  /** As written, for messages. */
  designator: string;
  /** In lower case: the member's name, then each "%component" and "(subscripts)". */
  path: string[];
  values: Value[];
}

const DESIGNATOR = /[a-z][\w$]*(?:\s*\([^()]*\)|\s*%\s*[a-z][\w$]*)*\s*/iy;
const PART = /%?[a-z][\w$]*|\([^()]*\)/g;
const GROUP_END = /[&$](?:end|(?![a-z]))/iy;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Passes over other groups and any text between them. */
function findGroup({ record }: ListScanner, name: string): void {
  for (; ; record.advance()) {
    record.need(Infinity);
    for (const { 0: word, index } of record.text.matchAll(/!|[&$][a-z][\w$]*/gi)) {
      if (word === "!") break;
      if (word.slice(1).toLowerCase() === name) return void (record.at = index + word.length);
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
    throw new IoError(`An '=' must follow ${quoted(written)} in the NAMELIST input`, BAD_VALUE);
  return written.trim();
}

export function parseGroup(source: TextSource, group: Namelist): Assignment[] {
  const scanner = new ListScanner(source, true);
  const { record } = scanner;
  const assignments: Assignment[] = [];
  findGroup(scanner, group.name);
  for (let followsValue = false; ;) {
    const next = scanner.skipBlanks();
    record.need(Infinity);
    if (next === SLASH || matchAt(GROUP_END, record.text, record.at)) break;
    const values = assignments.at(-1)?.values;
    if (next === COMMA) {
      if (!followsValue) values?.push(nullValue(1));
      record.at++;
      followsValue = false;
      continue;
    }
    if (/[&$]/.test(record.text[record.at]))
      throw new IoError(`The NAMELIST group '${group.name}' does not end with '/'`, BAD_VALUE);
    const designator = takeDesignator(scanner, group);
    followsValue = designator === undefined;
    if (designator)
      assignments.push({ designator, path: designator.toLowerCase().replace(/\s/g, "").match(PART)!, values: [] });
    else if (values) values.push(scanner.value(true));
    else throw badValue(scanner.value(true).text, "name");
  }
  record.advance();
  return assignments;
}
