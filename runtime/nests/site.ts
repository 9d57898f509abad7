// The place of one nest in the program. It keeps the nest's plans, and its twin.
import type { DistributedArray } from "../distribution/distributed-array";
import type { Target } from "../distribution/mapping";
import { loop } from "../distribution/reach";
import type { FortranArray } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { type Bound, NOT_RUN, type Twins } from "../kernels/twins";
import { countRun } from "./heat";
import { Key } from "./key";
import type { Operand } from "./operand";
import { Pipeline } from "./pipeline";
import { type Caller, describeItems, Plan } from "./plan";
import { Plans } from "./plans";
import type { Recorder } from "./recorder";
import { type HomeSubscript, type LoopBounds, type Share } from "./section";
import { IterationSpace, sectionOf } from "./space";

/** TypeScript may know a variable's value where the nest starts, but the body may change it. */
type Widened<T> = T extends object
  ? T
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T extends string
          ? string
          : T;
type Local<T> =
  T extends Operand<infer Given> ? Widened<Given> : T extends DistributedArray<infer E> ? FortranArray<E> : Widened<T>;
type Locals<Items extends unknown[]> = { [K in keyof Items]: Local<Items[K]> };
type Body<Items extends unknown[], Result> = (...locals: [...Locals<Items>, ...Share[]]) => Result;
/** Anything; but the `[]` makes a tuple of a list that is returned. */
type Returned = [] | NonNullable<unknown> | void;
type AnyBody = (...locals: never) => unknown;
type Callable = (...locals: unknown[]) => unknown;

/** The text of a function is slow to get, so only the first runs check that the site serves one nest. */
const CHECKED_RUNS = 16;
const NO_SHARES: readonly Share[] = [];

const pipelines = new WeakMap<Plan, Pipeline<AnyBody>>();
const key = new Key();

export class OnHome {
  constructor(
    private readonly site: Site,
    private readonly home: Target,
    private readonly section: readonly HomeSubscript[],
  ) {}

  run<Items extends unknown[], Result extends Returned>(items: [...Items], body: Body<Items, Result>): Result {
    const { site, home, section } = this;
    return site.planOnHome(home, section, items).run<AnyBody>(items, site, body) as Result;
  }

  /** The same for a recurrence: the body runs strip by strip, each after those that are no later along any split loop. */
  pipelined<Items extends unknown[], Result extends Returned>(items: [...Items], body: Body<Items, Result>): Result {
    const { site, home, section } = this;
    const plan = site.planOnHome(home, section, items);
    if (!pipelines.has(plan))
      pipelines.set(plan, new Pipeline<AnyBody>(site, IterationSpace.onHome(home, sectionOf(section)), items));
    return plan.run<AnyBody>(items, pipelines.get(plan)!, body) as Result;
  }
}

/**
 * Every active processor makes the same call. `items` lists the operands and plain values, and `body` gets this
 * processor's version of each, and then its share of each split loop. The call's value is the body's, once the outcomes
 * in it are settled.
 */
export class Site implements Caller<AnyBody> {
  private readonly plans = new Plans();
  private runs = 0;
  private text = "";
  private twin: Bound | undefined = undefined;

  constructor(
    private readonly twins: Twins,
    private readonly name: string,
  ) {}

  /** Each iteration runs where its element of `home` is. */
  onHome(home: Target, ...section: HomeSubscript[]): OnHome {
    return new OnHome(this, home, section);
  }

  planOnHome(home: Target, section: readonly HomeSubscript[], items: readonly unknown[]): Plan {
    countRun();
    key.start();
    key.addSection(home, section);
    return this.recall(items) ?? this.keep(IterationSpace.onHome(home, sectionOf(section)), items);
  }

  /** For a loop with no mapped array to follow: each processor gets one run of the iterations. */
  evenly<Items extends unknown[], Result extends Returned>(
    bounds: LoopBounds,
    items: [...Items],
    body: Body<Items, Result>,
  ): Result {
    key.start();
    for (let k = 0; k < bounds.length; k++) key.add(bounds[k]!);
    const plan = this.recall(items) ?? this.keep(IterationSpace.evenly(loop(...bounds)), items);
    return plan.run<AnyBody>(items, this, body) as Result;
  }

  /** The fallback: the first active processor runs the whole nest. */
  serially<Items extends unknown[], Result extends Returned>(items: [...Items], body: Body<Items, Result>): Result {
    key.start();
    const plan = this.recall(items) ?? this.keep(IterationSpace.serially(), items);
    return plan.run<AnyBody>(items, this, body) as Result;
  }

  /** The fallback for a nest with I/O or calls: every processor runs all of it. */
  everywhere<Items extends unknown[], Result extends Returned>(items: [...Items], body: Body<Items, Result>): Result {
    key.start();
    const plan = this.recall(items) ?? this.keep(IterationSpace.everywhere(), items);
    return plan.run<AnyBody>(items, this, body) as Result;
  }

  /** For a loop over this processor's own data, which needs no plan. */
  run<Items extends unknown[], Result extends Returned>(
    values: [...Items],
    body: (...values: { [K in keyof Items]: Widened<Items[K]> }) => Result,
  ): Result {
    return this.call(body, values, NO_SHARES) as Result;
  }

  call(body: AnyBody, locals: unknown[], shares: readonly Share[]): unknown {
    if (this.runs < CHECKED_RUNS) this.meet(body);
    const { twin } = this;
    const result = twin ? this.twins.run(twin, locals, shares) : NOT_RUN;
    if (result !== NOT_RUN) return result;
    for (let k = 0; k < shares.length; k++) locals.push(shares[k]);
    return (body as Callable)(...locals);
  }

  record(recorder: Recorder, body: AnyBody, shares: readonly Share[]): void {
    if (this.runs < CHECKED_RUNS) this.meet(body);
    recorder.call(this.twins, this.twin, shares);
  }

  private meet(body: AnyBody): void {
    if (this.runs++ === 0) {
      this.text = String(body);
      this.twin = this.twins.bind(this.name, body);
    } else if (String(body) !== this.text)
      throw new Fault(`two nests use the site '${this.name}'; give one of them a new name, and list that in twins.ts`);
  }

  private recall(items: readonly unknown[]): Plan | undefined {
    describeItems(items, key);
    return this.plans.find(key);
  }

  /** For a run whose key has been made, and not found. */
  private keep(space: IterationSpace, items: readonly unknown[]): Plan {
    return this.plans.add(key, new Plan(space, items, this.plans.latest));
  }
}

export function sites<Name extends string>(twins: Twins, names: readonly Name[]): Record<Name, Site> {
  return Object.fromEntries(names.map((name) => [name, new Site(twins, name)])) as Record<Name, Site>;
}
