// Statements of the global IR.
import type { Location } from "../base/diagnostics";
import type { Callee, Designator, Expr, ImpliedDo } from "./expressions";
import type { Alignment, Distribution, Independent } from "./mapping";
import type { NestHead } from "./nests";
import type { Variable } from "./program";

export interface Located {
  location: Location;
  /** Comment lines before the statement and at its end, without their markers. */
  comments?: string[];
}

/** The identity of a loop or block, for `exit` and `cycle`. */
export interface Target {
  /** The construct's name, or one made from a label. */
  name?: string;
}

/** The value has the target's type and kind. Defined assignment becomes a call. */
export interface Assign extends Located {
  kind: "assign";
  target: Designator;
  value: Expr;
}

/** NULLIFY too, with the intrinsic "null". */
export interface PointerAssign extends Located {
  kind: "pointerAssign";
  pointer: Designator;
  target: Expr;
}

export interface If extends Located {
  kind: "if";
  branches: { condition: Expr; body: Statement[]; location?: Location }[];
  otherwise: Statement[];
  /** Made by lowering: `otherwise` is a slower version of the one branch, which `explain` leaves out. */
  versions?: boolean;
}

/** A computed GO TO, and an assigned one (whose variable holds the label's number), become this too. */
export interface Select extends Located {
  kind: "select";
  selector: Expr;
  /** A single value has `lower === upper`. */
  cases: { ranges: { lower?: Expr; upper?: Expr }[]; body: Statement[] }[];
  otherwise: Statement[];
}

/** Set by the last pass: what analysis has proved of a loop. */
export interface Proved {
  /** No iteration touches an array element that another writes. Scalars may still carry values, as a sum does. */
  parallel: boolean;
  /** The scalars that it assigns, its index among them, which carry no value into it, out of it or between iterations. */
  privates: Variable[];
}

/** Bounds have the variable's type, which may be real. */
export interface Do extends Located {
  kind: "do";
  target: Target;
  variable: Variable;
  first: Expr;
  last: Expr;
  step?: Expr;
  body: Statement[];
  independent?: Independent;
  /** Set by lowering, from ON: whose owner is to run each iteration. It may name the indices of inner loops. */
  home?: Designator;
  /** Set by lowering: what each iteration, with its calls, stores before it reads it, and nothing reads afterwards. */
  workSpace?: Variable[];
  proved?: Proved;
}

/** Without a condition it runs until left. */
export interface While extends Located {
  kind: "while";
  target: Target;
  condition?: Expr;
  body: Statement[];
  proved?: Proved;
}

/** Made from forward GO TOs: `exit` leaves it. */
export interface Block extends Located {
  kind: "block";
  target: Target;
  body: Statement[];
}

export interface Jump extends Located {
  kind: "exit" | "cycle";
  target: Target;
}

/** A label stands before its statement. That of an END DO ends the body; that of an END IF follows the construct. */
export interface Label extends Located {
  kind: "label";
  label: number;
}

export interface Goto extends Located {
  kind: "goto";
  label: number;
}

/** CONTINUE, or a place for comments. */
export interface Nothing extends Located {
  kind: "nothing";
}

/** Alternate returns are not among `args`: their index goes to `alternate`, and a `select` of GO TOs follows. */
export interface CallStatement extends Located {
  kind: "call";
  callee: Callee;
  args: (Expr | undefined)[];
  alternate?: Variable;
}

/** An intrinsic or library subroutine, arguments as for the expression. */
export interface IntrinsicCall extends Located {
  kind: "intrinsicCall";
  name: string;
  args: (Expr | undefined)[];
  /** By argument: whether the subroutine defines it. */
  defines: boolean[];
  /** By argument: whether it takes a scalar's storage, and perhaps what follows that, even if only to read it. */
  byReference?: boolean[];
  /** By argument: whether it holds INTEGER*8, as under -i8, where the runtime takes integers of 4 bytes. */
  narrowed?: boolean[];
  /** As for the expression. */
  keepsMapping?: boolean;
  readsClock?: boolean;
}

export interface Return extends Located {
  kind: "return";
  alternate?: Expr;
}

export interface Stop extends Located {
  kind: "stop";
  form: "stop" | "errorStop" | "pause";
  code?: Expr;
}

export interface Allocate extends Located {
  kind: "allocate";
  objects: { object: Designator; bounds: { lower: Expr; upper: Expr }[] }[];
  stat?: Designator;
}

