// The SPMD IR: what one processor runs. It has no array syntax, no GO TO and no mapping left to interpret, and both
// back ends print from it. Expressions from `runtime` on exist in TypeScript only, but for the few that
// `outline/eligibility.ts` lets a kernel hold.
import type { TwinInfo } from "../../runtime/kernels/layout";
import type { Location } from "../base/diagnostics";
import type { ForeignProcedure } from "../ir/foreign";
import type { Value } from "../ir/expressions";
import type { BinaryOperator } from "../base/operators";
import type { NestHead } from "../ir/nests";
import type { NumericType } from "../ir/types";
import type { RuntimeName } from "../ir/runtime";

/** number, bigint (INTEGER*8), boolean, Complex, string, or an instance of a generated class. */
export type ScalarType = NumericType | { base: "character" } | { base: "record"; record: RecordType };

/** A FortranArray, or a DistributedArray. */
export interface ArrayType {
  base: "array";
  element: ScalarType;
  rank: number;
  distributed?: boolean;
}

export type Type =
  | ScalarType
  | ArrayType
  /** `Ref<T>`: a scalar passed or shared by reference. */
  | { base: "ref"; element: Type }
  /** What an explicit-shape or assumed-size dummy receives: a contiguous FortranArray of any rank, even 0. */
  | { base: "sequence"; element: ScalarType }
  /** `T | undefined`: an OPTIONAL dummy, a pointer or an allocatable. */
  | { base: "optional"; of: Type }
  | { base: "function"; parameters: Type[]; result?: Type }
  /** A type that the runtime exports, or a TypeScript primitive. */
  | { base: "opaque"; name: string; arguments?: Type[] };

/** An identity. The printer settles clashes and reserved words, and works out imports and exports. */
export interface Variable {
  name: string;
  type: Type;
  /** Assigned after its declaration. */
  mutable?: boolean;
  /** A named constant's value, for twins only: the text must be right for any other too. */
  constant?: Value;
  /** Equal for variables that may share memory by EQUIVALENCE, COMMON or pointers. Others never overlap when written. */
  aliasGroup?: object;
  /** A record whose components are views of a storage block, so that a store under another name may change them. */
  overlaid?: boolean;
  /** For an array whose layout never changes: lower bounds, and strides in elements, where they are known. */
  layout?: { lower: (number | undefined)[]; strides: (number | undefined)[] };
  /** Of a record that twins hold: the components that they use. */
  components?: Component[];
  /** A kernel's parameter that its twin only hands on to asides. */
  isOpaque?: boolean;
}

/** A number, string or array in a record, at any depth. A twin holds each as if it were a variable. */
export interface Component extends Pick<Variable, "type" | "layout"> {
  /** The fields that lead to it. */
  keys: string[];
  written: boolean;
  isPointer: boolean;
}

/** A derived type: a class whose constructor takes the fields, each with a default. */
export interface RecordType {
  /** Unique in the program, and no other symbol's, so the printer keeps it. */
  name: string;
  fields: { key: string; parameter: Variable; initial: Expr; comments?: string[] }[];
  /** The method that intrinsic assignment calls. */
  copy?: { source: Variable; body: Statement[] };
  /** The list of fields for the runtime's ElementType. */
  description?: Expr;
}

export interface Bounds {
  lower: Expr;
  /** Absent for the last axis of an assumed size. */
  upper?: Expr;
}

export interface Triplet {
  kind: "triplet";
  lower?: Expr;
  upper?: Expr;
  stride?: Expr;
}

/**
 * `folded` is the value of a formula in named constants. The text has the formula, and a twin the value.
 * A string that is `parenthesized` is a copy, which no later store changes.
 */
