// Gets a twin's loops into optimised code before they first run, with no engine flag.
//
// An engine starts a function in its baseline tier, which is up to four times slower, and optimises it once its loops have
// used up a budget. Only later calls get that code, and a kernel may be called just once. So each function with a loop
// begins by asking `warmUp` for a number of rounds, makes that many of an idle loop, and calls itself again, until the
// answer is 0. The last PROBE_ROUNDS rounds take square roots that nobody reads: only an optimiser leaves those out, so
// the time that they take tells the tier.
//
// A large module has too many functions to wait for each. It may spend only a share of the time on that, and leaves the
// rest to the engine, which optimises in the background those that are called often.

export const PROBE_ROUNDS = 2000;
export const ROOTS_PER_ROUND = 16;

/** The square roots take longer than this on any processor, and the bare loop a fifth of it. */
const OPTIMISED_MILLISECONDS = 0.012;
/** V8 charges each round the length of the loop's machine code, against a budget of up to 13 million. */
const BUDGET_ROUNDS = 200_000;
/** Every so many steps the budget is used up again, in case it is larger. */
const STEPS_PER_BUDGET = 8;
const FIRST_PAUSE_MILLISECONDS = 0.05;
const PAUSE_GROWTH = 1.25;
const PATIENCE_MILLISECONDS = 1500;
/** Under a debugger, say, nothing is ever optimised. */
const MOST_FAILURES = 2;
/** In bytes. V8 optimises about a million in a second. */
const LARGE_MODULE = 1_000_000;
const FIRST_ALLOWANCE_MILLISECONDS = 40;
const SHARE_OF_TIME = 0.05;

let isNeeded = true;
let restoreBaseline: (() => void) | undefined;
/** Of a large module: when it was compiled, and the time that has gone in waiting since. */
let account: { start: number; spent: number } | undefined;
let failures = 0;
/** Of the function that is being warmed up. */
let warming: { start: number; steps: number; probeStart?: number } | undefined;

/** For an engine that has been told to use its optimiser alone. `restore` gives it back its baseline tier. */
export function skipWarmUp(restore?: () => void): void {
  isNeeded = false;
  restoreBaseline = restore;
}

/** To be called before a module is compiled. */
export function chooseTiers(moduleBytes: number): void {
  if (moduleBytes < LARGE_MODULE) return;
  account = { start: performance.now(), spent: 0 };
  restoreBaseline?.();
  isNeeded ||= restoreBaseline !== undefined;
}

/** The optimiser has a thread of its own, which may need this core. A page that is not isolated cannot sleep. */
function pause(milliseconds: number): void {
  if (typeof SharedArrayBuffer === "function")
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  else for (const end = performance.now() + milliseconds; performance.now() < end;);
}

export function warmUp(): number {
  const now = performance.now();
  if (!isNeeded) return 0;
  const allowance = account && FIRST_ALLOWANCE_MILLISECONDS + SHARE_OF_TIME * (now - account.start) - account.spent;
  if (!warming && allowance !== undefined && allowance <= 0) return 0;
  warming ??= { start: now, steps: 0 };
  const isOptimised = now - (warming.probeStart ?? -Infinity) < OPTIMISED_MILLISECONDS;
  if (isOptimised || now - warming.start > Math.min(allowance ?? Infinity, PATIENCE_MILLISECONDS)) {
    if (!isOptimised && !account && ++failures === MOST_FAILURES) skipWarmUp();
    if (account) account.spent += now - warming.start;
    warming = undefined;
    return 0;
  }
  if (warming.steps++ % STEPS_PER_BUDGET === 0) return BUDGET_ROUNDS;
  pause(FIRST_PAUSE_MILLISECONDS * PAUSE_GROWTH ** warming.steps);
  warming.probeStart = performance.now();
  return PROBE_ROUNDS;
}
