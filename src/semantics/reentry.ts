// Finds the procedures that may be entered again while they run, though they are not RECURSIVE, and makes them so.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import { CallGraph, definitionOf, type Site } from "../ir/call-graph";
import type { Callee, Expr } from "../ir/expressions";
import { keepsValueBetweenCalls, mayRecur } from "../ir/lifetimes";
import type { Procedure, Program, Variable } from "../ir/program";
import { saveFirstCallValues } from "./implied-save";

type Edges = Map<Procedure, Procedure[]>;

/** Whom each site may call, with a dummy procedure standing for all that it is ever given. */
function resolveCallees(sites: Site[]): (callee: Callee) => Procedure[] {
  const given = new Map<Variable, Set<Procedure>>();
  const resolve = (callee: Callee): Procedure[] =>
    callee.dummy ? [...(given.get(callee.dummy) ?? [])] : [definitionOf(callee) ?? []].flat();
  // A dummy that is only handed on is not known to be a procedure.
  const passed = (arg: Expr | undefined): Procedure[] =>
    arg?.kind === "procedure" ? resolve(arg.callee) : arg?.kind === "variable" ? resolve({ dummy: arg.variable }) : [];
  for (let grows = sites.some(({ receiver }) => receiver); grows;) {
    grows = false;
    for (const { callee, args } of sites) {
      for (const dummies of resolve(callee).map((procedure) => procedure.dummies.slice(0, args.length))) {
        dummies.forEach((dummy, position) => {
          const fresh = passed(args[position]).filter((procedure) => !given.get(dummy)?.has(procedure));
          if (fresh.length === 0) return;
          given.set(dummy, new Set([...(given.get(dummy) ?? []), ...fresh]));
          grows = true;
        });
      }
    }
  }
  return resolve;
}

/** Those that lie on a cycle, by Kosaraju's algorithm for strongly connected components. */
function onCycles(callees: Edges, callers: Edges): Procedure[] {
  const reach = (edges: Edges, from: Procedure, seen: Set<Procedure>, finished: Procedure[]): Procedure[] => {
    if (seen.has(from)) return finished;
    seen.add(from);
    for (const next of edges.get(from) ?? []) reach(edges, next, seen, finished);
    finished.push(from);
    return finished;
  };
  const [order, visited, assigned] = [[] as Procedure[], new Set<Procedure>(), new Set<Procedure>()];
  for (const procedure of callees.keys()) reach(callees, procedure, visited, order);
  return order.reverse().flatMap((root) => {
    const component = reach(callers, root, assigned, []);
    return component.length > 1 || callees.get(root)?.includes(root) ? component : [];
  });
}

export function markReentered(program: Program, diagnostics: Diagnostics): void {
  const { procedures, sites } = new CallGraph(program);
  const resolve = resolveCallees(sites);
  const [callees, callers] = [0, 1].map((): Edges => new Map(procedures.map((procedure) => [procedure, []])));
  for (const { caller, callee } of sites.filter(({ receiver }) => !receiver)) {
    for (const procedure of resolve(callee)) {
      callees.get(caller)!.push(procedure);
      callers.get(procedure)?.push(caller);
    }
  }
  const reentered = onCycles(callees, callers).filter((procedure) => !mayRecur(procedure));
  for (const procedure of reentered) {
    const { location, spelling, variables, host } = procedure;
    const mattersHere = variables.some((one) => one.storage.class === "local" && keepsValueBetweenCalls(one));
    if (!reentered.includes(host as Procedure)) {
      if (mattersHere) diagnostics.extension(location, messages.enteredAgain(spelling), "not RECURSIVE");
      else diagnostics.nonstandard(location, messages.enteredAgain(spelling));
    }
    saveFirstCallValues(procedure, true);
  }
  for (const procedure of reentered) procedure.recursive = true;
}
