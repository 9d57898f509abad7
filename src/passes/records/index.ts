// Splits an array of plain records into an array for each component, so that later passes see only numbers:
//     P(I)%X = P(I)%R(K)   =>   pX(I) = pR(K, I)
// The whole program is rewritten on trial. A variable with a use that no rule covers stays as it is, and the trial is repeated.
// It assumes that nothing sees how the records lie in storage, so it leaves alone TARGET, COMMON and EQUIVALENCE (`choice.ts`). A record's
// cells are stored in turn only if no later one reads an earlier (`mayOverlap`), and an operand is repeated only if `hasNoEffect`.
import { refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Module, Procedure, Program, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { allProcedures, directiveOperands, exprsOf, forEachStatement, mapBodies, mapExprs } from "../../ir/walk";
import { Effects } from "../../analysis/effects";
import { AssignmentSplitter } from "./assignments";
import { Choice, isOrdinary } from "./choice";
import { operandsOfDeclaration, splitDeclaration, splitIndependent, splitPlacement, splitRegion } from "./directives";
import { ExpressionSplitter } from "./expressions";
import { splitIo } from "./io";
import { leavesOf } from "./leaves";
import { defaultsOnEntry, splitAllocate, splitDeallocate } from "./lifetimes";
import { callsOf } from "../../ir/call-graph";

function splitStatement(s: Statement, exprs: ExpressionSplitter, controls: Expr[]): Statement | Statement[] {
  switch (s.kind) {
    case "assign":
      return new AssignmentSplitter(exprs).split(s, controls);
    case "call":
      return exprs.call(s);
    case "allocate":
      return splitAllocate(s, exprs);
    case "deallocate":
      return splitDeallocate(s, exprs);
    case "io":
      return splitIo(s, exprs);
    case "region":
      return splitRegion(s, exprs);
    case "remap":
      exprs.refuse(s.object);
      return { ...s, placement: splitPlacement(s.placement, exprs) };
    case "do":
    case "forall":
      return mapExprs({ ...s, independent: s.independent && splitIndependent(s.independent, exprs) }, exprs.rewrite);
    case "intrinsicCall":
    case "pointerAssign":
      exprs.keepRecords(exprsOf(s));
  }
  return mapExprs(s, exprs.rewrite);
}

function splitBody(body: Statement[], exprs: ExpressionSplitter, controls: Expr[] = []): Statement[] {
  return body.flatMap((s) => {
    const within = s.kind === "where" || s.kind === "forall" ? [...controls, ...exprsOf(s)] : controls;
    const loops = Number(s.kind === "do" || s.kind === "while" || s.kind === "forall");
    exprs.depth += loops;
    const outer = mapBodies(s, (inner) => splitBody(inner, exprs, within));
    exprs.depth -= loops;
    return splitStatement(outer, exprs, controls);
  });
}

/** Refuses what the unit names in parts that are not rewritten: its types, its interfaces, and all of extrinsic code. */
function refuseOutOfReach(unit: Procedure | Module, exprs: ExpressionSplitter): void {
  const declarations = unit.types.flatMap(({ components }) => components);
  if (!isOrdinary(unit)) declarations.push(...unit.variables);
  if (unit.kind !== "module") {
    for (const variable of unit.gate?.shared ?? []) exprs.refuse(refer(variable));
    forEachStatement(unit.body, (s) => {
      for (const { callee } of callsOf(s)) declarations.push(...(callee.view?.variables ?? []));
      if (!isOrdinary(unit)) for (const expr of [...exprsOf(s), ...directiveOperands(s)]) if (expr) exprs.refuse(expr);
    });
  }
  for (const expr of declarations.flatMap(operandsOfDeclaration)) exprs.refuse(expr);
}

/** Returns what makes the change. */
function splitUnit(unit: Procedure | Module, exprs: ExpressionSplitter): () => void {
  refuseOutOfReach(unit, exprs);
  const leaves = (list: Variable[]): Variable[] => list.flatMap((variable) => exprs.variablesOf(variable));
  const variables = leaves(unit.variables);
  const declarations = variables.map((variable) => splitDeclaration(variable, exprs));
  const code = unit.kind !== "module" && {
    dummies: leaves(unit.dummies),
    body: [...defaultsOnEntry(unit, exprs), ...splitBody(unit.body, exprs)],
  };
  return () => {
    variables.forEach((variable, k) => Object.assign(variable, declarations[k]));
    Object.assign(unit, { variables }, code);
  };
}

export function splitRecords(program: Program): void {
  const units = [...program.modules, ...allProcedures(program)];
  const choice = new Choice(units);
  let effects: Effects | undefined;
  for (let chosen = choice.chosen(); chosen.size > 0; chosen = choice.chosen()) {
    const split = new Map([...chosen].map((record) => [record, leavesOf(record)]));
    const exprs = new ExpressionSplitter(split, (effects ??= new Effects(program)));
    const changes = units.map((unit) => splitUnit(unit, exprs));
    if (exprs.refused.size === 0) return changes.forEach((change) => change());
    choice.refuse(exprs.refused);
  }
}
