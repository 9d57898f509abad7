// Lets consecutive loops take turns, a strip of iterations each, so that one finds in the cache what another has touched.
//
//   count j: new(:, j) = u(:, j - 1) + u(:, j + 1)          count round:
//   count j: u(:, j) = new(:, j)                       =>     the next strip of the first loop
//                                                             as much of the second as is safe: up to a column behind
//
// In each round a loop stops short of the first byte that an earlier loop has yet to touch, if one of them writes there.
// So every element sees its loads and stores in their old order, whatever the bounds, strides and aliases turn out to be.
// The last round runs all that is left, and is the only one if the data is small. Needs nothing but regions that do not
// overlap; it finds more after `propagation` and `dead-steps`. Ensures nothing new.
import { type Count, hold, isLoop, mapBodies, partOf, repeated, set, type Step, stepsIn, when } from "../../flat/steps";
import { add, allOf, get, i32, integerOf, type Local, newLocal, op, sub, type Value } from "../../flat/values";
import { withCarriedElements } from "../forwarding";
import { carriedBy } from "../liveness";
import { recurrencesOf } from "../vector/loop";
import { Contraction, type Progress } from "./contraction";
import { courtesyTests } from "./courtesy";
import {
  areDisjoint,
  footprintOf,
  least,
  liesInMemory,
  mayConflict,
  minus,
  most,
  plus,
  real,
  signed,
  times,
  unsigned,
} from "./footprints";
import { allocationBy, depthOf, type Group, groupFrom, type Member } from "./fusion-groups";

/** Data of fewer bytes stays in the second-level cache as it is. */
const LEAST_FUSED_BYTES = 512 << 10;
/** What the loops touch in a round. */
const STRIP_BYTES = 256 << 10;
/** An innermost loop stops at a multiple of this, so that its vectors stay whole and aligned. */
const STRIP_MULTIPLE = 32;
/** The stride, in bytes, of a footprint that does not move up: all its iterations may run, or none. */
const NO_STRIDE = 1e-12;

const whole = (value: Value): Value => op("i32.trunc_sat_f64_u", value);

/** Strips would be too narrow for `skewing`, or for vectors across an outer loop. */
function holdsRecurrence(loop: Count): boolean {
  const reductions = carriedBy(loop);
  const waits = (inner: Count): boolean =>
    recurrencesOf(inner).some((local) => !reductions.has(local)) ||
    (!inner.parallel && withCarriedElements(inner).before.length > 0);
  return stepsIn(loop.body).some((step) => step.kind === "count" && depthOf(step.body) === 0 && waits(step));
}

/** An estimate of the bytes that the group touches. Undefined if its loops share none, or are known to touch few. */
function bytesOf({ members }: Group): Value | undefined {
  const [{ loop, tracks, depth }] = members;
  const paced = members.filter((member) => member.depth === depth);
  const track = tracks.find(({ slopes }) => slopes[0] !== i32(0));
  if (!track) return undefined;
  const arrays = Math.max(
    2,
    new Set(paced.flatMap(({ uses }) => uses.flatMap(({ access }) => (access.safe ? [] : access.region)))).size,
  );
  const [trips, stride] = [loop.end, track.slopes[0]].map(integerOf);
  if (stride !== undefined && (stride < 0 || (trips ?? Infinity) * stride * arrays < LEAST_FUSED_BYTES))
    return undefined;
  return times(times(unsigned(loop.end), signed(track.slopes[0])), real(arrays));
}

class Rounds {
  /** Runs only if the data is large. */
  private readonly planning: Step[] = [];
  private readonly rounds = newLocal("i32");
  private readonly progress: Progress[];
  /** How many iterations of each member have run. */
  private readonly counts: Local[];

  constructor(private readonly members: Member[]) {
    this.counts = members.map(() => newLocal("i32"));
    this.progress = members.map(({ loop, tracks }, k) => {
      const done = unsigned(get(this.counts[k]));
      const isFinished = op("i32.eq", get(this.counts[k]), loop.end);
      const places = tracks.map((track) => {
        const footprint = footprintOf(track, loop, this.planning);
        const next = plus(footprint.low, least(times(done, footprint.stride), footprint.travel));
        return { track, footprint, front: op("select", real(Infinity), next, isFinished) };
      });
      return { done, places };
    });
  }

