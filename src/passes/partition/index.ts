// Splits loops over mapped arrays among the processors. The owner of the left side computes:
//     DO i = 2, N: A(i) = B(i-1)   =>   nest onHome(A, [2, N]).run([A, shadows(B, -1, -1)]) as (a, b, first, last):
//                                         DO i = first, last: a(i) = b(i-1)
// A loop that cannot be split stays a serial loop round the nests within it, or, if it holds none, falls back to
// running in order.
// Each file here says what its step assumes. This one's is that a nest is separated only if `isSeparable`.
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import { isMappedArray, rootOf } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import type { Do, Statement, Target } from "../../ir/statements";
import { exprsOf, mapBodies, mapExprs, someStatement } from "../../ir/walk";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { Emitter } from "../emitter";
import { tripCount } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { NestFacts } from "../../analysis/accesses";

import { NOTHING_TO_SPLIT } from "./explanation";
import { mentions } from "../../analysis/scalars";
import { gatherOperands } from "./gather";
import { inspecting } from "./inspection";
import { Keeping } from "./keeping";
import { Liveness } from "../../analysis/liveness";
import { withArraysNamed } from "./naming";
import { boundsTests } from "../../analysis/preconditions";
import { NestWriter } from "./nest";
import { orderingPlanner } from "./ordered-stores";
import { findPipeline, type Pipeline, writePipeline } from "./pipeline";
import { type Plan, Planner } from "./plan";

import { Recurrences } from "./recurrences";
import { setsShifts } from "./shifts";
import { named } from "./traffic";
import { Batching } from "./batching";
import { onOwner } from "./owners";
import { inStrips, isSearch } from "./searches";
import { isWalk, listsParts, Walk, walkWithin } from "./walks";
import { withStridesKnown } from "./strides";
import { TaskWriter } from "./tasks";
import { Versioning } from "./versioning";
import { wholeArrayCall } from "./whole-arrays";

/** A serial loop this short may well send a message in each iteration. */
const FEW_ITERATIONS = 16;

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

export interface PartitionContext {
  effects: Effects;
  diagnostics: Diagnostics;
  remarks: Remark[];
  isOn(name: string): boolean;
  /** Otherwise every processor runs every loop, and each reference to a mapped element is a collective. */
  splitsLoops: boolean;
}

class Partitioner {
  private liveness?: Liveness;
  private readonly planners = new Map<Do, Planner>();
  private readonly keeping: Keeping;
  /** The loops over one strip of a search. */
  private readonly strips = new Set<Target>();
  private readonly versioning: Versioning;
  private splitsLoops: boolean;

  private readonly effects: Effects;
  private readonly remarks: Remark[];

  constructor(
    private readonly procedure: Procedure,
    private readonly context: PartitionContext,
  ) {
    this.effects = context.effects;
    this.remarks = context.remarks;
    this.splitsLoops = context.splitsLoops;
    this.keeping = new Keeping(context.effects, context.isOn("kept-operands"));
    this.versioning = new Versioning(context.effects, context.remarks, {
      liveness: () => this.live,
      again: (loop) => this.lowerNest(loop) ?? this.lowerStatement(loop),
      inOrder: (loop, splitsInnerLoops) => this.splittingIf(splitsInnerLoops, () => this.lowerStatement(loop)),
    });
  }

  private get live(): Liveness {
    return (this.liveness ??= new Liveness(this.procedure, this.effects));
  }

  lowerBody(body: Statement[]): Statement[] {
    const tasks = body.some(({ kind }) => kind === "region")
      ? new TaskWriter(this.procedure, this.effects, this.live, this.remarks)
      : undefined;
    const lowered = body.flatMap((statement) => {
      const settled = tasks?.settle(statement) ?? [];
      if (statement.kind !== "region")
        return [
          ...settled,
          ...((statement.kind === "do" && this.lowerLoop(statement)) || this.lowerStatement(statement)),
        ];
      return [
        ...settled,
        ...this.keeping.round(statement, () => tasks!.write(statement, this.lowerBody(statement.body))),
      ];
    });
    return [...lowered, ...(tasks?.settle() ?? [])];
  }

  /** A statement that every processor runs, once its mapped operands are gathered. */
  private lowerStatement(statement: Statement): Statement[] {
    const { isOn } = this.context;
    const mayWalk = this.splitsLoops && isOn("on-demand") && (statement.kind === "while" || statement.kind === "io");
    const walk = mayWalk ? walkWithin(statement, this.effects) : undefined;
    if (walk) return this.onDemand(statement, walk);
    const owned = isOn("owner-computes") && onOwner(statement, this.effects, this.remarks);
    if (owned) return owned;
    const lowerBodies = (gathered: Statement): Statement =>
      mapBodies(gathered, (inner) =>
        gathered.kind === "if" && gathered.versions && inner === gathered.otherwise
          ? this.versioning.unexplained(() => this.lowerBody(inner))
          : this.lowerBody(inner),
      );
    return this.keeping.round(statement, () => gatherOperands(statement, this.effects, this.remarks, lowerBodies));
  }

