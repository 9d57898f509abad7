// The syntax tree. Whether `a(i)` is an element or a call is left to semantics. Keywords are in lower case.
import type { Location } from "../base/diagnostics";
import type { BinaryOperator } from "../base/operators";

export interface Node {
  location: Location;
}

export interface Name extends Node {
  /** In lower case. */
  name: string;
  spelling: string;
}

export type Expr = Node &
  (
    | ({ kind: "name" } & Name)
    /** `kindParameter` is what follows an underscore. A real's `text` keeps its exponent letter. */
    | { kind: "integer" | "real"; text: string; kindParameter?: Expr }
    | { kind: "logical"; value: boolean; kindParameter?: Expr }
    | { kind: "string" | "hollerith"; value: string }
    | { kind: "boz"; value: bigint }
    | { kind: "complex"; re: Expr; im: Expr }
    /** An element, section, substring, function reference or structure constructor. */
    | { kind: "apply"; base: Expr; args: Argument[] }
    | { kind: "component"; base: Expr; component: Name }
    /** A defined operator keeps its dots. */
    | { kind: "unary"; operator: "-" | "+" | "not" | `.${string}.`; operand: Expr }
    | { kind: "binary"; operator: BinaryOperator | `.${string}.`; left: Expr; right: Expr }
    | { kind: "parentheses"; operand: Expr }
    /** `%VAL(x)` and its like. */
    | { kind: "passingForm"; form: "val" | "ref" | "loc"; operand: Expr }
    | { kind: "arrayConstructor"; items: Item[] }
  );

export interface Range extends Node {
  kind: "range";
  lower?: Expr;
  upper?: Expr;
  stride?: Expr;
}

/** `*`, or the alternate return `*10`. */
export interface Star extends Node {
  kind: "star";
  label?: number;
}

export interface Argument {
  keyword?: string;
  value: Expr | Range | Star;
}

export interface LoopControl {
  variable: Name;
  first: Expr;
  last: Expr;
  step?: Expr;
}

export interface ImpliedDo extends Node, LoopControl {
  kind: "impliedDo";
  items: Item[];
}

export type Item = Expr | ImpliedDo;

/** `n` is { upper }, `:` is {}, `l:` is { lower }, and `*` is { upper: "*" }. */
export interface Dimension {
  lower?: Expr;
  upper?: Expr | "*";
}

export interface TypeSpec extends Node {
  base:
    "integer" | "real" | "doubleprecision" | "complex" | "doublecomplex" | "logical" | "character" | "byte" | "type";
  kindParameter?: Expr;
  /** The n of `REAL*n`. */
  bytes?: number;
  /** Of a character type. */
  length?: Expr | "*";
  /** Of a derived type. */
  typeName?: Name;
}

export type Attribute =
  | { kind: "dimension"; dimensions: Dimension[] }
  | { kind: "intent"; intent: "in" | "out" | "inout" }
  | { kind: "map_to" | "layout" | "pass_by"; args: Argument[] }
  | {
      kind:
        | "parameter"
        | "public"
        | "private"
        | "allocatable"
        | "external"
        | "intrinsic"
        | "optional"
        | "pointer"
        | "save"
        | "target"
        | "volatile"
        | "static"
        | "automatic";
    };

export interface DataValue {
  repeat?: Expr;
  value: Expr;
}

/** A name may also be a generic specification, such as "operator(+)", or "/block/" in SAVE and SEQUENCE. */
export interface Entity extends Name {
  dimensions?: Dimension[];
  length?: Expr | "*";
  /** After `=` or `=>`. */
  initial?: Expr;
  /** The old form `/1, 2*3/`. */
  data?: DataValue[];
}

export type Format = Node & {
  kind: "*" | "block" | "cyclic" | "gen_block" | "indirect" | "all";
  size?: Expr;
  emptySize?: boolean;
};

export interface Distribute {
  kind: "distribute";
  /** Absent if left out; "*" if transcriptive. */
  formats?: Format[] | "*";
  /** The formats have a star before them. */
  descriptive: boolean;
  /** A name, or an `apply` for a section; "*" if transcriptive. */
  onto?: Expr | "*";
}

export interface Align {
  kind: "align";
  /** A `:` is a range and a `*` a star. Absent if left out. */
  sources?: Argument[];
  /** A name or component, or an `apply` of one with the subscripts. */
  target: Expr;
  descriptive: boolean;
}

export type DirectiveAttribute =
  | Distribute
  | Align
  | { kind: "dimension"; dimensions: Dimension[] }
  /** A width is an expression, a range or a star. */
  | { kind: "shadow"; widths: Argument[] }
  | { kind: "range"; choices: Format[][] }
  | { kind: "template" | "processors" | "inherit" | "dynamic" | "subset" | "sequence" | "nosequence" };

/** `args` is what stands in parentheses after an alignee; `dimensions` the same for a template or arrangement. */
export interface DirectiveEntity extends Name {
  args?: Argument[];
  dimensions?: Dimension[];
  /** For `s%c` in REDISTRIBUTE and REALIGN: the whole designator. */
  designator?: Expr;
}

export interface Independent extends Node {
  fresh: Name[];
  /** `operator` is as in the IR's ReductionClause. */
  reductions: { operator?: string; variable: Name; locations: Name[] }[];
  home?: Expr;
}

