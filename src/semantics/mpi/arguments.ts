// Checks one actual argument of an MPI subroutine, and gives what the runtime takes for it.
import { BOTTOM, CALLBACKS, IN_PLACE, STATUS_IGNORE } from "../../../runtime/extrinsic/message-passing/constants";
import type { CompileError, Location } from "../../base/diagnostics";
import { declarationOf, int, isDesignator, rootOf } from "../../ir/build";
import { hasValue } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import { INTEGER, INTEGER8, LOGICAL, opaque, sameType, type Type } from "../../ir/types";
import { convertTo } from "../expressions/conversion";
import { seenOf } from "../extrinsic/kinds";

export interface Passed {
  value: Expr | undefined;
  defines?: boolean;
  byReference?: boolean;
  narrowed?: boolean;
}

export interface Argument {
  value: Expr;
  allowsInPlace: boolean;
  defaultInteger: Type;
  /** The call's count or datatype may lead from a scalar buffer on to other variables. */
  mayLeadOn: boolean;
  location: Location;
  fault(problem: string): CompileError;
}

type Pass = (argument: Argument) => Passed[];

const NOTHING: Passed = { value: undefined };

/** The kinds of value that MPI's arguments have, by their names in a message. */
const TYPES = {
  "a default INTEGER": (type: Type) => sameType(type, INTEGER),
  "a default INTEGER or one of MPI_ADDRESS_KIND": (type: Type) => type.base === "integer" && type.kind >= 4,
  LOGICAL: (type: Type) => type.base === "logical",
  CHARACTER: (type: Type) => type.base === "character",
};

function elementType(type: Type): Passed {
  // The runtime takes a string's length from the string.
  const of: Type = type.base === "character" ? { base: "character", length: int(1) } : type;
  return { value: { kind: "elementType", type: opaque("ElementType"), rank: 0, of } };
}

const isVariable = (value: Expr): boolean => isDesignator(value) && rootOf(value)?.storage.class !== "parameter";

/** An element begins a sequence, so it goes by reference even to be read. */
const isElement = (value: Expr): boolean => value.kind === "index" && value.rank === 0;

function typed(expected: keyof typeof TYPES, shape: "scalar" | "array", intent: "in" | "out"): Pass {
  return ({ value, defaultInteger, fault }) => {
    const narrowed =
      expected === "a default INTEGER" && !TYPES[expected](value.type) && sameType(value.type, defaultInteger);
    if (intent === "out" && !isVariable(value)) throw fault("must be a variable");
    if (value.kind === "procedure" || !(narrowed || TYPES[expected](value.type))) throw fault(`must be ${expected}`);
    if (shape === "scalar" && value.rank > 0) throw fault("must be a scalar");
    return [{ value, defines: intent === "out", byReference: shape === "array" && isElement(value), narrowed }];
  };
}

const integer: Pass = ({ value, fault, location }) => {
  if (value.kind === "procedure" || value.type.base !== "integer" || value.rank > 0)
    throw fault("must be an integer scalar");
  return [{ value: convertTo(value, INTEGER, location) }];
};

const results = typed("a default INTEGER", "array", "out");

const status: Pass = (argument) => {
  const { value, fault } = argument;
  if (hasValue(value, STATUS_IGNORE)) return [NOTHING];
  const passed = results(argument);
  if (value.kind === "variable" && value.rank === 0) throw fault("must be an array of MPI_STATUS_SIZE integers");
  return passed;
};

/** The designator that this one selects a part of, unless that part lies elsewhere, behind a pointer. */
function holderOf(part: Expr): Expr | undefined {
  const selected = part.kind === "index" ? part.base : part;
  if (selected.kind !== "component" || selected.base.rank > 0) return undefined;
  return selected.component.pointer || selected.component.allocatable ? undefined : selected.base;
}

function outermostRecord(part: Expr): Expr | undefined {
  const holder = holderOf(part);
  return holder && (outermostRecord(holder) ?? holder);
}

/** A record's first scalar component has the record's address, and MPI programs pass the one for the other. */
function widened(buffer: Expr): Expr {
  const holder = buffer.kind === "component" && buffer.rank === 0 ? holderOf(buffer) : undefined;
  const isFirst = holder?.type.base === "derived" && holder.type.definition.components[0] === declarationOf(buffer);
  return isFirst ? widened(holder) : buffer;
}

