// Chooses how a nest with a recurrence along BLOCK axes stays where its data is. A sweep is split like a parallel nest,
// and the runtime has each owner wait for the edges of those before it, strip by strip:
//     DO j: DO i: U(i,j) = U(i-1,j) + U(i,j-1)   =>   nest onHome(U, [2, M], [2, N]).pipelined([shadows(U).storing()])
// Assumes: no dependence goes forwards along one split loop and backwards along another (`Tiling`), and the scalars that
// outlive the nest do not depend on the order of the strips.
import { presentValueOf } from "../../ir/constants";
import type { Do } from "../../ir/statements";
import { type Access, formAt, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { hullOf } from "../../analysis/hull";
import { tripCount } from "../../analysis/linear";
import type { Liveness } from "../../analysis/liveness";
import { mentions } from "../../analysis/scalars";
import { distributedAxes, staticMapping } from "../../analysis/static-mapping";
import { Tiling } from "../../analysis/tiling";
import { unskewed } from "./hyperplanes";
import { type Outcome, type Outcomes, outcomesOf } from "./outcomes";
import { findPipeline, type Pipeline } from "./pipeline";
import type { Plan, Planner, Split } from "./plan";

/** A sweep of fewer iterations costs less than its messages, so a loop that repeats it does better on one processor. */
const LEAST_ITERATIONS = 500;

export type Recurrence =
  | { kind: "sweep"; plan: Plan }
  /** `loop` is the same sweep, in natural order. */
  | { kind: "hyperplanes"; loop: Do }
  /** The loop stays serial, round the pipelines within it. */
  | { kind: "repetition" };

function isSmall({ loops }: NestFacts): boolean {
  const trips = (loop: Do): number => presentValueOf(tripCount(loop.first, loop.last, stepOf(loop))) ?? Infinity;
  return [...loops.values()].every((path) => path.reduce((count, loop) => count * trips(loop), 1) < LEAST_ITERATIONS);
}

/** Undefined unless a loop round the reference drives the axis. */
function splitOn(axis: number, home: Access, tiling: Tiling): Split | undefined {
  const form = formAt(home, axis);
  const loop = home.loops.find(({ variable }) => tiling.affineIn(form, variable));
  const hull = loop && hullOf(loop, tiling.facts);
  return hull && { loop, hull, axis, ...tiling.affineIn(form, loop.variable)!, consecutive: true };
}

export class Recurrences {
  constructor(
    private readonly effects: Effects,
    private readonly liveness: Liveness,
    private readonly plannerOf: (loop: Do) => Planner,
    /** Whether some version of the loop can be split as it is. */
    private readonly isParallel: (loop: Do) => boolean,
  ) {}

  /** Undefined if there is no recurrence, or the loop is best left to the other plans. */
  of(loop: Do): Recurrence | undefined {
    const planner = this.plannerOf(loop);
    const { facts } = planner;
    if (facts.loops.size < 2 || planner.parallel()?.ownsHome || [...facts.loops.keys()].some(({ home }) => home))
      return undefined;
    const plan = this.sweep(planner);
    if (plan) return { kind: "sweep", plan };
    const natural = unskewed(facts, this.liveness);
    if (natural) {
      this.liveness.standsFor(natural, loop);
      if (this.tiled(this.tilingOf(this.plannerOf(natural).facts), [natural, natural.body[0] as Do]))
        return { kind: "hyperplanes", loop: natural };
    }
    return !this.turns(planner) && this.repeats(planner) ? { kind: "repetition" } : undefined;
  }

  private tilingOf(facts: NestFacts): Tiling {
    return new Tiling(facts, this.effects, this.liveness);
  }

  private turns(planner: Planner): Pipeline | undefined {
    const isSerial = !planner.parallel() && planner.fallback()?.runs === "serially";
    return isSerial ? findPipeline(planner, this.effects, this.liveness) : undefined;
  }

  private repeats({ facts }: Planner): boolean {
    const isTimeLoop = ({ variable }: Do): boolean => !facts.mapped.some(({ expr }) => mentions(expr, variable));
    const isSplit = Boolean(this.plannerOf(facts.nest).parallel());
    return [...facts.loops].slice(1).some(([inner, path]) => {
      const planner = this.plannerOf(inner);
      // A single loop within others that walk the array would send a message for each column.
      const pays = path.slice(0, -1).every(isTimeLoop) || (!isSplit && planner.facts.loops.size > 1);
      return pays && !isSmall(planner.facts) && (this.sweep(planner) ?? this.turns(planner));
    });
  }

  private sweep(planner: Planner): Plan | undefined {
    const { facts, splitting } = planner;
    const home = facts.mapped.find(({ writes }) => writes);
    const rival = planner.parallel();
    if (!home || rival?.ownsHome || (!rival && [...facts.loops.keys()].some(this.isParallel))) return undefined;
    const tiling = this.tilingOf(facts);
    const { axes } = staticMapping(home.array);
    const isFixed = (axis: number): boolean =>
      Boolean(formAt(home, axis)) && facts.isSafeEarly(subscriptAt(home, axis)!);
    const owning = distributedAxes(home.array)
      .filter((axis) => !isFixed(axis))
      .map((axis) => (axes[axis].format === "block" ? splitOn(axis, home, tiling) : undefined));
    if (!owning.every((split) => split !== undefined) || (rival && owning.length < 2)) return undefined;
    const carrier = owning.find(({ loop }) => splitting.obstacle(loop))?.loop;
    // Turns send less, and overlap as well unless an owner needs old values from the next.
    if (!carrier || (!tiling.readsAhead(carrier) && this.turns(planner)?.across)) return undefined;

    const collapsed = axes.flatMap(({ format }, axis) => (format === "collapsed" && splitOn(axis, home, tiling)) || []);
    const choices = owning.length > 1 ? [owning] : collapsed.reverse().map((across) => [...owning, across]);
    const turns = { obstacle: splitting.obstacle(carrier), overlap: true };
    for (const splits of choices) {
      splits.sort((a, b) => home.loops.indexOf(a.loop) - home.loops.indexOf(b.loop));
      const outcomes = this.tiled(
        tiling,
        splits.map(({ loop }) => loop),
      );
      if (outcomes)
        return {
          runs: "home",
          home,
          splits,
          ownsHome: true,
          outcomes,
          treatments: new Map(),
          turns,
          isPipelined: true,
        };
    }
    return undefined;
  }

  /** What becomes of the scalars if the loops are cut into tiles. Undefined if they may not be. */
  private tiled(tiling: Tiling, loops: Do[]): Outcomes | undefined {
    if (new Set(loops).size < loops.length || !tiling.allows(loops)) return undefined;
    const outcomes = outcomesOf(tiling, loops.at(-1), this.liveness, this.effects);
    const isOrderless = ({ kind }: Outcome): boolean => kind === "reduce" || kind === "last" || kind === "index";
    return outcomes instanceof Map && [...outcomes.values()].every(isOrderless) ? outcomes : undefined;
  }
}
