// The global IR: the whole program with names resolved and types known. Symbols are identities, shared by every use.
import type { Location } from "../base/diagnostics";
import type { Callee, Expr } from "./expressions";
import type { Mapping } from "./mapping";
import type { Statement } from "./statements";
import type { Type, TypeDefinition } from "./types";

/** `upper` is absent for an assumed or deferred shape and for the `*` of an assumed size; `lower` if deferred. */
export interface Dimension {
  lower?: Expr;
  upper?: Expr;
}

/** Memory shared by position: a COMMON block, or a set of variables tied by EQUIVALENCE. */
export interface StorageBlock {
  /** "" for blank COMMON; made up for an equivalence set. */
  name: string;
  common: boolean;
  /** The largest size over all units. Mapped and derived-type members take no room. */
  bytes: number;
  /** From every unit that declares the block. */
  members: Variable[];
  /** COMMON is separate for each extrinsic kind (HPF 2.0 section 6.3.1). */
  model: Model;
}

export type Storage =
  /** "static" is SAVE, an initial value, or module data. */
  | { class: "local" | "static" | "dummy" | "result" | "component" | "parameter" }
  /** Declared by its own construct: a `let`, or the DO, FORALL or implied DO that has it as index. */
  | { class: "temporary" }
  /** Mapped, pointer and derived-type members are shared by position: `primary` is the first unit's, and holds the data. */
  | { class: "block"; block: StorageBlock; offset: number; primary?: Variable }
  /** Known to directives only. */
  | { class: "template" | "processors" };

/** A bound within which a named constant may be edited. */
export interface Limit {
  constant: Variable;
  side: "at least" | "at most";
  bound: number;
}

export interface Variable {
  /** In lower case. */
  name: string;
  /** As the declaration wrote it. */
  spelling: string;
  location: Location;
  comments?: string[];
  type: Type;
  /** Empty for a scalar. Constant bounds are literals; the others are evaluated on entry. */
  dimensions: Dimension[];
  shape?: "explicit" | "assumedSize" | "assumedShape" | "deferred";
  storage: Storage;
  /** Absent for components and temporaries. */
  owner?: Procedure | Module;
  intent?: "in" | "out" | "inout";
  optional?: boolean;
  pointer?: boolean;
  allocatable?: boolean;
  target?: boolean;
  /** AUTOMATIC names it, so it never keeps its value between calls. */
  automatic?: boolean;
  /** On a Cray pointee: the integer that holds its address. The pass `pointees` makes the pointee a pointer. */
  crayPointer?: Variable;
  /** On a member of a UNION: the component whose bytes it is a view of. */
  overlay?: { words: Variable; offset: number };
  /** Set for a dummy procedure; `type` is its result's, if it is a function. */
  procedure?: { isFunction: boolean; view?: Procedure };
  /** A constant of the variable's type: a scalar (for every element) or an `arrayConstant`. */
  initial?: Expr;
  /** On a named constant: what makes the output wrong for any other value (`constants.ts`). */
  fixedBy?: string;
  /** The same for some other values: limits on this constant, or on one that is defined by it. */
  limits?: Limit[];
  /** A named constant in the upper bound of an array. If it is positive, it is taken to stay so. */
  isSize?: boolean;
  /** From DATA: `count` copies of `value`, from element `at` (from 0); `part` selects a substring or component of each. */
  data?: { at: number; count: number; value: Expr; part?: DataPart[] }[];
  /**
   * An array that has this is a DistributedArray at run time. Mapped scalars stay replicated. In LOCAL and SERIAL
   * code nothing has it: directives on the dummies of such a procedure are in `passing.mapping`.
   */
  mapping?: Mapping;
  /** Set by lowering, by axis of an allocatable: every ALLOCATE gives it the lower bound 1. */
  startsAtOne?: boolean[];
  /** Set by lowering, on one component of an array of records that it split: that array, and the components that lead here. */
  parts?: Variable[];
  /** Set by lowering on an allocatable that it made automatic. */
  wasAllocatable?: boolean;
  /** Set by lowering on a local array that need not be cleared as it is made. */
  startsUnset?: boolean;
  /** Set by lowering on a local array that a `let` declares. */
  isDeclaredLate?: boolean;
  /** Set by lowering on a pointer that gets its targets from ALLOCATE alone. */
  isOnlyAllocated?: true;
  /** A processor arrangement with the SUBSET attribute. */
  subset?: boolean;
  /** How a dummy or result of an extrinsic procedure is passed (HPF 2.0 chapter 11). */
  passing?: Passing;
}

