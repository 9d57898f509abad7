// Notes on each loop what analysis has proved of it, so that later stages need not find it again:
//     DO I = 1, N:  T = B(I); A(I) = T * T   =>   the same, proved parallel, with I and T private
// It runs last, since a pass that changes a loop makes the note false.
import { aliasedDummies } from "../analysis/aliased-dummies";
import type { Effects } from "../analysis/effects";
import { Liveness } from "../analysis/liveness";
import { LoopDependences } from "../analysis/parallel-loops";
import type { Program } from "../ir/program";
import type { Statement } from "../ir/statements";
import { allProcedures, forEachStatement, mapBodies, someStatement } from "../ir/walk";
import { forTwins } from "../ir/constants";

const isLoop = ({ kind }: Statement): boolean => kind === "do" || kind === "while";

export function annotateLoops(program: Program, effects: Effects): void {
  const aliased = aliasedDummies(program, effects);
  for (const procedure of allProcedures(program).filter(({ body }) => someStatement(body, isLoop))) {
    // Passes may put one statement in two places, and what is live after it is asked of each.
    const copied = (body: Statement[]): Statement[] => body.map((s) => ({ ...mapBodies(s, copied) }));
    procedure.body = copied(procedure.body);
    const liveness = new Liveness(procedure, effects);
    const dependences = new LoopDependences(procedure, effects, aliased);
    forEachStatement(procedure.body, (s) => {
      if (s.kind === "do" || s.kind === "while" || s.kind === "nest")
        s.proved = {
          parallel: s.kind === "do" && forTwins(() => dependences.isParallel(s)),
          privates: liveness.privateTo(s),
        };
    });
  }
}
