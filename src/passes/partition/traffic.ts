// Says what a statement outside any nest communicates.
import { isMapped, isMappedArray, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Procedure } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { exprsOf, forEachExpr } from "../../ir/walk";
import type { Remark } from "../remarks";
import { formatsOf, isReplicated } from "../../analysis/static-mapping";
import { isMappedAsDummy } from "./dummy-likeness";
import { callsOf } from "../../ir/call-graph";

export const named = (expr: Expr): string => {
  const root = rootOf(expr);
  return root && root.storage.class !== "temporary" ? `'${root.spelling}'` : "a mapped value";
};

/** What moves at the call of a procedure, if that is the gate of a SERIAL one. */
function serialTraffic(gate: Procedure | undefined, args: (Expr | undefined)[]): string[] {
  const called = gate?.gate && gate.extrinsic.model === "global" && gate.body.flatMap(callsOf)[0]?.callee.view;
  if (!called || called.extrinsic.model !== "serial") return [];
  const gathers = args.flatMap((actual, position) => {
    const rest = called.dummies[position]?.intent === "in" ? "" : ", and its return";
    return actual?.rank && isMapped(actual) ? `gather of ${named(actual)} on that processor${rest}` : [];
  });
  return [`'${called.spelling}' runs on one processor, which hands on its results`, ...gathers];
}

/** `gathered` is what the statement has been given copies of. */
export function trafficOf(s: Statement, gathered: Expr[]): Remark[] {
  const messages = gathered.map((expr) =>
    expr.rank > 0 ? `gather of ${named(expr)} on every processor` : `broadcast of an element of ${named(expr)}`,
  );
  if (s.kind === "io" && s.operation === "read" && s.unit?.type.base !== "character")
    messages.push("the first processor reads, and hands on what it has read");
  if (s.kind === "remap") messages.push(`remapping of ${named(s.object)}`);
  const inCallees: Remark[] = [];
  for (const { callee, args } of callsOf(s)) {
    messages.push(...serialTraffic(callee.procedure, args));
    callee.procedure?.dummies.forEach((dummy, position) => {
      const actual = args[position];
      if (!actual?.rank || !isMappedArray(dummy) || dummy.mapping!.placement.kind === "inherit") return;
      const isAlike = isMappedAsDummy(actual, dummy, { dummies: callee.procedure!.dummies, args });
      if (isAlike) return;
      const differs =
        isAlike === false ||
        !isMapped(actual) ||
        formatsOf(actual) !==
          formatsOf({ kind: "variable", variable: dummy, type: dummy.type, rank: dummy.dimensions.length });
      const { spelling, location, gate } = callee.procedure!;
      const doubt = differs ? "" : ", unless it is mapped like its dummy already";
      messages.push(`remapping of ${named(actual)} at the call of '${spelling}'${doubt}`);
      // The callee does the remapping, so that is where its cost shows.
      const message = `remapping of '${dummy.spelling}' for the call at line ${s.location.line}${doubt}`;
      if (!gate) inCallees.push({ location, kind: "communication", message });
    });
  }
  for (const expr of exprsOf(s)) {
    forEachExpr(expr, (part) => {
      const isStored =
        s.kind === "assign" ? part === s.target : s.kind === "io" && s.operation === "read" && part === expr;
      if (s.kind === "io" && part === expr && isMapped(part))
        messages.push(`${named(part)} passes through the first processor in pieces`);
      else if (
        part.kind === "index" &&
        part.rank === 0 &&
        isMapped(part.base) &&
        !isReplicated(rootOf(part)!) &&
        !isStored
      )
        messages.push(
          s.kind === "io" && s.items.some(({ kind }) => kind === "impliedDo")
            ? `${named(part)} is fetched in pieces`
            : `broadcast of an element of ${named(part)}`,
        );
      else if (part.kind === "intrinsic" && part.keepsMapping && part.args.some((arg) => arg && isMapped(arg)))
        messages.push(`distributed ${part.name.toUpperCase()}`);
    });
  }
  const here = [...new Set(messages)].map((message): Remark => ({
    location: s.location,
    kind: "communication",
    message,
  }));
  return [...here, ...inCallees];
}