export type DataPart =
  { kind: "substring"; lower: number; upper: number } | { kind: "component"; component: Variable; at?: number };

export type MapTo = string | MapTo[];

/** Strings are in upper case. */
export interface Passing {
  mapping?: Mapping;
  mapTo?: MapTo;
  layout?: string;
  passBy?: string;
  /** SEQUENCE names it, so each processor gets all of it (HPF 2.0 section 11.3.2). */
  sequential?: boolean;
}

export type Model = "global" | "local" | "serial";

/** HPF 2.0 section 6.2, with defaults and the host's kind filled in. */
export interface ExtrinsicKind {
  /** In upper case: "HPF", "FORTRAN", "F77", "C", "JAVASCRIPT", or one unknown. */
  language: string;
  model: Model;
  externalName?: string;
  /** Whether this unit or a host has an EXTRINSIC prefix. */
  explicit: boolean;
  /** The unit has no prefix of its own. */
  inherited?: boolean;
}

interface Unit {
  name: string;
  spelling: string;
  location: Location;
  comments?: string[];
  extrinsic: ExtrinsicKind;
  /** All it declares, dummies, results, constants, templates and arrangements too. Each follows those that it depends on. */
  variables: Variable[];
  types: TypeDefinition[];
  /** Module or internal procedures. Statement functions are internal procedures too. */
  contains: Procedure[];
}

export interface Procedure extends Unit {
  kind: "program" | "subroutine" | "function" | "blockData";
  host?: Procedure | Module;
  /** Without the `*` of alternate returns. */
  dummies: Variable[];
  result?: Variable;
  alternateReturns?: boolean;
  recursive?: boolean;
  pure?: boolean;
  elemental?: boolean;
  /** An interface body: it has no statements. */
  isInterface?: boolean;
  /** Set on a procedure that lowering made: its one statement calls across extrinsic kinds. */
  gate?: Gate;
  body: Statement[];
  /** Each has its own dummies and result, all in this unit's `variables`, and a body of one `goto` into this one's. */
  entries: Procedure[];
}

/** How the call is made (HPF 2.0 section 6.3.2). */
export interface Gate {
  /** By position: whether the actual, and its ultimate align target, are DYNAMIC. */
  dynamic: { itself: boolean; target: boolean }[];
  /** The callee may read or write a file. */
  doesIo: boolean;
  /** By position: the callee's names for the dummies whose global actuals it asks about. */
  inquired: (string | undefined)[];
  /** Global data in reach of a SERIAL callee, which the other processors must be told of. */
  shared: Variable[];
  /** The procedures that the callee is given, or passes on. */
  callbacks: Callee[];
  /** By position: the callee may take the first element for the start of the whole, which must then be consecutive. */
  packs: boolean[];
  /** ON may leave some of the processors out of the call. */
  mayBeUnderOn: boolean;
  /** Set by lowering, by position: what the gate's scalars satisfy in any call that uses, or defines, elements of the array. */
  guards?: { uses?: Expr; defines?: Expr }[];
}

export interface Module extends Unit {
  kind: "module";
  /** The names that a USE can see. */
  publicNames: Set<string>;
}

export interface Program {
  /** Each follows those that it uses. */
  modules: Module[];
  /** The main program, external procedures and BLOCK DATA, by file name and then by line. */
  procedures: Procedure[];
  main?: Procedure;
  blocks: StorageBlock[];
}
