// Types, attributes and the things that are declared.
import { messages } from "../../base/catalogue";
import type { Argument, Attribute, DataValue, Dimension, Entity, Expr, Name, Statement, TypeSpec, Unit } from "../ast";
import type { Cursor } from "../cursor";
import { requireEnd } from "./constructs";
import { type Fields, node } from "./node";
import { statement } from "./statements";

export const typeSpec = (at: Cursor, fields: Fields<TypeSpec>): TypeSpec => node<TypeSpec>(at, fields);

/** `CHARACTER(LEN=n, KIND=k)`, with or without the keywords. */
export function characterType(at: Cursor, args: Argument[]): TypeSpec {
  const find = (keyword: string, position: number): Argument["value"] | undefined =>
    args.find((arg, k) => (arg.keyword ? arg.keyword === keyword : k === position))?.value;
  const [length, kindParameter] = [find("len", 0), find("kind", 1)];
  // Semantics refuses a range or a star where it wants an expression.
  return typeSpec(at, {
    base: "character",
    length: length?.kind === "star" ? "*" : (length as Expr | undefined),
    kindParameter: kindParameter as Expr | undefined,
  });
}

export const attribute = (fields: Attribute): Attribute => fields;

export function entity(name: Name, { dimensions, length, initial, data }: Fields<Omit<Entity, keyof Name>>): Entity {
  return {
    ...name,
    dimensions: dimensions ?? undefined,
    length: length ?? undefined,
    initial: initial ?? undefined,
    data: data ?? undefined,
  };
}

export function dimension(lower: Expr | null, upper: Expr | "*" | null): Dimension {
  return { lower: lower ?? undefined, upper: upper ?? undefined };
}

export const dataValue = (repeat: Expr | null, value: Expr): DataValue => ({ repeat: repeat ?? undefined, value });

export const letterRange = (first: string, last: string | null): [string, string] => [first, last ?? first];

/** `preamble` is the SEQUENCE and PRIVATE lines before the components. */
export function typeDefinition(
  at: Cursor,
  { name, access }: { name: Name; access: "public" | "private" | null },
  preamble: ("sequence" | Statement[])[],
  components: Statement[],
  end: object | null,
): Statement {
  requireEnd(at, end, "END TYPE");
  const body = [...preamble.filter((line) => line !== "sequence").flat(), ...components];
  return statement(at, { kind: "typeDefinition", name, access, sequence: preamble.includes("sequence"), body });
}

/** A line from the CONTAINS of a type on. */
export function binding(at: Cursor): void {
  at.diagnostics.error(
    at.location,
    messages.laterFortranStatement("type-bound procedures ('PROCEDURE' after 'CONTAINS')"),
  );
}

/** A part is an interface body, or the names of a MODULE PROCEDURE statement. */
export function interfaceBlock(
  at: Cursor,
  generic: Name | null,
  parts: (Unit | Name[])[],
  end: object | null,
): Statement {
  requireEnd(at, end, "END INTERFACE");
  const bodies = parts.filter((part): part is Unit => !Array.isArray(part));
  const moduleProcedures = parts.filter((part) => Array.isArray(part)).flat();
  return statement(at, { kind: "interface", generic, bodies, moduleProcedures });
}
