// The Fortran 77 local library (HPF 2.0 annex G).
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { INTEGER8, opaque, sameType } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { type Args, matchArguments } from "../intrinsics/arguments";
import type { Parameter } from "../intrinsics/parameters";
import { checkDim, F77_SUBROUTINES, libraryCall } from "./signatures";
import type { Scope } from "../scope";

function checkSubgridTables(name: string, parameters: Parameter[], args: Args, location: Location): void {
  const [array, , dim] = args;
  checkDim(name, dim, array!.rank, location);
  const odd = parameters.find(
    ({ ranks }, position) =>
      !ranks && args[position] && args[position].rank !== 2 && !(dim && args[position].rank === 1),
  );
  if (odd) throw new CompileError(location, messages.subgridInfoShape(odd.keyword, name));
}

/** An element that is only read would arrive as a value, without the rest of the list that it starts. */
function asAddress(arg: Expr | undefined, { ranks, defined }: Parameter): Expr | undefined {
  if (arg?.kind !== "index" || arg.rank > 0 || ranks || defined) return arg;
  return {
    kind: "runtime",
    receiver: arg.base,
    name: "cell",
    args: arg.subscripts as Expr[],
    type: opaque("Ref"),
    rank: 0,
  };
}

export function f77LibraryCall(scope: Scope, name: string, actuals: Actual[], location: Location): Statement {
  const parameters = F77_SUBROUTINES.get(name)!;
  const args = matchArguments(name, name, parameters, actuals, location);
  const call = libraryCall(scope, name, parameters, args, location);
  if (name === "hpf_subgrid_info") {
    checkSubgridTables(name, parameters, args, location);
    // The tables may be mapped, and the runtime fills them in their own kind.
    return { ...call, narrowed: call.narrowed!.map((isLong, k) => isLong && args[k]!.rank === 0), keepsMapping: true };
  }
  // A converted element would no longer start its list.
  const longs = args.map((arg, k) =>
    !parameters[k].ranks && arg?.kind === "convert" && sameType(arg.operand.type, INTEGER8) ? arg.operand : undefined,
  );
  return {
    ...call,
    args: args.map((arg, k) => asAddress(longs[k] ?? arg, parameters[k])),
    narrowed: call.narrowed!.map((isLong, k) => isLong || longs[k] !== undefined),
  };
}
