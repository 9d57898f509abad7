// Says what is wrong with a line that the grammar does not take.
import { type Message, messages } from "../base/catalogue";
import type { Diagnostic } from "../base/diagnostics";

/** By how the line starts, in lower case and without blanks or its label. */
const LATER_FORTRAN: [RegExp, string][] = [
  [/^(\w+:)?associate\(|^endassociate/, "ASSOCIATE"],
  [/^(\w+:)?(end)?critical\w*$/, "CRITICAL"],
  [/^(\w+:)?selectrank\(|^rank(\(|default)/, "SELECT RANK"],
  [/^(\w+:)?(end)?block(?!data)\w*$/, "BLOCK"],
  [/^(\w+:)?selecttype\(|^(type|class)is\(|^classdefault/, "SELECT TYPE"],
  [/^(\w+:)?do\d*,?concurrent\(/, "DO CONCURRENT"],
  [/^(implicit|pure|recursive|elemental)*class\(/, "CLASS"],
  [/^type\((\*|integer|real|complex|logical|character)[()*]/, "TYPE with an intrinsic or assumed type"],
  [/^implicitnone\(/, "IMPLICIT NONE with a list"],
  [/^interface(read|write)\(/, "defined input and output"],
  [/^type,.*\bextends\(/, "EXTENDS"],
  [/^type(,[\w,]*)?(::)?\w+\([\w,]+\)$/, "a parameterized type"],
  [/^abstractinterface/, "ABSTRACT INTERFACE"],
  [/^type,.*\babstract\b/, "ABSTRACT"],
  [/^procedure[(,:\w]|^endprocedure/, "PROCEDURE"],
  [/^(generic|final)[,:]/, "type-bound procedures"],
  [/^(end)?enum/, "ENUM"],
  [/^import/, "IMPORT"],
  [/^submodule\(|^endsubmodule/, "SUBMODULE"],
  [/^\w*module\w*(subroutine|function)\w+\(/, "a separate module procedure ('MODULE' before it, for a 'SUBMODULE')"],
  [/^impure/, "IMPURE"],
  [/bind\(c[,)]/, "BIND"],
  [/^(?:[^:]*,)?value(?:\b.*::|\w*(,\w+)*$)/, "VALUE"],
  [/^(?:[^:]*,)?protected/, "PROTECTED"],
  [/^(?:[^:]*,)?contiguous/, "CONTIGUOUS"],
  [/^(?:[^:]*,)?asynchronous/, "ASYNCHRONOUS"],
  [/^(?:[^:]*,)?codimension|^sync(all|images)|\w\[[*:\w,]+\]/, "coarrays"],
  [/^character.*(len=|\():[,)]/, "LEN=:"],
  [/(\[|\(\/|allocate\()(integer|real|double|complex|logical|character)[^:]*::/, "a type in a constructor or ALLOCATE"],
];

const VENDOR_FORTRAN: [RegExp, string][] = [
  [/%descr\(/, "%DESCR"],
  [/^implicit(static|automatic|undefined)\(/, "IMPLICIT STATIC, AUTOMATIC or UNDEFINED"],
];

const STRAY_LINES: [RegExp, string][] = [
  [/^enddo\w*$/, "no DO is open"],
  [/^(endif\w*|else\w*|elseif\(.*\)then\w*)$/, "no IF is open"],
  [/^(endselect\w*|case\(.*|casedefault\w*)$/, "no SELECT CASE is open"],
  [/^(endstructure|(end)?(union|map))$/, "no STRUCTURE is open, or no UNION in it"],
];

function bracketFault(line: string): string | undefined {
  let depth = 0;
  for (const character of line.replace(/'[^']*'|"[^"]*"/g, "")) {
    if (character === "(") depth++;
    if (character === ")" && --depth < 0) return "a closing parenthesis has no opening one";
  }
  return depth > 0 ? "a parenthesis is not closed" : undefined;
}

/** `line` is as the grammar sees it, and `written` as the source has it. */
export function explainBadLine(line: string, written: string): Message {
  const isDirective = line.startsWith("!");
  const bare = line.replace(/^\d+ /, "").trim();
  const find = (table: [RegExp, string][]): string | undefined =>
    isDirective ? undefined : table.find(([pattern]) => pattern.test(bare))?.[1];
  const [later, vendor] = [find(LATER_FORTRAN), find(VENDOR_FORTRAN)];
  const quoted = (feature: string): string => (/^[A-Z=: ]+$/.test(feature) ? `'${feature}'` : feature);
  if (later) return messages.laterFortranStatement(quoted(later));
  if (vendor) return messages.vendorStatement(quoted(vendor));
  const shown = written
    .replace(/^(!|\d+ )/, "")
    .trim()
    .slice(0, 60);
  const cause = bracketFault(bare) ?? find(STRAY_LINES);
  return messages.syntaxError(isDirective, shown, cause);
}

const UNMATCHED = ["missing-end", "wrong-end-kind", "wrong-end-name"];

/** The faults of one file, less those that arise only because the lines of a later Fortran's construct were left out. */
export function withoutConsequences(faults: Diagnostic[]): Diagnostic[] {
  if (!faults.some(({ code }) => code === "later-fortran-statement")) return faults;
  const isStray = ({ code, location }: Diagnostic): boolean =>
    code === "syntax-error" &&
    /^[\s\d]*(end|else|case|contains|module\s)|\b(subroutine|function)\b/i.test(
      location!.file.lines[location!.line - 1],
    );
  return faults.filter((fault) => !UNMATCHED.includes(fault.code) && !isStray(fault));
}
