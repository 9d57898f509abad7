// Binds each kernel to its WebAssembly twin, and chooses between the two at every call.
import type { Complex } from "../fortran/complex";
import { ZERO_STEP } from "../fortran/array";
import { NO_REALLOCATION } from "../fortran/checks";
import { Fault } from "../fortran/fault";
import { allocateBlock, type Block, freeBlock, heap } from "../fortran/memory";
import type { ElementType } from "../fortran/elements";
import { fingerprintOfDefaults, hasChanged } from "./constants";
import { fingerprint } from "./fingerprint";
import { argumentSlots, slotFor, twoWaySlots } from "./frames";
import { complexFunctions, hostFunctions } from "./host";
import {
  type Form,
  FRAME,
  type Manifest,
  type SharePart,
  type Signature,
  slotBytes,
  SPILL_COUNT,
  STACK_TOP,
} from "./layout";
import { defaultsOf } from "./record-slots";
import { copies, doubles, FITS, handles, type InSlot, type TwoWaySlot, UNFIT, words } from "./slots";
import { chooseTiers, warmUp } from "./tiering";
import { usesWebAssembly } from "../simd/switch";

type AnyFunction = (...args: never[]) => unknown;
type Callable = (...args: unknown[]) => unknown;

interface Slots<Parameter> {
  parameters: Parameter[];
  results: TwoWaySlot[];
}

/** Data that a twin finds through the link table. */
interface Link {
  slot: InSlot;
  find(): unknown;
}

/** A kernel that is ready to run. */
export interface Bound extends Slots<InSlot> {
  /** By fit. */
  versions: ((() => void) | undefined)[];
  /** The worst fit of the data that never changes. */
  fit: number;
  changing: Link[];
  shareParts: [number, SharePart][];
  /** It calls no aside, and uses no data that may move. */
  standsAlone: boolean;
  /** The address that follows its parameters. */
  frameEnd: number;
}

/** In place of a result: an array lies outside the heap, or is not laid out as the twin expects. */
export const NOT_RUN = Symbol();

const supplied: unknown[] = [];
/** The kernels behind the functions that `kernel` returned. */
const originals = new WeakMap<object, { name: string; body: AnyFunction }>();
/** The fingerprints of the functions that twins run, of which many may share one. */
const prints = new WeakMap<AnyFunction, number>();
const spills: Block[] = [];
let mayBeEdited = true;

/** For a program that was bundled as it was built, which changes its text but not its meaning. */
export function trustTwins(): void {
  mayBeEdited = false;
}

/** Hands twins a module's procedures and lasting data, which they know by number from `first` on. */
export function supply(first: number, items: readonly unknown[]): void {
  items.forEach((item, k) => (supplied[first + k] = item));
}

function spill(bytes: number): number {
  const block = allocateBlock(bytes, false);
  if (!block.inHeap) throw new Fault(`out of memory: cannot allocate ${bytes} bytes`);
  words[SPILL_COUNT >> 2] = spills.push(block);
  return block.address;
}

function unspill(count: number): void {
  while (spills.length > count) freeBlock(spills.pop()!);
  words[SPILL_COUNT >> 2] = count;
}

/** A twin takes a complex result from the frame. */
function throughFrame([name, compute]: [string, (...parts: number[]) => Complex]): [
  string,
  (...parts: number[]) => void,
] {
  return [
    name,
    (a, b, c, d) => {
      const { re, im } = compute(a, b, c, d);
      doubles[FRAME >> 3] = re;
      doubles[(FRAME >> 3) + 1] = im;
    },
  ];
}

/** A reference must be in the heap itself, since TypeScript may see it while the twin runs. */
function writeLinks(links: Link[]): number {
  const copied = copies.length;
  let fit = FITS;
  for (const { slot, find } of links) fit = Math.max(fit, slot.write(find()));
  return copies.splice(copied).length > 0 ? UNFIT : fit;
}

function resultOf(results: TwoWaySlot[]): unknown {
  return results.length > 1 ? results.map((slot) => slot.read()) : results.length > 0 ? results[0].read() : undefined;
}

