// The format of a data transfer. Constant ones are checked by the parser that will run them.
import { type Message, messages } from "../../base/catalogue";
import { IoError } from "../../../runtime/io/errors";
import { parseFormat } from "../../../runtime/io/formatted/parser";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Io, IoFormat } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { parseFormatExpression } from "../../syntax";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo, plainValue } from "../expressions";
import { isArithmetic } from "../expressions/conversion";
import type { Scope } from "../scope";
import { fix } from "../../ir/constants";

/** What is wrong with the format, if anything. */
function faultOf(text: string): Message | undefined {
  try {
    parseFormat(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    return messages.badFormat(error.message.replace("The", "the"));
  }
}

export function checkFormatStatement(text: string, location: Location): void {
  const fault = faultOf(text);
  if (fault) throw new CompileError(location, fault);
}

export function namelistOf(scope: Scope, written: ast.Expr): IoFormat | undefined {
  const entity = written.kind === "name" ? scope.lookup(written.name, written.location) : undefined;
  return entity?.kind === "namelist" ? entity : undefined;
}

/** `formats` are the unit's FORMAT statements. A statement that `catches` errors may be meant to meet a bad format. */
export function formatOf(scope: Scope, arg: ast.Argument, formats: Map<number, string>, catches: boolean): IoFormat {
  if (arg.value.kind === "star") return { kind: "list" };
  const written = plainValue(arg);
  const { location } = written;
  if (written.kind === "integer") {
    const label = Number(written.text);
    const text = formats.get(label);
    if (text === undefined) throw new CompileError(location, messages.undefinedFormatLabel(written.text));
    return { kind: "labelled", label, text };
  }
  const group = namelistOf(scope, written);
  if (group) return group;
  const value = analyzeExpression(scope, written);
  const { base } = value.type;
  if (base === "character") {
    const fault = value.kind === "literal" ? faultOf(value.value as string) : undefined;
    if (fault && !catches) throw new CompileError(location, fault);
    if (fault) scope.diagnostics.warning(location, fault);
    return { kind: "expression", value };
  }
  if (base !== "derived" && (value.rank > 0 || value.kind === "index")) {
    scope.diagnostics.nonstandard(location, messages.hollerithFormat());
    return { kind: "expression", value };
  }
  if (base !== "integer" || value.kind !== "variable") {
    throw new CompileError(location, messages.badFormatSpecifier());
  }
  const choices = [...formats].map(([label, text]) => ({ label, text }));
  return { kind: "assigned", variable: convertTo(value, INTEGER, location), choices };
}

function constantTexts(format: IoFormat | undefined): string[] {
  if (format?.kind === "labelled") return [format.text];
  if (format?.kind === "assigned") return format.choices.map(({ text }) => text);
  return format?.kind === "expression" && format.value.kind === "literal" ? [String(format.value.value)] : [];
}

/** Each `<N>` of the statement's format, under that text. They join its inputs, so that every pass sees them read. */
export function formatExpressions(scope: Scope, { format, location }: Io): Io["inputs"] {
  const { diagnostics } = scope;
  const inputs: Io["inputs"] = {};
  for (const { steps, expressions } of constantTexts(format)
    .filter((text) => !faultOf(text))
    .map(parseFormat)) {
    if (steps.some(({ code }) => code === "$")) diagnostics.nonstandard(location, messages.nonstandardDescriptor("$"));
    for (const text of expressions) {
      if (format?.kind === "expression") fix(format.value, "the expressions in its format");
      const written = `<${text}>`;
      const parsed = parseFormatExpression(text, location, diagnostics);
      const value = parsed && analyzeExpression(scope, parsed);
      if (!value || value.rank > 0 || !isArithmetic(value.type))
        throw new CompileError(location, messages.badFormatExpression(written));
      diagnostics.nonstandard(location, messages.nonstandardDescriptor(written));
      inputs[written] = convertTo(value, INTEGER, location);
    }
  }
  return inputs;
}
