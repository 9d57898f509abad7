// Statements of one line.
import { messages } from "../../base/catalogue";
import type {
  Argument,
  Entity,
  Executable,
  Expr,
  Item,
  LoopControl,
  Name,
  Specification,
  Star,
  Statement,
} from "../ast";
import type { Cursor } from "../cursor";
import { explainBadLine } from "../refusals";
import { expression, impliedDo, star } from "./expressions";
import { type Fields, node } from "./node";

export function statement(at: Cursor, fields: Fields<Specification | Executable>): Statement {
  return node<Specification | Executable>(at, fields);
}

/** Gives a line's label and comments to the first statement that it made. */
export function line(at: Cursor, label: number | null, made: Statement | Statement[]): Statement[] {
  const [first, ...rest] = Array.isArray(made) ? made : [made];
  return [{ ...first, label: label ?? undefined, comments: at.comments }, ...rest];
}

export function vendorForm(at: Cursor, feature: string): void {
  at.diagnostics.nonstandard(at.location, messages.vendorExtension(feature));
}

export function crayPointers(at: Cursor, pairs: [Name, Entity][]): Statement {
  vendorForm(at, "a Cray POINTER");
  return statement(at, { kind: "crayPointer", pairs: pairs.map(([pointer, pointee]) => ({ pointer, pointee })) });
}

export function passingForm(at: Cursor, form: "val" | "ref" | "loc", operand: Expr): Expr {
  vendorForm(at, `'%${form.toUpperCase()}'`);
  return expression(at, { kind: "passingForm", form, operand });
}

export function badLine(at: Cursor): Statement[] {
  at.diagnostics.error(at.location, explainBadLine(at.text, at.legible));
  return [];
}

export function assignment(at: Cursor, target: Expr, operator: "=" | "=>", value: Expr): Statement {
  return statement(at, { kind: operator === "=" ? "assign" : "pointerAssign", target, value });
}

export function bareParameter(at: Cursor, entities: Entity[]): Statement {
  at.diagnostics.extension(at.location, messages.bareParameter(), "bare parameter");
  return statement(at, { kind: "parameter", entities });
}

/** `PRINT format, items` and its like, which name no unit. */
export function shortTransfer(
  at: Cursor,
  operation: "read" | "write",
  format: Expr | Star,
  items: Item[] | null,
): Statement {
  const control = [{ value: star(at, null) }, { value: format }];
  return statement(at, { kind: "io", operation, control, items: items ?? [] });
}

export function encodeOrDecode(at: Cursor, word: "encode" | "decode", control: Argument[], items: Item[]): Statement {
  at.diagnostics.nonstandard(at.location, messages.encodeOrDecode(word));
  return statement(at, {
    kind: "io",
    operation: word === "encode" ? "write" : "read",
    control,
    items,
    hasBuffer: true,
  });
}

export function ioImpliedDo(at: Cursor, items: Item[][], control: LoopControl): Item[] {
  return [impliedDo(at, items.flat(), control)];
}

export function parenthesisedItems(at: Cursor, items: Item[][]): Item[] {
  at.diagnostics.nonstandard(at.location, messages.parenthesisedIoItems());
  return items.flat();
}