  /** Every processor runs the statement, and fetches mapped elements as it comes to them. */
  private onDemand(statement: Statement, facts: NestFacts): Statement[] {
    const walk = new Walk(facts, this.keeping, this.remarks);
    return this.splittingIf(false, () => walk.write(statement, (s) => this.lowerStatement(s)));
  }

  private splittingIf(splits: boolean, lower: () => Statement[]): Statement[] {
    const { splitsLoops } = this;
    this.splitsLoops = splits;
    const lowered = lower();
    this.splitsLoops = splitsLoops;
    return lowered;
  }

  private plannerOf(loop: Do): Planner {
    const plannerWith = (valued?: (expr: Expr) => Expr): Planner =>
      new Planner(new NestFacts(loop, this.effects, valued), this.effects, this.live);
    if (!this.planners.has(loop)) this.planners.set(loop, withStridesKnown(plannerWith(), plannerWith));
    return this.planners.get(loop)!;
  }

  /** Undefined if the loop stays as it is, round whatever its statements become. */
  private lowerLoop(loop: Do): Statement[] | undefined {
    const { location } = loop;
    const copy = loop.independent?.copy;
    if (copy) {
      this.remarks.push({
        location,
        kind: "communication",
        message: `section copy from ${named(copy.value)} to '${rootOf(copy.target)!.spelling}'`,
      });
      return [{ kind: "assign", location, comments: loop.comments, ...copy }];
    }
    if (!this.splitsLoops) return undefined;
    const [out, names] = [new Emitter(location), new Emitter(location)];
    const settled = this.withBoundsEvaluated(loop, out) ?? loop;
    const naming = withArraysNamed(settled, names, this.effects, !this.versioning.hasFailedTest);
    const renamed = naming?.loop ?? settled;
    for (const version of [renamed, settled]) if (version !== loop) this.live.standsFor(version, loop);
    const lowered = this.lowerNest(renamed);
    if (loop.home && this.versioning.explains && !(lowered && this.plannerOf(renamed).asDirected())) {
      this.context.diagnostics.warning(location, messages.homeIgnored(rootOf(loop.home)?.spelling), "ON not followed");
    }
    if (renamed === loop || !lowered) return lowered;
    out.add(...this.lowerBody(out.statements.splice(0)));
    const withNames = (needs: Expr[]): Statement[] => {
      needs.push(...(naming?.needs ?? []));
      names.add(...this.lowerBody(names.statements.splice(0)));
      names.add(
        ...(naming?.condition
          ? [{ ...this.versioning.either(naming.condition, lowered, settled), comments: undefined }]
          : lowered),
      );
      return names.finish();
    };
    out.add(...this.versioning.ifSafe(settled, withNames).map((s) => ({ ...s, comments: undefined })));
    return out.finish(loop.comments);
  }

  /** Bounds that come from a mapped array or a function are had once, by all, before the loop is split. */
  private withBoundsEvaluated(loop: Do, out: Emitter): Do | undefined {
    const { facts } = this.plannerOf(loop);
    if (exprsOf(loop).every(facts.isInvariant) || !this.effects.of(loop.body).touchesMapped) return undefined;
    return {
      ...(mapExprs(loop, (bound) =>
        facts.isInvariant(bound) ? bound : out.bind(`${loop.variable.name}Bound`, bound),
      ) as Do),
      comments: undefined,
    };
  }

  /** If there are `tests`, the writer may add to them, and its nest is right only where they hold. */
  private writerOf(planner: Planner, given: Plan, tests?: Expr[]): NestWriter {
    const { isOn } = this.context;
    const separatesSections = isOn("separate-sections") ? { tests } : undefined;
    const plan = { ...given, boundsShifts: isOn("run-time-shifts"), separatesSections };
    // A pipeline hands on regular sections only.
    const inspects = isOn("inspectors") && !plan.isPipelined;
    const { effects, keeping, live: liveness } = this;
    const inspect = inspects ? inspecting(planner, plan, { effects, liveness, keeping }) : undefined;
    return new NestWriter(planner, plan, keeping, inspect);
  }

