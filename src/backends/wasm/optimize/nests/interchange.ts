// Moves a parallel loop that walks down the columns inside the loops that jump between them. Where some arrays go one way
// and some the other, as in a transposition, the two loops are tiled instead.
//
//   count i: (x(i, 1) = 0; count j: x(i, j) = x(i, j - 1))   =>   count i: x(i, 1) = 0; count j: count i: x(i, j) = x(i, j - 1)
//
// It assumes that the loop is `parallel`, which `src/analysis` has proved, so that its iterations may interleave in any way.
// It checks that the inner bounds are the same for all of them. A local that passes from one run of statements to another,
// such as the sum of a row, is expanded into scratch memory. Needs nothing; it finds more after `propagation` and
// `dead-steps`. Ensures nothing new.
import { slopeIn } from "../../flat/polynomial";
import {
  assignedIn,
  type Count,
  hold,
  isLiveAfter,
  isPlain,
  mapBodies,
  mapValues,
  partOf,
  repeated,
  set,
  store,
  type Step,
  stepsIn,
  type Use,
  usesIn,
  when,
} from "../../flat/steps";
import {
  type Access,
  add,
  allOf,
  get,
  i32,
  integerOf,
  load,
  type Local,
  mul,
  not,
  op,
  sub,
  type Value,
} from "../../flat/values";
import { carriedBy, exposedBy } from "../liveness";
import { Invariance } from "./invariance";
import { BYTES, hasRoomFor, Scratch } from "./scratch";

/** A shorter loop stays where it is. */
const LEAST_MOVED_TRIPS = 16;
/** In bytes. Shorter steps waste little of the cache. */
const LEAST_JUMP = 128;
/** A tile, in iterations of the outer loop and of the inner one. */
const TILE_ACROSS = 64;
const TILE_DOWN = 8;
/** Tiles pay where the stride is a multiple of this many bytes, or a pass touches this many cache lines. */
const CRITICAL_STRIDE = 512;
const MOST_CACHED_LINES = 1500;

const jumps = (slope: Value): boolean => Math.abs(integerOf(slope) ?? Infinity) >= LEAST_JUMP;

/** With expanded locals the loop goes in strips of this length, so that they stay in the first-level cache. */
const EXPANDED_TRIPS = 504;
const MOST_EXPANDED = 8;

/** How an inner loop goes across the columns of an array. */
interface Jump {
  bytes: Value;
  trips: Value;
}

/** Whether the lines that one pass touches are gone before the next: they are too many, or compete for a few sets. */
function overflowsCache({ bytes, trips }: Jump): Value {
  const competes = not(op("i32.and", bytes, i32(CRITICAL_STRIDE - 1)));
  return op("i32.either", competes, op("i32.ge_u", trips, i32(MOST_CACHED_LINES)));
}

/** Runs `inside` for each strip of the counts below `end`. */
function inStrips(end: Value, length: number, inside: (first: Value, trips: Value) => Step[]): Count {
  return repeated(op("i32.div_u", add(end, i32(length - 1)), i32(length)), (strip) => {
    const steps: Step[] = [];
    const first = mul(strip, i32(length));
    const trips = hold(steps, op("i32.min", sub(end, first), i32(length)));
    return [...steps, ...inside(first, trips)];
  });
}

function tiled(across: Count, down: Count): Count {
  const outer = { ...across, parallel: false, location: undefined };
  return inStrips(across.end, TILE_ACROSS, (left, width) => [
    inStrips(down.end, TILE_DOWN, (top, height) => [
      partOf({ ...outer, body: [partOf(down, top, height)] }, left, width),
    ]),
  ]);
}

class Interchange {
  private readonly invariance: Invariance;

  constructor(private readonly loop: Count) {
    this.invariance = new Invariance([loop]);
  }

  write(tiles: boolean): Step[] | undefined {
    const { loop, invariance } = this;
    const jumping: Jump[] = [];
    let isTiled = false;
    for (const use of usesIn([loop])) {
      const slopes = invariance.affine(use.access.address, use.loops)?.slopes;
      // `parallel` says nothing of scalars, and they may lie in memory.
      if (!slopes || (use.written && slopes[0] === i32(0)) || this.accumulates(use, slopes)) return undefined;
      if (slopes.length === 1) continue;
      const [bytes, trips] = [slopes.at(-1)!, invariance.before(use.loops.at(-1)!.end)];
      if (trips && jumps(bytes) && Math.abs(integerOf(slopes[0]) ?? 0) === use.access.bytes)
        jumping.push({ bytes, trips });
      isTiled ||= jumps(slopes[0]);
    }
    const passed = jumping.length > 0 && (tiles || !isTiled) ? this.passedLocals() : undefined;
    if (!passed || passed.length > (isTiled ? 0 : MOST_EXPANDED)) return undefined;
    const isLong = op("i32.ge_u", loop.end, i32(LEAST_MOVED_TRIPS));
    if (passed.length > 0)
      return when(allOf([isLong, hasRoomFor(i32(EXPANDED_TRIPS), passed.length * BYTES.v128)]), this.expanded(passed), [
        loop,
      ]);
    const moved = this.sunk(loop.body, (run) => ({ ...loop, body: run }), isTiled);
    return when(isTiled ? allOf([isLong, overflowsCache(jumping[0])]) : isLong, moved, [loop]);
  }

