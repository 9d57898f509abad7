// A computed GO TO reads best as a switch that holds its arms.
import type { Select, Statement } from "../../ir/statements";
import { fallsThrough, labelsIn, type Supply, targetsOf } from "./jumps";

/** Moves into each case that is one GO TO the statements after its label, where nothing else leads to them. */
export function gatherCases(statements: Statement[], supply: Supply): Statement[] {
  const isJumpTable = (s: Statement): s is Select =>
    s.kind === "select" &&
    s.otherwise.length === 0 &&
    s.cases.length > 1 &&
    s.cases.every(({ body }) => body.length === 1 && body[0].kind === "goto");
  const tables = statements.filter(isJumpTable);
  if (tables.length === 0) return statements;
  const body: Statement[] = [...statements, { kind: "label", location: tables[0].location, label: supply.label() }];

  /** Takes out the statements from `start` to the next label, with a jump to that label if they run into it. */
  const take = (start: number): Statement[] => {
    const end = body.findIndex((s, at) => at >= start && s.kind === "label");
    const [next, taken] = [body[end], body.splice(start, end - start)];
    return next.kind === "label" && fallsThrough(taken) ? [...taken, { ...next, kind: "goto" }] : taken;
  };

  for (const table of tables) {
    const at = body.indexOf(table);
    if (at < 0) continue;
    // What follows a loop round the table stays after that loop.
    const heads = labelsIn(body.slice(0, at));
    const loopEnd = body.findLastIndex((s, k) => k >= at && targetsOf(s).some((label) => heads.includes(label)));
    const beyond = loopEnd < 0 ? [] : labelsIn(body.slice(loopEnd));
    const otherwise = take(at + 1);
    const cases = table.cases.map((arm) => ({ ...arm }));
    for (const arm of cases) {
      const [label] = targetsOf(arm.body[0]);
      const start = body.findIndex((s) => s.kind === "label" && s.label === label);
      const jumps = [...body.toSpliced(at, 1), ...otherwise, ...cases.flatMap((other) => other.body)].flatMap(
        targetsOf,
      );
      const isOwn =
        start > at &&
        jumps.filter((other) => other === label).length === 1 &&
        (start === at + 1 || !fallsThrough(body.slice(0, start)));
      if (!isOwn || beyond.includes(label)) continue;
      body.splice(start, 1);
      arm.body = take(start);
    }
    body[at] = { ...table, cases, otherwise };
  }
  return body;
}
