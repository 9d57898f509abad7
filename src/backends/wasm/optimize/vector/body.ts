// The body of a loop for several vectors of iterations, in step with each other. Branches become masks.
import {
  assignedIn,
  type Block,
  hold,
  isLiveAfter,
  isLoop,
  isSamePlace,
  set,
  type Step,
  substituted,
  when,
} from "../../flat/steps";
import { choice, get, i32, type Local, newLocal, not, op, type Value } from "../../flat/values";
import { type Lanes, splat } from "./lanes";
import type { Reductions } from "./reductions";
import { NotVectorizable, type Streams } from "./streams";

/** A branch's values are written out at each use if they are this small, in nodes, and this few. */
const LARGEST_REPEATED = 24;
const MOST_REPEATED = 12;

/** The lanes that get to some steps. */
interface Control {
  /** For each vector. Absent where all do. */
  masks?: Value[];
  /** Set where the masks are those of the lanes that have not yet left this block. */
  block?: Block & { active: Local[] };
  inInnerLoop?: boolean;
}

function without(mask: Value, gone: Value): Value {
  return gone.kind === "operation" && gone.name === "v128.not"
    ? op("v128.and", mask, gone.operands[0])
    : op("v128.andnot", mask, gone);
}

/** Where every branch only stores to the same place, as in WHERE with ELSEWHERE, no mask need keep the old value. */
function asOneStore(body: Step[]): (Step & { kind: "store" }) | undefined {
  const [step, ...rest] = body;
  if (step?.kind === "set" && step.local.once && step.value.size <= LARGEST_REPEATED && rest.length <= MOST_REPEATED)
    return assignedIn(rest).has(step.local)
      ? undefined
      : asOneStore(substituted(rest, new Map([[get(step.local), step.value]])));
  if (body.length !== 1 || step.kind !== "if") return body.length === 1 && step.kind === "store" ? step : undefined;
  const [yes, no] = [step.then, step.otherwise].map(asOneStore);
  if (!yes || !no || !isSamePlace(yes.access, no.access)) return undefined;
  return { ...yes, value: choice(step.condition, yes.value, no.value) };
}

export class VectorBody {
  private steps: Step[] = [];

  constructor(
    private readonly streams: Streams,
    private readonly reductions: Reductions,
    private readonly group: Lanes[],
  ) {}

  write(body: Step[], control: Control = {}): Step[] {
    const outer = this.steps;
    this.steps = [];
    for (const step of body) this.step(step, control);
    const written = this.steps;
    this.steps = outer;
    return written;
  }

  private each<Result>(
    { masks }: Control,
    action: (lanes: Lanes, mask: Value | undefined, position: number) => Result,
  ): Result[] {
    return this.group.map((lanes, k) => {
      lanes.steps = this.steps;
      lanes.active = masks?.[k];
      return action(lanes, masks?.[k], k);
    });
  }

  private step(step: Step, control: Control): void {
    const { streams, reductions } = this;
    if (reductions.has(step))
      return void this.each(control, (lanes, mask) => reductions.accumulate(step, lanes, mask, control.inInnerLoop));
    switch (step.kind) {
      case "set": {
        if (!streams.varying.has(step.local)) return void this.steps.push(step);
        // A lane that has left the block may go on computing whatever is not needed after it.
        const keeps = !step.local.once && (!control.block || isLiveAfter(control.block, step.local));
        return void this.each(control, (lanes, mask) => lanes.define(step.local, step.value, keeps ? mask : undefined));
      }
      case "store":
        return void this.each(control, (lanes, mask) => lanes.store(step.access, step.value, mask));
      case "if": {
        const single = streams.isUniform(step.condition) ? undefined : asOneStore([step]);
        return single ? this.step(single, control) : this.branch(step, control);
      }
      case "block":
        return this.block(step, control);
      case "break":
        if (streams.divergent.has(step.label)) throw new NotVectorizable("jumps");
        return void this.steps.push(step);
      default: {
        if (!isLoop(step) || (step.kind === "count" && !streams.isUniform(step.end)))
          throw new NotVectorizable("calls");
        // Masked loops need a way out when no lane runs them.
        if (control.masks && !control.block) throw new NotVectorizable("jumps");
        const [body] = this.perhaps([() => this.write(step.body, { ...control, inInnerLoop: true }), () => []]);
        // One test at the end serves all the ways out. V8 would leave invariants inside a loop that can be left earlier.
        const active = control.masks?.reduce((a, b) => op("v128.or", a, b));
        const exit = active
          ? when(not(op("v128.any_true", active)), [{ kind: "break", label: control.block!.label }])
          : [];
        this.steps.push({ ...step, body: [...body, ...exit] });
      }
    }
  }