  write(bytes: Value, contractions: Contraction[], allocated: Set<Local>): Step[] {
    const { members, planning, rounds, counts, progress } = this;
    const steps = [set(rounds, i32(1)), ...counts.map((count) => set(count, i32(0)))];
    const size = hold(steps, bytes);
    const strips = least(times(size, real(1 / STRIP_BYTES)), unsigned(members[0].loop.end));
    const isSound = allOf(progress.flatMap(({ places }) => places.map(({ footprint }) => liesInMemory(footprint))));
    const areApart = allOf(courtesyTests(members, allocated, planning));
    planning.push(...when(allOf([isSound, areApart]), [set(rounds, whole(strips))]));
    const loop = repeated(get(rounds), (round) => {
      const body: Step[] = [];
      const begun = add(round, i32(1));
      const isEarly = hold(body, op("i32.lt_u", begun, get(rounds)));
      members.forEach(({ loop: member }, k) => {
        const limit = newLocal("i32");
        const share = op("f64.div", unsigned(begun), unsigned(get(rounds)));
        body.push(set(limit, member.end), ...when(isEarly, [set(limit, this.limitOf(k, share))]));
        const [first, trips] = [get(counts[k]), sub(get(limit), get(counts[k]))].map((value) => hold(body, value));
        body.push(partOf(member, first, trips), set(counts[k], get(limit)));
      });
      return [
        ...body,
        ...when(
          isEarly,
          contractions.flatMap((each) => each.slide(progress, planning)),
        ),
      ];
    });
    return [...steps, ...when(op("f64.ge", size, real(LEAST_FUSED_BYTES)), planning), loop];
  }

  /** Where a member stops, in a round that should finish this share of the work. */
  private limitOf(k: number, share: Value): Value {
    const { members, progress, planning } = this;
    const [{ loop, depth }, { done, places }] = [members[k], progress[k]];
    // A shallower member sets edges, and runs as soon as it can.
    const isPaced = depth === members[0].depth;
    let limit = isPaced ? times(unsigned(loop.end), share) : unsigned(loop.end);
    for (const { track, footprint } of places) {
      const rivals = progress
        .slice(0, k)
        .flatMap((other) => other.places.filter((rival) => mayConflict(track, rival.track)));
      if (rivals.length === 0) continue;
      const front = rivals
        .map((rival) =>
          op(
            "select",
            real(Infinity),
            rival.front,
            hold(planning, areDisjoint(footprint.whole, rival.footprint.whole)),
          ),
        )
        .reduce(least);
      const stride = hold(planning, most(footprint.stride, real(NO_STRIDE)));
      limit = least(limit, plus(op("f64.div", minus(front, footprint.high), stride), real(1)));
    }
    const count = whole(most(limit, done));
    return isPaced && depth === 1 ? op("i32.and", count, i32(-STRIP_MULTIPLE)) : count;
  }
}

class StripFusion {
  private addresses?: Set<Local>;

  constructor(
    private readonly whole: Step[],
    private readonly contracts: boolean,
  ) {}

  /** `around`: how many loops hold these steps. */
  steps(body: Step[], around = 0): Step[] {
    const result: Step[] = [];
    let loops = body.filter(({ kind }) => kind === "count").length;
    for (let at = 0; at < body.length; at++) {
      const step = body[at];
      const mayLead = step.kind === "count" && --loops > 0 && depthOf([step]) >= around;
      const group = mayLead ? groupFrom(body, at) : undefined;
      const bytes = group && bytesOf(group);
      if (bytes && !group.members.some(({ loop }) => holdsRecurrence(loop))) {
        const contractions = this.contracts
          ? Contraction.allOf([...body.slice(0, at), ...group.before], group.members, this.whole)
          : [];
        result.push(
          ...group.before,
          ...new Rounds(group.members).write(bytes, contractions, this.allocated()),
          ...group.after,
        );
        at = group.next - 1;
      }
      // The loops inside a parallel one work on a column or a plane, and may be vectorised across it.
      else if (step.kind === "count" && step.parallel) result.push(step);
      else result.push(mapBodies(step, (inner) => this.steps(inner, around + Number(isLoop(step)))));
    }
    return result;
  }

  private allocated(): Set<Local> {
    return (this.addresses ??= new Set(stepsIn(this.whole).flatMap((step) => allocationBy(step)?.result ?? [])));
  }
}

export function fuseStrips(body: Step[], contracts: boolean): Step[] {
  return new StripFusion(body, contracts).steps(body);
}
