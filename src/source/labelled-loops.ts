// Gives each labelled DO an END DO after its last statement, so that the grammar has one kind of loop.
import { messages } from "../base/catalogue";
import type { Diagnostics, Location } from "../base/diagnostics";
import type { LogicalLine } from "./joiner";

const UNIT_END = /^end(?:(?:program|subroutine|function)[\w$]*)?$/i;

/** The label of a DO statement. `do10i=1.5` is an assignment. */
function labelEnding(statement: string): number | undefined {
  const text = statement.replace(/^[\w$]+:(?!:)/, "");
  const label = text.match(/^do(\d+)/i)?.[1];
  if (!label) return undefined;
  let [outside, depth] = ["", 0];
  for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|[()[\]=,]/g)) {
    if ("([".includes(token)) depth++;
    else if (")]".includes(token)) depth--;
    else if (depth === 0 && token.length === 1) outside += token;
  }
  return !outside.includes("=") || outside.includes("=,") ? Number(label) : undefined;
}

export function closeLabelledLoops(lines: LogicalLine[], diagnostics: Diagnostics): LogicalLine[] {
  const open: { label: number; place: Location }[] = [];
  const result: LogicalLine[] = [];
  const close = (place: Location): void => {
    open.pop();
    result.push({ text: "enddo", places: Array(5).fill(place), isDirective: false, comments: [] });
  };
  /** Ends the loops from `depth` inwards, whose labels have not come in time. */
  const abandon = (depth: number, where: string): void => {
    while (open.length > depth) {
      const { label, place } = open.at(-1)!;
      diagnostics.error(place, messages.missingLoopLabel(label, where));
      close(place);
    }
  };
  for (const line of lines) {
    const { text, label, places, isDirective } = line;
    const depth = label === undefined ? -1 : open.findLastIndex((loop) => loop.label === label);
    if (depth >= 0) abandon(depth + 1, "from the loop around it");
    else if (!isDirective && UNIT_END.test(text)) abandon(0, "from the rest of the unit");
    result.push(line);
    if (depth >= 0 && /^enddo[\w$]*$/i.test(text)) open.pop();
    while (depth >= 0 && open.at(-1)?.label === label) close(places[0]);
    const ending = isDirective ? undefined : labelEnding(text);
    if (ending !== undefined) open.push({ label: ending, place: places[0] });
  }
  return result;
}