export type Expr = { type: Type; folded?: Value; parenthesized?: true } & (
  | { kind: "literal"; value: Value }
  | { kind: "variable"; variable: Variable }
  | { kind: "unary"; operator: "negate" | "not"; operand: Expr }
  /** With Fortran's meaning for the operands' type: wrapping, single rounding, blank padding. "and" and "or" stop early. */
  | { kind: "binary"; operator: BinaryOperator; left: Expr; right: Expr }
  | { kind: "convert"; operand: Expr }
  /** An elemental intrinsic on scalars, named as in the global IR. */
  | { kind: "intrinsic"; name: string; args: (Expr | undefined)[] }
  | { kind: "conditional"; condition: Expr; whenTrue: Expr; whenFalse: Expr }
  /** `array.get(...)`. On a distributed array it is collective. */
  | { kind: "element"; array: Expr; subscripts: Expr[] }
  /** `array.cell(...)`: an element as a `ref`, or as the start of a `sequence`. */
  | { kind: "cell"; array: Expr; subscripts: Expr[] }
  /** `ref(value)`: a new reference. */
  | { kind: "box"; value: Expr }
  /** `ref.value`. */
  | { kind: "deref"; ref: Expr }
  /** `array.section(...)`, with lower bounds of 1. */
  | { kind: "section"; array: Expr; subscripts: (Expr | Triplet)[] }
  /** `array.rebased(...)`: the same elements under other lower bounds. */
  | { kind: "rebase"; array: Expr; lower: Expr[] }
  /** `sequence.shaped(...)`: a dummy's own view. */
  | { kind: "shaped"; sequence: Expr; bounds: Bounds[] }
  /** `packed(array, copyBack)`: the array as a `sequence`, through a copy if need be, until the `scope` ends. */
  | { kind: "packed"; array: Expr; copyBack: boolean }
  /** `temporary(...)`: not zeroed, and freed when the `scope` ends. Character and record arrays give `elementType`. */
  | { kind: "newArray"; bounds: Bounds[]; elementType?: Expr }
  /** The axis counts from 0. These are the declared bounds, even of an empty axis. */
  | { kind: "bound"; array: Expr; axis: number; which: "lower" | "upper" | "extent" }
  | { kind: "call"; callee: Procedure; args: Expr[] }
  /** `undefined`. */
  | { kind: "absent" }
  /** `value !== undefined`. */
  | { kind: "present"; value: Expr }
  /** `value!`. */
  | { kind: "unwrap"; value: Expr }
  /** `name(args)`, or the constant `name`, from the runtime. */
  | { kind: "runtime"; name: RuntimeName; args?: Expr[] }
  /** `name.key`, where the module `from` exports `name`: a C or JavaScript procedure. */
  | { kind: "imported"; from: string; name: string; key: string }
  /** `receiver.name(args)`, or the property or record field `receiver.name`. */
  | { kind: "member"; receiver: Expr; name: string; args?: Expr[] }
  | { kind: "procedure"; procedure: Procedure }
  /** `new Class(args)`. */
  | { kind: "newRecord"; record: RecordType; args?: Expr[] }
  /** The class's ElementType. */
  | { kind: "recordType"; record: RecordType }
  /** `this`. */
  | { kind: "self" }
  /** `value as type`. */
  | { kind: "cast"; value: Expr }
  | { kind: "list"; items: Expr[] }
  | { kind: "object"; properties: [string, Expr][] }
  | { kind: "lambda"; parameters: Variable[]; body: Statement[] | Expr }
);

/** The identity of a loop or block. */
export interface Target {
  name?: string;
}

/** What `annotate-loops` proved of a loop. An INDEPENDENT directive, which is taken on trust, has no part in it. */
export interface Proved {
  /** No iteration touches an array element that another writes. Scalars may still carry values, as a sum does. */
  parallel: boolean;
  /** The scalars that the loop assigns, and that carry no value into it, out of it or between its iterations. */
  privates: Variable[];
}