  /** A sum in an element is better kept in a register, with vectors across the loop round it. */
  private accumulates({ written, loops }: Use, slopes: Value[]): boolean {
    return written && loops.length === 2 && slopes[1] === i32(0);
  }

  private isSteady(step: Step): boolean {
    return step.kind === "set" && step.local.once && this.invariance.before(step.value) !== undefined;
  }

  /** The body's inner loops, and the runs of other steps between them. */
  private partsOf(body: Step[]): (Count | Step[])[] {
    const parts: (Count | Step[])[] = [];
    for (const step of body.filter((each) => !this.isSteady(each))) {
      const last = parts.at(-1);
      if (step.kind === "count") parts.push(step);
      else if (Array.isArray(last)) last.push(step);
      else parts.push([step]);
    }
    return parts;
  }

  /** The locals that one run of steps hands to another, or to itself. Undefined if the runs cannot be separated. */
  private passedLocals(): Local[] | undefined {
    const { loop, invariance } = this;
    const runsIn = (steps: Step[]): Step[][] =>
      this.partsOf(steps).flatMap((part) => (Array.isArray(part) ? [part] : runsIn(part.body)));
    const runs = runsIn(loop.body);
    const [own, carried] = [assignedIn(runs.flat()), carriedBy(loop)];
    const isSeparable =
      stepsIn(runs.flat()).every(isPlain) &&
      stepsIn(loop.body).every((step) => step.kind !== "count" || invariance.before(step.end)) &&
      ![...own].some((local) => isLiveAfter(loop, local) || carried.has(local));
    const exposed = new Set(runs.flatMap((run) => [...exposedBy(run)]));
    return isSeparable ? [...own].filter((local) => exposed.has(local)) : undefined;
  }

  /** Each run takes the locals from the scratch memory of its iteration, and puts back those that it sets. */
  private expanded(passed: Local[]): Step[] {
    const { loop } = this;
    const steps: Step[] = [];
    const scratch = new Scratch(steps);
    const around = (run: Step[], first: Value, trips: Value): Count => {
      const { counter, body } = partOf({ ...loop, body: run }, first, trips);
      const slotOf = (local: Local): Access => {
        const start = i32(passed.indexOf(local) * EXPANDED_TRIPS * BYTES.v128);
        return scratch.at(add(start, mul(get(counter), i32(BYTES[local.type]))), local.type);
      };
      const assigned = assignedIn(body);
      const stores = passed.filter((local) => assigned.has(local)).map((local) => store(slotOf(local), get(local)));
      const exposed = exposedBy([...body, ...stores]);
      const loads = passed.filter((local) => exposed.has(local)).map((local) => set(local, load(slotOf(local))));
      return { ...loop, counter, end: trips, body: [...loads, ...body, ...stores] };
    };
    steps.push(
      inStrips(loop.end, EXPANDED_TRIPS, (first, trips) => this.sunk(loop.body, (run) => around(run, first, trips))),
    );
    return steps;
  }

  /** The body, with the loop round each run of steps. */
  private sunk(body: Step[], around: (run: Step[]) => Count, isTiled = false): Step[] {
    const { loop, invariance } = this;
    const early = (step: Step): Step => mapValues(step, (value) => invariance.before(value)!);
    const steady = body.filter((step) => this.isSteady(step)).map(early);
    const parts = this.partsOf(body).map((given) => {
      if (Array.isArray(given)) return around(given);
      const part = early(given) as Count;
      if (isTiled && !part.body.some(({ kind }) => kind === "count")) return tiled(loop, part);
      return { ...part, location: undefined, body: this.sunk(part.body, around, isTiled) };
    });
    return [...steady, ...parts];
  }
}

export function interchangeLoops(body: Step[], tiles: boolean): Step[] {
  return body.flatMap((step) => {
    const mayMove =
      step.kind === "count" &&
      step.parallel &&
      (integerOf(step.end) ?? Infinity) >= LEAST_MOVED_TRIPS &&
      step.body.some(({ kind }) => kind === "count") &&
      walksDown(step);
    return (
      (mayMove && new Interchange(step).write(tiles)) || mapBodies(step, (inner) => interchangeLoops(inner, tiles))
    );
  });
}

/** A quick look, which spares the usual nest all further work: whether some address moves by one element with the loop. */
function walksDown(loop: Count): boolean {
  const counter = get(loop.counter);
  const walks = ({ access, loops }: Use): boolean =>
    loops.length > 0 &&
    Math.abs(integerOf(slopeIn(access.address, counter, () => true) ?? i32(0)) ?? 0) === access.bytes;
  return usesIn(loop.body).some(walks);
}
