// Input and output statements.
import { CompileError, suggestion } from "../../base/diagnostics";
import { binary, int, refer, rootOf, text } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Io, Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeVariable, convertTo, plainValue } from "../expressions";
import { formatOf, namelistOf } from "../io/formats";
import { checkedItem, itemOf } from "../io/lists";
import { BARE, LABELS, LATER, type Specifier, SPECIFIERS, SYNONYMS } from "../io/specifiers";
import type { Scope } from "../scope";

type Control = Map<string, ast.Argument>;

const transfers = ({ operation }: Pick<Io, "operation">): boolean => operation === "read" || operation === "write";

/** The control list under its standard keywords. */
function byKeyword(scope: Scope, source: ast.StatementOf<"io">): Control {
  const { operation, location } = source;
  const statement = operation.toUpperCase();
  const known = [
    "unit",
    ...(transfers(source) ? ["fmt", "nml"] : []),
    ...(LABELS[operation] ?? ["err"]),
    ...Object.keys(SPECIFIERS[operation]),
  ];
  const control: Control = new Map();
  source.control.forEach((arg, position) => {
    const { value } = arg;
    let keyword = arg.keyword ?? (transfers(source) ? ["unit", "fmt"] : ["unit"])[position];
    if (
      !arg.keyword &&
      position > 0 &&
      value.kind === "name" &&
      Object.hasOwn(BARE, value.name) &&
      !scope.lookup(value.name)
    ) {
      [keyword, arg] = [BARE[value.name][0], { value: { kind: "string", value: BARE[value.name][1], location } }];
    }
    if (!keyword) throw new CompileError(value.location, `this specifier of ${statement} needs a keyword`);
    const synonyms = SYNONYMS[operation] ?? {};
    if (Object.hasOwn(synonyms, keyword)) {
      scope.diagnostics.nonstandard(value.location, `the specifier '${keyword}' is an extension`);
      keyword = synonyms[keyword];
    }
    if (!known.includes(keyword)) {
      throw new CompileError(
        value.location,
        LATER.includes(keyword)
          ? `the Fortran 2003 specifier '${keyword}' of ${statement} is not supported`
          : `${statement} has no specifier '${keyword}'${suggestion(keyword, known)}`,
      );
    }
    if (control.has(keyword)) throw new CompileError(value.location, `the specifier '${keyword}' is given twice`);
    control.set(keyword, arg);
  });
  return control;
}

function specifierValue(scope: Scope, keyword: string, arg: ast.Argument, { type, defined, words }: Specifier): Expr {
  const written = plainValue(arg);
  const value = defined ? analyzeVariable(scope, written) : analyzeExpression(scope, written);
  if (value.rank > 0 || value.type.base !== type) {
    throw new CompileError(written.location, `the specifier '${keyword}' needs a scalar of type ${type.toUpperCase()}`);
  }
  const given = value.kind === "literal" && String(value.value).trim();
  if (words && given !== false && !words.includes(given.toLowerCase())) {
    throw new CompileError(
      written.location,
      `the specifier '${keyword}' cannot be '${given}'; it may be ${words.join(", ").toUpperCase()}`,
    );
  }
  return words && given ? text(given.toLowerCase()) : value;
}

function unitOf(scope: Scope, io: Io, arg: ast.Argument): Expr | undefined {
  if (arg.value.kind === "star" && transfers(io)) return undefined;
  const written = plainValue(arg);
  const unit = analyzeExpression(scope, written);
  if (unit.type.base === "character" && transfers(io))
    return io.operation === "write" ? analyzeVariable(scope, written) : unit;
  if (unit.rank === 0 && unit.type.base === "integer") return convertTo(unit, INTEGER, written.location);
  const name = rootOf(unit)?.spelling;
  const internal = transfers(io) ? " or a character variable" : "";
  throw new CompileError(written.location, `the unit${name ? ` '${name}'` : ""} must be a scalar integer${internal}`);
}