/** A buffer that is `kept` is read after the call has returned, so it must have storage of its own. */
function buffer(use: "read" | "written" | "kept"): Pass {
  return ({ value: given, allowsInPlace, mayLeadOn, fault }) => {
    if (given.kind === "procedure") throw fault("cannot be a procedure");
    if (hasValue(given, BOTTOM)) return [NOTHING, NOTHING];
    if (hasValue(given, IN_PLACE)) {
      if (!allowsInPlace) throw fault("cannot be MPI_IN_PLACE");
      return [elementType(given.type), NOTHING];
    }
    const isConstant = given.kind === "literal" || rootOf(given)?.storage.class === "parameter";
    if (!isVariable(given) && (use === "written" || (use === "kept" && !isConstant))) throw fault("must be a variable");
    const value = mayLeadOn ? widened(given) : given;
    const defines = use === "written" || (use === "kept" && isVariable(value) && rootOf(value)?.intent !== "in");
    const byReference = isElement(value) || (isVariable(value) && (mayLeadOn || use === "kept"));
    return [elementType(value.type), { value, defines, byReference }];
  };
}

/** Later calls reach the variable without naming it, as they would through a pointer, and the analyses must know. */
function escaping(pass: Pass): Pass {
  return (argument) => {
    const root = isVariable(argument.value) ? rootOf(argument.value) : undefined;
    if (root && !root.pointer) root.target = true;
    return pass(argument);
  };
}

const location: Pass = (argument) => {
  const { value, fault } = argument;
  if (!isVariable(value) && !hasValue(value, BOTTOM)) throw fault("must be a variable");
  const record = outermostRecord(value);
  return [
    ...buffer("kept")({ ...argument, mayLeadOn: false }),
    ...(record ? [elementType(record.type), { value: record, byReference: true }] : [NOTHING, NOTHING]),
  ];
};

const OPERATOR_ARGUMENTS = 4;

/** A subroutine of the program with so many arguments, or one of MPI's that may stand for it. */
function callback(count: number, ...standIns: number[]): Pass {
  return ({ value, fault, location }) => {
    if (standIns.some((standIn) => hasValue(value, standIn))) return [{ value: convertTo(value, INTEGER, location) }];
    const seen = value.kind === "procedure" ? seenOf(value.callee) : undefined;
    if (value.kind !== "procedure" || (seen && (seen.kind !== "subroutine" || seen.dummies.length !== count)))
      throw fault(`must be a subroutine with ${count} arguments, declared EXTERNAL or by an interface`);
    // The operands of a reduction, which come first, may be of any type.
    if (seen?.dummies.slice(count === OPERATOR_ARGUMENTS ? 2 : 0).some(({ type }) => sameType(type, INTEGER8)))
      throw fault("is called back with integers of 4 bytes, and must declare them so");
    return [{ value }];
  };
}

const operator: Pass = (argument) => {
  const { value, fault } = argument;
  const passed = callback(OPERATOR_ARGUMENTS)(argument);
  const [first, second] = (value.kind === "procedure" && seenOf(value.callee)?.dummies) || [];
  if (first && !sameType(first.type, second.type)) throw fault("must take two operands of the same type");
  return [first ? elementType(first.type) : NOTHING, ...passed];
};

export const ROLES = {
  integer,
  logical: (argument) => {
    const [{ value }] = typed("LOGICAL", "scalar", "in")(argument);
    return [{ value: convertTo(value!, LOGICAL, argument.location) }];
  },
  address: typed("a default INTEGER or one of MPI_ADDRESS_KIND", "scalar", "in"),
  integers: typed("a default INTEGER", "array", "in"),
  logicals: typed("LOGICAL", "array", "in"),
  addresses: typed("a default INTEGER or one of MPI_ADDRESS_KIND", "array", "in"),
  result: typed("a default INTEGER", "scalar", "out"),
  flag: typed("LOGICAL", "scalar", "out"),
  addressResult: typed("a default INTEGER or one of MPI_ADDRESS_KIND", "scalar", "out"),
  text: typed("CHARACTER", "scalar", "out"),
  results,
  flags: typed("LOGICAL", "array", "out"),
  status,
  source: buffer("read"),
  target: buffer("written"),
  keptSource: escaping(buffer("kept")),
  keptTarget: escaping(buffer("written")),
  location: escaping(location),
  operator,
  handler: callback(2),
  onCopy: callback(7, CALLBACKS.null_copy_fn, CALLBACKS.dup_fn),
  onDelete: callback(5, CALLBACKS.null_delete_fn),
} satisfies Record<string, Pass>;

export type Role = keyof typeof ROLES;
