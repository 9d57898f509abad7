// Joins the call of an array function of the runtime with the copy of its result, so that the runtime can skip the copy.
import { evaluate, runtime } from "../build";
import type * as spmd from "../ir";
import { runtimePropertiesOf } from "../walk";

/** Scalarizing binds such a result to a variable that only the copy reads. */
function joined(first: spmd.Statement, second: spmd.Statement): spmd.Statement | undefined {
  if (first.kind !== "let" || second.kind !== "evaluate") return undefined;
  const [call, copy] = [first.value, second.value];
  if (call?.kind !== "runtime" || !call.args || !runtimePropertiesOf(call).buildsInPlace) return undefined;
  if (copy.kind !== "runtime" || !runtimePropertiesOf(copy).assignsArray) return undefined;
  const [target, source] = copy.args!;
  if (source.kind !== "variable" || source.variable !== first.variable) return undefined;
  const assignment = evaluate(runtime("assignResult", [target, runtime(call.name), ...call.args]));
  return { ...assignment, location: first.location, comments: first.comments ?? second.comments };
}

export function withResultsInPlace(body: spmd.Statement[]): spmd.Statement[] {
  const made: spmd.Statement[] = [];
  for (const statement of body) {
    const both = made.length > 0 ? joined(made[made.length - 1], statement) : undefined;
    if (both) made[made.length - 1] = both;
    else made.push(statement);
  }
  return made;
}
