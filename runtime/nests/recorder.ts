// Writes down a run of a plan as a `Replay`. That takes numeric arrays in the heap, regular messages of moderate length,
// and a twin that needs nothing of TypeScript while it runs.
import type { RegionCopy } from "../distribution/copy";
import { FortranArray } from "../fortran/array";
import { isHeapBuffer } from "../fortran/memory";
import { ADDRESS, FRAME, PRESENT, type SharePart } from "../kernels/layout";
import { FITS, type InSlot, Slot, words } from "../kernels/slots";
import type { Bound, Twins } from "../kernels/twins";
import { host } from "../parallel/host";
import { copierFor } from "../simd/heap-copy";
import { usesWebAssembly } from "../simd/switch";
import { ArrayPlan } from "./arrays";
import { arrayIn } from "./message";
import type { OperandPlan } from "./operand";
import { addressOf, Binding, type Move, type Place, Replay, type Scalar, type Step } from "./replay";
import type { Share } from "./section";

/** Temporaries lie on the twins' stack. Beside the filling of larger ones, nothing is gained. */
const LARGEST_TEMPORARY = 2 ** 17;
const STACK_ALIGNMENT = 16;
const MOST_MOVES = 256;

/** To record a run costs about as much as three; and until then the site sees each, and can check that it serves one nest. */
const USUAL_WAIT = 16;

let wait: number | undefined;

/** Negative for never. The variable is for tests, and for tracing a fault. */
export function runsBeforeRecording(): number {
  return (wait ??= { off: -1, early: 0 }[host.environment("HPF2TS_REPLAY") ?? ""] ?? USUAL_WAIT);
}

const ABSOLUTE: Place = { address: 0 };

/** One end of a copy: an operand's own storage or its local array, or a place in a message. */
export type End = { operand: number; isOwn: boolean } | { address: number };

/** Of a value that it only hands on, a twin with no aside can ask nothing more. */
const presenceIn = ({ address }: Slot): InSlot => ({
  write(value) {
    words[(address + PRESENT) >> 2] = value === undefined ? 0 : 1;
    return FITS;
  },
});

export class Recorder {
  private isPossible = usesWebAssembly();
  private readonly bindings = new Map<number, Binding>();
  private readonly steps: Step[] = [];
  private scalars: Scalar[] = [];
  private twin: (() => unknown) | undefined;

  /** `locals` are what `operands` have made of `items`. `outcomes` are the positions of those that are outcomes. */
  constructor(
    private readonly items: readonly unknown[],
    private readonly operands: readonly (OperandPlan<unknown> | undefined)[],
    private readonly outcomes: readonly number[],
    readonly locals: readonly unknown[],
  ) {}

  get replay(): Replay | undefined {
    return this.isPossible ? new Replay([...this.bindings.values()], this.scalars, this.steps, this.twin) : undefined;
  }

  giveUp(): void {
    this.isPossible = false;
  }

  /** Begins a step, which the moves that follow belong to. */
  step(peer = 0, received?: Uint8Array, sent?: Uint8Array): void {
    const bytes = received ?? sent;
    if (bytes && !isHeapBuffer(bytes.buffer)) this.giveUp();
    this.steps.push({ peer, received, moves: [], sent, frame: undefined });
  }

  /** `width` is the size of the numbers in which `copy` counts. */
  move(copy: RegionCopy | undefined, width: number, target: End, source: End): void {
    const { moves } = this.steps.at(-1)!;
    const sweeps = copy?.asRuns(MOST_MOVES - moves.length);
    const [into, out] = [this.placeOf(target), this.placeOf(source)];
    if (!sweeps || !into || !out) return this.giveUp();
    const offsetOf = (end: End): number => ("address" in end ? end.address : 0);
    for (const { at, start, length, count, to, from } of this.isPossible ? sweeps : []) {
      const move: Move = {
        copy: copierFor(length * width),
        target: into,
        at: (offsetOf(target) + at * width) | 0,
        source: out,
        start: (offsetOf(source) + start * width) | 0,
        length: length * width,
        count,
        to: (to * width) | 0,
        from: (from * width) | 0,
      };
      moves.push(move);
    }
  }

  call(twins: Twins, bound: Bound | undefined, shares: readonly Share[]): void {
    const isNumber = ([, part]: [number, SharePart]): boolean => part === "first" || part === "last";
    if (!this.isPossible || !bound?.standsAlone || !bound.shareParts.every(isNumber)) return this.giveUp();
    const { parameters, shareParts } = bound;
    const given = parameters.length - shareParts.length;
    let { fit } = bound;
    this.scalars = [];
    for (const [k, slot] of parameters.entries()) {
      if (!(slot instanceof Slot)) return this.giveUp();
      if (k >= given) slot.write(shares[shareParts[k - given][0]].part(shareParts[k - given][1]));
      else if (slot.as !== "opaque") fit = Math.max(fit, this.pass(k, slot));
      else this.scalars.push({ item: k, slot: presenceIn(slot), plan: undefined, position: -1 });
    }
    const version = bound.versions[fit];
    if (!version) return this.giveUp();
    this.twin = twins.withFrameWritten(bound, version);
    this.step();
    this.steps.at(-1)!.frame = words.slice(FRAME >> 2, bound.frameEnd >> 2);
  }

  /** Returns how well the item fits. */
  private pass(item: number, slot: Slot): number {
    const binding = slot.as === "array" && this.bindingOf(item);
    const position = this.outcomes.indexOf(item);
    const plan = this.operands[item];
    if (binding) binding.word = (slot.address + ADDRESS) >> 2;
    else if (slot.as === "value" && (!plan || position >= 0)) this.scalars.push({ item, slot, plan, position });
    else this.giveUp();
    return binding ? slot.write(this.locals[item]) : FITS;
  }

  private placeOf(end: End): Place | undefined {
    return "address" in end ? ABSOLUTE : this.bindingOf(end.operand)?.[end.isOwn ? "own" : "local"];
  }

  private bindingOf(item: number): Binding | undefined {
    if (this.bindings.has(item)) return this.bindings.get(item);
    const [plan, local] = [this.operands[item], this.locals[item]];
    if (!(local instanceof FortranArray) || !local.block?.inHeap || (plan && !(plan instanceof ArrayPlan)))
      return undefined;
    const own = plan ? arrayIn(this.items, item, true) : local;
    const { address, bytes } = local.block;
    if (!own.block?.inHeap || (plan?.isTemporary && bytes > LARGEST_TEMPORARY)) return undefined;
    const room = (Math.floor(bytes / STACK_ALIGNMENT) + 1) * STACK_ALIGNMENT;
    const binding = plan?.isTemporary
      ? new Binding(item, own, (addressOf(local) - address) | 0, room)
      : new Binding(item, own, (addressOf(local) - addressOf(own)) | 0, 0);
    return this.bindings.set(item, binding).get(item);
  }
}