export type Statement = { location?: Location; comments?: string[] } & (
  | { kind: "let"; variable: Variable; value?: Expr }
  /** The target is a `variable`, `element`, `deref` or `member`. A string is already of the target's length. */
  | { kind: "assign"; target: Expr; value: Expr }
  | { kind: "evaluate"; value: Expr }
  | { kind: "if"; condition: Expr; then: Statement[]; otherwise: Statement[] }
  /** On a default integer; no case falls through. */
  | { kind: "switch"; selector: Expr; cases: { values: number[]; body: Statement[] }[]; otherwise: Statement[] }
  /**
   * A DO loop over a plain integer variable: the bounds and step are evaluated once. If `declares`, the variable lives
   * in the loop only; otherwise it is left with Fortran's final value.
   * `reorderable` lets real reductions be summed in any order.
   */
  | {
      kind: "for";
      target: Target;
      variable: Variable;
      declares: boolean;
      first: Expr;
      last: Expr;
      step?: Expr;
      body: Statement[];
      reorderable?: boolean;
      /** The body leaves `last` as it is, so it may be evaluated again at each test. */
      steady?: boolean;
      proved?: Proved;
    }
  | { kind: "while"; target: Target; condition?: Expr; body: Statement[]; proved?: Proved }
  /** With no target it only bounds the life of its variables. */
  | { kind: "block"; target?: Target; body: Statement[] }
  | { kind: "break" | "continue"; target: Target }
  | { kind: "return"; value?: Expr }
  /** Temporaries made inside are freed, and packed arrays copied back, however it is left. */
  | { kind: "scope"; body: Statement[] }
  /** An internal procedure: a closure over its host's variables. */
  | { kind: "procedure"; procedure: Procedure }
  | { kind: "record"; record: RecordType }
  /** Carries comments only. */
  | { kind: "nothing" }
  /**
   * Calls a kernel or an aside, and assigns what it returns: one value as it is, several as a tuple. A kernel stands
   * nowhere else, and may name the constants round its call. An aside is a procedure of the module.
   */
  | { kind: "kernelCall"; kernel: Procedure; args: Expr[]; results: Expr[] }
  /**
   * As in the global IR. If the whole body has been outlined, it is in `kernel`, whose parameters are the nest's.
   * `sites` gives it the name under which the runtime keeps its plans.
   */
  | ({ kind: "nest"; site?: string; body: Statement[]; kernel?: Procedure; proved?: Proved } & NestHead<Expr, Variable>)
);

export interface Procedure {
  name: string;
  location: Location;
  comments?: string[];
  parameters: Variable[];
  result?: Type;
  body: Statement[];
  /** Set on a loop nest or an aside that was moved out of its procedure. It returns `results`, which are among its parameters. */
  kernel?: { results: Variable[]; shareParts?: TwinInfo["shareParts"] };
  /** Callers in TypeScript get its WebAssembly twin. */
  twin?: boolean;
  /** The named constants from outside it whose values are in its twin, by the numbers that `noteConstants` gives them. */
  builtOn?: { number: number; value: Value }[];
  /** It runs inside kernels, or is one. */
  hot?: boolean;
}

/** One TypeScript file. Its statements are `let`, `procedure`, `record`, and those that set initial values. */
export interface Module {
  /** Without a suffix. The printer makes it a safe and unique file name. */
  name: string;
  comments?: string[];
  body: Statement[];
  /** The procedures and lasting data that its last statement hands to twins. They are numbered through all modules. */
  supplies?: Expr[];
}

/** A scalar named constant that is yet to be declared. */
export interface NamedConstant {
  variable: Variable;
  value: Expr;
  owner?: Procedure | Module;
  /** It is the user's own, and not from a module or header that comes with the compiler. */
  isEditable: boolean;
  location: Location;
  comments?: string[];
}

export interface Program {
  /** Until the pass `constants` declares them, they are in scope everywhere. */
  constants?: NamedConstant[];
  /** In an order in which they can be loaded. */
  modules: Module[];
  main?: Procedure;
  /** The names of its nests and kernels. */
  sites?: string[];
  /** The C and JavaScript procedures that it calls. */
  foreign?: ForeignProcedure[];
  /** The design's default count: a number, or every core. */
  defaultProcessors: number | "cores";
}
