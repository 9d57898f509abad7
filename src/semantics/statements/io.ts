// Input and output statements.
import { type Message, messages } from "../../base/catalogue";
import { CompileError, suggestion } from "../../base/diagnostics";
import { binary, int, refer, rootOf, text } from "../../ir/build";
import { isEditable } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Io, IoItem, Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeVariable, convertTo, plainValue } from "../expressions";
import { controlWithoutBuffer, withBuffer } from "../io/buffers";
import { formatExpressions, formatOf, namelistOf } from "../io/formats";
import { checkedItem, itemsOf } from "../io/lists";
import { BARE, LABELS, LATER, type Specifier, SPECIFIERS, SYNONYMS, UNSUPPORTED } from "../io/specifiers";
import type { Scope } from "../scope";
import { describe } from "../expressions/conversion";
import { hasUnion } from "../declarations/unions";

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
  (source.hasBuffer ? controlWithoutBuffer(source) : source.control).forEach((arg, position) => {
    const { value } = arg;
    let keyword = arg.keyword ?? (transfers(source) ? ["unit", "fmt"] : ["unit"])[position];
    if (
      !arg.keyword &&
      position > 0 &&
      value.kind === "name" &&
      Object.hasOwn(BARE, value.name) &&
      (!transfers(source) || !scope.lookup(value.name))
    ) {
      if (value.name !== "asynchronous")
        scope.diagnostics.nonstandard(value.location, messages.nonstandardSpecifier(value.name));
      [keyword, arg] = [BARE[value.name][0], { value: { kind: "string", value: BARE[value.name][1], location } }];
    }
    if (!keyword) throw new CompileError(value.location, messages.specifierNeedsKeyword(statement));
    const synonyms = SYNONYMS[operation] ?? {};
    if (Object.hasOwn(synonyms, keyword)) {
      scope.diagnostics.nonstandard(value.location, messages.nonstandardSpecifier(keyword));
      keyword = synonyms[keyword];
    }
    if (UNSUPPORTED.includes(keyword))
      throw new CompileError(value.location, messages.unsupportedVendorSpecifier(keyword));
    if (arg.keyword === keyword && known.includes(keyword) && SPECIFIERS[operation][keyword]?.isExtension)
      scope.diagnostics.nonstandard(value.location, messages.nonstandardSpecifier(keyword));
    if (!known.includes(keyword)) {
      throw new CompileError(
        value.location,
        LATER.includes(keyword)
          ? messages.laterFortranSpecifier(keyword, statement)
          : messages.unknownSpecifier(statement, keyword, suggestion(keyword, known)),
      );
    }
    if (control.has(keyword)) throw new CompileError(value.location, messages.duplicateSpecifier(keyword));
    control.set(keyword, arg);
  });
  return control;
}

function specifierValue(scope: Scope, keyword: string, arg: ast.Argument, { type, defined, words }: Specifier): Expr {
  const written = plainValue(arg);
  const value = defined ? analyzeVariable(scope, written) : analyzeExpression(scope, written);
  if (value.rank > 0 || value.type.base !== type) {
    throw new CompileError(written.location, messages.specifierType(keyword, type));
  }
  const given = value.kind === "literal" && String(value.value).trim();
  if (words && given !== false && !words.includes(given.toLowerCase())) {
    throw new CompileError(written.location, messages.specifierValue(keyword, given, words.join(", ")));
  }
  return words && given && !isEditable(value) ? text(given.toLowerCase()) : value;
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
  throw new CompileError(written.location, messages.badUnit(name, internal));
}

/** The constraints of Fortran 95 sections 9.4.1 and 9.6.1, and of HPF's WAIT. */
function conflictIn(io: Io, control: Control): Message | undefined {
  const { operation, format, unit, items } = io;
  const among = (...keywords: string[]): string | undefined => keywords.find((keyword) => control.has(keyword));
  const count = (...keywords: string[]): number => keywords.filter((keyword) => control.has(keyword)).length;
  if (operation === "inquire") {
    if (control.has("iolength")) return control.size > 1 ? messages.iolengthNotAlone() : undefined;
    if (items.length > 0) return messages.inquireWithList();
    return count("unit", "file") === 1 ? undefined : messages.inquireNeedsUnitOrFile();
  }
  if (count("unit", "newunit") !== 1) return messages.oneUnitNeeded(operation);
  if (!transfers(io)) return undefined;
  if (count("fmt", "nml") > 1) return messages.formatWithNamelist();
  if (format?.kind === "namelist" && items.length > 0) return messages.namelistWithList(format.name);
  const external = among("rec", "pos", "advance", "id");
  if (unit?.type.base === "character" && external) return messages.specifierWithInternalFile(external);
  if (!format && (!unit || unit.type.base === "character")) return messages.formatNeeded(Boolean(unit));
  const isDirected = format?.kind === "list" || format?.kind === "namelist";
  if (isDirected && among("rec", "advance")) return messages.explicitFormatNeeded(among("rec", "advance"));
  if (!format && control.has("advance")) return messages.advanceNeedsFormat();
  if (control.has("rec") && among("pos", "advance")) return messages.specifierWithRec(among("pos", "advance"));
  return among("size", "eor") && !control.has("advance")
    ? messages.specifierNeedsNonadvancing(among("size", "eor"))
    : undefined;
}

function unionAmong(items: IoItem[]): Expr | undefined {
  const found = items.map((item) => (item.kind === "impliedDo" ? unionAmong(item.items) : hasUnion(item.type) && item));
  return found.find(Boolean) || undefined;
}

function labelOf(keyword: string, { value }: ast.Argument): number {
  if (value.kind !== "integer") throw new CompileError(value.location, messages.specifierNeedsLabel(keyword));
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
    items: itemsOf(scope, source.items, operation === "read"),
    inputs: {},
    outputs: {},
    catches: { error: catching("err"), end: catching("end"), eor: catching("eor") },
  };
  for (const [keyword, arg] of control) {
    const specifier = SPECIFIERS[operation][keyword];
    if (specifier?.isHint) specifierValue(scope, keyword, arg, specifier);
    else if (specifier?.defined) io.outputs[keyword] = specifierValue(scope, keyword, arg, specifier) as Designator;
    else if (specifier) io.inputs[keyword] = specifierValue(scope, keyword, arg, specifier);
    else if (keyword === "unit") io.unit = unitOf(scope, io, arg);
    else if (keyword === "fmt") io.format = formatOf(scope, arg, formats, io.catches.error);
    else if (keyword === "nml" && !(io.format = namelistOf(scope, plainValue(arg)))) {
      throw new CompileError(arg.value.location, messages.notANamelistGroup());
    }
  }
  const united = io.format && unionAmong(io.items);
  if (united) throw new CompileError(location, messages.formattedUnion(describe(united.type)));
  const conflict = conflictIn(io, control);
  if (conflict) throw new CompileError(location, conflict);
  if (io.format?.kind === "namelist")
    io.items = io.format.members.map(({ variable }) => checkedItem(refer(variable), location));
  Object.assign(io.inputs, formatExpressions(scope, io));
  const statements = source.hasBuffer ? withBuffer(scope, io, source.control) : [io];
  return [...statements, ...branches(scope, io, control, goTo)];
}
