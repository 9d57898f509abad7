// I/O statements as calls of the runtime.
import { parseFormat } from "../../../runtime/io/formatted/parser";
import { isMapped } from "../../ir/build";
import { isEditable } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Io } from "../../ir/statements";
import { DOUBLE, INTEGER, LOGICAL, type NumericType, sameType } from "../../ir/types";
import { someExpr } from "../../ir/walk";
import { ABSENT, boolean, evaluate, integer, lambda, list, member, runtime, STRING, string, use, VOID } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression, store } from "./expressions";
import { ioList, itemStatements } from "./io-items";
import { listFunction } from "./items";
import { withShortSectionsListed } from "./short-sections";
import type { RuntimeName } from "../../ir/runtime";

/** Defined after the statement, from what the runtime remembers of it. */
const AFTERWARDS: Record<string, RuntimeName> = { size: "charactersRead", id: "transferId" };

/** Of a data transfer, these go to the runtime among its specifiers. An asynchronous one is done at once. */
const TRANSFER_SPECIFIERS = ["rec", "pos", "advance"];

function converted(value: spmd.Expr, type: NumericType): spmd.Expr {
  return sameType(value.type as NumericType, type) ? value : { kind: "convert", type, operand: value };
}

function define(context: Context, target: Designator, value: spmd.Expr): spmd.Statement {
  return store(
    context,
    target,
    target.type.base === "character" ? value : converted(value, target.type as NumericType),
  );
}

/** The runtime takes numbers, which hold positions far beyond 32 bits. */
function specifierValue(context: Context, value: Expr): spmd.Expr {
  const translated = expression(context, value);
  return value.type.base === "integer" && value.type.kind === 8 ? converted(translated, DOUBLE) : translated;
}

function specifiersOf(context: Context, { operation, inputs, outputs, catches }: Io): spmd.Expr {
  const transfers = operation === "read" || operation === "write";
  const given = Object.entries(operation === "inquire" ? {} : inputs).filter(
    ([keyword]) => !transfers || TRANSFER_SPECIFIERS.includes(keyword),
  );
  const properties = given.map(([keyword, value]): [string, spmd.Expr] => [keyword, specifierValue(context, value)]);
  if (catches.error || outputs.id) properties.push(["catchesError", boolean(true)]);
  if ((catches.end || outputs.id) && (transfers || operation === "wait"))
    properties.push(["catchesEnd", boolean(true)]);
  if (catches.eor && transfers) properties.push(["catchesEor", boolean(true)]);
  return properties.length > 0 ? { kind: "object", type: VOID, properties } : ABSENT;
}

/** Only the processor that writes follows the format, so it cannot be left to evaluate these alone. */
const needsAll = (part: Expr): boolean =>
  part.kind === "call" || isMapped(part) || (part.kind === "intrinsic" && part.category === "impure");

function constantFormat(context: Context, text: string, { inputs }: Io): spmd.Expr {
  const hasExpressions = Object.keys(inputs).some((key) => key.startsWith("<") && text.includes(key));
  if (!hasExpressions) return string(text);
  const values = parseFormat(text).expressions.map((written) => {
    const value = inputs[`<${written}>`];
    const translated = expression(context, value);
    return value.kind === "literal" || someExpr(value, needsAll) ? translated : lambda([], translated);
  });
  return runtime("variableFormat", [string(text), ...values]);
}

function formatOf(context: Context, io: Io): spmd.Expr {
  const { format } = io;
  switch (format?.kind) {
    case undefined:
      return runtime("UNFORMATTED");
    case "list":
      return runtime("LIST");
    case "labelled":
      return constantFormat(context, format.text, io);
    case "namelist":
      return runtime(
        "namelist",
        [format, ...format.members].map(({ name }) => string(name)),
      );
    case "assigned": {
      const choices = format.choices.map(({ label, text }) =>
        list([integer(label), constantFormat(context, text, io)]),
      );
      return runtime("assignedFormat", [expression(context, format.variable), list(choices)]);
    }
    case "expression": {
      const { value } = format;
      if (value.kind === "literal" && typeof value.value === "string") {
        const given = constantFormat(context, value.value, io);
        if (given.kind === "literal" && isEditable(value)) return expression(context, value);
        return given;
      }
      if (value.rank === 0 && value.type.base === "character") return expression(context, value);
      if (value.kind !== "index" || value.rank > 0) return runtime("formatIn", [expression(context, value)]);
      // Hollerith data runs on from the element that is named.
      return runtime(
        "formatIn",
        [value.base, ...(value.subscripts as Expr[])].map((part) => expression(context, part)),
      );
    }
  }
}