export type Specification =
  | { kind: "use"; module: Name; only: boolean; names: { local: Name; remote: Name }[] }
  | { kind: "implicitNone" }
  | { kind: "implicit"; rules: { type: TypeSpec; letters: [string, string][] }[] }
  /** Without a type it is an attribute statement: DIMENSION, SAVE, EXTERNAL, PRIVATE... Its list may then be empty. */
  | { kind: "declaration"; type?: TypeSpec; attributes: Attribute[]; entities: Entity[] }
  | { kind: "parameter"; entities: Entity[] }
  /** The name of blank COMMON is "". */
  | { kind: "common"; blocks: { name: string; entities: Entity[] }[] }
  | { kind: "equivalence"; sets: Expr[][] }
  | { kind: "data"; sets: { objects: Item[]; values: DataValue[] }[] }
  | { kind: "namelist"; groups: { name: Name; members: Name[] }[] }
  /** The name of a STRUCTURE, here and in a type, keeps its slashes. */
  | { kind: "typeDefinition"; name: Name; access?: "public" | "private"; sequence: boolean; body: Statement[] }
  /** Only in the body of a STRUCTURE. */
  | { kind: "union"; maps: Statement[][] }
  | { kind: "crayPointer"; pairs: { pointer: Name; pointee: Entity }[] }
  /** `generic` is a name, "operator(+)", "operator(==)", "operator(.x.)" or "assignment(=)". */
  | { kind: "interface"; generic?: Name; bodies: Unit[]; moduleProcedures: Name[] }
  | { kind: "entry"; name: Name; dummies: (Name | Star)[]; result?: Name }
  /** With its parentheses. */
  | { kind: "format"; text: string }
  /** Every specification directive, in the combined form. Several distributees with formats of their own make several. */
  | { kind: "directive"; attributes: DirectiveAttribute[]; entities: DirectiveEntity[] };

/** The label of an END DO ends the body before it, and that of an END IF follows the construct, as a `continue`. */
export type Executable =
  /** Or a statement function. */
  | { kind: "assign"; target: Expr; value: Expr }
  | { kind: "pointerAssign"; target: Expr; value: Expr }
  | {
      kind: "if";
      name?: string;
      branches: { condition: Expr; body: Statement[]; location: Location }[];
      otherwise: Statement[];
    }
  | { kind: "arithmeticIf"; value: Expr; labels: number[] }
  /** A case without `values` is the default. */
  | {
      kind: "select";
      name?: string;
      selector: Expr;
      cases: { values?: Argument[]; body: Statement[]; location: Location }[];
    }
  | { kind: "do"; name?: string; control?: LoopControl; condition?: Expr; body: Statement[]; independent?: Independent }
  | { kind: "where"; mask: Expr; body: Statement[]; otherwise: Statement[] }
  | { kind: "forall"; indices: LoopControl[]; mask?: Expr; body: Statement[]; independent?: Independent }
  | { kind: "exit" | "cycle"; name?: string }
  | { kind: "goto"; to: number }
  | { kind: "computedGoto"; labels: number[]; selector: Expr }
  | { kind: "assignedGoto"; variable: Name; labels: number[] }
  | { kind: "assignLabel"; to: number; variable: Name }
  | { kind: "continue" }
  | { kind: "call"; callee: Name; args: Argument[] }
  | { kind: "return"; value?: Expr }
  | { kind: "stop"; form: "stop" | "errorStop" | "pause"; code?: Expr }
  | { kind: "allocate" | "deallocate" | "nullify"; args: Argument[] }
  /** PRINT is a write, and the short forms get their `*` unit, so `control` is always as if written in parentheses. */
  | {
      kind: "io";
      operation:
        "read" | "write" | "open" | "close" | "inquire" | "rewind" | "backspace" | "endfile" | "flush" | "wait";
      control: Argument[];
      items: Item[];
      /** ENCODE or DECODE, whose control list starts with a count, a format and a buffer. */
      hasBuffer?: boolean;
    }
  | { kind: "remap"; placement: Distribute | Align; entities: DirectiveEntity[] }
  | {
      kind: "region";
      directive: "on" | "resident" | "local" | "taskRegion" | "reflect";
      home?: Expr;
      resident?: Expr[];
      fresh: Name[];
      body: Statement[];
    };

/** The label of a line such as ELSE or END WHERE, which is no branch target (Fortran 95 section 8.2). */
export interface InnerLabel extends Node {
  label: number;
  words: string;
}

export type Statement = Node & { label?: number; innerLabels?: InnerLabel[]; comments?: string[] } & (
    Specification | Executable
  );
export type StatementOf<Kind extends Statement["kind"]> = Statement & { kind: Kind };

export interface Unit extends Node {
  kind: "program" | "subroutine" | "function" | "module" | "blockData";
  /** "main" and "blockdata" if none was written. */
  name: Name;
  comments?: string[];
  dummies: (Name | Star)[];
  result?: Name;
  type?: TypeSpec;
  prefixes: ("recursive" | "pure" | "elemental")[];
  extrinsic?: Node & { args: Argument[] };
  /** Specifications and executable statements, in source order. */
  body: Statement[];
  contains: Unit[];
}

export interface File {
  path: string;
  units: Unit[];
  /** The directives, of any file, that --ignore-bad-directives let the parser leave out. */
  unreadDirectives?: Location[];
}
