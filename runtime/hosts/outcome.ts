// Runs a step of the program on this processor, and says how it ended in the program's own terms.
import { Fault } from "../fortran/fault";
import { OutputClosed } from "../io/errors";
import { legible } from "../io/text";
import type { Outcome } from "../parallel/ending";
import { host } from "../parallel/host";
import type { Frame, Places } from "../parallel/places";
import { Stop } from "../parallel/stop";
import { LengthMismatch, Stranded } from "../parallel/transport";

/** Enough to get from the depths of the runtime to a Fortran line. */
const STACK_FRAMES = 48;

const isStackOverflow = (error: Error): boolean => /call stack size|too much recursion/.test(error.message);

/** The innermost call from a procedure that has been entered again since. */
function recursing(frames: Frame[]): Frame | undefined {
  const named = frames.filter(({ procedure }) => /^\w+$/.test(procedure));
  return named.find(({ procedure }, k) => named.some((other, j) => j < k && other.procedure === procedure));
}

function causeOf(error: Error, places: Places): string {
  if (error instanceof Fault || error instanceof Stranded || error instanceof LengthMismatch) return error.message;
  if (host.environment("HPF2TS_TRACE")) return error.stack ?? String(error);
  if (error instanceof TypeError && /undefined/.test(error.message) && places.mayBeFromProgram(error.stack))
    return "an array, pointer or argument is used that is not allocated, associated or present; --runtime-checks says which";
  if (error instanceof RangeError && /^Division by zero/.test(error.message)) return "integer division by zero";
  if (error instanceof RangeError && /string length/.test(error.message)) return "out of memory: a string is too long";
  if (error instanceof TypeError && !places.mayBeFromProgram(error.stack))
    return `this is a bug in the runtime of hpf2ts: ${String(error)}; HPF2TS_TRACE=1 shows where`;
  return String(error);
}

export function outcomeOf(thrown: unknown, places: Places): Outcome {
  if (thrown instanceof Stop)
    return { kind: "stopped", status: thrown.status, message: legible(thrown.message), endsAll: thrown.endsAll };
  if (thrown instanceof OutputClosed) return { kind: "stopped", status: 0, message: "", endsAll: true };
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const frames = places.frames(error.stack);
  const culprit = isStackOverflow(error) ? recursing(frames) : undefined;
  const frame = culprit ?? frames.at(0);
  const place = (error instanceof Fault ? error.place : undefined) ?? (frame && `${frame.file}:${frame.line}`);
  return {
    kind: error instanceof Stranded ? "stranded" : "fault",
    place,
    message: isStackOverflow(error)
      ? `the stack is exhausted by recursion${culprit ? ` in '${culprit.procedure}'` : ""}`
      : causeOf(error, places),
  };
}

/** `tidy` runs whatever happens, and its own fault counts unless there was one already. */
export async function attempt(action: () => unknown, tidy: () => void, places: Places): Promise<Outcome> {
  Error.stackTraceLimit = STACK_FRAMES;
  let outcome: Outcome = { kind: "finished" };
  for (const step of [action, tidy]) {
    try {
      await step();
    } catch (error) {
      const next = outcomeOf(error, places);
      if (outcome.kind === "finished" || (next.kind === "fault" && outcome.kind !== "fault")) outcome = next;
    }
  }
  return outcome;
}
