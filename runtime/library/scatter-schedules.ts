// The schedules of scatters whose indices repeat from call to call. With one, each processor combines its values for
// each target first, and sends no positions. A hash suggests that the indices repeat; a comparison of all of them proves it.
import { PositionSet } from "../distribution/position-set";
import { newArray, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4 } from "../fortran/elements";
import { freeBlock } from "../fortran/memory";
import { allReduce, allReduceArray, asBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { areSameBytes } from "../simd/heap-compare";
import { deposit, NOWHERE, type Targets } from "./deposit";
import { scoped } from "./operands";
import type { Operation } from "./operations";
import { copyInto, dataOf, fill, runOf } from "./parts";
import { lengthsDealt, redealt, type Runs, sendPieces, sentBy } from "./runs";
import type { Window } from "./scatter-windows";
import type { Survey } from "./survey";

/** A schedule or hash is forgotten once so many scatters in a row have not used it. */
const MEMORY = 8;

export class ScatterSchedule {
  private readonly positions: FortranArray<number>;
  /** By element: which of the `targets` it goes to, or NOWHERE. */
  private readonly slots: FortranArray<number>;
  /** The distinct positions in BASE, in order. */
  private readonly targets: FortranArray<number>;
  /** The positions, all in this processor's run, for which the others, in their order, have totals. */
  private readonly arriving: FortranArray<number>;
  private readonly outgoing: number[];
  private readonly incoming: number[];
  private readonly origin: number;

  constructor({ positions, origin }: Targets, runs: Runs) {
    const [given, set] = [dataOf(positions), new PositionSet(runs.size)];
    for (let k = 0; k < given.length; k++) if (given[k] !== NOWHERE) set.add(given[k] - origin);
    this.origin = origin;
    this.positions = copyInto(newArray(INTEGER4, given.length), positions);
    this.slots = newArray(INTEGER4, given.length);
    this.targets = newArray(INTEGER4, set.enumerate());
    const [slots, targets] = [dataOf(this.slots), dataOf(this.targets)];
    for (let k = 0; k < given.length; k++) {
      if (given[k] === NOWHERE) slots[k] = NOWHERE;
      else targets[(slots[k] = set.numberOf(given[k] - origin))] = given[k] - origin;
    }
    this.outgoing = machine.active.map(() => 0);
    for (let k = 0; k < targets.length; k++) this.outgoing[Math.floor(targets[k] / runs.lengthOf(0))]++;
    this.incoming = lengthsDealt(this.outgoing);
    const total = this.incoming.reduce((a, b) => a + b);
    this.arriving = newArray(INTEGER4, total);
    scoped(() => copyInto(this.arriving, redealt(this.targets, this.outgoing, this.incoming)));
  }

  serves({ positions, origin }: Targets): boolean {
    return origin === this.origin && areSameBytes(asBytes(dataOf(positions)), asBytes(dataOf(this.positions)));
  }

  follow<T>(operation: Operation<T>, run: FortranArray<T>, runs: Runs, values: FortranArray<T>): void {
    const totals = temporary(run.type, this.targets.size);
    if (operation.operator !== "copy") fill(totals, operation.neutral);
    deposit(operation, totals, values, { positions: this.slots, origin: 0 });
    const own = sendPieces(totals, this.outgoing);
    let end = 0;
    this.incoming.forEach((length, place) => {
      const positions = runOf(this.arriving, (end += length) - length, length);
      scoped(() => deposit(operation, run, sentBy(place, length, own), { positions, origin: runs.first }));
    });
  }

  release(): void {
    for (const { block } of [this.positions, this.slots, this.targets, this.arriving]) freeBlock(block!);
  }
}

/** What is known of an earlier scatter. It has windows, a schedule, or only the hash of this processor's targets. */
interface Precedent {
  baseSize: number;
  /** By place. */
  windows?: Window[];
  schedule?: ScatterSchedule;
  hash?: number;
}

/** By scatter, latest first. Every processor has taken part in all of them, so the lists correspond. */
const recent: Precedent[] = [];

const votesFor = (test: (precedent: Precedent) => boolean): number =>
  recent.reduce((bits, precedent, k) => (test(precedent) ? bits | (1 << k) : bits), 0);

const NO_WINDOW = -1;
const common = (a: number, b: number): number => a & b;

/** The latest windows or schedule that suit all processors. They leave the list. */
function takeKnown(targets: Targets, { size }: Runs, window: Window | undefined): Precedent | undefined {
  if (!recent.some(({ windows, schedule }) => windows ?? schedule)) return undefined;
  const suits = ({ baseSize, windows, schedule }: Precedent): boolean => {
    const own = windows?.[machine.place];
    return (
      baseSize === size && (own ? own.first === window?.first && own.end === window.end : !!schedule?.serves(targets))
    );
  };
  const votes = allReduce(INTEGER4, votesFor(suits), common);
  const at = recent.findIndex((_, k) => votes & (1 << k));
  return at < 0 ? undefined : recent.splice(at, 1, { baseSize: size })[0];
}

/** One collective tells all of everyone's window, and whether their hashes are those of an earlier scatter. */
function agreeAfresh(targets: Targets, runs: Runs, hash: number, window: Window | undefined): Precedent {
  const { active, place } = machine;
  const words = new Int32Array(2 * active.length + 1).fill(NO_WINDOW);
  if (window) words.set([window.first, window.end], 2 * place);
  words[2 * active.length] = votesFor((precedent) => precedent.hash === hash);
  allReduceArray(INTEGER4, words, common);
  const [baseSize, windows] = [runs.size, active.map((_, k) => ({ first: words[2 * k], end: words[2 * k + 1] }))];
  if (windows.every(({ first }) => first !== NO_WINDOW)) return { baseSize, windows };
  return words.at(-1) ? { baseSize, schedule: new ScatterSchedule(targets, runs) } : { baseSize, hash };
}

/** All active processors call it. It gives neither windows nor a schedule within ON. */
export function planFor(
  targets: Targets,
  runs: Runs,
  survey: Survey,
  suitsWindow: boolean,
): Pick<Precedent, "windows" | "schedule"> {
  if (machine.active.length < machine.size) return {};
  const window = suitsWindow ? survey : undefined;
  const precedent = takeKnown(targets, runs, window) ?? agreeAfresh(targets, runs, survey.hash, window);
  recent.unshift(precedent);
  if (recent.length > MEMORY) recent.pop()!.schedule?.release();
  return precedent;
}
