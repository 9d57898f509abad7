// Decides which loops of a nest are split among the processors, and by which reference.
// Assumes: `Splitting` finds no obstacle to a split loop, and `outcomesOf` can settle every scalar that is live after it.
// A nest that runs in order on local copies assumes only that no mapped array is reached unseen, or under two names.
import { isMappedArray, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do } from "../../ir/statements";
import { someExpr } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { constant, type Linear, linearKey } from "../../analysis/linear";
import { type Access, formAt, type NestFacts, subscriptAt } from "../../analysis/accesses";
import { guardedArrays } from "./guards";
import { type Hull, hullOf } from "../../analysis/hull";
import type { Liveness } from "../../analysis/liveness";
import { type Outcomes, outcomesOf } from "./outcomes";
import { mayBeMissing } from "../../analysis/preconditions";
import { mentions, readsIndexOutside } from "../../analysis/scalars";
import { Splitting, type Treatment } from "../../analysis/splitting";
import { distributedAxes, staticMapping } from "../../analysis/static-mapping";

/** A loop whose index drives an axis of the home, as `scale * index + offset`. */
export interface Split {
  loop: Do;
  /** The loop itself, unless its bounds vary. */
  hull: Hull;
  axis: number;
  scale: number;
  offset: Linear;
  /** A processor's iterations are consecutive, so the loop keeps its index and only its bounds change. */
  consecutive: boolean;
}

/** The reference whose owner runs an iteration. It may be to a template. */
export type Home = Pick<Access, "array" | "subscripts" | "loops">;

export interface Plan {
  /** "home": iterations run where `home` is. "evenly": in equal runs. The others are for a nest that cannot be split. */
  runs: "home" | "evenly" | "serially" | "everywhere";
  home?: Home;
  splits: Split[];
  /** No distributed axis of the home varies but by a split loop, so the home's elements are all local. */
  ownsHome: boolean;
  outcomes: Outcomes;
  treatments: Map<Variable, Treatment>;
  /** Arrays that stay where they are, each statement running on the owner of its element. */
  guarded?: Set<Variable>;
  /** Set for one tile of a recurrence: why its loop is one, and whether the owners' turns overlap. */
  turns?: { obstacle: string | undefined; overlap: boolean };
  /** The split loops carry a recurrence, which the runtime keeps in order. */
  isPipelined?: boolean;
  /** The reach of a shift may be bounded by the loop or table that its distance comes from. */
  boundsShifts?: boolean;
  /** Far-apart references get operands of their own. If the nest may be versioned, `tests` gains what that assumes. */
  separatesSections?: { tests?: Expr[] };
}

/** A guess at how many indices a loop has, for weighing one plan's traffic against another's. */
const TYPICAL_EXTENT = 32;

export class Planner {
  /** Set when a plan was given up for want of this scalar's final value. */
  private unsettled?: Variable;
  private chosen?: { plan: Plan | undefined };

  constructor(
    readonly facts: NestFacts,
    private readonly effects: Effects,
    private readonly liveness: Liveness,
    assumptions?: Map<string, Expr>,
    readonly splitting = new Splitting(facts, effects, liveness, assumptions),
  ) {}

  /** The owner-computes plan that moves least data, if any reference will serve as the home. */
  parallel(): Plan | undefined {
    return (this.chosen ??= { plan: this.splitting.nestObstacle ? undefined : (this.asDirected() ?? this.cheapest()) })
      .plan;
  }

  /** The plan that ON HOME asks for. */
  asDirected(): Plan | undefined {
    const { nest, loops } = this.facts;
    const { home } = [...loops.keys()].find((loop) => loop.home) ?? nest;
    if (home?.kind !== "index" || home.base.kind !== "variable" || !home.base.variable.mapping) return undefined;
    const drives = (loop: Do): boolean => mentions(home, loop.variable);
    const around = [...loops.values()].reduce((a, b) => (b.filter(drives).length > a.filter(drives).length ? b : a));
    const plan = this.around({ array: rootOf(home)!, subscripts: home.subscripts, loops: around });
    return plan?.splits.length ? plan : undefined;
  }

