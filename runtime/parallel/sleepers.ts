// Which threads are running, asleep or ended. From that, one of them can tell that none will ever wake.
import { STATE_BYTES } from "./shared-layout";

const RUNNING = 0;
const ASLEEP = 1;
const ENDED = 2;
/** From here up: asleep with nothing left to try. Each time has a new number, so that two looks can be compared. */
const STUCK = 3;
const STRIDE = STATE_BYTES / 4;

export class Sleepers {
  private readonly states: Int32Array;
  private timesStuck = 0;

  constructor(
    shared: SharedArrayBuffer,
    private readonly rank: number,
    private readonly size: number,
  ) {
    this.states = new Int32Array(shared, 0, size * STRIDE);
  }

  /** Call this after changing anything that the processor may be waiting for. */
  wake(rank: number): void {
    const at = rank * STRIDE;
    for (
      let state = Atomics.load(this.states, at);
      state !== RUNNING && state !== ENDED;
      state = Atomics.load(this.states, at)
    ) {
      if (Atomics.compareExchange(this.states, at, state, RUNNING) === state)
        return void Atomics.notify(this.states, at);
    }
  }

  hasEnded(rank: number): boolean {
    return Atomics.load(this.states, rank * STRIDE) === ENDED;
  }

  end(): void {
    Atomics.store(this.states, this.rank * STRIDE, ENDED);
    for (let rank = 0; rank < this.size; rank++) this.wake(rank);
  }

  /** False if the time ran out. */
  nap(isReady: () => boolean, milliseconds: number): boolean {
    const at = this.rank * STRIDE;
    Atomics.store(this.states, at, ASLEEP);
    const woken = isReady() || Atomics.wait(this.states, at, ASLEEP, milliseconds) !== "timed-out";
    Atomics.store(this.states, at, RUNNING);
    return woken;
  }

  /** Sleeps until woken. False, at once, if nobody is left to do that. */
  sleep(isReady: () => boolean): boolean {
    const at = this.rank * STRIDE;
    const stuck = STUCK + (this.timesStuck++ & 0x3fffffff);
    Atomics.store(this.states, at, ASLEEP);
    // Only a processor that has looked, and has not been woken since, may count as stuck.
    const isStuck = !isReady() && Atomics.compareExchange(this.states, at, ASLEEP, stuck) === ASLEEP;
    const isHopeless = isStuck && this.allAreStuck();
    if (isStuck && !isHopeless) Atomics.wait(this.states, at, stuck);
    Atomics.store(this.states, at, RUNNING);
    return !isHopeless;
  }

  private allAreStuck(): boolean {
    const look = (): number[] =>
      Array.from({ length: this.size }, (_, rank) => Atomics.load(this.states, rank * STRIDE));
    const first = look();
    return first.every((state) => state >= ENDED) && look().every((state, rank) => state === first[rank]);
  }
}
