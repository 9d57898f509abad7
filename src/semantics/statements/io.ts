// Input and output statements.
import { CompileError } from "../../diagnostics";
import { binary, int, refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Io, IoFormat, IoItem, Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeScalar, analyzeVariable, plainValue } from "../expressions";
import type { Scope } from "../scope";

const SUPPORTED: Partial<Record<Io["operation"], string[]>> = {
  read: [],
  write: ["advance"],
  open: ["file", "status", "form", "action", "position"],
  close: ["status"],
  rewind: [],
  flush: [],
};

function formatOf(scope: Scope, arg: ast.Argument, formats: Map<number, string>): IoFormat {
  if (arg.value.kind === "star") return { kind: "list" };
  const written = plainValue(arg);
  if (written.kind === "integer") {
    const text = formats.get(Number(written.text));
    if (text === undefined)
      throw new CompileError(written.location, `there is no FORMAT with the label '${written.text}'`);
    return { kind: "labelled", label: Number(written.text), text };
  }
  if (written.kind === "name" && scope.lookup(written.name)?.kind === "namelist") {
    throw new CompileError(written.location, `input and output of the NAMELIST '${written.spelling}' is not supported`);
  }
  const value = analyzeExpression(scope, written);
  if (value.type.base !== "character" || value.rank > 0)
    throw new CompileError(written.location, "a format that is not a label or a character scalar is not supported");
  return { kind: "expression", value };
}

function itemOf(scope: Scope, item: ast.Item, reading: boolean): IoItem {
  if (item.kind !== "impliedDo") return reading ? analyzeVariable(scope, item) : analyzeExpression(scope, item);
  const variable = scope.variable(item.variable.spelling, item.location);
  const [first, last, step] = [item.first, item.last, item.step].map(
    (bound) => bound && analyzeScalar(scope, bound, variable.type),
  );
  return {
    kind: "impliedDo",
    variable,
    first: first!,
    last: last!,
    step,
    items: item.items.map((inner) => itemOf(scope, inner, reading)),
  };
}

export function analyzeIo(
  scope: Scope,
  source: ast.StatementOf<"io">,
  formats: Map<number, string>,
  goTo: (label: number) => Statement,
): Statement[] {
  const { location, operation } = source;
  const known = SUPPORTED[operation];
  if (!known) throw new CompileError(location, `the '${operation.toUpperCase()}' statement is not supported`);
  const items = source.items.map((item) => itemOf(scope, item, operation === "read"));
  const io: Io = {
    kind: "io",
    location,
    operation,
    items,
    inputs: {},
    outputs: {},
    catches: { error: false, end: false, eor: false },
  };
  const jumps: [">" | "<", number][] = [];
  source.control.forEach((arg, position) => {
    const keyword = arg.keyword ?? ["unit", "fmt"][position];
    if (keyword === "unit") {
      const unit = arg.value.kind === "star" ? undefined : analyzeExpression(scope, plainValue(arg));
      if (unit?.rank) throw new CompileError(location, "an array as an internal file is not supported");
      io.unit = unit && unit.type.base !== "character" ? analyzeScalar(scope, plainValue(arg), INTEGER) : unit;
    } else if (keyword === "fmt") io.format = formatOf(scope, arg, formats);
    else if (keyword === "iostat") io.outputs.iostat = analyzeVariable(scope, plainValue(arg));
    else if (keyword === "err" || keyword === "end") {
      io.catches[keyword === "err" ? "error" : "end"] = true;
      jumps.push([keyword === "err" ? ">" : "<", Number((arg.value as { text?: string }).text)]);
    } else if (known.includes(keyword))
      io.inputs[keyword] = analyzeScalar(scope, plainValue(arg), { base: "character" });
    else throw new CompileError(location, `the specifier '${keyword}' is not supported in ${operation.toUpperCase()}`);
  });
  if (io.outputs.iostat) io.catches = { error: true, end: true, eor: true };
  if (jumps.length === 0) return [io];
  const status: Expr = (io.outputs.iostat ??= refer(scope.addVariable("ioStatus", INTEGER, location)));
  const branches = jumps.map(([operator, label]) => ({
    condition: binary(operator, status, int(0)),
    body: [goTo(label)],
  }));
  return [io, { kind: "if", location, branches, otherwise: [] }];
}