/** A program's WebAssembly module, which is compiled when a kernel first needs it. */
export class Twins {
  private exports?: WebAssembly.Exports;
  private readonly asides = new Map<number, Slots<TwoWaySlot>>();
  private running?: Bound;
  private runningFit = FITS;

  constructor(
    private readonly base64: string,
    readonly manifest: Manifest,
  ) {}

  has(name: string): boolean {
    return usesWebAssembly() && heap !== undefined && Object.hasOwn(this.manifest.kernels, name);
  }

  /** Undefined if the kernel has no twin, or if it, a function that it runs or a constant in them has been edited since that was made. */
  bind(name: string, body: AnyFunction): Bound | undefined {
    if (!this.has(name)) return undefined;
    const { forms, supplies, kernels } = this.manifest;
    const info = kernels[name]!;
    const isEdited = (use: number): boolean => {
      const item = supplies[use]!;
      if (item.is !== "type") return item.is === "twinned" && !this.isCurrent(supplied[use] as AnyFunction);
      return fingerprintOfDefaults(defaultsOf((supplied[use] as ElementType<object>).create())) !== item.defaults;
    };
    if (mayBeEdited && (fingerprint(String(body)) !== info.fingerprint || info.uses.some(isEdited))) return undefined;
    if (info.builtOn?.some(hasChanged)) return undefined;
    this.exports ??= this.instantiate();
    const [fixed, changing]: Link[][] = [[], []];
    for (const use of info.uses) {
      const item = supplies[use]!;
      if (item.is !== "data") continue;
      const slot = slotFor(forms[item.form], item.address);
      if (item.changes) changing.push({ slot, find: supplied[use] as Callable });
      else fixed.push({ slot, find: () => supplied[use] });
    }
    const versions = [name, `${name}.strided`].map((version) => this.exports![version] as (() => void) | undefined);
    return {
      ...this.slotsOf(info, argumentSlots),
      versions,
      fit: writeLinks(fixed),
      changing,
      shareParts: info.shareParts ?? [],
      standsAlone: changing.length === 0 && info.uses.every((use) => supplies[use]!.is !== "aside"),
      frameEnd: info.parameters.reduce((end, form) => end + slotBytes(forms[form]), FRAME),
    };
  }

  /** A twin takes the parts of the shares that it uses, where the body of a nest takes the shares. */
  run(bound: Bound, args: unknown[], shares?: readonly { part(name: SharePart): unknown }[]): unknown {
    const { parameters, results, changing, shareParts } = bound;
    const top = words[STACK_TOP >> 2];
    const handleCount = handles.length;
    const copyCount = copies.length;
    const spillCount = spills.length;
    let fit = changing.length > 0 ? Math.max(bound.fit, writeLinks(changing)) : bound.fit;
    const given = parameters.length - shareParts.length;
    for (let k = 0; k < given; k++) fit = Math.max(fit, parameters[k].write(args[k]));
    for (let k = 0; k < shareParts.length; k++) {
      const wanted = shareParts[k];
      fit = Math.max(fit, parameters[given + k].write(shares![wanted[0]].part(wanted[1])));
    }
    const twin = bound.versions[fit];
    const { running: outer, runningFit: outerFit } = this;
    this.running = bound;
    this.runningFit = fit;
    try {
      twin?.();
    } catch (error) {
      throw this.faultFrom(error);
    } finally {
      this.running = outer;
      this.runningFit = outerFit;
      while (copies.length > copyCount) {
        const { ref, slot, address } = copies.pop()!;
        ref.value = slot.valueAt(address);
      }
      if (handles.length > handleCount) handles.length = handleCount;
      if (spills.length > spillCount) unspill(spillCount);
      words[STACK_TOP >> 2] = top;
    }
    return twin ? resultOf(results) : NOT_RUN;
  }

