// In a nest that every processor runs, a mapped array can stay where it is if each statement needs one place of it:
//     DO i = 1, N: seed = next(seed); A(i) = seed   =>   DO i = 1, N: seed = next(seed); IF (owned(i)) a(i) = seed
// Assumes: a statement that is skipped has no other effect (`hasOpaqueCall`), and a total is used under no other name.
import { binary, index, int, isMappedArray, refer, rootOf } from "../../ir/build";
import type { Expr, Index, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Assign, Statement } from "../../ir/statements";
import { INTEGER, LOGICAL, opaque } from "../../ir/types";
import { exprsOf, forEachStatement, operands } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { type Emitter, member, runtime } from "../emitter";
import { keyOf } from "../../analysis/linear";
import type { Access, NestFacts } from "../../analysis/accesses";
import type { Outcomes } from "./outcomes";
import { mentions } from "../../analysis/scalars";
import type { Splitting } from "../../analysis/splitting";
import { distributedAxes, staticMapping } from "../../analysis/static-mapping";
import { hasOpaqueCall } from "../../analysis/evaluation";

function statementsOf(accesses: Access[]): Map<Statement, Access[]> {
  const found = new Map<Statement, Access[]>();
  for (const access of accesses) found.set(access.statement, [...(found.get(access.statement) ?? []), access]);
  return found;
}

function isAtOnePlace(accesses: Access[]): boolean {
  const places = accesses.map(({ expr, array, startsSequence }) =>
    expr.kind === "index" && expr.rank === 0 && !startsSequence && !hasOpaqueCall(expr)
      ? distributedAxes(array)
          .map((axis) => keyOf(expr.subscripts[axis] as Expr))
          .join()
      : undefined,
  );
  return !places.includes(undefined) && new Set(places).size === 1;
}

/** The arrays that can stay, and the reductions that their owners then share. */
export function guardedArrays(splitting: Splitting, effects: Effects): { arrays: Set<Variable>; outcomes: Outcomes } {
  const { facts } = splitting;
  const arrays = new Set<Variable>();
  const outcomes: Outcomes = new Map();
  for (const array of facts.arrays.filter(isMappedArray)) {
    const statements = statementsOf(facts.accessesOf(array));
    const assignments = [...statements.keys()].filter((s) => s.kind === "assign");
    if (assignments.length < statements.size || ![...statements.values()].every(isAtOnePlace)) continue;
    const stores = ({ target, value }: Assign): boolean =>
      rootOf(target) === array &&
      !hasOpaqueCall(target) &&
      !(hasOpaqueCall(value) && (mentions(value, array) || value.type.base === "derived"));
    if (assignments.every(stores)) arrays.add(array);
    if (facts.isWritten(array) || facts.escapes || facts.summary.collective) continue;
    const totals = assignments.map(({ target }) => (target.kind === "variable" ? target.variable : undefined));
    const isShared = (total: Variable | undefined): boolean => {
      let everywhere = false;
      forEachStatement(
        [facts.nest],
        (s) => (everywhere ||= !statements.has(s) && exprsOf(s).some((expr) => total && mentions(expr, total))),
      );
      if (!total || everywhere || facts.summary.uses.findOverlapping(total, (other) => other !== total)) return false;
      return !outcomes.has(total) && splitting.reduction(total) !== undefined;
    };
    if (
      assignments.some(({ value }) => hasOpaqueCall(value)) ||
      !totals.every(isShared) ||
      effects.of(assignments).collective
    )
      continue;
    arrays.add(array);
    for (const total of totals) outcomes.set(total!, { kind: "reduce", operator: splitting.reduction(total!)! });
  }
  return { arrays, outcomes };
}

/** The tests of ownership for one array. */
export class Guard {
  readonly statements: Map<Statement, Access[]>;
  private readonly tests: ((subscripts: Expr[]) => Expr)[] = [];
  /** By axis that is not in blocks: the table from an index to its subscript in the local array. */
  readonly places = new Map<number, (subscript: Expr) => Expr>();

  constructor(array: Variable, facts: NestFacts, out: Emitter) {
    this.statements = statementsOf(facts.accessesOf(array));
    const ownership = runtime(
      facts.isWritten(array) ? "ownership" : "soleOwnership",
      [refer(array)],
      opaque("Ownership"),
    );
    const owner = distributedAxes(array).length > 0 ? out.bind(`${array.name}Owned`, ownership) : ownership;
    for (const axis of distributedAxes(array)) {
      const ask = (what: string, rank = 0): VariableRef =>
        out.bind(
          `${array.name}${what[0].toUpperCase()}${what.slice(1)}${axis + 1}`,
          member(owner, what, [int(axis + 1)], INTEGER, rank),
        );
      if (staticMapping(array).axes[axis].format === "block") {
        const [first, last] = [ask("first"), ask("last")];
        this.tests.push((subscripts) =>
          binary("and", binary(">=", subscripts[axis], first), binary("<=", subscripts[axis], last)),
        );
      } else {
        const [table, elsewhere] = [ask("places", 1), out.bind("elsewhere", runtime("ELSEWHERE", undefined, INTEGER))];
        this.places.set(axis, (subscript) => index(table, [subscript]));
        this.tests.push((subscripts) => binary("/=", index(table, [subscripts[axis]]), elsewhere));
      }
    }
    if (this.tests.length > 0) return;
    const holds = out.bind(`${array.name}IsHere`, member(owner, "holds", undefined, LOGICAL));
    this.tests.push(() => holds);
  }

  /** `local` is `original` on local arrays, and `localize` does the same to an expression. */
  wrap(original: Statement, local: Assign, localize: (expr: Expr) => Expr, out: Emitter): void {
    const subscripts = operands(this.statements.get(original)![0].expr as Index)
      .slice(1)
      .map(localize);
    const value = hasOpaqueCall(local.value) ? out.bind("value", local.value) : local.value;
    out.when(
      this.tests.map((test) => test(subscripts)).reduce((a, b) => binary("and", a, b)),
      [{ ...local, value, comments: undefined }],
    );
  }
}
