// For --runtime-checks: an INDEPENDENT loop runs in order, and each reference is told to a watcher that finds interference:
//     INDEPENDENT DO I: A(K(I)) = B(I)   =>   DO I: tell the watcher of B(I), K(I) and A(K(I));  A(K(I)) = B(I)
import { int, isMappedArray, refer, text } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { INTEGER, opaque } from "../ir/types";
import { forEachStatement, mapBodies } from "../ir/walk";
import type { Effects } from "../analysis/effects";
import { Emitter, list, member, runtime } from "./emitter";
import { type Access, NestFacts } from "../analysis/accesses";
import { exposedReads } from "../analysis/liveness";
import { reductionOperator, searchFor } from "../analysis/scalars";
import { type RecordReference, recordReferences } from "../analysis/record-references";
import { boundOf } from "../ir/bounds";
import { hasOpaqueCall } from "../analysis/evaluation";

/** Undefined where they cannot be evaluated a second time, or do not say what a callee touches. */
function subscriptsOf({ expr, startsSequence }: Pick<Access, "expr" | "startsSequence">): Expr[] | undefined {
  if (expr.kind !== "index" || startsSequence || hasOpaqueCall(expr)) return undefined;
  return expr.subscripts.map((s, axis) =>
    s.kind !== "triplet"
      ? s
      : list([
          s.lower ?? boundOf(expr.base, axis, "lower"),
          s.upper ?? boundOf(expr.base, axis, "upper"),
          s.stride ?? int(1),
        ]),
  );
}

function watched(loop: Do, effects: Effects): Statement[] {
  const facts = new NestFacts(loop, effects);
  const { reductions } = loop.independent!;
  const isExempt = (variable: Variable): boolean =>
    facts.isPrivate(variable) ||
    variable.storage.class === "temporary" ||
    reductions.some((clause) => clause.variable === variable || clause.locations.includes(variable));
  // Real programs leave scalars out of NEW and REDUCTION, so only one that truly carries a value counts.
  const exposed = exposedReads(loop.body, effects);
  const scalars = [...effects.of(loop.body).defines].filter(
    (variable) =>
      variable.dimensions.length === 0 &&
      exposed.has(variable) &&
      !isExempt(variable) &&
      !facts.calleeDefines.has(variable) &&
      variable.type.base !== "derived" &&
      !reductionOperator([loop], variable) &&
      !searchFor([loop], variable),
  );
  const out = new Emitter(loop.location);
  const watch = out.bind(
    "watch",
    runtime("watchIndependence", [text(loop.variable.spelling)], opaque("IndependenceWatch")),
  );
  const references: RecordReference[] = [];
  forEachStatement(loop.body, (s) => references.push(...recordReferences(s, effects)));
  // Different components of one record do not interfere, so a record that is never named whole is watched by component.
  const byComponent = new Set(
    references.filter(({ record, writes }) => writes && !isExempt(record)).map(({ record }) => record),
  );
  for (const { record, isLeaf } of references) if (!isLeaf) byComponent.delete(record);
  const accesses = facts.accesses.filter(
    ({ array }) => facts.isWritten(array) && !isExempt(array) && !byComponent.has(array),
  );
  const instrument = (body: Statement[]): Statement[] =>
    body.flatMap((s) => {
      const notes = new Emitter(s.location);
      const note = (what: string, variable: Variable, subscripts: Expr[] = []): void =>
        notes.evaluate(member(watch, what, [text(variable.spelling), ...subscripts]));
      const reads = exposedReads([mapBodies(s, () => [])], effects);
      if (s.kind !== "call") for (const variable of scalars) if (reads.has(variable)) note("reads", variable);
      for (const access of accesses.filter(({ statement }) => statement === s)) {
        const subscripts = subscriptsOf(access);
        // They leave work arrays out too: each iteration may then write the same elements, and read them back.
        const isWork =
          !isMappedArray(access.array) && accesses.some(({ array, writes }) => array === access.array && !writes);
        if (subscripts) note(!access.writes ? "reads" : isWork ? "fills" : "writes", access.array, subscripts);
      }
      for (const { record, pattern, indices, writes } of recordReferences(s, effects)) {
        const subscripts = indices.map((expr) => subscriptsOf({ expr, startsSequence: false }));
        if (!byComponent.has(record) || !subscripts.every((part) => part !== undefined)) continue;
        // As for plain variables: work space, and a scalar that may be a reduction, need no directive.
        if (indices.length === 0) continue;
        const isWork = !isMappedArray(record) && references.some((other) => other.pattern === pattern && !other.writes);
        notes.evaluate(
          member(watch, !writes ? "reads" : isWork ? "fills" : "writes", [text(pattern), ...subscripts.flat()]),
        );
      }
      const { defines } = effects.of([mapBodies(s, () => [])]);
      for (const variable of scalars) if (defines.has(variable)) note("fills", variable);
      return [...notes.statements, mapBodies(s, instrument)];
    });
  const iteration: Expr = { kind: "convert", type: INTEGER, rank: 0, operand: refer(loop.variable) };
  const start = out.nested((inner) => inner.evaluate(member(watch, "startIteration", [iteration])));
  out.add({
    ...loop,
    comments: undefined,
    independent: undefined,
    home: undefined,
    body: [...start, ...instrument(loop.body)],
  });
  return out.finish(loop.comments);
}

export function watchIndependence(procedure: Procedure, effects: Effects): void {
  const rewrite = (body: Statement[]): Statement[] =>
    body
      .flatMap((s) => (s.kind === "do" && s.independent && !s.independent.derived ? watched(s, effects) : [s]))
      .map((s) => mapBodies(s, rewrite));
  procedure.body = rewrite(procedure.body);
}
