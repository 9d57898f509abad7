// Turns array syntax into DO loops marked independent:
//     A(2:N) = B(1:N-1) + SUM(C)   =>   sum = 0; DO i: sum = sum + C(i);  DO i = 2, N: A(i) = B(i-1) + sum
import { type Diagnostics } from "../../base/diagnostics";
import { isDesignator } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import type { Remap, Statement } from "../../ir/statements";
import { mapBodies } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { Emitter } from "../emitter";
import { exposeConditions, isLeftToIo, rewritten } from "../hoisting";
import { AssignmentLowering } from "./assignment";
import { computesArray, ExpressionLowering, isScattered } from "./expressions";
import { fuseLoops } from "./fusion";

function isElementwise(statement: Statement): boolean {
  if (statement.kind === "assign") return statement.target.rank > 0;
  if (statement.kind !== "call") return statement.kind === "where" || statement.kind === "forall";
  const { view, procedure } = statement.callee;
  return Boolean((view ?? procedure)?.elemental) && statement.args.some((arg) => arg?.rank);
}

/** The array of a GEN_BLOCK or INDIRECT format may be an expression. */
function withTablesEvaluated(remap: Remap, lowering: ExpressionLowering): Remap {
  const { placement } = remap;
  if (placement.kind !== "distribute" || placement.formats === "transcriptive") return remap;
  const formats = placement.formats.map((format) =>
    "table" in format ? { ...format, table: lowering.value(format.table) } : format,
  );
  return { ...remap, placement: { ...placement, formats } };
}

export function scalarize(
  procedure: Procedure,
  effects: Effects,
  diagnostics: Diagnostics,
  isOn: (name: string) => boolean,
): void {
  const lowerBody = (body: Statement[], inIteration: boolean): Statement[] => {
    const loops = body.flatMap((statement) => diagnostics.attempt(() => lowerStatement(statement, inIteration)) ?? []);
    return isOn("fusion") ? fuseLoops(loops, effects) : loops;
  };

  function lowerStatement(source: Statement, inIteration: boolean): Statement[] {
    const out = new Emitter(source.location);
    if (isElementwise(source)) {
      new AssignmentLowering(effects, inIteration).lower(source, out);
      return out.finish(source.comments);
    }
    const inner =
      (inIteration && source.kind !== "region") || (source.kind === "do" && source.independent !== undefined);
    const statement = mapBodies(exposeConditions(source, computesArray), (body) => lowerBody(body, inner));
    const lowering = new ExpressionLowering(out, inIteration);
    if (statement.kind === "remap") {
      out.add({ ...withTablesEvaluated(statement, lowering), comments: undefined });
      return out.finish(source.comments);
    }
    const copiesBack: [Expr, Expr][] = [];
    const defined = effects.definedBy(statement);
    const lowered = rewritten(statement.kind === "io" ? { ...statement, items: [] } : statement, (expr) => {
      const value = lowering.value(expr);
      if (isScattered(expr) && defined.includes(expr)) copiesBack.push([expr, value]);
      return value;
    });
    out.add(
      lowered.kind === "io" && source.kind === "io"
        ? {
            ...lowered,
            items: source.items.map((item) => (isLeftToIo(source, item) ? item : lowering.value(item as Expr))),
          }
        : lowered,
    );
    for (const [target, value] of copiesBack) {
      if (!isDesignator(target)) continue;
      new AssignmentLowering(effects, inIteration).lower(
        { kind: "assign", location: out.location, target, value },
        out,
      );
    }
    // A declaration must stay in sight of what follows it; the enclosing scope frees it.
    if (source.kind === "let") out.allocates = false;
    return out.finish(source.comments);
  }

  procedure.body = lowerBody(procedure.body, false);
}
