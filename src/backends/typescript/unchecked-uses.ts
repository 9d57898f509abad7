// Finds the lines that use something which may be unallocated, null or absent, and do not test for that. When the
// runtime meets `undefined`, it blames the program only if such a line is running.
import type { Location } from "../../base/diagnostics";
import type { Statement } from "../../spmd/ir";
import { childrenOf, isExpr, type Node } from "../../spmd/walk";

export const lineKey = ({ file, line }: Location): string => `${line} ${file.path}`;

/** The lines, by their `lineKey`. */
export function uncheckedUses(body: Statement[]): Set<string> {
  const lines = new Set<string>();
  const visit = (node: Node, around: Location | undefined): void => {
    if (!isExpr(node) && node.kind === "procedure") {
      for (const inner of node.procedure.body) visit(inner, node.procedure.location);
      return;
    }
    const location = isExpr(node) ? around : (node.location ?? around);
    if (location && (node.kind === "unwrap" || (node.kind === "cast" && node.value.kind === "absent")))
      lines.add(lineKey(location));
    for (const child of childrenOf(node)) visit(child, location);
  };
  for (const statement of body) visit(statement, undefined);
  return lines;
}