  private lowerNest(loop: Do): Statement[] | undefined {
    const planner = this.plannerOf(loop);
    const { facts } = planner;
    const write = (plan: Plan | undefined): Statement[] | undefined =>
      plan &&
      this.versioning.ifSafe(loop, (needs) => {
        const tests: Expr[] | undefined = this.versioning.hasFailedTest ? undefined : [];
        const nest = this.writerOf(planner, plan, tests).write(this.remarks, needs);
        if (tests?.length) return [this.versioning.ifAll(tests, nest, loop, needs)];
        const runsOnce = this.procedure.kind === "program" && !this.keeping.isInLoop;
        const call = this.context.isOn("whole-arrays") && wholeArrayCall(facts, plan, runsOnce);
        return call ? [call] : nest;
      });
    if (facts.mapped.length === 0) return write(planner.parallel() ?? this.sharedOut(planner));
    const plan = planner.parallel();
    if (plan && this.context.isOn("run-time-shifts") && setsShifts(planner, plan, (inner) => this.plannerOf(inner))) {
      const message = `the loop over '${loop.variable.spelling}' runs in order, round parallel ones: it sets the distance of a shift`;
      return void this.remarks.push({ location: loop.location, kind: "serial", message });
    }
    const jumps = (): boolean => someStatement([loop], (s) => s.kind === "exit" || s.kind === "cycle");
    const parts =
      !plan?.ownsHome &&
      facts.mapped.filter(({ writes }) => writes).length > 1 &&
      !jumps() &&
      planner.isSeparable() &&
      separate(loop);
    if (parts) {
      for (const part of parts) this.live.standsFor(part, loop);
      return this.lowerBody(parts);
    }
    const batched = this.context.isOn("batched-reductions") && this.inBatches(facts, plan);
    if (batched) return batched;
    const recurrence = this.context.isOn("pipelines") ? this.recurrences.of(loop) : undefined;
    if (recurrence?.kind === "repetition") return undefined;
    if (recurrence) return recurrence.kind === "sweep" ? write(recurrence.plan) : this.lowerNest(recurrence.loop);
    if (plan?.splits.length) return write((!plan.ownsHome && planner.alongDiagonal(plan)) || plan);
    const ordering = this.orderingPlanner(loop);
    if (ordering)
      return this.versioning.ifSafe(loop, (needs) =>
        this.writerOf(ordering, ordering.parallel()!).write(this.remarks, needs),
      );
    const versioned = this.versioningPlanner(loop);
    if (versioned) return this.versioning.ifSafe(loop, (needs) => [this.ifSubscriptsDiffer(versioned, needs)]);
    const parallelLoops = [...facts.loops.keys()].filter(
      (inner) =>
        inner !== loop &&
        (this.plannerOf(inner).parallel()?.splits.length ||
          this.versioningPlanner(inner) ||
          this.orderingPlanner(inner)),
    );
    const movesArrays =
      facts.mapped.some(({ expr, startsSequence }) => expr.rank > 0 && !startsSequence) && facts.summary.collective;
    let chosen =
      parallelLoops.length > 0
        ? this.inOnePiece(planner, parallelLoops)
        : movesArrays
          ? undefined
          : (plan ?? planner.fallback());
    const pipeline =
      chosen?.runs === "serially" && this.context.isOn("pipelines") && findPipeline(planner, this.effects, this.live);
    if (pipeline) return this.versioning.ifSafe(loop, (needs) => this.inTurns(planner, pipeline, needs));
    const mayWait = this.context.isOn("on-demand") && parallelLoops.length === 0 && !chosen?.home && !loop.independent;
    const walks = mayWait && Walk.suits(facts) && isWalk(facts, chosen?.guarded);
    if (mayWait && !walks && chosen && !chosen.guarded?.size && this.searches(facts)) return this.stripByStrip(loop);
    if (mayWait && !walks && chosen && listsParts(facts, chosen, (inner) => this.plannerOf(inner).parallel()))
      chosen = undefined;
    // A time loop, which drives no subscript, is serial as a matter of course.
    const isTimeLoop = !loop.independent && !facts.mapped.some(({ expr }) => mentions(expr, loop.variable));
    if (walks || (!chosen && !loop.independent?.derived && !isTimeLoop)) {
      const message = `the loop over '${loop.variable.spelling}' runs in order${parallelLoops.length > 0 ? ", round parallel ones" : ""}: ${planner.obstacle ?? NOTHING_TO_SPLIT}`;
      this.remarks.push({ location: loop.location, kind: "serial", message });
    }
    return walks ? this.onDemand(loop, facts) : write(chosen);
  }

  /** What a loop round it would keep is better fetched once. */
  private searches(facts: NestFacts): boolean {
    const isKept = facts.mapped.every(({ array }) => this.keeping.placeFor(array, exprsOf(facts.nest)));
    return !this.strips.has(facts.nest.target) && !isKept && isSearch(facts);
  }

