// Marks the procedures that get WebAssembly twins, and makes kernels of the loop nests that do, where they stand.
//
//   for i = 1, n: s = s + a[i]   =>   s = kernel(a, n, s) { for i = 1, n: s = s + a[i] }
//
// Needs nothing. Ensures that a procedure with a twin holds only what `eligibility.ts` allows; the rest of it has been
// moved into asides.
import type { CompileOptions } from "../../base/options";
import { isOn } from "../../base/passes";
import type { Procedure, Program, Statement } from "../ir";
import {
  bodiesOf,
  isExpr,
  isLoop,
  kernelsIn,
  mapBodies,
  mentionedIn,
  nodesIn,
  proceduresIn,
  statementsIn,
  wholeOf,
} from "../walk";
import { Asides } from "./asides";
import type { Outliner } from "./captures";
import { Eligibility, topLevelOf } from "./eligibility";
import { Origins } from "./origins";
import { Selection } from "./selection";
import { isAside } from "./supplies";
import { reachableFrom } from "../call-graph";

export function outlineKernels({ modules, main }: Program, options: CompileOptions): void {
  const statements = modules.flatMap(({ body }) => body);
  const topLevel = topLevelOf(statements);
  const { procedures, variables } = topLevel;
  const nameFor = namer([...procedures]);
  const eligibility = new Eligibility(topLevel, {
    strings: isOn(options, "string-twins"),
    records: isOn(options, "record-twins"),
  });
  const asides = new Asides(eligibility, nameFor);
  const selection = new Selection(eligibility, new Origins(statements, variables), asides);
  const calls = new Map<Statement, Statement>();
  const seen = new Set<string>();
  for (const procedure of procedures) {
    // The runtime knows a twin by its name.
    procedure.twin = procedure !== main && !seen.has(procedure.name) && selection.takesWhole(procedure);
    seen.add(procedure.name);
    if (!procedure.twin) outlineNests(procedure, selection, calls);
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
      if (statement.kind !== "procedure") return [statement];
      if (kernelsIn(wholeOf([statement])).length > 0 || asidesOf(statement.procedure).length > 0)
        dropUnused(statement.procedure, selection.twinned);
      return [
        statement,
        ...asidesOf(statement.procedure).map((procedure): Statement => ({ kind: "procedure", procedure })),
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
function outlineNests(host: Procedure, selection: Selection, calls: Map<Statement, Statement>): void {
  selection.closeLoopsOf(host);
  const nests = new Map<Statement, Outliner>();
  const visit = (s: Statement): void => {
    if (s.kind === "procedure") outlineNests(s.procedure, selection, calls);
    const outliner = s.kind === "nest" ? selection.takeBody(s, host) : isLoop(s) && selection.takeNest(s, host);
    if (outliner) nests.set(s, outliner);
    else bodiesOf(s).flat().forEach(visit);
  };
  host.body.forEach(visit);
  for (const [s, outliner] of nests) calls.set(s, s.kind === "nest" ? outliner.asBodyOf(s) : outliner.call());
}

/** Removes the declarations that have moved into kernels. `copied` holds the procedures that may have. */
function dropUnused(procedure: Procedure, copied: Set<Procedure>): void {
  const inKernels = new Set(kernelsIn(wholeOf(procedure.body)).flatMap(({ body }) => proceduresIn(wholeOf(body))));
  const nested = proceduresIn(wholeOf(procedure.body)).filter((inner) => !inKernels.has(inner));
  const namedBy = ({ body }: Procedure): Procedure[] =>
    nodesIn(body).flatMap((node) => {
      const named = node.kind === "call" ? node.callee : isExpr(node) && node.kind === "procedure" && node.procedure;
      return named && nested.includes(named) ? named : [];
    });
  const kept = [procedure, ...nested.filter((inner) => !copied.has(inner))];
  const live = nested.length > 0 ? reachableFrom(kept, namedBy) : new Set(kept);
  const bodies = [...live].flatMap(({ body }) => body);
  const mentioned = mentionedIn([...bodies, ...kernelsIn(bodies).flatMap(({ body }) => wholeOf(body))]);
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

/** Those that were taken from a procedure and its kernels. */
function asidesOf({ body }: Procedure): Procedure[] {
  const calls = statementsIn(wholeOf(body)).filter((statement) => statement.kind === "kernelCall");
  return [...new Set(calls.map(({ kernel }) => kernel).filter(isAside))];
}
