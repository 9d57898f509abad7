// Puts a plan, or what stands in the way of one, into words.
import type { Do } from "../../ir/statements";
import { forEachStatement } from "../../ir/walk";
import type { Remark } from "../remarks";
import type { Plan } from "./plan";

export const NOTHING_TO_SPLIT = "no subscript of a distributed axis follows its index";

/** `traffic` is what the nest's operands need; `obstacle` is why its loop cannot be split. */
export function remarksOn(
  nest: Do,
  { runs, home, splits, outcomes, guarded, turns }: Plan,
  traffic: Iterable<string>,
  obstacle: () => string | undefined,
): Remark[] {
  const { location } = nest;
  const isDerived = nest.independent?.derived;
  const subject = isDerived
    ? "the array statement runs"
    : `the loop${splits.length > 1 ? "s" : ""} over ${(splits.length > 0 ? splits.map(({ loop }) => loop) : [nest]).map(({ variable }) => `'${variable.spelling}'`).join(" and ")} run${splits.length > 1 ? "" : "s"}`;
  const how =
    runs === "serially"
      ? "on one processor"
      : guarded?.size
        ? "on every processor, each handling its own elements"
        : "on every processor";
  const remarks: Remark[] = [
    splits.length > 0
      ? {
          location,
          kind: "parallel",
          message: `${subject} in parallel, ${home ? `where '${home.array.spelling}' lies` : "in equal shares"}`,
        }
      : home
        ? { location, kind: "parallel", message: `${subject} on the owner of its part of '${home.array.spelling}'` }
        : { location, kind: "serial", message: `${subject} in order ${how}: ${obstacle() ?? NOTHING_TO_SPLIT}` },
    ...[...traffic].map((message): Remark => ({ location, kind: "communication", message })),
  ];
  if (turns) {
    const order = turns.overlap ? "as a pipeline through" : "in order on";
    const message = `${subject} ${order} the owners of '${home!.array.spelling}': ${turns.obstacle ?? obstacle()}`;
    remarks[0] = { location, kind: turns.overlap ? "parallel" : "serial", message };
  }
  const lines = new Set([location.line]);
  forEachStatement(isDerived ? nest.body : [], (s) => {
    if (lines.has(s.location.line)) return;
    lines.add(s.location.line);
    remarks.push({
      location: s.location,
      kind: remarks[0].kind,
      message: `the array statement runs in one loop with line ${location.line}`,
    });
  });
  for (const [variable, { kind }] of outcomes) {
    const isNamed = variable.storage.class !== "temporary";
    if (kind === "reduce" || kind === "search")
      remarks.push({
        location: isNamed ? location : variable.location,
        kind: "communication",
        message: isNamed ? `reduction into '${variable.spelling}'` : `reduction for ${variable.name.toUpperCase()}`,
      });
  }
  return remarks;
}
