// Who calls whom in the SPMD IR. Outlining adds procedures and moves calls, so the global IR's graph cannot serve.
import type { Procedure } from "./ir";
import type { Node } from "./walk";

export function calleeOf(node: Node): Procedure | undefined {
  if (node.kind === "call") return node.callee;
  return node.kind === "kernelCall" ? node.kernel : undefined;
}

/** What the nodes themselves call, once for each call. */
export const calleesAmong = (nodes: Node[]): Procedure[] => nodes.flatMap((node) => calleeOf(node) ?? []);

/** The roots, and then all that they call, directly or not. `calleesOf` says which calls count, and is asked once of each. */
export function reachableFrom<Callee>(
  roots: Iterable<Callee>,
  calleesOf: (caller: Callee) => Iterable<Callee>,
): Set<Callee> {
  const reached = new Set(roots);
  for (const caller of reached) for (const callee of calleesOf(caller)) reached.add(callee);
  return reached;
}
