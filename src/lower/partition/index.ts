// Splits loops over mapped arrays among the processors. The owner of the left side computes:
//     DO i = 2, N: A(i) = B(i-1)   =>   nest = partition(A, along(i)); b = nest.exchangeShadows(B, near(i, -1, -1));
//                                       DO i = iFirst, iLast: a(i) = b(i-1)
// A loop that cannot be split stays a serial loop round the nests within it, or, if it holds none, falls back to
// running in order on fetched copies. Weakness: an inner loop whose bounds vary within the nest is not split with it.
import { isMappedArray } from "../../ir/build";
import type { Procedure } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { mapBodies, someStatement } from "../../ir/walk";
import type { Effects } from "../effects";
import { NestFacts } from "./accesses";
import { gatherOperands } from "./gather";
import { NestWriter } from "./nest";
import { Planner } from "./plan";
import { Liveness } from "./scalars";

/** One copy of a perfect nest for each assignment in it; undefined if it is not of that form. */
function separate(loop: Do): Do[] | undefined {
  const body = loop.body.filter((statement) => statement.kind !== "nothing");
  const [only] = body;
  const parts =
    body.length === 1 && only.kind === "do"
      ? separate(only)
      : body.length > 1 && body.every((s) => s.kind === "assign" || s.kind === "do")
        ? body
        : undefined;
  return parts?.map((part, k) => ({
    ...loop,
    target: {},
    body: [part],
    comments: k === 0 ? loop.comments : undefined,
  }));
}

export function partitionLoops(procedure: Procedure, effects: Effects): void {
  const liveness = new Liveness(procedure, effects);
  const analyses = new Map<Do, { facts: NestFacts; planner: Planner }>();

  function analyze(loop: Do): { facts: NestFacts; planner: Planner } {
    if (!analyses.has(loop)) {
      const facts = new NestFacts(loop, effects);
      analyses.set(loop, { facts, planner: new Planner(facts, effects, liveness) });
    }
    return analyses.get(loop)!;
  }

  function lowerLoop(loop: Do): Statement[] | undefined {
    const { facts, planner } = analyze(loop);
    if (!facts.accesses.some(({ array }) => isMappedArray(array))) return undefined;
    const plan = planner.parallel();
    const stores = facts.mapped.filter(({ writes }) => writes);
    const jumps = someStatement([loop], (s) => s.kind === "exit" || s.kind === "cycle" || s.kind === "return");
    if (
      !plan?.ownsHome &&
      stores.length > 1 &&
      !jumps &&
      !facts.summary.collective &&
      !facts.opaque &&
      planner.isSeparable()
    ) {
      const parts = separate(loop);
      for (const part of parts ?? []) liveness.standsFor(part, loop);
      if (parts) return lowerBody(parts);
    }
    if (plan?.splits.length) return new NestWriter(facts, planner, plan).write();
    const holdsParallelLoop = facts.loops.some(
      (inner) => inner.loop !== loop && analyze(inner.loop).planner.parallel()?.splits.length,
    );
    const movesArrays = facts.mapped.some(({ expr }) => expr.rank > 0) && facts.summary.collective;
    const chosen = holdsParallelLoop || movesArrays ? undefined : (plan ?? planner.fallback());
    return chosen && new NestWriter(facts, planner, chosen).write();
  }

  function lowerBody(body: Statement[]): Statement[] {
    return body.flatMap(
      (statement) =>
        (statement.kind === "do" && lowerLoop(statement)) ||
        gatherOperands(statement, effects, (gathered) => mapBodies(gathered, lowerBody)),
    );
  }

  procedure.body = lowerBody(procedure.body);
}