  private stripByStrip(loop: Do): Statement[] {
    const { strip, round } = inStrips(loop);
    this.strips.add(strip.target);
    this.live.standsFor(strip, loop);
    return round(this.lowerBody([strip]), this.live.isLiveAfter(loop.variable, loop));
  }

  /** For a loop round reductions over distributed axes. `rival` is its own plan. */
  private inBatches(facts: NestFacts, rival: Plan | undefined): Statement[] | undefined {
    if (facts.loops.size < 2) return undefined;
    const batching = new Batching(facts, this.effects, this.live);
    const batches = batching.candidates().filter(({ nest }) => batching.pays(this.plannerOf(nest).parallel(), rival));
    return batches.length > 0 ? batching.write(batches, (body) => this.lowerBody(body)) : undefined;
  }

  private orderingPlanner(loop: Do): Planner | undefined {
    return this.context.isOn("inspectors") ? orderingPlanner(this.plannerOf(loop), this.effects, this.live) : undefined;
  }

  private get recurrences(): Recurrences {
    const isParallel = (loop: Do): boolean =>
      Boolean(this.plannerOf(loop).parallel()?.splits.length || this.versioningPlanner(loop));
    return new Recurrences(this.effects, this.live, (loop) => this.plannerOf(loop), isParallel);
  }

  /** Loop versioning, for a nest that is parallel unless two fixed subscripts, such as time levels, turn out equal. */
  private versioningPlanner(loop: Do): Planner | undefined {
    const { facts, splitting } = this.plannerOf(loop);
    if (this.versioning.hasFailedTest || splitting.nestObstacle) return undefined;
    const planner = new Planner(facts, this.effects, this.live, new Map());
    return planner.parallel()?.splits.length && planner.splitting.assumptions!.size > 0 ? planner : undefined;
  }

  private ifSubscriptsDiffer(planner: Planner, needs: Expr[]): Statement {
    const body = this.writerOf(planner, planner.parallel()!).write(this.remarks, needs);
    return this.versioning.ifAll([...planner.splitting.assumptions!.values()], body, planner.facts.nest, needs);
  }

  private inTurns(whole: Planner, pipeline: Pipeline, needs: Expr[]): Statement[] {
    const { nest } = whole.facts;
    const turns = { obstacle: whole.splitting.obstacle(pipeline.along.loop), overlap: pipeline.across !== undefined };
    needs.push(...[pipeline.along.loop, pipeline.across ?? []].flat().flatMap(boundsTests));
    return writePipeline(nest, pipeline, (tile, split) => {
      this.live.standsFor(tile, nest);
      const planner = this.plannerOf(tile);
      const home = planner.facts.mapped.find(({ expr }) => expr === pipeline.home.expr)!;
      const { outcomes } = pipeline;
      const plan: Plan = {
        runs: "home",
        home,
        splits: [split],
        ownsHome: true,
        outcomes,
        treatments: new Map(),
        turns,
      };
      return new NestWriter(planner, plan, this.keeping).write(this.remarks, needs);
    });
  }

  /** An INDEPENDENT reduction with no mapped array is still worth sharing out, where all processors run it together. */
  private sharedOut(planner: Planner): Plan | undefined {
    const { procedure } = this;
    const { independent } = planner.facts.nest;
    const runsInStep =
      procedure.extrinsic.model === "global" &&
      (procedure.kind === "program" || this.effects.summary({ procedure })!.collective);
    const plan =
      runsInStep && independent && !independent.derived && independent.reductions.length > 0
        ? planner.evenly()
        : undefined;
    return plan && planner.splitting.written.every((array) => plan.treatments.has(array)) ? plan : undefined;
  }

  /** A long loop round single reductions would send a message for each element of its result. */
  private inOnePiece(planner: Planner, inner: Do[]): Plan | undefined {
    const { nest } = planner.facts;
    const isSmallReduction = (loop: Do): boolean => {
      const { facts } = this.plannerOf(loop);
      return facts.loops.size === 1 && !facts.mapped.some(({ writes }) => writes);
    };
    const isLong = (presentValueOf(tripCount(nest.first, nest.last, stepOf(nest))) ?? Infinity) > FEW_ITERATIONS;
    return isLong && inner.every(isSmallReduction) ? planner.evenly() : undefined;
  }
}

export function partitionLoops(procedure: Procedure, context: PartitionContext): void {
  const { effects } = context;
  const isDirected = someStatement(
    procedure.body,
    (s) => s.kind === "region" || (s.kind === "do" && s.independent !== undefined && !s.independent.derived),
  );
  if (!isDirected && !effects.summary({ procedure })!.touchesMapped && !procedure.variables.some(isMappedArray)) return;
  procedure.body = new Partitioner(procedure, context).lowerBody(procedure.body);
}
