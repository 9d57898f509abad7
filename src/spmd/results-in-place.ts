// Joins the call of an array function of the runtime with the copy of its result, so that the runtime can skip the copy.
//
//   let t = hpf.matmul(a, b); hpf.assignArray(c, t)   =>   hpf.assignResult(c, hpf.matmul, a, b)
//
// Needs: only the copy reads the variable, which is how `scalarize` binds such a result. Whether the target overlaps an
// argument is for `assignResult` to find out. Ensures nothing new.
import { evaluate, runtime } from "./build";
import type { Program, Statement } from "./ir";
import { bodiesOf, runtimePropertiesOf } from "./walk";

function joined(first: Statement, second: Statement): Statement | undefined {
  if (first.kind !== "let" || second.kind !== "evaluate") return undefined;
  const [call, copy] = [first.value, second.value];
  if (call?.kind !== "runtime" || !call.args || !runtimePropertiesOf(call).buildsInPlace) return undefined;
  if (copy.kind !== "runtime" || !runtimePropertiesOf(copy).assignsArray) return undefined;
  const [target, source] = copy.args!;
  if (source.kind !== "variable" || source.variable !== first.variable) return undefined;
  const assignment = evaluate(runtime("assignResult", [target, runtime(call.name), ...call.args]));
  return { ...assignment, location: first.location, comments: first.comments ?? second.comments };
}

function joinIn(body: Statement[]): void {
  for (let k = 0; k < body.length; k++) {
    const both = k + 1 < body.length && joined(body[k], body[k + 1]);
    if (both) body.splice(k, 2, both);
    const statement = body[k];
    (statement.kind === "procedure" ? [statement.procedure.body] : bodiesOf(statement)).forEach(joinIn);
  }
}

export function buildResultsInPlace({ modules }: Program): void {
  for (const { body } of modules) joinIn(body);
}