/** The constraints of Fortran 95 sections 9.4.1 and 9.6.1, and of HPF's WAIT. */
function conflictIn(io: Io, control: Control): string | undefined {
  const { operation, format, unit, items } = io;
  const among = (...keywords: string[]): string | undefined => keywords.find((keyword) => control.has(keyword));
  const count = (...keywords: string[]): number => keywords.filter((keyword) => control.has(keyword)).length;
  if (operation === "inquire") {
    if (control.has("iolength"))
      return control.size > 1 ? "'iolength' must be the only specifier of its INQUIRE" : undefined;
    if (items.length > 0) return "only an INQUIRE with 'iolength' has a list";
    return count("unit", "file") === 1 ? undefined : "INQUIRE needs either 'unit' or 'file'";
  }
  if (count("unit", "newunit") !== 1) return `${operation.toUpperCase()} needs one 'unit'`;
  if (!transfers(io)) return undefined;
  if (count("fmt", "nml") > 1) return "'fmt' and 'nml' cannot both be given";
  if (format?.kind === "namelist" && items.length > 0)
    return `a statement with the NAMELIST group '${format.name}' cannot have a list`;
  const external = among("rec", "pos", "advance", "id");
  if (unit?.type.base === "character" && external) return `'${external}' does not suit an internal file`;
  if (!format && (!unit || unit.type.base === "character"))
    return `${unit ? "an internal file" : "the unit '*'"} needs a format`;
  const isDirected = format?.kind === "list" || format?.kind === "namelist";
  if (isDirected && among("rec", "advance")) return `'${among("rec", "advance")}' needs an explicit format`;
  if (!format && control.has("advance")) return "'advance' needs an explicit format";
  if (control.has("rec") && among("pos", "advance"))
    return `'rec' and '${among("pos", "advance")}' cannot both be given`;
  return among("size", "eor") && !control.has("advance") ? `'${among("size", "eor")}' needs ADVANCE='NO'` : undefined;
}

function labelOf(keyword: string, { value }: ast.Argument): number {
  if (value.kind !== "integer") throw new CompileError(value.location, `the specifier '${keyword}' needs a label`);
  return Number(value.text);
}

/** The tests of the status that lead to the ERR=, END= and EOR= labels. */
function branches(scope: Scope, io: Io, control: Control, goTo: (label: number) => Statement): Statement[] {
  const { location } = io;
  const keywords = ["err", "end", "eor"].filter((keyword) => control.has(keyword));
  if (keywords.length === 0) return [];
  const status = convertTo(
    (io.outputs.iostat ??= refer(scope.addVariable("ioStatus", INTEGER, location))),
    INTEGER,
    location,
  );
  const conditions: Record<string, Expr> = {
    // For a WRITE, running out of room is an error too.
    err: binary(io.operation === "write" ? "/=" : ">", status, int(0)),
    end: binary("==", status, int(-1)),
    eor: binary("==", status, int(-2)),
  };
  const tests = keywords.map((keyword) => ({
    condition: conditions[keyword],
    body: [goTo(labelOf(keyword, control.get(keyword)!))],
  }));
  return [{ kind: "if", location, branches: tests, otherwise: [] }];
}

export function analyzeIo(
  scope: Scope,
  source: ast.StatementOf<"io">,
  formats: Map<number, string>,
  goTo: (label: number) => Statement,
): Statement[] {
  const { location, operation } = source;
  const control = byKeyword(scope, source);
  const catching = (keyword: string): boolean =>
    control.has(keyword) || control.has("iostat") || (operation === "write" && control.has("err"));
  const io: Io = {
    kind: "io",
    location,
    operation,
    items: source.items.map((item) => itemOf(scope, item, operation === "read")),
    inputs: {},
    outputs: {},
    catches: { error: catching("err"), end: catching("end"), eor: catching("eor") },
  };
  for (const [keyword, arg] of control) {
    const specifier = SPECIFIERS[operation][keyword];
    if (specifier?.defined) io.outputs[keyword] = specifierValue(scope, keyword, arg, specifier) as Designator;
    else if (specifier) io.inputs[keyword] = specifierValue(scope, keyword, arg, specifier);
    else if (keyword === "unit") io.unit = unitOf(scope, io, arg);
    else if (keyword === "fmt") io.format = formatOf(scope, arg, formats, io.catches.error);
    else if (keyword === "nml" && !(io.format = namelistOf(scope, plainValue(arg)))) {
      throw new CompileError(arg.value.location, "the specifier 'nml' needs the name of a NAMELIST group");
    }
  }
  const conflict = conflictIn(io, control);
  if (conflict) throw new CompileError(location, conflict);
  if (io.format?.kind === "namelist")
    io.items = io.format.members.map(({ variable }) => checkedItem(refer(variable), location));
  return [io, ...branches(scope, io, control, goTo)];
}
