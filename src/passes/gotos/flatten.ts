// A construct that a GO TO enters, as the extended range of a DO does, becomes plain labels and jumps.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { binary, int, refer } from "../../ir/build";
import { converted } from "../../ir/conversion";
import type { Designator, Expr } from "../../ir/expressions";
import type { Do, Statement, While } from "../../ir/statements";
import { tripsOf } from "../../ir/trips";
import { INTEGER } from "../../ir/types";
import { bodiesOf, mapBodies } from "../../ir/walk";
import { labelsIn, negated, retarget, type Supply, targetsOf, when } from "./jumps";

function flatLoop(loop: Do | While, supply: Supply): Statement[] {
  const { location } = loop;
  const [top, next, end] = [supply.label(), supply.label(), supply.label()];
  const assign = (target: Designator, value: Expr): Statement => ({ kind: "assign", location, target, value });
  const around = (start: Statement[], goesOn: Expr | undefined, advance: Statement[]): Statement[] => [
    ...start,
    { kind: "label", location, label: top },
    ...(goesOn ? [when(negated(goesOn), [{ kind: "goto", location, label: end }], location)] : []),
    ...retarget(loop.body, loop.target, (s) => ({
      kind: "goto",
      location: s.location,
      label: s.kind === "exit" ? end : next,
    })),
    { kind: "label", location, label: next },
    ...advance,
    { kind: "goto", location, label: top },
    { kind: "label", location, label: end },
  ];
  if (loop.kind === "while") return around([], loop.condition, []);
  if (loop.independent) throw new CompileError(location, messages.jumpIntoIndependentLoop());
  const [index, { type, name }] = [refer(loop.variable), loop.variable];
  const [step, last] = ["Step", "End"].map((suffix) => supply.variable(name + suffix, type, location));
  const trips = supply.variable(`${name}Trips`, INTEGER, location);
  const start = [
    assign(step, loop.step ?? converted(int(1), type)),
    assign(last, loop.last),
    assign(index, loop.first),
    assign(trips, converted(tripsOf(index, last, step), INTEGER)),
  ];
  return around(start, binary(">", trips, int(0)), [
    assign(index, binary("+", index, step)),
    assign(trips, binary("-", trips, int(1))),
  ]);
}

/** The construct only chooses where to jump, and its bodies follow it. */
function flatChoice(choice: Statement, supply: Supply): Statement[] {
  const { location } = choice;
  const end = supply.label();
  const arms: Statement[] = [];
  const head = mapBodies(choice, (body) => {
    const label = supply.label();
    arms.push({ kind: "label", location, label }, ...body, { kind: "goto", location, label: end });
    return [{ kind: "goto", location, label }];
  });
  return [head, ...arms, { kind: "label", location, label: end }];
}

/** Afterwards every GO TO stands in, or below, the statement list of its label. */
export function flattenEntered(whole: Statement[], supply: Supply): Statement[] {
  const all = whole.flatMap(targetsOf);
  const count = (targets: number[], label: number): number => targets.filter((other) => other === label).length;
  const isEntered = (body: Statement[]): boolean =>
    labelsIn(body).some((label) => count(body.flatMap(targetsOf), label) < count(all, label));
  const flatten = (body: Statement[]): Statement[] =>
    body.flatMap((source) => {
      const s = mapBodies(source, flatten);
      if (!bodiesOf(s).some(isEntered)) return s;
      const comments: Statement = { kind: "nothing", location: s.location, comments: s.comments };
      if (s.kind === "do" || s.kind === "while") return [comments, ...flatLoop(s, supply)];
      if (s.kind === "if" || s.kind === "select") return flatChoice(s, supply);
      throw new CompileError(s.location, messages.jumpIntoDirectiveBlock());
    });
  return flatten(whole);
}
