// On threads there is one C library for all processors, and no MPI. This warns of LOCAL C code that needs its own.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import type { ForeignProcedure } from "../ir/foreign";
import { titleOf } from "../semantics/extrinsic/kinds";
import type { SymbolTable } from "./tools";

/** They keep a seed, a position or a result between calls. */
const STATEFUL =
  /^(s?rand(om)?|(init|set)state|[dlms]rand48|seed48|lcong48|strtok|(local|gm|asc|c)time|h(create|search)|getopt)$/;

const isMpi = (symbol: string): boolean => /^p?mpi_/i.test(symbol);

/** `tables` tell of whole files, so a file counts with all that it needs. */
export function warnOfSharedState(
  { view, symbol }: ForeignProcedure,
  tables: SymbolTable[],
  diagnostics: Diagnostics,
): void {
  /** Each symbol in reach, with the file that needs it. */
  const reached = new Map<string, string | undefined>([[symbol, undefined]]);
  const outside: string[] = [];
  for (const name of reached.keys()) {
    const table = tables.find(({ defined }) => defined.has(name));
    if (!table) outside.push(name);
    for (const needed of table?.needed ?? []) if (!reached.has(needed)) reached.set(needed, table!.file);
  }
  const [stateful, mpi] = [outside.filter((name) => STATEFUL.test(name)), outside.find(isMpi)];
  if (stateful.length > 0) {
    const file = reached.get(stateful[0]);
    const names = stateful.filter((name) => reached.get(name) === file);
    diagnostics.warning(
      view.location,
      messages.localCSharesState(titleOf(view), file, names.join("', '")),
      `state ${file}`,
    );
  }
  if (mpi)
    diagnostics.warning(view.location, messages.localCCallsMpi(titleOf(view), reached.get(mpi), mpi), "MPI from C");
}