function inquiry(context: Context, { unit, inputs, outputs }: Io, specifiers: spmd.Expr): spmd.Expr {
  const answers = Object.entries(outputs).filter(([keyword]) => keyword !== "iostat" && keyword !== "iomsg");
  const answer = listFunction("facts", (facts) =>
    answers.map(([keyword, target]): spmd.Statement => {
      const { base, kind } = target.type as NumericType;
      const type = base === "logical" ? LOGICAL : base === "integer" ? (kind === 8 ? DOUBLE : INTEGER) : STRING;
      const definition = define(context, target, member(facts, keyword, undefined, type));
      return keyword === "name"
        ? { kind: "if", condition: member(facts, "named", undefined, LOGICAL), then: [definition], otherwise: [] }
        : definition;
    }),
  );
  return runtime("inquire", [expression(context, unit ?? inputs.file), answer, specifiers], INTEGER);
}

function internalFile(context: Context, file: Expr, isWritten: boolean): spmd.Expr {
  const value = expression(context, file);
  if (!isWritten || file.rank > 0) return value;
  const text = { name: "text", type: STRING };
  return runtime("internalFile", [
    value,
    { kind: "lambda", type: VOID, parameters: [text], body: [store(context, file, use(text))] },
  ]);
}

function unitOf(context: Context, { operation, unit, inputs, outputs }: Io): spmd.Expr {
  const isWritten = operation === "write";
  const buffer: Expr | undefined = isWritten ? outputs.buffer : inputs.buffer;
  if (buffer) {
    const extent = [inputs.length, inputs.skipped].map((part) => (part ? expression(context, part) : ABSENT));
    return runtime("recordsIn", [internalFile(context, buffer, isWritten), ...extent]);
  }
  if (outputs.newunit) return converted(expression(context, outputs.newunit), INTEGER);
  if (!unit) return runtime(operation === "read" ? "STDIN" : "STDOUT");
  return unit.type.base === "character" ? internalFile(context, unit, isWritten) : expression(context, unit);
}

/** The call, whose value is the IOSTAT. */
function statementCall(context: Context, io: Io): spmd.Expr {
  const { operation } = io;
  const specifiers = specifiersOf(context, io);
  if (operation === "inquire") return inquiry(context, io, specifiers);
  const transfer = operation === "read" || operation === "write" ? [formatOf(context, io), ioList(context, io)] : [];
  const items = transfer[1];
  if (specifiers === ABSENT && items?.kind === "lambda" && items.parameters.length === 0) transfer.pop();
  return runtime(operation, [unitOf(context, io), ...transfer, specifiers], INTEGER);
}

export function translateIo(context: Context, statement: Io): spmd.Statement[] {
  const io = withShortSectionsListed(statement);
  const { operation, unit, outputs } = io;
  const { iostat, iomsg, iolength, newunit } = outputs;
  if (io.continues) return itemStatements(context, io);
  if (iolength) return [define(context, iolength, runtime("ioLength", [ioList(context, io)], DOUBLE))];
  if (operation === "write" && unit?.type.base === "character" && unit.rank === 0 && !iostat) {
    const length = member(expression(context, unit), "length");
    return [
      store(context, unit, runtime("writeInternal", [length, formatOf(context, io), ioList(context, io)], STRING)),
    ];
  }
  const call = statementCall(context, io);
  const later = operation === "inquire" ? [] : Object.entries(AFTERWARDS).filter(([keyword]) => keyword in outputs);
  return [
    ...(newunit ? [define(context, newunit, runtime("newUnit", [], INTEGER))] : []),
    iostat ? define(context, iostat, call) : evaluate(call),
    ...later.map(([keyword, source]) => define(context, outputs[keyword], runtime(source, [], INTEGER))),
    ...(iomsg ? [store(context, iomsg, runtime("ioMessage", [expression(context, iomsg)], STRING))] : []),
  ];
}
