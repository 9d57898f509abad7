// Replaces GO TO by loops, blocks and conditionals. Within one statement list, a backward jump makes a loop from its
// label to its last GO TO, and a forward jump a block that ends at its label. Only a loop with two ways in needs a dispatch:
//     10 X = X / 2;  IF (X > 1) GO TO 10   =>   DO:  X = X / 2;  IF (.NOT. X > 1) EXIT
import { int } from "../../ir/build";
import type { Procedure } from "../../ir/program";
import type { Label, Statement, Target } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { mapBodies } from "../../ir/walk";
import { gatherCases } from "./cases";
import { flattenEntered } from "./flatten";
import { fallsThrough, jump, labelsIn, redirect, Supply, targetFor, targetsOf } from "./jumps";
import { tidyBlock, tidyLoop } from "./tidy";

/** By label: the positions of the first and last statements that jump to it. */
function jumpSpans(body: Statement[]): Map<number, { first: number; last: number }> {
  const spans = new Map<number, { first: number; last: number }>();
  body.forEach((s, at) => {
    for (const label of targetsOf(s)) spans.set(label, { first: spans.get(label)?.first ?? at, last: at });
  });
  return spans;
}

/** A jump to the end of a loop's body is a CYCLE. */
function withCycles(body: Statement[], target: Target): Statement[] {
  const tail = body.slice(body.findLastIndex((s) => s.kind !== "label" && s.kind !== "nothing") + 1);
  return labelsIn(tail).reduce((list, label) => jump(list, label, "cycle", target), body);
}

class Structurer {
  constructor(private readonly supply: Supply) {}

  nested(body: Statement[]): Statement[] {
    const prepared = (s: Statement): Statement =>
      s.kind === "do" || s.kind === "while" ? { ...s, body: withCycles(s.body, s.target) } : s;
    const kept = body.filter((s) => s.kind !== "nothing" || s.comments?.length);
    const structured = kept.map((s) => mapBodies(prepared(s), (inner) => this.nested(inner)));
    const targets = new Set(structured.flatMap(targetsOf));
    return this.list(
      gatherCases(
        structured.filter((s) => s.kind !== "label" || targets.has(s.label)),
        this.supply,
      ),
    );
  }

  /** Structures the jumps to the labels of this list itself. */
  private list(statements: Statement[]): Statement[] {
    for (let body = statements; ;) {
      const targets = new Set(body.flatMap(targetsOf));
      body = body.filter((s) => s.kind !== "label" || targets.has(s.label));
      const spans = jumpSpans(body);
      const head = body.findIndex((s, at) => s.kind === "label" && spans.get(s.label)!.last > at);
      if (head < 0) return this.forwardJumps(body, spans);
      let end = head;
      for (let at = head; at <= end; at++)
        for (const label of labelsIn([body[at]])) end = Math.max(end, spans.get(label)!.last);
      const [before, cycle, after] = [body.slice(0, head), body.slice(head, end + 1), body.slice(end + 1)];
      const entered = labelsIn(cycle).filter((label) => spans.get(label)!.first < head);
      const { label } = cycle[0] as Label;
      if (entered.every((other) => other === label)) body = [...before, cycle[0], this.loop(cycle), ...after];
      else if (entered.length === 1 && !fallsThrough(before))
        body = [...before, ...this.rotated(cycle, entered[0]), ...after];
      else body = [...this.dispatch(before, cycle), ...after];
    }
  }

  private loop([head, ...inside]: Statement[]): Statement {
    const { label, location } = head as Label;
    const target = targetFor("from", label);
    return tidyLoop(this.list(jump(inside, label, "cycle", target)), target, location);
  }

  /** The same cycle, written from the label at which it is entered. */
  private rotated(cycle: Statement[], entry: number): Statement[] {
    const at = cycle.findIndex((s) => s.kind === "label" && s.label === entry);
    const [{ location }, end] = [cycle[at], this.supply.label()];
    const goOn = (body: Statement[], label: number): Statement[] =>
      fallsThrough(body) ? [...body, { kind: "goto", location, label }] : body;
    return [...goOn(cycle.slice(at), end), ...goOn(cycle.slice(0, at), entry), { kind: "label", location, label: end }];
  }

  /** The statements before an irreducible cycle, and the cycle as a loop round a choice of the next label. */
  private dispatch(before: Statement[], cycle: Statement[]): Statement[] {
    const { location, label: head } = cycle[0] as Label;
    const [next, start, target] = [
      this.supply.variable("next", INTEGER, location),
      this.supply.label(),
      { name: "dispatch" },
    ];
    const choose = (label: number): Statement => ({ kind: "assign", location, target: next, value: int(label) });
    const again: Statement = { kind: "cycle", location, target };
    const through = (body: Statement[], last: Statement): Statement[] =>
      labelsIn(cycle).reduce(
        (list, label) => redirect(list, label, ({ comments }) => [{ ...choose(label), comments }, last]),
        body,
      );
    const arms: { label: number; body: Statement[] }[] = [];
    for (const s of through(cycle, again)) {
      const arm = arms.at(-1)?.body;
      if (s.kind !== "label") arm!.push(s);
      else {
        if (arm && fallsThrough(arm)) arm.push(choose(s.label), again);
        arms.push({ label: s.label, body: [] });
      }
    }
    const cases = arms.map(({ label, body }) => {
      const value = int(label);
      return { ranges: [{ lower: value, upper: value }], body };
    });
    const select: Statement = { kind: "select", location, selector: next, cases, otherwise: [] };
    return [
      ...through(before, { kind: "goto", location, label: start }),
      ...(fallsThrough(before) ? [choose(head)] : []),
      { kind: "label", location, label: start },
      { kind: "while", location, target, body: [select, { kind: "exit", location, target }] },
    ];
  }

  /** From the last label back, so that the blocks nest. */
  private forwardJumps(body: Statement[], spans: ReturnType<typeof jumpSpans>): Statement[] {
    const parts: Statement[][] = [];
    for (let end = body.length - 1; end >= 0; end--) {
      const last = body[end];
      if (last.kind !== "label") {
        parts.push([last]);
        continue;
      }
      let start = spans.get(last.label)!.first;
      for (let at = end - 1; at >= start; at--)
        for (const label of labelsIn([body[at]])) start = Math.min(start, spans.get(label)!.first);
      const target = targetFor("to", last.label);
      parts.push(
        tidyBlock(this.list(jump(body.slice(start, end), last.label, "exit", target)), target, body[start].location),
      );
      end = start;
    }
    return parts.reverse().flat();
  }
}

export function structureGotos(procedure: Procedure): void {
  const supply = new Supply(procedure);
  procedure.body = new Structurer(supply).nested(flattenEntered(procedure.body, supply));
}