  /** Of alternatives. Afterwards a local counts as defined if all of them define it. */
  private perhaps(alternatives: (() => Step[])[]): Step[][] {
    const before = this.group.map(({ defined }) => defined);
    const after: Set<Local>[] = [];
    const written = alternatives.map((write) => {
      this.group.forEach((lanes, k) => (lanes.defined = new Set(before[k])));
      const steps = write();
      after.push(this.group[0].defined);
      return steps;
    });
    const certain = [...after[0]].filter((local) => after.every((defined) => defined.has(local)));
    for (const lanes of this.group) lanes.defined = new Set(certain);
    return written;
  }

  private branch({ condition, then, otherwise }: Step & { kind: "if" }, control: Control): void {
    if (!control.masks && this.streams.isUniform(condition)) {
      const [yes, no] = this.perhaps([then, otherwise].map((body) => () => this.write(body, control)));
      return void this.steps.push(...when(condition, yes, no));
    }
    const last = then.at(-1);
    const leaves = last?.kind === "break" && last.label === control.block?.label;
    const onlyLeaves = leaves && then.length === 1 && otherwise.length === 0;
    const chosen = this.each(control, (lanes) =>
      onlyLeaves ? lanes.mask(condition) : hold(this.steps, lanes.mask(condition)),
    );
    const within = (part: (mask: Value) => Value): Control => ({
      masks: this.each(control, (_, mask, k) =>
        hold(this.steps, mask ? op("v128.and", mask, part(chosen[k])) : part(chosen[k])),
      ),
      inInnerLoop: control.inInnerLoop,
    });
    const arms = [leaves ? then.slice(0, -1) : then, otherwise].map((body, k) => {
      const inner = body.length > 0 ? within((mask) => (k === 0 ? mask : op("v128.not", mask))) : control;
      return () => this.write(body, inner);
    });
    this.steps.push(...this.perhaps(arms).flat());
    const active = leaves ? control.block!.active : [];
    this.steps.push(...active.map((local, k) => set(local, without(get(local), chosen[k]))));
  }

  private block(step: Block, control: Control): void {
    if (control.masks) throw new NotVectorizable("jumps");
    let inner = control;
    if (this.streams.divergent.has(step.label)) {
      const active = this.group.map(() => newLocal("v128"));
      this.steps.push(...active.map((local) => set(local, splat(i32(-1)))));
      inner = { ...control, masks: active.map(get), block: { ...step, active } };
    }
    const defined = this.group.map(
      (lanes) => new Set([...lanes.defined, ...(inner.block ? definedOnEveryExit(step, this.streams) : [])]),
    );
    const body = this.write(step.body, inner);
    this.group.forEach((lanes, k) => (lanes.defined = defined[k]));
    this.steps.push({ ...step, body });
  }
}

/** The locals that the block hands on, and that get no value from an earlier iteration of the loop around. */
function definedOnEveryExit({ liveAfter }: Block, { carried, loop }: Streams): Local[] {
  return [...liveAfter!].filter((local) => !carried.has(local) && !isLiveAfter(loop, local));
}
