// Marks the procedures that get WebAssembly twins, and makes procedures of the loop nests that do.
//
//   for i = 1, n: s = s + a[i]   =>   s = mainKernel1(a, n, s)
//
// Needs nothing. Ensures that a procedure with a twin holds only what `eligibility.ts` allows; the rest of it has been
// moved into asides.
import type { Procedure, Program, Statement } from "../ir";
import {
  bodiesOf,
  isExpr,
  isLoop,
  mapBodies,
  mentionedIn,
  nodesIn,
  proceduresIn,
  statementsIn,
  wholeOf,
} from "../walk";
import { Asides } from "./asides";
import type { Outliner } from "./captures";
import { Eligibility } from "./eligibility";
import { closeLoops } from "./exits";
import { Origins } from "./origins";
import { Selection } from "./selection";
import { reachableFrom } from "../call-graph";

export function outlineKernels({ modules, main }: Program): void {
  const statements = modules.flatMap(({ body }) => body);
  const procedures = new Set(proceduresIn(statements));
  const variables = new Set(statements.flatMap((statement) => (statement.kind === "let" ? [statement.variable] : [])));
  const nameFor = namer([...procedures]);
  const eligibility = new Eligibility({ procedures, variables });
  const asides = new Asides(eligibility, nameFor);
  const selection = new Selection(eligibility, new Origins(statements, variables), asides);
  const calls = new Map<Statement, Statement>();
  const seen = new Set<string>();
  for (const procedure of procedures) {
    // The runtime knows a twin by its name.
    procedure.twin = procedure !== main && !seen.has(procedure.name) && selection.takesWhole(procedure);
    seen.add(procedure.name);
    if (!procedure.twin) outlineNests(procedure, selection, nameFor, calls);
  }
  // Kernels and asides take the place of their statements only when all have been chosen.
  const bodies = new Map<Procedure, Statement[]>();
  const replaced = (body: Statement[]): Statement[] =>
    body.map((statement) => calls.get(statement) ?? mapBodies(statement, replaced));
  const rewrite = (procedure: Procedure, isTwinned: boolean): void => {
    procedure.hot = isTwinned;
    bodies.set(procedure, isTwinned ? asides.movedOut(procedure.body, procedure, calls) : replaced(procedure.body));
    for (const inner of proceduresIn(procedure.body)) rewrite(inner, isTwinned);
  };
  for (const procedure of procedures) rewrite(procedure, selection.twinned.has(procedure));
  for (const [procedure, body] of bodies) procedure.body = body;
  for (const module of modules)
    module.body = module.body.flatMap((statement) => {
      if (statement.kind !== "procedure" || outlinedFrom(statement.procedure).size === 0) return [statement];
      dropUnused(statement.procedure, selection.twinned);
      return [
        statement,
        ...[...outlinedFrom(statement.procedure)].map((procedure): Statement => ({ kind: "procedure", procedure })),
      ];
    });
}

function namer(procedures: Procedure[]): (stem: string) => string {
  const names = new Set(procedures.map(({ name }) => name));
  return (stem) => {
    let count = 1;
    while (names.has(`${stem}${count}`)) count++;
    names.add(`${stem}${count}`);
    return `${stem}${count}`;
  };
}

/** Adds to `calls` the call that replaces each nest. */
function outlineNests(
  host: Procedure,
  selection: Selection,
  nameFor: (stem: string) => string,
  calls: Map<Statement, Statement>,
): void {
  host.body = closeLoops(host.body, (loop) => selection.isCandidate(loop));
  const nests = new Map<Statement, Outliner>();
  const visit = (statement: Statement): void => {
    if (statement.kind === "procedure") outlineNests(statement.procedure, selection, nameFor, calls);
    const outliner = isLoop(statement) && selection.takeNest(statement, host);
    if (outliner) nests.set(statement, outliner);
    else bodiesOf(statement).flat().forEach(visit);
  };
  host.body.forEach(visit);
  for (const [loop, outliner] of nests) calls.set(loop, outliner.call(nameFor(`${host.name}Kernel`)));
}

/** Removes the declarations that have moved into kernels. `copied` holds the procedures that may have. */
function dropUnused(procedure: Procedure, copied: Set<Procedure>): void {
  const nested = proceduresIn(wholeOf(procedure.body));
  const namedBy = ({ body }: Procedure): Procedure[] =>
    nodesIn(body).flatMap((node) => {
      const named = node.kind === "call" ? node.callee : isExpr(node) && node.kind === "procedure" && node.procedure;
      return named && nested.includes(named) ? named : [];
    });
  const kept = [procedure, ...nested.filter((inner) => !copied.has(inner))];
  const live = nested.length > 0 ? reachableFrom(kept, namedBy) : new Set(kept);
  const mentioned = mentionedIn([...live].flatMap(({ body }) => body));
  const isUnused = (statement: Statement): boolean =>
    statement.kind === "procedure"
      ? !live.has(statement.procedure)
      : statement.kind === "let" &&
        statement.value?.kind === "literal" &&
        !statement.comments?.length &&
        !mentioned.has(statement.variable);
  const pruned = (body: Statement[]): Statement[] =>
    body.filter((statement) => !isUnused(statement)).map((statement) => mapBodies(statement, pruned));
  for (const part of live) part.body = pruned(part.body);
}

/** The kernels and asides that were taken from a procedure, in the order of their calls. */
function outlinedFrom(procedure: Procedure, found = new Set<Procedure>()): Set<Procedure> {
  for (const statement of statementsIn(wholeOf(procedure.body)))
    if (statement.kind === "kernelCall") outlinedFrom(statement.kernel, found.add(statement.kernel));
  return found;
}
