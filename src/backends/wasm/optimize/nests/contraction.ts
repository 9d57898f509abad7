// Shrinks a local array that only passes values between the members of a group to the part that is in flight, so that it
// stays in the cache. Now and then that part is copied down to the start of the array, and the array's address is lowered to
// match. It assumes that nothing else reads or writes the array, which holds if nothing else mentions its address.
import { polynomialOf } from "../../flat/polynomial";
import { forEachValue, hold, repeated, set, type Step, store, type Use, when } from "../../flat/steps";
import {
  type Access,
  add,
  allOf,
  ANYWHERE,
  get,
  i32,
  load,
  type Local,
  mul,
  op,
  sub,
  type Value,
} from "../../flat/values";
import { type Footprint, least, minus, most, plus, real, times, type Track, unsigned } from "./footprints";
import { allocationBy, type Member } from "./fusion-groups";

/** The array moves once this many bytes at its start are finished with. */
const WINDOW_BYTES = 128 << 10;
/** And only if they are this many times those that must be copied. */
const LEAST_GAIN = 4;
const CACHE_LINE = 64;

/** How far a member has come. All values are doubles. */
export interface Progress {
  done: Value;
  /** `front` is the lowest address that the member has yet to touch on that track. */
  places: { track: Track; footprint: Footprint; front: Value }[];
}

function mentionsOf(local: Local, body: Step[]): number {
  let count = 0;
  forEachValue(body, (value) => value === get(local) && count++);
  return count;
}

const isBasedOn = ({ access }: Use, address: Local): boolean =>
  polynomialOf(access.address).some(
    ({ coefficient, factors }) => coefficient === 1 && factors.length === 1 && factors[0] === get(address),
  );

export class Contraction {
  private constructor(
    private readonly address: Local,
    /** In bytes, as a double. */
    private readonly size: Value,
    private readonly tracks: Track[],
  ) {}

  /** For the arrays that `earlier` allocates, each time that the members run. `whole` is the function's body. */
  static allOf(earlier: Step[], members: Member[], whole: Step[]): Contraction[] {
    return earlier.flatMap((step) => {
      const call = allocationBy(step);
      if (!call) return [];
      const address = call.result!;
      const tracks = members.flatMap((member) =>
        member.tracks.filter(({ uses }) => uses.every((use) => isBasedOn(use, address))),
      );
      const mentions = tracks.reduce((sum, { uses }) => sum + uses.length, mentionsOf(address, [step]));
      const isPrivate = tracks.some(({ written }) => written) && mentions === mentionsOf(address, whole);
      return isPrivate ? [new Contraction(address, call.args[0], tracks)] : [];
    });
  }

  /** What follows a round. Footprints keep the addresses that the array had at first. */
  slide(progress: Progress[], planning: Step[]): Step[] {
    const { address, size, tracks } = this;
    const start = hold(planning, get(address));
    const end = hold(planning, plus(unsigned(start), size));
    const places = progress.flatMap(({ done, places: all }) =>
      all.filter(({ track }) => tracks.includes(track)).map((place) => ({ ...place, done })),
    );
    const steps: Step[] = [];
    const low = hold(steps, places.map(({ front }) => front).reduce(least));
    const stored = places
      .filter(({ track }) => track.written)
      .map(({ footprint, done }) => plus(footprint.high, most(times(minus(done, real(1)), footprint.stride), real(0))));
    const live = hold(steps, most(minus(least(stored.reduce(most), end), low), real(0)));
    const spent = hold(steps, minus(minus(low, unsigned(start)), unsigned(sub(start, get(address)))));
    const isWorthwhile = allOf([
      op("f64.ge", spent, most(times(live, real(LEAST_GAIN)), real(WINDOW_BYTES))),
      op("f64.lt", low, end),
    ]);
    const moving: Step[] = [];
    const [gone, kept] = [spent, live].map((bytes) => hold(moving, op("i32.trunc_sat_f64_u", bytes)));
    const shift = hold(moving, op("i32.and", gone, i32(-CACHE_LINE)));
    const vectors = hold(moving, op("i32.div_u", add(add(kept, sub(gone, shift)), i32(15)), i32(16)));
    const at = (place: Value): Access => ({
      type: "v128",
      bytes: 16,
      address: place,
      offset: 0,
      region: ANYWHERE,
      safe: false,
    });
    const copy = repeated(vectors, (k) => {
      const target = add(start, mul(k, i32(16)));
      return [store(at(target), load(at(add(target, shift))))];
    });
    return [...steps, ...when(isWorthwhile, [...moving, copy, set(address, sub(get(address), shift))])];
  }
}
