// May the values that a variable has here be read? Unlike `Liveness`, this goes by elements, follows calls, and goes on in
// the callers. It costs a walk for each question, and needs scalarized code that is not yet partitioned.
import { rootOf } from "../ir/build";
import { CallGraph, callsOf, definitionOf } from "../ir/call-graph";
import { anyHolds, fixing } from "../ir/constants";
import { isSaved, keepsValueBetweenCalls } from "../ir/lifetimes";
import type { Procedure, Program, Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { bodiesOf, forEachStatement } from "../ir/walk";
import { isOrHoldsTarget, mayOverlap } from "./aliasing";
import { ArrayViews } from "./array-views";
import { type Box, isAtMost } from "./boxes";
import type { Effects, Summary } from "./effects";
import { type Filled, FilledElements, type Place, PROCEDURE, startOf } from "./filled-elements";

interface Position {
  list: Statement[];
  at: number;
  parent?: Statement;
}

/** Whether all that reaches the variable names it. */
function canBeFollowed(variable: Variable): boolean {
  const { storage, type } = variable;
  const names = storage.class === "block" ? storage.block.members : [variable];
  return isNumeric(type) && storage.class !== "temporary" && !names.some(isOrHoldsTarget);
}

const proves = (proof: () => boolean): boolean => fixing("values that are never read", () => anyHolds([proof]));

export class ElementLiveness {
  private readonly summaries = new WeakMap<Statement, Summary>();
  private readonly positions = new Map<Procedure, Map<Statement, Position>>();
  private knownGraph?: CallGraph;

  /** `isClosed`: all callers are in the program. No procedure may change while this is in use. */
  constructor(
    private readonly program: Program,
    private readonly effects: Effects,
    private readonly isClosed: boolean,
  ) {}

  /** Whether no value that `variable` has after the statement is ever read. */
  isDeadAfter(variable: Variable, statement: Statement, procedure: Procedure): boolean {
    return canBeFollowed(variable) && proves(() => !this.isReadAfter(variable, statement, procedure, new Set()));
  }

  /** Whether each iteration, with what it calls, stores every element before it reads it. */
  isFilledInEach(variable: Variable, loop: Do, procedure: Procedure): boolean {
    const [walk, place] = this.start(variable, procedure);
    return canBeFollowed(variable) && proves(() => (walk.iteration(loop, [], place), !walk.readsOldValues));
  }

  /** Whether each call stores every element of a local array before it reads it. */
  isSetBeforeUse(array: Variable, procedure: Procedure): boolean {
    const [walk, place] = this.start(array, procedure);
    return canBeFollowed(array) && proves(() => (walk.body(procedure, [], place), !walk.readsOldValues));
  }

  /** Boxes that the statement fills without reading an old value. Their ends mean the same before it. */
  filledBy(array: Variable, statement: Statement, procedure: Procedure): Box[] {
    const [walk, place] = this.start(array, procedure);
    let boxes: Box[] = [];
    const fillsAny = (): boolean => {
      const filled = walk.list([statement], [], place);
      if (filled && !walk.readsOldValues) boxes = walk.surviving(filled, statement);
      return boxes.length > 0;
    };
    return canBeFollowed(array) && proves(fillsAny) ? boxes : [];
  }

  /**
   * Whether the procedure reads nothing of what the dummy brings, and leaves none of it. INTENT(OUT) promises as much, but
   * programs do leave edges alone, so it is believed only of one that stores from the first element up to a bound that
   * may well be the last.
   */
  isOverwritten(dummy: Variable, procedure: Procedure): boolean {
    const [walk, place] = this.start(dummy, procedure);
    const isProved = (): boolean => {
      const filled = walk.body(procedure, [], place);
      const { bounds } = place.views;
      const isBelieved = (box: typeof bounds): boolean =>
        box.every(
          ([low, high], axis) =>
            isAtMost(low, bounds[axis][0]) &&
            (isAtMost(bounds[axis][1], high) || (high.constant === 0 && !isAtMost(high, bounds[axis][1]))),
        );
      return (
        !walk.readsOldValues && (walk.isWhole(filled, place) || (dummy.intent === "out" && filled!.some(isBelieved)))
      );
    };
    return canBeFollowed(dummy) && dummy.shape !== "assumedSize" && dummy.shape !== "deferred" && proves(isProved);
  }

  private start(variable: Variable, procedure: Procedure): [FilledElements, Place] {
    const summaryOf = (s: Statement): Summary =>
      this.summaries.get(s) ?? this.summaries.set(s, this.effects.of([s])).get(s)!;
    return [
      new FilledElements(variable, this.effects, summaryOf),
      startOf(new ArrayViews(variable, this.effects), [procedure]),
    ];
  }

  /** `seen` holds the procedures whose callers have been looked at. */
  private isReadAfter(variable: Variable, statement: Statement, procedure: Procedure, seen: Set<Procedure>): boolean {
    const [walk, place] = this.start(variable, procedure);
    const positions = this.positionsIn(procedure);
    let filled: Filled = [];
    for (
      let position = positions.get(statement);
      position;
      position = position.parent && positions.get(position.parent)
    ) {
      const { list, at, parent } = position;
      filled = walk.list(list.slice(at + 1), filled, place);
      if (parent?.kind === "do" || parent?.kind === "while") {
        filled = walk.arrived(filled, place.cycles, parent.target, place);
        filled &&= walk.surviving(filled, parent);
        if (filled) walk.iteration(parent, filled, place);
      } else if (parent?.kind === "io") return true;
      if (parent && "body" in parent && "target" in parent)
        filled = walk.arrived(filled, place.exits, parent.target, place);
    }
    filled = walk.arrived(filled, place.exits, PROCEDURE, place);
    if (walk.readsOldValues) return true;
    return (
      procedure.kind !== "program" && !walk.isWhole(filled, place) && this.isReadAfterReturn(variable, procedure, seen)
    );
  }

  private isReadAfterReturn(variable: Variable, procedure: Procedure, seen: Set<Procedure>): boolean {
    if (variable.owner === procedure && !isSaved(variable)) {
      if (variable.storage.class !== "local") return true;
      const [walk, place] = this.start(variable, procedure);
      if (keepsValueBetweenCalls(variable)) walk.body(procedure, [], place);
      return walk.readsOldValues;
    }
    if (!this.isClosed || procedure.extrinsic.model !== "global") return true;
    if (seen.has(procedure)) return false;
    seen.add(procedure);
    const sites = (this.knownGraph ??= new CallGraph(this.program)).callsTo(procedure);
    // The callee may have had the variable under a second name.
    const passesIt = sites.some(({ args }) =>
      args.some((arg) => arg && rootOf(arg) && mayOverlap(rootOf(arg)!, variable)),
    );
    if (passesIt || sites.some(({ receiver }) => receiver)) return true;
    return [...new Set(sites.map(({ caller }) => caller))].some((caller) => {
      const calls: Statement[] = [];
      forEachStatement(caller.body, (s) => {
        if (s.kind === "call" && definitionOf(s.callee) === procedure && callsOf(s).length === 1) calls.push(s);
      });
      const areAllFound = calls.length === sites.filter((site) => site.caller === caller).length;
      return !areAllFound || calls.some((call) => this.isReadAfter(variable, call, caller, seen));
    });
  }

  private positionsIn(procedure: Procedure): Map<Statement, Position> {
    if (!this.positions.has(procedure)) {
      const positions = new Map<Statement, Position>();
      const index = (list: Statement[], parent?: Statement): void =>
        list.forEach((statement, at) => {
          positions.set(statement, { list, at, parent });
          for (const body of bodiesOf(statement)) index(body, statement);
        });
      index(procedure.body);
      this.positions.set(procedure, positions);
    }
    return this.positions.get(procedure)!;
  }
}
