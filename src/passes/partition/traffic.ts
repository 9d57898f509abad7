// Says what a statement outside any nest communicates.
import { isMapped, isMappedArray, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { exprsOf, forEachExpr } from "../../ir/walk";
import type { Remark } from "../remarks";
import { formatsOf, isReplicated } from "../../analysis/static-mapping";
import { callsOf } from "../../ir/call-graph";

export const named = (expr: Expr): string => {
  const root = rootOf(expr);
  return root && root.storage.class !== "temporary" ? `'${root.spelling}'` : "a mapped value";
};

/** `gathered` is what the statement has been given copies of. */
export function trafficOf(s: Statement, gathered: Expr[]): Remark[] {
  const messages = gathered.map((expr) =>
    expr.rank > 0 ? `gather of ${named(expr)} on every processor` : `broadcast of an element of ${named(expr)}`,
  );
  if (s.kind === "remap") messages.push(`remapping of ${named(s.object)}`);
  for (const { callee, args } of callsOf(s)) {
    callee.procedure?.dummies.forEach((dummy, position) => {
      const actual = args[position];
      if (!actual?.rank || !isMappedArray(dummy) || dummy.mapping!.placement.kind === "inherit") return;
      const differs =
        !isMapped(actual) ||
        formatsOf(actual) !==
          formatsOf({ kind: "variable", variable: dummy, type: dummy.type, rank: dummy.dimensions.length });
      messages.push(
        `remapping of ${named(actual)} at the call of '${callee.procedure!.spelling}'${differs ? "" : ", unless it is mapped like its dummy already"}`,
      );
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
  return [...new Set(messages)].map((message) => ({ location: s.location, kind: "communication", message }));
}
