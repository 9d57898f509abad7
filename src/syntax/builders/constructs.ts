// IF, DO, SELECT CASE, WHERE and FORALL. A construct that lacks its last line is reported and still built.
import { messages } from "../../base/catalogue";
import type { Argument, Expr, LoopControl, Name, Node, Statement, StatementOf } from "../ast";
import type { Cursor } from "../cursor";
import { statement } from "./statements";

/** What is kept of a line such as END DO. */
export interface EndLine extends Node {
  label?: number;
  name?: Name;
  comments?: string[];
}

export interface Construct {
  statement: Statement;
  endName?: Name;
  /** What is left of the last line, where a jump to it leaves the construct. */
  after?: Statement[];
}

/** The lines of a construct after its first. */
export interface Block {
  body: Statement[];
  end: EndLine | null;
}

type Branch = StatementOf<"if">["branches"][number];
type Case = StatementOf<"select">["cases"][number];

/** What follows `IF (condition)`: a block, three labels, or one statement. */
type IfRest =
  | (Block & { others: Branch[]; otherwise: Statement[] | null })
  | { labels: number[] }
  | { action: Statement | Construct };

export function endLine(at: Cursor, label: number | null, name: Name | null): EndLine {
  return { label: label ?? undefined, name: name ?? undefined, comments: at.comments, location: at.location };
}

/** A CONTINUE with the label and comments of a line that is no statement itself, if it has any. */
export function remainsOf(line: EndLine | null): Statement[] {
  if (!line || (line.label === undefined && !line.comments?.length)) return [];
  return [{ kind: "continue", label: line.label, comments: line.comments, location: line.location }];
}

export function requireEnd(at: Cursor, end: object | null, words: string): void {
  if (!end) at.diagnostics.error(at.location, messages.missingEnd(words));
}

export function checkEndName(at: Cursor, written: Name | undefined, name: string | undefined, what: string): void {
  if (!written || written.name === name) return;
  at.diagnostics.error(written.location, messages.wrongEndName(written.spelling, what, name));
}

export function namedConstruct(
  at: Cursor,
  name: Name | null,
  { statement, endName, after = [] }: Construct,
): Statement[] {
  checkEndName(at, endName, name?.name, "construct");
  return [Object.assign(statement, { name: name?.name }), ...after];
}

/** The body after an ELSE or CASE line, which starts with that line's comments. */
export const arm = (at: Cursor, body: Statement[]): Statement[] => [...remainsOf(endLine(at, null, null)), ...body];

export function elseIf(at: Cursor, condition: Expr, body: Statement[]): Branch {
  return { condition, body: arm(at, body), location: at.location };
}

export function ifConstruct(at: Cursor, condition: Expr, rest: IfRest): Construct {
  const made = (body: Statement[], others: Branch[], otherwise: Statement[]): Statement =>
    statement(at, { kind: "if", branches: [{ condition, body, location: at.location }, ...others], otherwise });
  if ("labels" in rest)
    return { statement: statement(at, { kind: "arithmeticIf", value: condition, labels: rest.labels }) };
  if ("action" in rest) {
    const { action } = rest;
    return { statement: made("statement" in action ? [action.statement, ...(action.after ?? [])] : [action], [], []) };
  }
  const { body, others, otherwise, end } = rest;
  requireEnd(at, end, "END IF");
  return { statement: made(body, others, otherwise ?? []), endName: end?.name, after: remainsOf(end) };
}

export function doConstruct(
  at: Cursor,
  head: { control: LoopControl } | { condition: Expr } | null,
  { body, end }: Block,
): Construct {
  requireEnd(at, end, "END DO");
  return { statement: statement(at, { kind: "do", ...head, body: [...body, ...remainsOf(end)] }), endName: end?.name };
}

export function selectCase(at: Cursor, values: Argument[] | "default", body: Statement[]): Case {
  return { values: values === "default" ? undefined : values, body: arm(at, body), location: at.location };
}

export function selectConstruct(at: Cursor, selector: Expr, cases: Case[], end: EndLine | null): Construct {
  requireEnd(at, end, "END SELECT");
  return { statement: statement(at, { kind: "select", selector, cases }), endName: end?.name, after: remainsOf(end) };
}

/** The body of a construct whose last line leaves nothing in the tree. */
export function closedBody(at: Cursor, body: Statement[], end: object | null, words: string): Statement[] {
  requireEnd(at, end, words);
  return body;
}

export function whereConstruct(
  at: Cursor,
  mask: Expr,
  { body, otherwise }: { body: Statement[]; otherwise?: Statement[] | null },
): Construct {
  return { statement: statement(at, { kind: "where", mask, body, otherwise: otherwise ?? [] }) };
}

/** An ELSEWHERE with a mask is a WHERE inside the part that it ends. */
export function elseWhere(
  at: Cursor,
  mask: Expr | null,
  body: Statement[],
  otherwise: Statement[] | null,
): Statement[] {
  return mask ? [whereConstruct(at, mask, { body, otherwise }).statement] : body;
}

export function forallConstruct(at: Cursor, indices: LoopControl[], mask: Expr | null, body: Statement[]): Construct {
  return { statement: statement(at, { kind: "forall", indices, mask, body }) };
}
