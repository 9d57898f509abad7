// HPF mapping directives, resolved and checked. Axes count from 0.
import type { Location } from "../base/diagnostics";
import type { Designator, Expr, Subscript } from "./expressions";
import type { Variable } from "./program";

export type Format =
  { kind: "collapsed" } | { kind: "block" | "cyclic"; size?: Expr } | { kind: "genBlock" | "indirect"; table: Expr };

export interface Onto {
  processors: Variable;
  section?: Subscript[];
}

export interface Distribution {
  kind: "distribute";
  /** "transcriptive" is `DISTRIBUTE X *`. Formats that were left out are filled in by semantics. */
  formats: Format[] | "transcriptive";
  onto?: Onto | "transcriptive";
  descriptive: boolean;
}

/** What stands on one axis of an align target. */
export type AlignSubscript =
  | { kind: "linear"; axis: number; stride: Expr; offset: Expr }
  | { kind: "triplet"; axis: number; lower?: Expr; upper?: Expr; stride?: Expr }
  | { kind: "fixed"; index: Expr }
  | { kind: "replicated" };

/** Axes of the alignee that no subscript names are collapsed. */
export interface Alignment {
  kind: "align";
  /** A whole array, template or component. A sibling component is a plain reference to that component. */
  target: Designator;
  subscripts: AlignSubscript[];
  descriptive: boolean;
}

/** "unspecified" is for an object that is DYNAMIC or an align target, but is not itself placed. */
export type Placement = Distribution | Alignment | { kind: "inherit" } | { kind: "unspecified" };

export type RangeFormat = "block" | "block()" | "cyclic" | "cyclic()" | "genBlock" | "indirect" | "collapsed" | "all";

/** "block": a processor's indices are consecutive. "scattered": they may be anything. */
export type AxisFormat = "collapsed" | "block" | "scattered";

export interface Mapping {
  placement: Placement;
  location: Location;
  dynamic: boolean;
  /** Low and high widths by axis, from SHADOW; lowering widens them to what the program's stencils need. */
  shadow?: [number, number][];
  /** Set by lowering, for an inherited mapping: what holds of every actual argument. */
  formats?: AxisFormat[];
  /** Set by lowering, for a dummy: its procedure needs none of the values that it starts with. */
  isOverwritten?: boolean;
  range?: RangeFormat[][];
  /** For a temporary: the array whose elements lie with those that have the same subscripts. */
  model?: Variable;
}

export type ReductionOperator = "+" | "*" | "max" | "min" | "and" | "or" | "eqv" | "neqv" | "iand" | "ior" | "ieor";

export interface ReductionClause {
  variable: Variable;
  /** HPF/JA states it; otherwise the loop's statements show it. */
  operator?: ReductionOperator | "firstmax" | "firstmin" | "lastmax" | "lastmin";
  locations: Variable[];
}

export interface Independent {
  location: Location;
  fresh: Variable[];
  reductions: ReductionClause[];
  /** From an ON HOME clause. It may name the indices of inner loops. */
  home?: Designator;
  /** Lowering made this loop from array syntax or a FORALL; the user asserted nothing. */
  derived?: boolean;
  /** It was a FORALL, which unlike array syntax may name arrays that do not exist, if its range is empty. */
  forall?: boolean;
  /** The array assignment that it stands for, if that only copies one section to another. */
  copy?: { target: Designator; value: Designator };
}
