// The tests, made as a loop starts, that its iterations may run several at a time.
import { distance } from "../../flat/polynomial";
import { usesIn } from "../../flat/steps";
import {
  type Access,
  add,
  constant,
  get,
  i32,
  mayOverlap,
  mayTrap,
  mul,
  op,
  replaced,
  somePart,
  sub,
  type Value,
} from "../../flat/values";
import { NotVectorizable, type Streams } from "./streams";

/** Legacy code hands one array to two dummies, so different regions are tested too where that costs little. */
const MOST_COURTESY_TESTS = 4;
const MOST_TESTS = 60;

function firstAddress({ loop, assigned }: Streams, access: Access): Value {
  const address = replaced(access.address, get(loop.counter), i32(0));
  // The test comes before whatever would have kept the program from evaluating the address.
  if (somePart(address, (part) => mayTrap(part) || (part.kind === "local" && assigned.has(part.local))))
    throw new NotVectorizable("guarded");
  return address;
}

/** The lowest byte that the whole loop reaches through an access, and how many follow it. */
function span(streams: Streams, access: Access, slope: number): { low: Value; length: Value } {
  const reach = mul(sub(streams.loop.end, i32(1)), i32(Math.abs(slope)));
  const first = add(firstAddress(streams, access), i32(access.offset));
  return { low: slope < 0 ? sub(first, reach) : first, length: add(reach, i32(access.bytes)) };
}

/** That `later` touches nothing that `earlier` touches in a following iteration of the same vector. */
function orderTest(streams: Streams, earlier: Access, later: Access, lanes: number): Value {
  const gap = distance(earlier, later);
  const [slope, other] = [earlier, later].map((access) => streams.constantSlopeOf(access));

  if (slope === undefined || other === undefined) return i32(0);
  if (gap !== undefined) {
    const meets = (ahead: number): boolean => gap - ahead * slope < earlier.bytes && ahead * slope - gap < later.bytes;
    return i32(Number(![1, 2, 3].slice(0, lanes - 1).some(meets)));
  }
  if (slope === other && slope === earlier.bytes && slope === later.bytes) {
    const bases = sub(firstAddress(streams, later), firstAddress(streams, earlier));
    return op("i32.ge_u", add(bases, i32(later.offset - earlier.offset - 1)), i32(lanes * slope - 1));
  }
  const [a, b] = [span(streams, earlier, slope), span(streams, later, other)];
  return op("i32.both", op("i32.ge_u", sub(b.low, a.low), a.length), op("i32.ge_u", sub(a.low, b.low), b.length));
}

export function independenceTests(streams: Streams, lanes: number): Value[] {
  const uses = usesIn(streams.loop.body);
  const [needed, courtesy] = [new Set<Value>(), new Set<Value>()];
  uses.forEach((later, at) => {
    for (const { access, written } of uses.slice(0, at)) {
      if (!written && !later.written) continue;
      if (mayOverlap(access.region, later.access.region)) needed.add(orderTest(streams, access, later.access, lanes));
      else if (
        courtesy.size <= MOST_COURTESY_TESTS &&
        streams.isConsecutive(access) &&
        streams.isConsecutive(later.access)
      )
        courtesy.add(orderTest(streams, access, later.access, lanes));
      if (needed.has(i32(0)) || needed.size > MOST_TESTS) throw new NotVectorizable("overlaps");
    }
  });
  // A stride that only the run knows may be zero.
  if (uses.some(({ access, written }) => written && streams.constantSlopeOf(access) === undefined))
    throw new NotVectorizable("scattered");
  return [...needed, ...(courtesy.size <= MOST_COURTESY_TESTS ? courtesy : [])];
}

/** Both sides of a branch are evaluated, so even the elements that the program skips must lie in memory. */
export function memoryTest(streams: Streams, access: Access): Value {
  const slope = streams.constantSlopeOf(access);
  if (slope === undefined || slope < 0) throw new NotVectorizable("guarded");
  const wide = (value: Value): Value => op("i64.extend_i32_u", value);
  const reach = op("i64.mul", wide(sub(streams.loop.end, i32(1))), constant("i64", slope));
  const last = op(
    "i64.add",
    op("i64.add", wide(firstAddress(streams, access)), reach),
    constant("i64", access.offset + access.bytes),
  );
  return op("i64.le_u", last, op("i64.shl", wide(op("memory.size")), constant("i64", 16)));
}
