// A translation as the commands see it: with progress on a terminal, and its report on standard error.
import { type Flags, optionsOf } from "./flags";
import { Progress } from "./progress";
import type { Style } from "../driver/report";
import { type Observers, type Outcome, perform, type Request } from "../driver/request";
import { NODE } from "../platforms/node";

export function styleOf({ diagnostics }: Flags): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (diagnostics === "json") return "json";
  const wantsColour = FORCE_COLOR ? FORCE_COLOR !== "0" : process.stderr.isTTY && TERM !== "dumb";
  return wantsColour && !NO_COLOR ? "colour" : "plain";
}

export function requestOf(goal: Request["goal"], flags: Flags): Request {
  return { goal, paths: flags.files, options: optionsOf(flags), style: styleOf(flags) };
}

export async function translate(request: Request, reader?: Observers["reader"]): Promise<Outcome> {
  const progress = new Progress();
  const outcome = await perform(request, NODE, { reader, progress: (step) => progress.show(step) });
  progress.clear();
  process.stderr.write(outcome.report);
  return outcome;
}
