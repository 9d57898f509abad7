// ALLOCATE and DEALLOCATE.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { declarationOf, int } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeVariable, asScalar, mention, plainValue } from "../expressions";
import type { Scope } from "../scope";

function statusVariable(scope: Scope, args: ast.Argument[], location: Location): Designator | undefined {
  const other = args.find(({ keyword }) => keyword && keyword !== "stat")?.keyword;
  if (other) {
    const isLater = ["source", "mold", "errmsg"].includes(other);
    throw new CompileError(location, messages.unknownAllocationSpecifier(other, isLater));
  }
  const option = args.find(({ keyword }) => keyword);
  const stat = option && analyzeVariable(scope, plainValue(option));
  if (stat && (stat.rank > 0 || stat.type.base !== "integer"))
    throw new CompileError(location, messages.statNotScalarInteger(mention(plainValue(option))));
  return stat;
}

function allocatedObject(scope: Scope, written: ast.Expr): Designator {
  const object = analyzeVariable(scope, written);
  const declared = declarationOf(object);
  if (declared?.allocatable || declared?.pointer) return object;
  throw new CompileError(
    written.location,
    messages.notAllocatable(declared ? `'${declared.spelling}'` : `a part of ${mention(written)}`),
  );
}

const objectsIn = (args: ast.Argument[]): ast.Expr[] => args.filter(({ keyword }) => !keyword).map(plainValue);

/** A long constant is not folded, since one that would wrap round must make the ALLOCATE fail. */
function boundOf(scope: Scope, written: ast.Expr): Expr {
  const operand = analyzeExpression(scope, written);
  const wraps =
    operand.kind === "literal" &&
    typeof operand.value === "bigint" &&
    BigInt.asIntN(32, operand.value) !== operand.value;
  if (wraps) return { kind: "convert", type: INTEGER, rank: 0, operand };
  return asScalar(operand, written, INTEGER);
}

export function allocation(scope: Scope, args: ast.Argument[], location: Location): Statement {
  const stat = statusVariable(scope, args, location);
  const objects = objectsIn(args).map((written) => {
    const object = allocatedObject(scope, written.kind === "apply" ? written.base : written);
    const { spelling } = declarationOf(object)!;
    const bounds = (written.kind === "apply" ? written.args : []).map((arg) => {
      const { lower, upper } = arg.value.kind === "range" ? arg.value : { lower: undefined, upper: plainValue(arg) };
      if (!upper) throw new CompileError(location, messages.allocationNeedsUpperBound(spelling));
      return {
        lower: lower ? boundOf(scope, lower) : int(1),
        upper: boundOf(scope, upper),
      };
    });
    if (bounds.length !== object.rank)
      throw new CompileError(location, messages.allocationRank(spelling, object.rank, bounds.length));
    return { object, bounds };
  });
  return { kind: "allocate", location, objects, stat };
}

export function deallocation(scope: Scope, args: ast.Argument[], location: Location): Statement {
  const stat = statusVariable(scope, args, location);
  return {
    kind: "deallocate",
    location,
    objects: objectsIn(args).map((written) => allocatedObject(scope, written)),
    stat,
  };
}
