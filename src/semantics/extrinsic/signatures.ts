// The arguments of the local libraries, in the notation of ../intrinsics/parameters.ts.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { constantOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { IntrinsicCall } from "../../ir/statements";
import type { Args } from "../intrinsics/arguments";
import { type Parameter, parseParameter, rowsOf } from "../intrinsics/parameters";
import { presentShape } from "../intrinsics/shapes";
import { longIntegersAmong } from "../library/inquiries";
import type { Scope } from "../scope";

const tableOf = (rows: string): Map<string, Parameter[]> =>
  new Map(rowsOf(rows).map(([name, ...words]) => [name, words.map(parseParameter)]));
const lists = (keywords: string, marks = "!"): string => keywords.replace(/\w+/g, `$&${marks}:i`);

/** HPF 2.0 section 11.7.1. */
export const LOCAL_FUNCTIONS = tableOf(`
  global_shape source:* | global_size array:*/+ dim?:n/0 | my_processor
  global_lbound array:*/+ dim?:n/0 | global_ubound array:*/+ dim?:n/0
  local_blkcnt array:*/+ dim?:n/0 proc?:n/0
  local_lindex array:*/+ dim:n/0 proc?:n/0 | local_uindex array:*/+ dim:n/0 proc?:n/0`);

export const LOCAL_SUBROUTINES = tableOf(`
  abstract_to_physical array:*/+ index:n/1 proc!:i/0
  physical_to_abstract array:*/+ proc:n/0 index!:i/1
  local_to_global array:*/+ l_index:n/1 g_index!:i/1
  global_to_local array:*/+ g_index:n/1 l_index?!:i/1 local?!:l/0 ncopies?!:i/0 procs?!:i/1`);

/** Annex G. Fortran 77 passes addresses, so a scalar, an element or an array will do wherever a list is wanted. */
export const F77_SUBROUTINES = tableOf(`
  hpf_subgrid_info array:*/+ ierr!:i/0 dim?:n/0 ${lists("lb ub stride lb_embed ub_embed axis_map", "?!")}
  f77_subgrid_info array:n ${lists("ierr1 ierr2")} dim:n/0 ${lists("lb ub stride lb_embed ub_embed axis_map")}
  f77_global_alignment alignee:n ${lists("lb ub stride axis_map")} identity_map!:l/0 dynamic!:l/0 ncopies!:i
  f77_global_distribution distributee:n axis_type!:c ${lists("axis_info processors_rank processors_shape")}
  f77_global_template alignee:n ${lists("template_rank lb ub")} axis_type!:c ${lists("axis_info number_aligned")} dynamic!:l/0
  f77_abstract_to_physical array:n index:n proc!:i | f77_physical_to_abstract array:n proc:n/0 index!:i
  f77_local_to_global array:n l_index:n g_index!:i
  f77_global_to_local array:n g_index:n l_index!:i local!:l/0 ${lists("ncopies procs")}
  f77_local_blkcnt l_blkcnt!:i array:n dim:n/0 proc:n/0
  f77_local_lindex l_lindex!:i array:n dim:n/0 proc:n/0 | f77_local_uindex l_uindex!:i array:n dim:n/0 proc:n/0
  f77_global_shape shape!:i array:n | f77_global_size size!:i array:n dim:n/0
  f77_shape shape!:i array:n | f77_size size!:i array:n dim:n/0 | f77_my_processor my_proc!:i`);

export function checkDim(name: string, dim: Expr | undefined, rank: number, location: Location): void {
  const value = constantOf(dim) ?? 1;
  if (value < 1 || value > rank) throw new CompileError(location, messages.libraryDimRange(name, rank));
}

/** L_INDEX and G_INDEX have an element for each dimension of the array, which comes first in `args`. */
export function checkIndexLists(name: string, parameters: Parameter[], args: Args, location: Location): void {
  const { rank } = args[0]!;
  parameters.forEach(({ keyword }, position) => {
    const [size] = /^[lg]_index$/.test(keyword) && args[position] ? presentShape(args[position]) : [NaN];
    if (!Number.isNaN(size) && size !== rank)
      throw new CompileError(location, messages.indexListSize(keyword, name, size, rank));
  });
}

export function libraryCall(
  scope: Scope,
  name: string,
  parameters: Parameter[],
  args: Args,
  location: Location,
): IntrinsicCall {
  const narrowed = longIntegersAmong(scope, name, parameters, args, location);
  return { kind: "intrinsicCall", name, args, defines: parameters.map(({ defined }) => defined), narrowed, location };
}
