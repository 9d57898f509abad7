// The Fortran 77 local library (HPF 2.0 annex G).
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { opaque } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { type Args, matchArguments } from "../intrinsics/arguments";
import type { Parameter } from "../intrinsics/parameters";
import { checkDim, F77_SUBROUTINES, libraryCall } from "./signatures";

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

export function f77LibraryCall(name: string, actuals: Actual[], location: Location): Statement {
  const parameters = F77_SUBROUTINES.get(name)!;
  const args = matchArguments(name, name, parameters, actuals, location);
  if (name !== "hpf_subgrid_info")
    return libraryCall(
      name,
      parameters,
      args.map((arg, k) => asAddress(arg, parameters[k])),
      location,
    );
  checkSubgridTables(name, parameters, args, location);
  return { ...libraryCall(name, parameters, args, location), keepsMapping: true };
}