  /** For a twin that stands alone, and whose caller writes the frame and restores the stack. */
  withFrameWritten({ results }: Bound, version: () => void): () => unknown {
    return () => {
      const spillCount = spills.length;
      try {
        version();
      } catch (error) {
        throw this.faultFrom(error);
      } finally {
        if (spills.length > spillCount) unspill(spillCount);
      }
      return results.length > 0 ? resultOf(results) : undefined;
    };
  }

  /** A function of the module is named after its procedure and the number of its place. */
  private faultFrom(error: unknown): unknown {
    if (error instanceof WebAssembly.RuntimeError) return new Fault("a subscript is out of bounds");
    if (!(error instanceof RangeError) || !error.message.includes("call stack")) return error;
    const [, name, place] = /([\w$]+)@(\d+)\.\d+/.exec(error.stack ?? "") ?? [];
    return name
      ? new Fault(`the stack is exhausted by recursion in '${name}'`, this.manifest.places[Number(place)])
      : error;
  }

  private isCurrent(procedure: AnyFunction): boolean {
    const original = originals.get(procedure);
    if (!prints.has(procedure)) prints.set(procedure, fingerprint(String(original?.body ?? procedure)));
    const print = prints.get(procedure)!;
    return (
      this.manifest.fingerprints.includes(print) ||
      print === (original && this.manifest.kernels[original.name]?.fingerprint)
    );
  }

  private slotsOf<Parameter>(
    { parameters, results }: Signature,
    slotsFor: (forms: Form[], start: number) => Parameter[],
  ): Slots<Parameter> {
    const formsAt = (positions: number[]): Form[] => positions.map((position) => this.manifest.forms[position]);
    return { parameters: slotsFor(formsAt(parameters), FRAME), results: twoWaySlots(formsAt(results), FRAME) };
  }

  /** A twin calls a function that only TypeScript has. */
  private aside(use: number): void {
    if (!this.asides.has(use))
      this.asides.set(use, this.slotsOf(this.manifest.supplies[use] as Signature, twoWaySlots));
    const { parameters, results } = this.asides.get(use)!;
    const returned = (supplied[use] as Callable)(...parameters.map((slot) => slot.read()));
    results.forEach((slot, k) => slot.write(results.length > 1 ? (returned as unknown[])[k] : returned));
    if (writeLinks(this.running!.changing) > this.runningFit)
      throw new Fault("an array that a running loop uses has moved out of WebAssembly's reach; run with --no-wasm");
  }

  private instantiate(): WebAssembly.Exports {
    const text = atob(this.base64);
    const binary = new Uint8Array(text.length);
    for (let k = 0; k < text.length; k++) binary[k] = text.charCodeAt(k);
    chooseTiers(binary.length);
    const fault =
      (message: string) =>
      (place: number): never => {
        throw new Fault(message, this.manifest.places[place]);
      };
    words[STACK_TOP >> 2] = this.manifest.stackStart;
    const runtime = {
      heap: heap!,
      divisionByZero: fault("integer division by zero"),
      otherShape: fault(`an allocatable array is assigned an array of another shape; ${NO_REALLOCATION}`),
      badDim: fault("DIM must be from 1 to the rank of the array"),
      zeroStep: fault(ZERO_STEP),
      spill,
      unspill,
      warmUp,
      aside: (use: number): void => this.aside(use),
    };
    const imports = {
      runtime,
      host: hostFunctions,
      complex: Object.fromEntries(Object.entries(complexFunctions).map(throughFrame)),
    };
    return new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports;
  }
}

/** `body`, or its twin where that can run. Editing `body`, or a function that it calls, retires the twin. */
export function kernel<Body extends AnyFunction>(twins: Twins, name: string, body: Body): Body {
  // Stack traces, and the message about endless recursion, show this name.
  Object.defineProperty(body, "name", { value: name });
  if (!twins.has(name)) return body;
  let bound: Bound | null | undefined;
  const run = (...args: unknown[]): unknown => {
    if (bound === undefined) bound = twins.bind(name, body) ?? null;
    const result = bound ? twins.run(bound, args) : NOT_RUN;
    return result === NOT_RUN ? body(...(args as never[])) : result;
  };
  originals.set(run, { name, body });
  return run as AnyFunction as Body;
}
