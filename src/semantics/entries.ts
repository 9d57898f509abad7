// Makes each ENTRY an ordinary procedure: a copy of the statements that it can reach, with local variables of its own.
// Saved variables, and local arrays of fixed size, stay with the first procedure and are shared by all.
import { int } from "../ir/build";
import { copier, isLocation } from "../ir/copy";
import type { Procedure, Program, Variable } from "../ir/program";
import type { Goto, Statement } from "../ir/statements";
import { allProcedures, bodiesOf, mapBodies, someStatement } from "../ir/walk";
import { saveCarried } from "./implied-save";
import { keepsValueBetweenCalls } from "../ir/lifetimes";

/** `body` without what cannot run. It starts at the label `entry`, or else at the top. */
function reachablePart(body: Statement[], entry?: number): Statement[] {
  const live = new Set(entry === undefined ? [] : [entry]);
  const holdsLiveLabel = (s: Statement): boolean =>
    someStatement([s], (inner) => inner.kind === "label" && live.has(inner.label));
  const prune = (list: Statement[], isReached: boolean): Statement[] =>
    list.flatMap((s) => {
      if (!isReached && !holdsLiveLabel(s)) return [];
      if (s.kind === "goto") live.add(s.label);
      isReached = s.kind !== "goto" && s.kind !== "return" && !(s.kind === "stop" && s.form !== "pause");
      return bodiesOf(s).length > 0 ? mapBodies(s, (inner) => prune(inner, true)) : s;
    });
  for (let count = -1; ;) {
    const part = prune(body, entry === undefined);
    if (live.size === count) return part;
    count = live.size;
  }
}

const isShared = (variable: Variable): boolean =>
  variable.storage.class === "parameter" || keepsValueBetweenCalls(variable);

/** Copies any part of the IR, with new symbols for those that `unit` does not share with `entry`. */
function copierFor(unit: Procedure, entry: Procedure): <T>(node: T) => T {
  const own = new Set<unknown>([...unit.contains, ...unit.variables.filter((variable) => !isShared(variable))]);
  for (const inner of unit.contains) for (const variable of inner.variables) if (!isShared(variable)) own.add(variable);
  return copier((symbol) => own.has(symbol), { from: unit, to: entry });
}

/** Another entry's dummy or result is undefined here, but statements that never run may still name it. */
function makeLocal(variable: Variable): void {
  const isArray = variable.dimensions.length > 0;
  Object.assign(variable, { storage: { class: "local" }, intent: undefined, optional: undefined, passing: undefined });
  if (variable.type.base === "character" && !variable.type.length)
    variable.type = { base: "character", length: int(0) };
  if (!isArray || variable.pointer) return;
  Object.assign(variable, { allocatable: true, shape: "deferred", dimensions: variable.dimensions.map(() => ({})) });
}

/** The symbols that the roots name, directly or through each other. */
function symbolsNamedBy(roots: unknown[], candidates: Set<unknown>): Set<unknown> {
  const seen = new Set<unknown>();
  const visit = (node: unknown): void => {
    if (typeof node !== "object" || node === null || seen.has(node)) return;
    if (isLocation(node) || "bytes" in node || ("spelling" in node && !candidates.has(node))) return;
    seen.add(node);
    Object.values(node).forEach(visit);
  };
  roots.forEach(visit);
  return seen;
}

function dropUnused(procedure: Procedure): void {
  const { dummies, result, body, variables, contains } = procedure;
  for (const variable of variables) {
    const isOthers =
      ["dummy", "result"].includes(variable.storage.class) && variable !== result && !dummies.includes(variable);
    if (isOthers) makeLocal(variable);
  }
  const candidates = new Set<unknown>([...variables, ...contains, ...contains.flatMap((inner) => inner.variables)]);
  const used = symbolsNamedBy([dummies, result, body], candidates);
  procedure.variables = variables.filter((variable) => used.has(variable) || variable.storage.class !== "local");
  procedure.contains = contains.filter(
    (inner) => used.has(inner) || inner.variables.some((variable) => isShared(variable)),
  );
}

function separate(unit: Procedure): Procedure[] {
  const entries = unit.entries.splice(0);
  const parts = entries.map(({ body }) => [...body, ...reachablePart(unit.body, (body[0] as Goto).label)]);
  const first = reachablePart(unit.body);
  for (const user of [first, ...parts]) saveCarried(unit, unit.body, user);
  for (const [k, entry] of entries.entries()) {
    const copy = copierFor(unit, entry);
    Object.assign(entry, {
      dummies: copy(entry.dummies),
      result: copy(entry.result),
      variables: copy(unit.variables.filter((variable) => !isShared(variable))),
      contains: copy(unit.contains),
      body: copy(parts[k]),
    });
    dropUnused(entry);
  }
  for (const variable of unit.variables)
    if (variable.storage.class === "local" && isShared(variable)) variable.storage = { class: "static" };
  unit.body = first;
  dropUnused(unit);
  return entries;
}

export function separateEntries(program: Program): void {
  for (const unit of allProcedures(program).filter(({ entries }) => entries.length > 0)) {
    const siblings = unit.host?.contains ?? program.procedures;
    siblings.splice(siblings.indexOf(unit) + 1, 0, ...separate(unit));
  }
}
