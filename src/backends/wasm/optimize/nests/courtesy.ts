// Legacy code hands one array to two dummies, as in CALL SMOOTH(U, U), though the standard forbids it. So before loops take
// turns, the arrays of different regions are compared too, as far as their addresses can be foreseen.
import { hold, type Step } from "../../flat/steps";
import { type Local, type Region, somePart, type Value } from "../../flat/values";
import { areDisjoint, footprintOf, least, most, type Span, tracksOf } from "./footprints";
import type { Member } from "./fusion-groups";
import { Invariance } from "./invariance";

/** With more arrays, none are compared. */
const MOST_ARRAYS = 12;

interface Hull extends Span {
  users: Set<Member>;
  writers: Set<Member>;
}

/** `allocated`: the addresses of local arrays, which need no test. Adds the preparations to `steps`. */
export function courtesyTests(members: Member[], allocated: Set<Local>, steps: Step[]): Value[] {
  const invariance = new Invariance(members.map(({ loop }) => loop));
  const isLocal = (address: Value): boolean =>
    somePart(address, (part) => part.kind === "local" && allocated.has(part.local));
  const tracks = members.flatMap((member) => {
    const uses = member.uses.filter(({ access }) => access.region > 0 && !access.safe && !isLocal(access.address));
    return [...new Set(uses.map(({ access }) => access.region))].flatMap((region) => {
      const own = member.tracks.filter((track) => track.region === region);
      const found =
        own.length > 0
          ? own
          : tracksOf(
              uses.filter(({ access }) => access.region === region),
              invariance,
            );
      return (found ?? []).map((track) => ({ member, track }));
    });
  });
  const arrays = new Set(tracks.map(({ track }) => track.region)).size;
  if (arrays < 2 || arrays > MOST_ARRAYS) return [];
  const hulls = new Map<Region, Hull>();
  for (const { member, track } of tracks) {
    const { low, high } = footprintOf(track, member.loop, steps).whole;
    const known = hulls.get(track.region);
    const hull: Hull = known
      ? { ...known, low: hold(steps, least(known.low, low)), high: hold(steps, most(known.high, high)) }
      : { low, high, users: new Set(), writers: new Set() };
    hull.users.add(member);
    if (track.written) hull.writers.add(member);
    hulls.set(track.region, hull);
  }
  const disturbs = (a: Hull, b: Hull): boolean =>
    [...a.writers].some((writer) => [...b.users].some((user) => user !== writer));
  const all = [...hulls.values()];
  return all.flatMap((a, k) =>
    all.slice(0, k).flatMap((b) => (disturbs(a, b) || disturbs(b, a) ? [areDisjoint(a, b)] : [])),
  );
}
