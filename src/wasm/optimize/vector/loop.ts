// Runs as many iterations of an innermost loop as fill whole vectors, and leaves the rest to the scalar loop.
import { type Count, forEachValue, hold, set, sizeOf, type Step, stepsIn, valuesOf, when } from "../../flat/steps";
import { allOf, callsHost, constant, get, i32, type Local, newLocal, op, sub, type Value } from "../../flat/values";
import { hoistInvariants } from "../invariants";
import { independenceTests, memoryTest } from "./guards";
import { laneOf, Lanes, splat, vectorName } from "./lanes";
import { type Reduction, reductionsIn, rounds } from "./reductions";
import { NotVectorizable, Streams } from "./streams";

/** How many vectors an iteration takes, for bodies of up to so many nodes. */
const UNROLLING = [
  { copies: 4, largest: 50 },
  { copies: 2, largest: 130 },
  { copies: 1, largest: 4000 },
];
/** Vectors must promise to take less than this share of the time. */
const WORTHWHILE = 0.85;
const BRANCH_COST = 4;

/** Roughly, in instructions. A value that is written twice is computed once. */
function costOf(body: Step[]): number {
  const seen = new Set<Value>();
  const cost = (value: Value): number => {
    if (value.operands.length === 0 || seen.has(value)) return 0;
    seen.add(value);
    const own = callsHost(value) ? 40 : value.kind === "operation" && /div|sqrt|rem/.test(value.name) ? 10 : 1;
    return value.operands.reduce((sum, operand) => sum + cost(operand), value.kind === "choice" ? BRANCH_COST : own);
  };
  const own = (step: Step): number => (step.kind === "if" ? BRANCH_COST : step.kind === "store" ? 1 : 0);
  return stepsIn(body).reduce(
    (sum, step) => valuesOf(step).reduce((part, value) => part + cost(value), sum + own(step)),
    2,
  );
}

/** What leaves the local as it is. */
function neutral({ local, name }: Reduction): Value {
  if (name.endsWith("mul")) return constant(local.type, 1);
  return /add|sub|xor/.test(name) ? constant(local.type, name.endsWith("add") ? -0 : 0) : get(local);
}

class VectorLoop {
  private readonly streams: Streams;
  private readonly lanes: Lanes;
  private readonly reductions: Map<Step, Reduction>;
  private readonly accumulators = new Map<Reduction, Local[]>();
  private readonly vectors = new Map<Local, Local>();

  constructor(
    private readonly loop: Count,
    private readonly copies: number,
  ) {
    const types = new Set<string>();
    forEachValue(loop.body, ({ type }) => types.add(type));
    if (types.has("v128")) throw new NotVectorizable();
    this.streams = new Streams(loop);
    this.lanes = new Lanes(this.streams, types.has("f64") || types.has("i64") ? 2 : 4);
    this.reductions = reductionsIn(loop.body);
    for (const reduction of this.reductions.values())
      if (loop.reorderable || !rounds(reduction))
        this.accumulators.set(
          reduction,
          Array.from({ length: copies }, () => newLocal("v128")),
        );
  }

  write(): Step[] {
    const { loop, lanes, streams } = this;
    const single = this.repeat(1);
    if (costOf(single.body) > WORTHWHILE * lanes.count * costOf(loop.body)) throw new NotVectorizable();
    const outliving = [...this.vectors.keys()].filter((local) => loop.liveAfter!.has(local));
    if (!outliving.every((local) => lanes.privates.has(local))) throw new NotVectorizable();
    const tests = [
      op("i32.ge_u", loop.end, i32(2 * lanes.count)),
      ...independenceTests(streams, lanes.count),
      ...new Set([...lanes.speculated].map((access) => memoryTest(streams, access))),
    ];
    const steps = [...this.accumulators].flatMap(([reduction, locals]) =>
      locals.map((local) => set(local, splat(neutral(reduction)))),
    );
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
    for (const [reduction, locals] of this.accumulators) this.finish(reduction, locals, steps);
    return [
      set(loop.counter, i32(0)),
      ...when(allOf(tests), steps),
      { ...loop, start: get(loop.counter), entered: false },
    ];
  }

