// Expressions of the global IR. They are never changed in place, so passes may share subtrees.
import { BinaryOperator } from "../base/operators";
import type { Procedure, Variable } from "./program";
import type { Type } from "./types";
import type { RuntimeName } from "./runtime";

interface Typed {
  type: Type;
  rank: number;
}

export interface ComplexValue {
  re: number;
  im: number;
}

/** INTEGER*8 is a bigint, REAL*4 is already rounded, and a string holds one byte per character. */
export type Value = number | bigint | boolean | string | ComplexValue;

export interface Literal extends Typed {
  kind: "literal";
  value: Value;
  /** The scalar PARAMETER that was written here, so that the output can keep its name. */
  named?: Variable;
  /** Of a LOGICAL whose bytes are neither 0 nor 1, such as Hollerith data. */
  bits?: bigint;
  /** What it was folded from, if a named constant is in that (`constants.ts`). */
  formula?: Expr;
}

/** A whole variable, or an array or derived-type PARAMETER. */
export interface VariableRef extends Typed {
  kind: "variable";
  variable: Variable;
}

export interface Triplet {
  kind: "triplet";
  lower?: Expr;
  upper?: Expr;
  stride?: Expr;
}

/** Always default INTEGER. An expression of rank 1 is a vector subscript. */
export type Subscript = Expr | Triplet;

/** An element or section. `base` is a variable or component declared with that many dimensions. */
export interface Index extends Typed {
  kind: "index";
  base: Designator;
  subscripts: Subscript[];
}

/** `base` may be an array, as in `p(1:n)%x`. */
export interface Component extends Typed {
  kind: "component";
  base: Expr;
  component: Variable;
}

export interface Substring extends Typed {
  kind: "substring";
  base: Expr;
  lower?: Expr;
  upper?: Expr;
}

/** A pointer stands for its target, except where a statement or intrinsic asks for the pointer itself. */
export type Designator = VariableRef | Index | Component | Substring;

/** "parentheses" is kept only round a designator, to make it a value. */
export interface Unary extends Typed {
  kind: "unary";
  operator: "negate" | "not" | "parentheses";
  operand: Expr;
}

/** Both operands have one type and kind, but for an integer exponent. Defined operators become calls. */
export interface Binary extends Typed {
  kind: "binary";
  operator: BinaryOperator;
  left: Expr;
  right: Expr;
}

/** Every numeric or logical conversion is explicit: mixed operands, assignment, INT, REAL, DBLE, CMPLX(x). */
export interface Convert extends Typed {
  kind: "convert";
  operand: Expr;
}

/**
 * An intrinsic or library procedure under its generic lower-case name (DSQRT is "sqrt"). Arguments stand in the
 * standard's order, undefined where absent: SUM(A, MASK=M) has [A, undefined, M]. KIND arguments show only in `type`.
 * Operands that must agree (MAX, MOD, SIGN, IAND, MERGE, MATMUL, DOT_PRODUCT) are already converted to one type.
 * CMPLX(X, Y) is "cmplx" with two reals of the result's kind.
 */
export interface Intrinsic extends Typed {
  kind: "intrinsic";
  name: string;
  category: "elemental" | "inquiry" | "transformational" | "impure";
  args: (Expr | undefined)[];
  /** The runtime takes mapped operands as they are, on all processors together. Otherwise they are gathered. */
  keepsMapping?: boolean;
  /** The result is a DistributedArray. */
  distributed?: boolean;
  /** It is impure only in that it reads a clock, which one processor may do alone. */
  readsClock?: boolean;
  /** Made by lowering: the MODULO of a circular shift, whose second argument is an extent. */
  wraps?: boolean;
  /** Made by lowering: an LBOUND or UBOUND that gives the array's own bound even for an empty axis, and not 1 or 0. */
  ownBound?: boolean;
}

/** A procedure as an actual argument. Intrinsics passed so are wrapped in a made-up procedure. */
export interface ProcedureRef extends Typed {
  kind: "procedure";
  callee: Callee;
}

export interface Callee {
  /** The definition if the program has one, else the interface. Absent for a dummy with no interface. */
  procedure?: Procedure;
  /** The interface body through which the caller sees it. Extrinsic calls take their mappings from here. */
  view?: Procedure;
  /** Set when the callee is a dummy procedure. */
  dummy?: Variable;
}

/** A function reference, arguments in dummy order. It is elemental if the procedure is and an argument is an array. */
export interface Call extends Typed {
  kind: "call";
  callee: Callee;
  args: (Expr | undefined)[];
}

export interface ImpliedDo<Item> {
  kind: "impliedDo";
  variable: Variable;
  first: Expr;
  last: Expr;
  step?: Expr;
  items: (Item | ImpliedDo<Item>)[];
}

/** Items already have the constructor's type. */
export interface ArrayConstructor extends Typed {
  kind: "arrayConstructor";
  items: (Expr | ImpliedDo<Expr>)[];
}

/** A folded array: scalar constants in array element order. */
export interface ArrayConstant extends Typed {
  kind: "arrayConstant";
  shape: number[];
  elements: Expr[];
}

/** One value per component, converted to its type. NULL() is the intrinsic "null". */
export interface StructureConstructor extends Typed {
  kind: "structure";
  values: Expr[];
}

/** Made by lowering: only the chosen arm is evaluated. */
export interface Conditional extends Typed {
  kind: "conditional";
  condition: Expr;
  whenTrue: Expr;
  whenFalse: Expr;
}

/**
 * Made by lowering: `name(args)` of the runtime, or `receiver.name(args)`. Without `args` it is a runtime constant or
 * a property. Arguments go by value; arrays as descriptors, mapped or not.
 */
export type RuntimeCall = Typed & {
  kind: "runtime";
  args?: Expr[];
  /** The result is a DistributedArray. */
  distributed?: boolean;
} & ({ receiver?: undefined; name: RuntimeName } | { receiver: Expr; name: string });

/** Made by lowering: a TypeScript array literal. */
export interface List extends Typed {
  kind: "list";
  items: Expr[];
}

/** Made by lowering: the runtime's ElementType for `of`. */
export interface ElementTypeOf extends Typed {
  kind: "elementType";
  of: Type;
}

/** Made by lowering: an unmapped array, undefined at first, that lives until the enclosing `scope` statement ends. */
export interface NewArray extends Typed {
  kind: "newArray";
  bounds: { lower: Expr; upper: Expr }[];
}

export type Expr =
  | Literal
  | Designator
  | Unary
  | Binary
  | Convert
  | Intrinsic
  | ProcedureRef
  | Call
  | ArrayConstructor
  | ArrayConstant
  | StructureConstructor
  | Conditional
  | RuntimeCall
  | List
  | ElementTypeOf
  | NewArray;
