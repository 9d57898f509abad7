// Which arrays a statement is likely to remap. These are guesses: naming too many or too few costs only time and memory.
import { isMapped, isMappedArray, refer, rootOf } from "../../ir/build";
import { CallGraph, type CallSite, callsOf, definitionOf } from "../../ir/call-graph";
import { unrecorded } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Placement } from "../../ir/mapping";
import type { Procedure, Variable } from "../../ir/program";
import type { Remap, Statement } from "../../ir/statements";
import { bodiesOf, forEachStatement } from "../../ir/walk";
import { isSameStorage } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import { formatsOf } from "../../analysis/static-mapping";

/** Whether the dummy's directive prescribes a mapping, which the actual is given as the procedure starts. */
export function isRemappedOnEntry(dummy: Variable): boolean {
  const placement = isMappedArray(dummy) && dummy.shape !== "deferred" ? dummy.mapping!.placement : undefined;
  if (placement?.kind === "distribute" && placement.formats === "transcriptive") return false;
  return (placement?.kind === "distribute" || placement?.kind === "align") && !placement.descriptive;
}

const differs = (actual: Expr, dummy: Variable): boolean =>
  isMapped(actual) && (dummy.mapping!.dynamic || unrecorded(() => formatsOf(actual) !== formatsOf(refer(dummy))));

export class Moves {
  private readonly graph: CallGraph;
  /** By procedure: its dummies, and the lasting arrays, that it remaps. */
  private readonly inProcedure = new Map<Procedure, Variable[]>();

  constructor(
    procedures: Procedure[],
    private readonly effects: Effects,
  ) {
    this.graph = new CallGraph(procedures);
    for (const procedure of this.graph.calleesFirst()) {
      const moved = effects.summary({ procedure })!.touchesMapped
        ? procedure.body.flatMap((s) => this.by(s, procedure))
        : [];
      const outliving = moved.filter(({ owner, storage }) => owner !== procedure || storage.class !== "local");
      this.inProcedure.set(procedure, [...new Set(outliving)]);
    }
  }

  /** Whether some actual may lie otherwise than the dummy does. */
  mayMoveFor(dummy: Variable): boolean {
    const procedure = dummy.owner as Procedure;
    const position = procedure.dummies.indexOf(dummy);
    const isOther = (actual: Expr | undefined): boolean => !actual || !isMapped(actual) || differs(actual, dummy);
    return this.graph.callsTo(procedure).some(({ args }) => isOther(args[position]));
  }

  /** The arrays that the procedure uses which may move with the statement's object. */
  followersOf({ object, placement }: Remap, procedure: Procedure): Variable[] {
    if (object.kind !== "variable") return [];
    const { uses } = this.effects.of(procedure.body);
    const realignments: Remap[] = [];
    forEachStatement(procedure.body, (s) => s.kind === "remap" && realignments.push(s));
    const targetsOf = (array: Variable): Variable[] =>
      [
        array.mapping?.placement,
        ...realignments.filter((s) => rootOf(s.object) === array).map((s) => s.placement),
      ].flatMap((place: Placement | undefined) => (place?.kind === "align" ? (rootOf(place.target) ?? []) : []));
    const follows = (array: Variable): boolean => {
      const reached = new Set([array]);
      if (placement.kind === "distribute")
        for (const one of reached) for (const target of targetsOf(one)) reached.add(target);
      return [...reached].some((one) => isSameStorage(one, object.variable));
    };
    const isInSight = ({ owner }: Variable): boolean =>
      owner?.kind === "module" || owner === procedure || owner === procedure.host;
    return [...uses].filter((array) => isMappedArray(array) && !array.pointer && isInSight(array) && follows(array));
  }

  /** An array is there twice if it may be remapped more than once. */
  by(statement: Statement, procedure: Procedure): Variable[] {
    const own =
      statement.kind === "remap"
        ? this.followersOf(statement, procedure).filter((array) => !statement.dead?.includes(array))
        : callsOf(statement).flatMap((site) => this.atCall(site));
    const all = [...own, ...bodiesOf(statement).flatMap((body) => body.flatMap((s) => this.by(s, procedure)))];
    const isLoop = statement.kind === "do" || statement.kind === "while";
    return isLoop ? [...new Set(all)].flatMap((array) => [array, array]) : all;
  }

  private atCall({ callee, args }: CallSite): Variable[] {
    const procedure = definitionOf(callee);
    if (!procedure) return [];
    const within = this.inProcedure.get(procedure) ?? [];
    const actuals = args.flatMap((actual, position) => {
      const dummy = procedure.dummies[position];
      if (actual?.kind !== "variable" || !isMapped(actual) || !dummy) return [];
      return within.includes(dummy) || (isRemappedOnEntry(dummy) && differs(actual, dummy)) ? actual.variable : [];
    });
    return [...actuals, ...within.filter(({ owner }) => owner !== procedure)];
  }
}
