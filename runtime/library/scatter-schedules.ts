// The schedules of scatters whose indices repeat from call to call. With one, each processor combines its values for
// each target first, and sends no positions. A hash suggests that the indices repeat; a comparison of all of them proves it.
import { PositionSet } from "../distribution/position-set";
import { newArray, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { freeBlock } from "../fortran/memory";
import { allReduce, asBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { areSameBytes } from "../simd/heap-compare";
import { deposit, NOWHERE } from "./deposit";
import { scoped } from "./operands";
import type { Operation } from "./operations";
import { copyInto, dataOf, fill, runOf } from "./parts";
import { lengthsDealt, redealt, type Runs, sendPieces, sentBy } from "./runs";

/** A schedule or hash is forgotten once so many scatters in a row have not used it. */
const MEMORY = 8;

export class ScatterSchedule {
  private readonly positions: FortranArray<number>;
  /** By element: which of the `targets` it goes to, or NOWHERE. */
  private readonly slots: FortranArray<number>;
  /** The distinct positions in BASE, in order. */
  private readonly targets: FortranArray<number>;
  /** The positions in this processor's run for which the others, in their order, have totals. */
  private readonly arriving: FortranArray<number>;
  private readonly outgoing: number[];
  private readonly incoming: number[];
  private readonly baseSize: number;

  constructor(positions: FortranArray<number>, runs: Runs) {
    const [given, set] = [dataOf(positions), new PositionSet(runs.size)];
    for (let k = 0; k < given.length; k++) if (given[k] !== NOWHERE) set.add(given[k]);
    this.baseSize = runs.size;
    this.positions = copyInto(newArray(INTEGER4, given.length), positions);
    this.slots = newArray(INTEGER4, given.length);
    this.targets = newArray(INTEGER4, set.enumerate());
    const [slots, targets] = [dataOf(this.slots), dataOf(this.targets)];
    for (let k = 0; k < given.length; k++) {
      if (given[k] === NOWHERE) slots[k] = NOWHERE;
      else targets[(slots[k] = set.numberOf(given[k]))] = given[k];
    }
    this.outgoing = machine.active.map(() => 0);
    for (let k = 0; k < targets.length; k++) this.outgoing[Math.floor(targets[k] / runs.lengthOf(0))]++;
    this.incoming = lengthsDealt(this.outgoing);
    const total = this.incoming.reduce((a, b) => a + b);
    const arriving = dataOf((this.arriving = newArray(INTEGER4, total)));
    scoped(() => copyInto(this.arriving, redealt(this.targets, this.outgoing, this.incoming)));
    for (let k = 0; k < total; k++) arriving[k] -= runs.first;
  }

  serves(positions: FortranArray<number>, runs: Runs): boolean {
    return runs.size === this.baseSize && areSameBytes(asBytes(dataOf(positions)), asBytes(dataOf(this.positions)));
  }

  follow<T>(operation: Operation<T>, run: FortranArray<T>, values: FortranArray<T>): void {
    const totals = temporary(run.type, this.targets.size);
    if (operation.operator !== "copy") fill(totals, operation.identity);
    deposit(operation, totals, values, { positions: this.slots });
    const own = sendPieces(totals, this.outgoing);
    let end = 0;
    this.incoming.forEach((length, place) => {
      const positions = runOf(this.arriving, (end += length) - length, length);
      scoped(() => deposit(operation, run, sentBy(place, length, own), { positions }));
    });
  }

  release(): void {
    for (const { block } of [this.positions, this.slots, this.targets, this.arriving]) freeBlock(block!);
  }
}

/** By scatter, latest first. Every processor has taken part in all of them, so the lists correspond. */
const recent: { schedule?: ScatterSchedule; hash?: number }[] = [];

/** The latest entry that passes the test on all processors. */
function agreedOn(test: (entry: (typeof recent)[number]) => boolean): (typeof recent)[number] | undefined {
  const own = recent.reduce((bits, entry, k) => (test(entry) ? bits | (1 << k) : bits), 0);
  const all = allReduce(INTEGER4, own, (a, b) => a & b);
  return recent.find((_, k) => all & (1 << k));
}

function hashOf(positions: FortranArray<number>, runs: Runs): number {
  const given = dataOf(positions);
  let hash = runs.size | 0;
  for (let k = 0; k < given.length; k++) hash = (Math.imul(hash, 31) + given[k]) | 0;
  return hash;
}

/** All active processors call it. Undefined for indices that are new, and within ON. */
export function scheduleFor(positions: FortranArray<number>, runs: Runs): ScatterSchedule | undefined {
  if (machine.active.length < machine.size) return undefined;
  const isAnyKept = recent.some((entry) => entry.schedule);
  const known = isAnyKept ? agreedOn((entry) => entry.schedule?.serves(positions, runs) ?? false) : undefined;
  const hash = known ? undefined : hashOf(positions, runs);
  const repeats = !known && recent.length > 0 && agreedOn((entry) => entry.hash === hash) !== undefined;
  const schedule = repeats ? new ScatterSchedule(positions, runs) : known?.schedule;
  if (known) known.schedule = undefined;
  recent.unshift(schedule ? { schedule } : { hash });
  if (recent.length > MEMORY) recent.pop()!.schedule?.release();
  return schedule;
}
