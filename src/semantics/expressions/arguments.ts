// Matches actual arguments to dummies (Fortran 95 section 12.4.1). Where the caller has no interface, what legacy code
// gets away with is let through: other counts, types and ranks, associated by storage.
import { type Message, messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, constantOf, declarationOf, index, int, isDesignator, rootOf, text } from "../../ir/build";
import { fix } from "../../ir/constants";
import type { Designator, Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import { INTEGER, isNumeric, sameType } from "../../ir/types";
import { presentShape, volume } from "../intrinsics/shapes";
import type { Scope } from "../scope";
import { type Actual, inKeywordOrder } from "./calls";
import { conformingRank, convertTo, describe, isNull, requireKnownSize } from "./conversion";
import { constantValue, literal } from "./folding";
import { isStatementFunction } from "../declarations/statement-functions";

/** Hollerith data is padded with blanks to whole words of any type. */
const WIDEST_WORD = 16;

/** Undefined for an expression that is no variable or constant. */
export function firstElement(array: Expr): Expr | undefined {
  const lowerBound = (base: Expr, axis: number): Expr => {
    const declared = declarationOf(base)?.dimensions[axis].lower;
    if (declared?.kind === "literal") return declared;
    return {
      kind: "intrinsic",
      name: "lbound",
      category: "inquiry",
      type: INTEGER,
      rank: 0,
      args: [base, int(axis + 1)],
    };
  };
  if (array.kind === "arrayConstant") return array.elements[0];
  if (declarationOf(array)?.dimensions.length === array.rank) {
    return index(
      array as Designator,
      Array.from({ length: array.rank }, (_, axis) => lowerBound(array, axis)),
    );
  }
  if (array.kind !== "index") return undefined;
  const first = index(
    array.base,
    array.subscripts.map((s, axis) => (s.kind === "triplet" ? (s.lower ?? lowerBound(array.base, axis)) : s)),
  );
  return first.rank === 0 && array.base.rank === array.subscripts.length ? first : undefined;
}

/** The dummy of a statement function is assigned its actual, and so padded. The callee cuts it to length. */
function paddedFor({ type }: Variable, arg: Expr): Expr {
  if (type.base !== "character" || arg.type.base !== "character") return arg;
  const missing = (constantOf(type.length) ?? 0) - (constantOf(arg.type.length) ?? 0);
  return missing > 0 ? { ...binary("//", arg, text(" ".repeat(missing))), type: { base: "character" } } : arg;
}

export class ArgumentMatcher {
  constructor(
    private readonly scope: Scope,
    private readonly name: string,
    private readonly procedure: Procedure,
    private readonly isExplicit: boolean,
    private readonly location: Location,
  ) {}

  match(actuals: Actual[]): (Expr | undefined)[] {
    const { scope, name, location, procedure } = this;
    const { dummies, elemental } = procedure;
    if (actuals.length > dummies.length) {
      this.tolerate(messages.argumentCount(name, dummies.length, actuals.length), procedure, "argument count");
    }
    const needy = dummies.find(
      ({ shape, optional, pointer }) => shape === "assumedShape" || shape === "deferred" || optional || pointer,
    );
    if (needy && !this.isExplicit)
      scope.diagnostics.nonstandard(location, messages.explicitInterfaceNeeded(name, needy.spelling));
    const given = inKeywordOrder(
      name,
      dummies.map((dummy) => dummy.name),
      actuals.slice(0, dummies.length),
      location,
    );
    const args = dummies.map((dummy, k) => (given[k] ? this.associate(dummy, given[k]) : this.absent(dummy)));
    if (elemental && conformingRank(args, location) > 0) {
      const scalar = dummies.find(
        (dummy, k) => args[k]?.rank === 0 && (dummy.intent === "out" || dummy.intent === "inout"),
      );
      if (scalar) throw this.fault(scalar, messages.elementalArgumentNotArray(scalar.spelling, this.name));
    }
    return args;
  }

  private fault(dummy: Variable, message: Message): CompileError {
    return new CompileError(this.location, message, [
      { location: dummy.location, message: `'${dummy.spelling}' is declared here` },
    ]);
  }

  /** An error against an interface or under `--strict`, else a warning. */
  private tolerate(message: Message, { location, spelling }: Variable | Procedure, group: string): void {
    if (this.isExplicit || this.scope.options.strict)
      throw new CompileError(this.location, message, [{ location, message: `'${spelling}' is declared here` }]);
    this.scope.diagnostics.warning(this.location, message, group);
  }

  private absent(dummy: Variable): Expr | undefined {
    if (dummy.optional) return undefined;
    const { type, shape, pointer } = dummy;
    if (type.base === "derived" || pointer || shape === "assumedShape" || shape === "deferred")
      throw this.fault(dummy, messages.missingArgument(dummy.spelling, this.name));
    this.tolerate(messages.missingArgument(dummy.spelling, this.name), dummy, "argument count");
    return isNumeric(type) ? literal(type, 0) : text("");
  }

  private associate(dummy: Variable, arg: Expr): Expr {
    if (isNull(arg) && dummy.procedure) throw this.fault(dummy, messages.nullForProcedure(dummy.spelling, this.name));
    if (arg.kind === "procedure" || dummy.procedure) {
      // A dummy without EXTERNAL shows that it is a procedure only when its body calls it.
      const isData = dummy.dimensions.length > 0 || dummy.intent !== undefined;
      if (arg.kind === "procedure" && isData)
        this.tolerate(messages.procedureForData(dummy.spelling, this.name), dummy, "argument type");
      if (arg.kind !== "procedure" && rootOf(arg)?.storage.class !== "dummy")
        this.tolerate(messages.dataForProcedure(dummy.spelling, this.name), dummy, "argument type");
      return arg;
    }
    if (isNull(arg)) {
      if (!dummy.pointer && !dummy.optional)
        throw this.fault(dummy, messages.nullForNonpointer(dummy.spelling, this.name));
      return { ...arg, type: dummy.type, args: [] };
    }
    const declared = declarationOf(arg);
    if (dummy.allocatable && !declared?.allocatable)
      throw this.fault(dummy, messages.argumentNotAllocatable(dummy.spelling, this.name));
    if (dummy.pointer && !declared?.pointer && arg.kind !== "call" && dummy.intent !== "in")
      throw this.fault(dummy, messages.argumentNotPointer(dummy.spelling, this.name));
    if (
      (dummy.intent === "out" || dummy.intent === "inout") &&
      (!isDesignator(arg) || rootOf(arg)?.storage.class === "parameter")
    ) {
      this.scope.diagnostics.extension(
        this.location,
        messages.argumentNotVariable(dummy.spelling, this.name, dummy.intent),
        "constant argument",
      );
    }
    return this.withType(dummy, this.withRank(dummy, arg));
  }

  private withRank(dummy: Variable, arg: Expr): Expr {
    const rank = dummy.dimensions.length;
    const isSequence = dummy.shape === "explicit" || dummy.shape === "assumedSize";
    if (this.procedure.elemental || (rank === arg.rank && !isSequence)) return requireKnownSize(arg, this.location);
    if (isSequence) {
      const startsSequence = arg.rank > 0 || arg.kind === "index" || arg.type.base === "character";
      if (!startsSequence)
        this.tolerate(messages.argumentRank(dummy.spelling, this.name, rank, arg.rank), dummy, "argument rank");
      if (this.isExplicit && arg.rank > 0 && arg.type.base !== "character") this.checkSize(dummy, arg);
      return arg;
    }
    const first = rank === 0 && !dummy.pointer ? firstElement(arg) : undefined;
    if (!first) throw this.fault(dummy, messages.argumentRank(dummy.spelling, this.name, rank, arg.rank));
    this.tolerate(messages.argumentRank(dummy.spelling, this.name, rank, arg.rank), dummy, "argument rank");
    return first;
  }

  private checkSize(dummy: Variable, arg: Expr): void {
    const whole: Expr = { kind: "variable", type: dummy.type, rank: dummy.dimensions.length, variable: dummy };
    const [needed, given] = [whole, arg].map((array) => volume(presentShape(array)));
    if (given < needed)
      this.scope.diagnostics.extension(
        this.location,
        messages.argumentSize(dummy.spelling, this.name, needed, given),
        "argument size",
      );
  }

  private withType(dummy: Variable, arg: Expr): Expr {
    const { type, shape, pointer } = dummy;
    if (sameType(arg.type, type)) return isStatementFunction(this.procedure) ? paddedFor(dummy, arg) : arg;
    const isText = arg.kind === "literal" && typeof arg.value === "string" && isNumeric(type);
    if (isText) fix(arg, "its use as a number");
    const sharesBytes =
      type.base !== "derived" &&
      (arg.type.base !== "derived" || !this.isExplicit) &&
      !pointer &&
      shape !== "assumedShape" &&
      shape !== "deferred";
    if (!sharesBytes || this.procedure.elemental)
      throw this.fault(dummy, messages.argumentType(dummy.spelling, this.name, describe(type), describe(arg.type)));
    this.tolerate(
      messages.argumentType(dummy.spelling, this.name, describe(type), describe(arg.type)),
      dummy,
      "argument type",
    );
    if (isText) {
      const value = String(arg.value);
      return text(value.padEnd(Math.ceil(value.length / WIDEST_WORD) * WIDEST_WORD));
    }
    // A wider integer, or one that is cut, holds the same small value.
    const keepsValue =
      !shape && !isDesignator(arg) && arg.type.base === type.base && ["integer", "logical"].includes(type.base);
    return keepsValue ? constantValue(convertTo(arg, type, this.location)) : arg;
  }
}
