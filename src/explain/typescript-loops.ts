// The nested loops that get no twin, each with the statement that is the cause.
import type { Procedure, Program, Statement } from "../spmd/ir";
import { Eligibility, topLevelOf } from "../spmd/outline/eligibility";
import { bodiesOf, isExpr, isLoop, kernelOf, nodesIn, statementsIn } from "../spmd/walk";
import type { Note } from "./report";

function causeIn(statement: Statement, eligibility: Eligibility): string {
  const nodes = nodesIn([statement]);
  const callee = nodes.flatMap((node) =>
    node.kind === "call" && !eligibility.isTwinnable(node.callee) ? node.callee : [],
  )[0];
  const types = nodes.filter(isExpr).map(({ type }) => type);
  if (callee) return `calls '${callee.name}', which cannot run in WebAssembly`;
  if (types.some((type) => type.base === "array" && type.distributed))
    return "handles a mapped array with the other processors";
  if (statement.kind === "evaluate" || nodes.some(({ kind }) => kind === "lambda")) return "calls the runtime";
  return types.some(({ base }) => base === "character") ? "works on character strings" : "needs the runtime";
}

export function loopsInTypeScript({ modules }: Program): Note[] {
  const eligibility = new Eligibility(topLevelOf(modules.flatMap(({ body }) => body)));
  const culpritIn = (statement: Statement): Statement => {
    const inner = bodiesOf(statement)
      .flat()
      .find((part) => !eligibility.computes(part));
    return inner ? culpritIn(inner) : statement;
  };
  /** A loop counts if it lies in another, or in a partitioned nest, and does its work itself. */
  const notesOn = (statement: Statement, isNested: boolean): Note[] => {
    if (statement.kind === "procedure") return notesIn(statement.procedure);
    const inner = bodiesOf(statement).flat();
    const drives = statementsIn(inner).some((part) => isLoop(part) || part.kind === "nest" || kernelOf(part));
    if (!isLoop(statement) || drives)
      return inner.flatMap((part) => notesOn(part, isNested || isLoop(statement) || statement.kind === "nest"));
    const { location } = statement;
    if (!isNested || !location || eligibility.computes(statement)) return [];
    const culprit = culpritIn(statement);
    const message = `the loop stays in TypeScript: line ${(culprit.location ?? location).line} ${causeIn(culprit, eligibility)}`;
    return [{ location, kind: "scalar", message }];
  };
  const notesIn = ({ twin, body }: Procedure): Note[] => (twin ? [] : body.flatMap((part) => notesOn(part, false)));
  return [...eligibility.topLevel.procedures].flatMap(notesIn);
}
