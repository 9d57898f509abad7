// Runs as many iterations of a loop as fill whole vectors, and leaves the rest to the scalar loop.
// It assumes that no scalar passes between iterations but a reduction (`carriedBy`), that the iterations of one vector
// touch no element in a conflicting order, and that what a mask skips still lies in memory. `guards.ts` proves the last two,
// or tests them as the loop starts. An outer loop needs `parallel`, which `src/analysis` has proved.
import {
  type Count,
  exitsOf,
  forEachValue,
  hold,
  isLiveAfter,
  isLoop,
  type Loop,
  set,
  sizeOf,
  type Step,
  stepsIn,
  when,
} from "../../flat/steps";
import { type Access, allOf, get, i32, type Local, op, sub, type Value } from "../../flat/values";
import { forwardWithin } from "../forwarding";
import { hoistInvariants } from "../invariants";
import { carriedBy } from "../liveness";
import { VectorBody } from "./body";
import { costOf, isSlow } from "./cost";
import { independenceTests, memoryTest } from "./guards";
import { Lanes } from "./lanes";
import { Reductions } from "./reductions";
import { NotVectorizable, Streams } from "./streams";

/** How many vectors an iteration takes, for bodies of up to so many nodes. */
const UNROLLING = [
  { copies: 4, largest: 50 },
  { copies: 2, largest: 130 },
  { copies: 1, largest: 4000 },
];
/** The same for the largest inner loop of an outer one. */
const JAMMING = [
  { copies: 2, largest: 70 },
  { copies: 1, largest: 400 },
];
/** Vectors must promise to take less than this share of the time. */
const WORTHWHILE = 0.85;

/** Finishes the loops that it is given. */
type Finisher = (body: Step[]) => Step[];

class VectorLoop {
  private readonly streams: Streams;
  private readonly reductions: Reductions;
  private readonly speculated = new Set<Access>();
  readonly lanes: number;

  constructor(
    private readonly loop: Count,
    private readonly copies: number,
    /** Set if the loop holds others. */
    private readonly finishInner?: Finisher,
  ) {
    const types = new Set<string>();
    forEachValue(loop.body, ({ type }) => types.add(type));
    if (types.has("v128")) throw new NotVectorizable("complex");
    if (exitsOf(loop.body).size > 0) throw new NotVectorizable("jumps");
    this.streams = new Streams(loop);
    this.lanes = types.has("f64") || types.has("i64") ? 2 : 4;
    this.reductions = new Reductions(loop, copies);
  }

  /** `rest` is the scalar loop. */
  write(rest: () => Count): Step[] {
    const { loop, lanes, streams, reductions } = this;
    const single = this.repeat(1);
    // In an outer loop, the lanes also fill the waits of each other's recurrences.
    if (
      single.cost >
      (this.finishInner ? 1.1 : WORTHWHILE) * lanes * costOf(this.finishInner?.(loop.body) ?? loop.body)
    )
      throw new NotVectorizable("cheap");
    const outliving = [...streams.varying].filter(
      (local) => isLiveAfter(loop, local) && !reductions.accumulatesIn(local),
    );
    if (!outliving.every((local) => single.defined.has(local))) throw new NotVectorizable("carried");
    const tests = [
      op("i32.ge_u", loop.end, i32(2 * lanes)),
      ...(this.finishInner ? [] : independenceTests(streams, lanes)),
      ...new Set([...this.speculated].map((access) => memoryTest(streams, access))),
    ];
    const steps = reductions.start();
    // The scalar loop leaves the last values of private locals, so it must get the last iteration.
    const end = hold(steps, sub(loop.end, i32(outliving.length > 0 ? 1 : 0)));
    for (const { before, body, stride } of this.copies > 1 ? [this.repeat(this.copies), single] : [single]) {
      const limit = hold(steps, op("i32.and", end, i32(-stride)));
      steps.push(...before, {
        kind: "count",
        counter: loop.counter,
        start: get(loop.counter),
        end: limit,
        stride,
        body,
      });
    }
    reductions.finish(steps, lanes);
    return [
      set(loop.counter, i32(0)),
      ...when(allOf(tests), steps),
      { ...rest(), start: get(loop.counter), entered: false },
    ];
  }

  private repeat(copies: number): {
    before: Step[];
    body: Step[];
    stride: number;
    cost: number;
    defined: Lanes["defined"];
  } {
    const { loop, streams, reductions, finishInner } = this;
    const all = Array.from(
      { length: copies },
      (_, copy) => new Lanes(streams, this.lanes, copy * this.lanes, this.speculated),
    );
    const groups = finishInner ? [all] : all.map((lanes) => [lanes]);
    const written = groups.flatMap((group) => new VectorBody(streams, reductions, group).write(loop.body));
    const { before, body: hoisted } = hoistInvariants({ ...loop, body: written });
    // Branches have become masks, so what they store and load again can now stay in a register.
    const body = finishInner?.(hoisted) ?? forwardWithin(hoisted);
    return { before, body, stride: copies * this.lanes, cost: costOf(body), defined: all[0].defined };
  }
}

/** The steps that replace the loop, if it is vectorised, and what became of it in words. */
export interface Outcome {
  steps?: Step[];
  message: string;
}

function attempt(loop: Count, copies: number | undefined, rest: () => Count, finishInner?: Finisher): Outcome {
  try {
    if (!copies) throw new NotVectorizable("large");
    const vector = new VectorLoop(loop, copies, finishInner);
    return { steps: vector.write(rest), message: `the loop is vectorised, ${vector.lanes} iterations at a time` };
  } catch (error) {
    if (!(error instanceof NotVectorizable)) throw error;
    return { message: `the loop runs in WebAssembly, but is not vectorised: ${error.message}` };
  }
}

function holds(body: Step[], test: (value: Value) => boolean): boolean {
  let found = false;
  forEachValue(body, (value) => (found ||= test(value)));
  return found;
}

export function vectorizeInnermost(loop: Count): Outcome {
  const size = sizeOf(loop.body);
  const copies = UNROLLING.find(({ largest }) => size <= largest)?.copies;
  return attempt(loop, copies && holds(loop.body, isSlow) ? 1 : copies, () => loop);
}

/** The reals that each iteration of the loop must wait for the one before to compute. */
export function recurrencesOf(loop: Loop): Local[] {
  if (loop.kind === "count" && loop.reorderable) return [];
  const carried = carriedBy({ ...loop, body: hoistInvariants(loop).body });
  return [...carried].filter(({ type }) => type === "f64" || type === "f32");
}

/** Whether it is a parallel loop whose inner ones are innermost, and include a recurrence such as a sum or a line solve. */
export function isAroundRecurrences({ body, parallel }: Count): boolean {
  const inner = parallel ? stepsIn(body).filter(isLoop) : [];
  return !inner.some((loop) => stepsIn(loop.body).some(isLoop)) && inner.some((loop) => recurrencesOf(loop).length > 0);
}

/** Undefined unless the loop is around recurrences. `finish` does not vectorise. */
export function vectorizeOuter(loop: Count, finish: Finisher, rest: () => Count): Outcome | undefined {
  if (!isAroundRecurrences(loop)) return undefined;
  const inner = stepsIn(loop.body).filter(isLoop);
  const size = Math.max(...inner.map(({ body }) => sizeOf(body)));
  const outcome = attempt(loop, JAMMING.find(({ largest }) => size <= largest)?.copies, rest, finish);
  return outcome.steps && outcome;
}