  private repeat(copies: number): { before: Step[]; body: Step[]; stride: number } {
    const { lanes, loop } = this;
    lanes.steps = [];
    for (let copy = 0; copy < copies; copy++) {
      lanes.ahead = copy * lanes.count;
      lanes.privates.clear();
      this.steps(loop.body);
    }
    return { ...hoistInvariants({ ...loop, body: lanes.steps }), stride: copies * lanes.count };
  }

  private steps(body: Step[], mask?: Value): void {
    const { lanes } = this;
    for (const step of body) {
      lanes.speculating = mask !== undefined;
      const reduction = this.reductions.get(step);
      if (reduction) this.accumulate(reduction, mask);
      else if (step.kind === "set") this.define(step.local, lanes.value(step.value), mask);
      else if (step.kind === "store") lanes.store(step.access, step.value, mask);
      else if (step.kind === "if") this.branch(step, mask);
      else throw new NotVectorizable();
    }
  }

  private branch({ condition, then, otherwise }: Step & { kind: "if" }, mask?: Value): void {
    const { lanes } = this;
    const chosen = hold(lanes.steps, lanes.mask(condition));
    const within = (part: Value): Value => hold(lanes.steps, mask ? op("v128.and", mask, part) : part);
    const before = new Map(lanes.privates);
    this.steps(then, within(chosen));
    const afterThen = lanes.privates;
    lanes.privates = before;
    if (otherwise.length > 0) this.steps(otherwise, within(op("v128.not", chosen)));
    lanes.privates = new Map([...lanes.privates].filter(([local]) => afterThen.has(local)));
  }

  private define(local: Local, value: Value, mask?: Value): void {
    const { lanes } = this;
    if (!this.vectors.has(local)) this.vectors.set(local, newLocal("v128"));
    const vector = this.vectors.get(local)!;
    const blended = mask && !local.once ? lanes.blend(local.type, value, get(vector), mask) : value;
    lanes.steps.push(set(vector, blended));
    lanes.privates.set(local, vector);
  }

  private accumulate(reduction: Reduction, mask?: Value): void {
    const { lanes } = this;
    const { local, name } = reduction;
    const given = lanes.value(reduction.operand);
    const operand = hold(lanes.steps, mask ? lanes.blend(local.type, given, splat(neutral(reduction)), mask) : given);
    const accumulator = this.accumulators.get(reduction)?.[lanes.ahead / lanes.count];
    if (accumulator) lanes.steps.push(set(accumulator, op(vectorName(name)!, get(accumulator), operand)));
    else lanes.steps.push(this.folded(local, name, operand));
  }

  /** Combines the lanes with the local, first lane first. */
  private folded(local: Local, name: string, vector: Value): Step {
    return set(
      local,
      this.lanes.lanes().reduce((total, lane) => op(name, total, laneOf(local.type, vector, lane)), get(local)),
    );
  }

  private finish(reduction: Reduction, accumulators: Local[], steps: Step[]): void {
    const name = reduction.name.replace("sub", "add");
    const merged = hold(
      steps,
      accumulators.map(get).reduce((a, b) => op(vectorName(name)!, a, b)),
    );
    steps.push(this.folded(reduction.local, name, merged));
  }
}

/** Undefined if the loop cannot be vectorised, or would gain too little. */
export function vectorize(loop: Count): Step[] | undefined {
  const size = sizeOf(loop.body);
  const copies = UNROLLING.find(({ largest }) => size <= largest)?.copies;
  try {
    return copies ? new VectorLoop(loop, copies).write() : undefined;
  } catch (error) {
    if (error instanceof NotVectorizable) return undefined;
    throw error;
  }
}
