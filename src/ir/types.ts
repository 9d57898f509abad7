import type { Location } from "../base/diagnostics";
import type { Expr } from "./expressions";
import type { Variable } from "./program";

/** Kinds are gfortran's: the size in bytes, or of one part of a complex number. */
export interface NumericType {
  base: "integer" | "real" | "complex" | "logical";
  kind: number;
}

export interface CharacterType {
  base: "character";
  /** Absent for `LEN=*`, and for expressions whose length only the run can tell. */
  length?: Expr;
}

export interface DerivedType {
  base: "derived";
  definition: TypeDefinition;
}

/** A runtime object that lowering holds in a temporary, named by its TypeScript type. */
export interface OpaqueType {
  base: "opaque";
  name: string;
}

export type Type = NumericType | CharacterType | DerivedType | OpaqueType;

/** Equal SEQUENCE types of different units share one definition. */
export interface TypeDefinition {
  name: string;
  spelling: string;
  location: Location;
  /** Each has the storage class "component"; `initial` is its default value. */
  components: Variable[];
  sequence: boolean;
  /** The fields of its UNIONs, until semantics ends and they join the components, as pointers that never move. */
  unionMembers?: Variable[];
}

export const INTEGER: NumericType = { base: "integer", kind: 4 };
export const INTEGER8: NumericType = { base: "integer", kind: 8 };
export const REAL: NumericType = { base: "real", kind: 4 };
export const DOUBLE: NumericType = { base: "real", kind: 8 };
export const LOGICAL: NumericType = { base: "logical", kind: 4 };

export function opaque(name: string): OpaqueType {
  return { base: "opaque", name };
}

export function isNumeric(type: Type): type is NumericType {
  return "kind" in type;
}

/** Character lengths are not compared. */
export function sameType(a: Type, b: Type): boolean {
  if (isNumeric(a)) return isNumeric(b) && a.base === b.base && a.kind === b.kind;
  if (a.base === "derived") return b.base === "derived" && a.definition === b.definition;
  return a.base === b.base;
}
