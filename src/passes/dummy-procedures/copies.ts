// Gives the calls that pass one actual procedure a copy of their callee to themselves.
import { copier } from "../../ir/copy";
import type { Procedure, Program, Variable } from "../../ir/program";
import { forEachStatement } from "../../ir/walk";
import { nameOf } from "../../base/names";
import { canStandFor } from "./matching";
import { dummyIn, type Site, type Uses } from "./uses";
import { keepsValueBetweenCalls } from "../../ir/lifetimes";

/** Limits on what is copied from one procedure of the source, which keep the output and the build short. */
const MOST_COPIES = 7;
const MOST_STATEMENTS = 1000;

/** By actual: the calls of `procedure` that are to have a copy. */
interface Plan {
  procedure: Procedure;
  groups: [Procedure, Site[]][];
}

const withInternal = (procedure: Procedure): Procedure[] => [procedure, ...procedure.contains.flatMap(withInternal)];

/** Constants and COMMON, which a copy shares with its original. */
const isOutside = ({ storage }: Variable): boolean => storage.class === "parameter" || storage.class === "block";

function keepsData({ variables, types, pure }: Procedure): boolean {
  const isKept = (variable: Variable): boolean => {
    const { storage, mapping } = variable;
    if (storage.class === "block") return !storage.block.common || mapping !== undefined;
    // A pure procedure may not rely on what an earlier call left.
    return !pure && keepsValueBetweenCalls(variable);
  };
  return variables.some(isKept) || types.some(({ components }) => components.some(({ mapping }) => mapping));
}

function copyFor(procedure: Procedure, actual: Procedure): Procedure {
  const units = withInternal(procedure);
  const own = new Set<object>([...units, ...units.flatMap(({ variables }) => variables.filter((v) => !isOutside(v)))]);
  const copy = copier((symbol) => own.has(symbol) || (symbol as Variable).storage?.class === "temporary")(procedure);
  for (const unit of withInternal(copy)) {
    unit.variables = unit.variables.filter((variable) => !isOutside(variable));
    unit.types = [];
  }
  copy.spelling = `${nameOf(procedure)}_${nameOf(actual)}`;
  copy.name = copy.spelling.toLowerCase();
  if (copy.result?.name === procedure.name) copy.result.name = copy.name;
  return copy;
}

export class Copies {
  /** How many more may be made. A copy draws on the allowance of its original. */
  private readonly allowances = new Map<Procedure, { left: number }>();

  constructor(private readonly program: Program) {}

  /** Returns whether it made any. */
  make(procedures: Procedure[], uses: Uses): boolean {
    const plans = procedures.flatMap((procedure) => this.planFor(procedure, uses) ?? []);
    // A callee waits for its callers, whose copies will bring it more actuals.
    const waits = ({ procedure }: Plan): boolean =>
      uses
        .callsOf(procedure)
        .flatMap(({ args }) => args.map((arg) => dummyIn(arg)?.owner))
        .some((caller) => caller !== procedure && plans.some((plan) => plan.procedure === caller));
    const ready = plans.filter((plan) => !waits(plan));
    for (const plan of ready.length > 0 ? ready : plans) this.carryOut(plan);
    return plans.length > 0;
  }

  private allowanceOf(procedure: Procedure): { left: number } {
    if (!this.allowances.has(procedure)) {
      const units = withInternal(procedure);
      let size = 1;
      for (const { body } of units) forEachStatement(body, () => size++);
      const left = units.some(keepsData) ? 0 : Math.min(MOST_COPIES, Math.floor(MOST_STATEMENTS / size));
      this.allowances.set(procedure, { left });
    }
    return this.allowances.get(procedure)!;
  }

  private planFor(procedure: Procedure, uses: Uses): Plan | undefined {
    for (const [position, dummy] of procedure.dummies.entries()) {
      if (!dummy.procedure) continue;
      const calls = uses.callsOf(procedure).filter(({ args }) => dummyIn(args[position]) !== dummy);
      // Where the actuals go round a longer cycle of calls, each copy would only call for another.
      const sources = uses.sourcesOf(calls.map(({ args }) => args[position]));
      if (sources.some((arg) => dummyIn(arg)?.owner === procedure)) continue;
      const byActual = new Map<Procedure | undefined, Site[]>();
      for (const site of calls) {
        const actual = uses.actualOf([site.args[position]]);
        const key = actual && canStandFor(actual, dummy, uses) ? actual : undefined;
        byActual.set(key, [...(byActual.get(key) ?? []), site]);
      }
      // The original serves the calls whose actual is unknown, or else those of the first actual.
      const groups = [...byActual]
        .filter((group): group is [Procedure, Site[]] => group[0] !== undefined)
        .slice(byActual.has(undefined) ? 0 : 1);
      if (groups.length > 0 && groups.length <= this.allowanceOf(procedure).left) return { procedure, groups };
    }
    return undefined;
  }

  private carryOut({ procedure, groups }: Plan): void {
    const allowance = this.allowanceOf(procedure);
    const siblings = procedure.host?.contains ?? this.program.procedures;
    const copies = groups.map(([actual, sites]) => {
      const copy = copyFor(procedure, actual);
      this.allowances.set(copy, allowance);
      for (const site of sites) site.callee = { ...site.callee, procedure: copy };
      return copy;
    });
    allowance.left -= copies.length;
    siblings.splice(siblings.indexOf(procedure) + 1, 0, ...copies);
  }
}