  /** The nest's own loop in equal runs, wherever the data lies. */
  evenly(): Plan | undefined {
    const { nest } = this.facts;
    if (this.splitting.nestObstacle || this.splitting.obstacle(nest)) return undefined;
    return this.completed(
      "evenly",
      undefined,
      [{ loop: nest, hull: nest, axis: 0, scale: 1, offset: constant(0), consecutive: true }],
      false,
    );
  }

  /** For a nest that must run in order. */
  fallback(): Plan | undefined {
    const { facts, splitting } = this;
    if (facts.opaque || splitting.overlapping(facts.arrays.filter(isMappedArray))) return undefined;
    const { arrays: guarded, outcomes } = guardedArrays(splitting, this.effects);
    const plan: Plan = { runs: "everywhere", splits: [], ownsHome: false, outcomes, treatments: new Map(), guarded };
    if (facts.mapped.every(({ writes, array }) => !writes || guarded.has(array))) return plan;
    if (facts.escapes) return undefined;
    const isAlone =
      !facts.summary.collective &&
      !facts.changesStructure &&
      !facts.makesCalls &&
      !facts.readsClock &&
      splitting.written.every(isMappedArray);
    return (isAlone && this.completed("serially", undefined, [], false)) || plan;
  }

  /** A single loop that drives several distributed axes touches far less than the box round it, so owners do better to test. */
  alongDiagonal({ home }: Plan): Plan | undefined {
    const { facts } = this;
    const driven = distributedAxes(home!.array).filter((axis) =>
      this.splitting.affineIn(formAt(home!, axis), facts.nest.variable),
    );
    const plan = facts.loops.size === 1 && driven.length > 1 && !facts.makesCalls ? this.fallback() : undefined;
    return plan?.guarded?.has(home!.array) ? plan : undefined;
  }

  /** Why the nest's own loop runs in order. */
  get obstacle(): string | undefined {
    const { splitting, unsettled } = this;
    const final =
      unsettled &&
      `the value that it leaves in '${unsettled.spelling}' may be read afterwards; if it is not, list it as NEW`;
    return splitting.nestObstacle ?? splitting.obstacle(this.facts.nest) ?? final;
  }

  /** Whether the iterations of every loop could run in any order, with no scalar flowing between statements. */
  isSeparable(): boolean {
    const { facts, splitting } = this;
    const loops = [...facts.loops.keys()];
    const onlyArrays = [...facts.summary.defines].every(
      (v) => v.dimensions.length > 0 || loops.some(({ variable }) => variable === v),
    );
    return (
      onlyArrays &&
      !facts.makesCalls &&
      !splitting.nestObstacle &&
      !splitting.aliasedScalar(facts.summary) &&
      !readsIndexOutside(facts.nest) &&
      loops.every((loop) => splitting.written.every((array) => splitting.keepsApart(array, loop)))
    );
  }

  private cheapest(): Plan | undefined {
    const { facts } = this;
    const distributed = facts.mapped.filter(
      ({ array }) => distributedAxes(array).length > 0 && !facts.fresh.has(array),
    );
    const references = [
      ...new Map(
        [...distributed.filter(({ writes }) => !writes), ...distributed.filter(({ writes }) => writes)].map(
          (access) => [this.keyOf(access), access],
        ),
      ).values(),
    ];
    const written = references.filter(({ writes }) => writes);
    const rated = [...written, ...references.filter(({ writes }) => !writes)].flatMap((home) => {
      const plan = this.around(home);
      if (plan?.splits.length)
        return {
          plan,
          cost:
            references.reduce((sum, access) => sum + this.traffic(access, plan), 0) -
            plan.splits.length / 4 -
            (home.writes ? 2 : 0) +
            (this.mayBeLeftOut(home.array) ? 3 : 0),
        };
      // With nothing to split, the nest may still run where its one element or plane is.
      const writesOnePlace = new Set(written.map((access) => this.placeOf(access))).size <= 1;
      return plan?.ownsHome && writesOnePlace && (home.writes || written.length === 0) ? { plan, cost: Infinity } : [];
    });
    return rated.reduce<(typeof rated)[number] | undefined>((a, b) => (!a || b.cost < a.cost ? b : a), undefined)?.plan;
  }

