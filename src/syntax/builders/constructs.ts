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

/** A line of a construct that may have a label and the construct's name, but that no jump may lead to. */
interface InnerLine extends EndLine {
  words: string;
}

interface Marks {
  label: number | null;
  name: Name | null;
}

/** A line such as ELSE, with the statements that it governs. */
interface Arm {
  line: InnerLine;
  body: Statement[];
}

type ElseIf = Arm & { condition: Expr };
type Case = Arm & { values?: Argument[] };
type ElseWhere = Arm & { mask: Expr | null };
/** The one statement that stands in place of a block. */
type Action = { action: Statement };

export interface Construct {
  statement: Statement;
  endName?: Name;
  inner?: InnerLine[];
  /** What is left of the last line, where a jump to it leaves the construct. */
  after?: Statement[];
}

/** The lines of a construct after its first. */
export interface Block {
  body: Statement[];
  end: EndLine | null;
}

type Branch = StatementOf<"if">["branches"][number];

/** What follows `IF (condition)`: a block, three labels, or one statement. */
type IfRest =
  (Block & { others: ElseIf[]; otherwise: Arm | null }) | { labels: number[] } | { action: Statement | Construct };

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
  { statement, endName, inner = [], after = [] }: Construct,
): Statement[] {
  for (const written of [...inner.map((line) => line.name), endName])
    checkEndName(at, written, name?.name, "construct");
  const innerLabels = inner.flatMap(({ label, words, location }) =>
    label === undefined ? [] : { label, words, location },
  );
  return [Object.assign(statement, { name: name?.name }, innerLabels.length > 0 && { innerLabels }), ...after];
}

/** The body starts with the comments of the line before it. */
export function arm(at: Cursor, words: string, { label, name }: Marks, body: Statement[]): Arm {
  return { line: { ...endLine(at, label, name), words }, body: [...remainsOf(endLine(at, null, null)), ...body] };
}

export function elseIf(at: Cursor, marks: Marks, condition: Expr, body: Statement[]): ElseIf {
  return { ...arm(at, "ELSE IF", marks, body), condition };
}

const linesOf = (arms: (Arm | null)[]): InnerLine[] => arms.flatMap((part) => part?.line ?? []);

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
  const branches = others.map(({ line, ...branch }) => ({ ...branch, location: line.location }));
  return {
    statement: made(body, branches, otherwise?.body ?? []),
    endName: end?.name,
    inner: linesOf([...others, otherwise]),
    after: remainsOf(end),
  };
}

export function doConstruct(
  at: Cursor,
  head: { control: LoopControl } | { condition: Expr } | null,
  { body, end }: Block,
): Construct {
  requireEnd(at, end, "END DO");
  return { statement: statement(at, { kind: "do", ...head, body: [...body, ...remainsOf(end)] }), endName: end?.name };
}

export function selectCase(at: Cursor, marks: Marks, values: Argument[] | "default", body: Statement[]): Case {
  return { ...arm(at, "CASE", marks, body), values: values === "default" ? undefined : values };
}

export function selectConstruct(at: Cursor, selector: Expr, arms: Case[], end: EndLine | null): Construct {
  requireEnd(at, end, "END SELECT");
  const cases = arms.map(({ line, ...rest }) => ({ ...rest, location: line.location }));
  return {
    statement: statement(at, { kind: "select", selector, cases }),
    endName: end?.name,
    inner: linesOf(arms),
    after: remainsOf(end),
  };
}

/** The body of a construct whose last line leaves nothing in the tree. */
export function closedBody(at: Cursor, body: Statement[], end: object | null, words: string): Statement[] {
  requireEnd(at, end, words);
  return body;
}

function lastLine(at: Cursor, end: EndLine | null, words: string): InnerLine[] {
  requireEnd(at, end, words);
  return end ? [{ ...end, words }] : [];
}

export function elseWhere(at: Cursor, { label, name }: Marks, mask: Expr | null, body: Statement[]): ElseWhere {
  return { line: { ...endLine(at, label, name), words: "ELSEWHERE" }, mask, body };
}

/** An ELSEWHERE with a mask is a WHERE inside the part that it ends. */
function otherwiseOf(at: Cursor, [first, ...rest]: ElseWhere[]): Statement[] {
  if (!first) return [];
  const { mask, body, line } = first;
  if (mask) return [{ kind: "where", mask, body, otherwise: otherwiseOf(at, rest), location: line.location }];
  if (rest.length > 0) at.diagnostics.error(rest[0].line.location, messages.elsewhereAfterLast());
  return body;
}

export function whereConstruct(at: Cursor, mask: Expr, rest: (Block & { others: ElseWhere[] }) | Action): Construct {
  if ("action" in rest)
    return { statement: statement(at, { kind: "where", mask, body: [rest.action], otherwise: [] }) };
  const { body, others, end } = rest;
  return {
    statement: statement(at, { kind: "where", mask, body, otherwise: otherwiseOf(at, others) }),
    inner: [...linesOf(others), ...lastLine(at, end, "END WHERE")],
  };
}

export function forallConstruct(
  at: Cursor,
  indices: LoopControl[],
  mask: Expr | null,
  rest: Block | Action,
): Construct {
  const [body, inner] = "action" in rest ? [[rest.action], []] : [rest.body, lastLine(at, rest.end, "END FORALL")];
  return { statement: statement(at, { kind: "forall", indices, mask, body }), inner };
}