export interface Deallocate extends Located {
  kind: "deallocate";
  objects: Designator[];
  stat?: Designator;
}

/** An ELSEWHERE with a mask is a `where` alone in `otherwise`. */
export interface Where extends Located {
  kind: "where";
  mask: Expr;
  body: Statement[];
  otherwise: Statement[];
}

export interface Forall extends Located {
  kind: "forall";
  /** The variables belong to this construct, and have the storage class "temporary". */
  indices: { variable: Variable; first: Expr; last: Expr; step?: Expr }[];
  mask?: Expr;
  body: Statement[];
  independent?: Independent;
}

export type IoItem = Expr | ImpliedDo<Expr>;

export type IoFormat =
  | { kind: "list" }
  | { kind: "namelist"; name: string; members: { name: string; variable: Variable }[] }
  /** A FORMAT statement's text, with its parentheses. */
  | { kind: "labelled"; label: number; text: string }
  /** A character expression, or an array holding characters or Hollerith data. */
  | { kind: "expression"; value: Expr }
  /** An ASSIGNed variable holding the number of one of these labels. */
  | { kind: "assigned"; variable: Expr; choices: { label: number; text: string }[] };

/**
 * ERR=, END= and EOR= do not jump from here. They set `catches`, the status goes to `iostat` (a made-up variable if
 * none was written), and an `if` of GO TOs follows. The status is -1 at end of file, -2 at end of record, positive on error.
 */
export interface Io extends Located {
  kind: "io";
  operation: "read" | "write" | "open" | "close" | "inquire" | "rewind" | "backspace" | "endfile" | "flush" | "wait";
  /** Absent for `*`. Of character type for an internal file. ENCODE and DECODE have the specifier `buffer` instead. */
  unit?: Expr;
  format?: IoFormat;
  items: IoItem[];
  /** Made by lowering, in place of `items`, for a list that needs statements. It holds `io` statements that have `continues`. */
  body?: Statement[];
  /** Its items are part of the list of the enclosing `io` statement. */
  continues?: boolean;
  /** Other specifiers that are read, by lower-case keyword, and each `<N>` of the format under that text. */
  inputs: Record<string, Expr>;
  /** Specifiers that are defined, `iostat` among them. Some, such as `iomsg` and `buffer`, may keep all or part of their value. */
  outputs: Record<string, Designator>;
  catches: { error: boolean; end: boolean; eor: boolean };
}

/** REDISTRIBUTE or REALIGN of one object or template. */
export interface Remap extends Located {
  kind: "remap";
  object: Designator;
  placement: Distribution | Alignment;
  /** Set by lowering: arrays that may move with it, but whose values nothing reads. */
  dead?: Variable[];
}

/** An ON block, or a RESIDENT one that is outside any. */
export interface Region extends Located {
  kind: "region";
  directive: "on" | "resident";
  /** Part of an array, template or processor arrangement. */
  home?: Designator;
  /** What RESIDENT or LOCAL lists. Empty covers everything; absent means there is no such clause. */
  resident?: Designator[];
  fresh: Variable[];
  body: Statement[];
}

/** Made by lowering: declares a temporary for the rest of its statement list. An array is named, not copied. */
export interface Let extends Located {
  kind: "let";
  variable: Variable;
  value?: Expr;
}

/** Made by lowering: an expression evaluated for its effect. */
export interface Evaluate extends Located {
  kind: "evaluate";
  value: Expr;
}

/** Made by lowering: array temporaries made inside, by `newArray`, functions or the runtime, are freed at the end. */
export interface Scope extends Located {
  kind: "scope";
  body: Statement[];
}

/**
 * Made by `partition`: this processor's iterations of a loop nest, with the communication before and after them. No jump
 * leaves the body, and its temporaries are freed at the end.
 */
export interface Nest extends Located, NestHead<Expr, Variable> {
  kind: "nest";
  body: Statement[];
  proved?: Proved;
}

export type Statement =
  | Assign
  | PointerAssign
  | If
  | Select
  | Do
  | While
  | Block
  | Jump
  | Label
  | Goto
  | Nothing
  | CallStatement
  | IntrinsicCall
  | Return
  | Stop
  | Allocate
  | Deallocate
  | Where
  | Forall
  | Io
  | Remap
  | Region
  | Let
  | Evaluate
  | Nest
  | Scope;