  /** A nest cannot be split by an array that turns out to be missing, so another makes a better home. */
  private mayBeLeftOut(array: Variable): boolean {
    return mayBeMissing(array) && this.facts.accessesOf(array).every(({ path }) => path.some(Array.isArray));
  }

  /** Roughly how many elements must move for one reference. */
  private traffic(access: Access, { home, splits }: Plan): number {
    const homeAxes = distributedAxes(home!.array);
    const followsHome = distributedAxes(access.array).every((axis, k) => {
      const subscript = subscriptAt(access, axis);
      const split = splits.find((candidate) => candidate.axis === homeAxes[k]);
      return (
        subscript &&
        (split
          ? split.consecutive === (staticMapping(access.array).axes[axis].format === "block") &&
            mentions(subscript, split.loop.variable) &&
            !someExpr(subscript, ({ kind }) => kind === "index")
          : this.facts.isInvariant(subscript))
      );
    });
    const varies = (subscript: Expr | undefined): boolean => !subscript || !this.facts.isInvariant(subscript);
    const volume =
      TYPICAL_EXTENT ** access.array.dimensions.filter((_, axis) => varies(subscriptAt(access, axis))).length;
    return followsHome ? 0 : access.writes ? 3 * volume : volume;
  }

  private placeOf(access: Access): string {
    return distributedAxes(access.array)
      .map((axis) => formAt(access, axis))
      .map((form) => (form ? linearKey(form) : ":"))
      .join();
  }

  private keyOf(access: Access): string {
    const depths = [...this.facts.loops.keys()];
    const driving = access.loops.filter(({ variable }) =>
      access.subscripts?.some(
        (s, axis) => s.kind !== "triplet" && distributedAxes(access.array).includes(axis) && mentions(s, variable),
      ),
    );
    return `${this.facts.arrays.indexOf(access.array)}(${this.placeOf(access)})${driving.map((loop) => depths.indexOf(loop))}`;
  }

  private around(home: Home): Plan | undefined {
    const { splitting } = this;
    const splits: Split[] = [];
    let ownsHome = true;
    for (const axis of distributedAxes(home.array)) {
      const subscript = subscriptAt(home, axis);
      // The owner is chosen before the nest, so only a subscript that can be evaluated there pins it.
      if (subscript && this.facts.isSafeEarly(subscript)) continue;
      const loop = home.loops.find((candidate) => splitting.affineIn(formAt(home, axis), candidate.variable));
      if (!loop || splits.some((split) => split.loop === loop) || splitting.obstacle(loop)) ownsHome = false;
      else
        splits.push({
          loop,
          hull: hullOf(loop, this.facts)!,
          axis,
          ...splitting.affineIn(formAt(home, axis), loop.variable)!,
          consecutive: staticMapping(home.array).axes[axis].format === "block",
        });
    }
    splits.sort((a, b) => home.loops.indexOf(a.loop) - home.loops.indexOf(b.loop));
    return (
      this.completed("home", home, splits, ownsHome) ??
      (splits.length > 1 ? this.completed("home", home, splits.slice(0, 1), false) : undefined)
    );
  }

  private completed(runs: Plan["runs"], home: Home | undefined, splits: Split[], ownsHome: boolean): Plan | undefined {
    const outcomes = outcomesOf(this.splitting, splits.at(-1)?.loop, this.liveness, this.effects);
    if (!(outcomes instanceof Map)) return void (this.unsettled = outcomes);
    const treatments = new Map<Variable, Treatment>();
    for (const array of this.splitting.written) {
      const found = splits.flatMap(({ loop }) => this.splitting.treatment(array, loop) ?? []);
      if (found.length === 0) continue;
      // A work array of one split loop is the processor's own, so the other split loops must see it so too.
      if (
        found.some(({ kind }) => kind === "private") &&
        (found.length < splits.length || found.some(({ kind }) => kind !== "private")) &&
        !this.facts.fresh.has(array)
      )
        return undefined;
      treatments.set(array, found.find(({ kind }) => kind === "private") ?? found[0]);
    }
    return { runs, home, splits, ownsHome, outcomes, treatments };
  }
}
