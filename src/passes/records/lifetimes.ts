// Allocation of split arrays, and the default values of their components.
import type { Location } from "../../base/diagnostics";
import { binary, int, not, refer } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import type { Allocate, Deallocate, Statement } from "../../ir/statements";
import { INTEGER, LOGICAL } from "../../ir/types";
import { exprsOf } from "../../ir/walk";
import { Emitter } from "../emitter";
import { cellsOf, select } from "./cells";
import type { ExpressionSplitter } from "./expressions";
import { defaultOf, isRepeatable } from "./values";

function inquiry(name: "allocated" | "present", variable: Variable): Expr {
  return { kind: "intrinsic", name, category: "inquiry", type: LOGICAL, rank: 0, args: [refer(variable)] };
}

function defaults(record: Variable, location: Location, { rewrite }: ExpressionSplitter): Statement[] {
  return cellsOf(record.type).flatMap((cell): Statement[] => {
    const value = defaultOf(cell);
    return value
      ? [{ kind: "assign", location, target: rewrite(select(refer(record), cell)) as Designator, value }]
      : [];
  });
}

function addWhen(out: Emitter, condition: Expr | undefined, body: Statement[]): void {
  if (!condition) out.add(...body);
  else if (body.length > 0) out.when(condition, body);
}

/** For local variables, and dummies with INTENT(OUT). */
export function defaultsOnEntry({ variables }: Procedure, exprs: ExpressionSplitter): Statement[] {
  return variables.flatMap((record) => {
    const { storage, intent, shape, allocatable, optional, location } = record;
    const isNew = storage.class === "local" || (intent === "out" && shape !== "assumedSize");
    if (!exprs.split.has(record) || !isNew || allocatable) return [];
    const out = new Emitter(location);
    addWhen(out, optional ? exprs.rewrite(inquiry("present", record)) : undefined, defaults(record, location, exprs));
    return out.finish();
  });
}

export function splitAllocate(s: Allocate, exprs: ExpressionSplitter): Statement[] {
  const { location } = s;
  const { rewrite } = exprs;
  const stat = s.stat && (rewrite(s.stat) as Designator);
  const after = new Emitter(location);
  const objects = s.objects.flatMap(({ object, bounds }) => {
    const outer = bounds.map(({ lower, upper }) => ({ lower: rewrite(lower), upper: rewrite(upper) }));
    const leaves = object.kind === "variable" && exprs.split.get(object.variable);
    if (!leaves) return [{ object: rewrite(object) as Designator, bounds: outer }];
    if (!exprsOf(s).every(isRepeatable)) exprs.refuse(object);
    const status: Expr | undefined = stat && { kind: "convert", type: INTEGER, rank: 0, operand: stat };
    addWhen(after, status && binary("==", status, int(0)), defaults(object.variable, location, exprs));
    if (stat && leaves.length > 1) {
      // If memory ran out part of the way, the array is not allocated.
      const undone = leaves.slice(0, -1).toReversed();
      const undo = after.nested((inner) => {
        for (const { variable } of undone)
          inner.when(inquiry("allocated", variable), [{ kind: "deallocate", location, objects: [refer(variable)] }]);
      });
      after.when(not(inquiry("allocated", leaves.at(-1)!.variable)), undo);
    }
    return leaves.map(({ variable, inner }) => ({
      object: refer(variable),
      bounds: [...inner.map(({ lower, upper }) => ({ lower: lower!, upper: upper! })), ...outer],
    }));
  });
  return [{ ...s, objects, stat }, ...after.finish()];
}

export function splitDeallocate(s: Deallocate, exprs: ExpressionSplitter): Statement {
  // The anchor goes last, since the others may be aligned with it.
  const objects = s.objects.flatMap((object) =>
    object.kind === "variable" ? exprs.variablesOf(object.variable).toReversed().map(refer) : exprs.rewrite(object),
  );
  return { ...s, objects: objects as Designator[], stat: s.stat && (exprs.rewrite(s.stat) as Designator) };
}
