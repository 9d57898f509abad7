// HPF directives. Every specification directive is brought into the combined form, `attributes :: entities`.
import { messages } from "../../base/catalogue";
import type {
  Align,
  Argument,
  Dimension,
  DirectiveAttribute,
  DirectiveEntity,
  Distribute,
  Expr,
  Format,
  Independent,
  Name,
  Statement,
  StatementOf,
} from "../ast";
import type { Cursor } from "../cursor";
import { expression, nameExpression } from "./expressions";
import { node } from "./node";
import { statement } from "./statements";

interface Combined<Attribute = DirectiveAttribute> {
  attributes: Attribute[];
  entities: DirectiveEntity[];
}

/** One clause of INDEPENDENT, ON or RESIDENT. */
interface Clause {
  fresh?: Name[];
  reductions?: Independent["reductions"];
  home?: Expr;
  resident?: Expr[];
}

export function directives(at: Cursor, parts: Combined[]): Statement[] {
  return parts.map((part) => ({ kind: "directive", ...part, comments: at.comments, location: at.location }));
}

export function remappings(at: Cursor, parts: Combined<Distribute | Align>[]): Statement[] {
  const { comments, location } = at;
  return parts.map(({ attributes: [placement], entities }) => ({
    kind: "remap",
    placement,
    entities,
    comments,
    location,
  }));
}

/** Gives what follows the directive. */
export function ignoredAsynchrony(at: Cursor, next: Statement[]): Statement[] {
  at.diagnostics.warning(at.location, messages.asynchronyIgnored(), "HPF/JA");
  return next;
}

export function reductionClause(operator: string | null, items: [Name, Name[] | null][]): Clause {
  const reductions = items.map(([variable, locations]) => ({
    operator: operator?.replaceAll(".", ""),
    variable,
    locations: locations ?? [],
  }));
  return { reductions };
}

export const clause = (fields: Clause): Clause => fields;

export function independent(at: Cursor, clauses: Clause[]): Independent {
  return {
    fresh: clauses.flatMap(({ fresh }) => fresh ?? []),
    reductions: clauses.flatMap(({ reductions }) => reductions ?? []),
    home: clauses.find(({ home }) => home)?.home,
    location: at.location,
  };
}

export function independentLoop(at: Cursor, independent: Independent, next: Statement[]): Statement[] {
  const [loop, ...rest] = next;
  if (loop?.kind === "forall" || (loop?.kind === "do" && loop.control))
    return [{ ...loop, independent, comments: [...(at.comments ?? []), ...(loop.comments ?? [])] }, ...rest];
  at.diagnostics.extension(independent.location, messages.misplacedIndependent(), "misplaced INDEPENDENT");
  return next;
}

export function region(
  at: Cursor,
  directive: StatementOf<"region">["directive"],
  clauses: Clause[],
  body: Statement[],
): Statement[] {
  const { fresh, home, reductions } = independent(at, clauses);
  if (reductions.length > 0)
    at.diagnostics.extension(at.location, messages.reductionOutsideIndependent(), "misplaced REDUCTION");
  const resident = clauses.findLast((part) => part.resident)?.resident;
  return [statement(at, { kind: "region", directive: home ? "on" : directive, home, resident, fresh, body })];
}

/** `size` is "" for empty parentheses. */
export function format(at: Cursor, kind: Format["kind"], size: Expr | "" | null): Format {
  return node<Format>(at, { kind, size: size || undefined, emptySize: size === "" });
}

export function distribution(star: "*" | null, formats: Format[] | null, onto: Expr | "*" | null): Distribute {
  const descriptive = Boolean(star && formats);
  return { kind: "distribute", formats: formats ?? star ?? undefined, descriptive, onto: onto ?? undefined };
}

/** `DISTRIBUTE a, b(BLOCK) ONTO p`: a name takes from the last what it does not say itself. */
export function distributeEach(parts: [DirectiveEntity, Distribute][]): Combined<Distribute>[] {
  const [, last] = parts.at(-1)!;
  return parts.map(([entity, own]) => ({
    attributes: [{ ...own, formats: own.formats ?? last.formats, onto: own.onto ?? last.onto }],
    entities: [entity],
  }));
}

export function alignment(sources: Argument[] | null, star: "*" | null, target: Expr): Align {
  return { kind: "align", sources: sources ?? undefined, target, descriptive: star !== null };
}

/** `ALIGN a, b(i) WITH t(i)`: the subscripts of the last name serve for all. */
export function alignEach(entities: DirectiveEntity[], placement: Align): Combined<Align>[] {
  return [{ attributes: [{ ...placement, sources: entities.at(-1)!.args }], entities }];
}

export function shadowEach(parts: [Name, Argument[]][]): Combined[] {
  return parts.map(([name, widths]) => ({ attributes: [{ kind: "shadow", widths }], entities: [name] }));
}

export function rangeOf(name: Name, choices: Format[][]): Combined[] {
  return [{ attributes: [{ kind: "range", choices }], entities: [name] }];
}

export const directiveAttribute = (fields: DirectiveAttribute): DirectiveAttribute => fields;

/** `head%path`, which goes by the name of its last component. */
export function distributee(at: Cursor, head: Name, path: Name[]): DirectiveEntity {
  if (path.length === 0) return head;
  const select = (base: Expr, component: Name): Expr => expression(at, { kind: "component", base, component });
  return { ...path.at(-1)!, designator: path.reduce(select, nameExpression(head)) };
}

function asDimension({ value }: Argument): Dimension {
  return value.kind === "range" ? value : { upper: value.kind === "star" ? "*" : value };
}

export function directiveEntity(name: DirectiveEntity, args: Argument[] | null): DirectiveEntity {
  return { ...name, args: args ?? undefined, dimensions: args?.map(asDimension) };
}
