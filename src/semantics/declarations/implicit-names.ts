// Variables that no declaration names, but that belong to a unit because it mentions them (Fortran 95 section 14.6.1.3).
import type * as ast from "../../syntax/ast";

function rootNames(item: ast.Item): ast.Name[] {
  if (item.kind === "name") return [item];
  if (item.kind === "impliedDo") return item.items.flatMap(rootNames);
  return item.kind === "apply" || item.kind === "component" ? rootNames(item.base) : [];
}

/** The variables that DATA initializes or EQUIVALENCE lists. They hide a host's entities of the same names. */
export function storageNames(body: ast.Statement[]): ast.Name[] {
  return body.flatMap((statement) => {
    if (statement.kind === "data") return statement.sets.flatMap(({ objects }) => objects.flatMap(rootNames));
    return statement.kind === "equivalence" ? statement.sets.flat().flatMap(rootNames) : [];
  });
}

/** The names that stand in the statements with no list after them, and so may be scalar variables. */
export function scalarNames(body: ast.Statement[]): Set<string> {
  const names = new Set<string>();
  const waiting: unknown[] = body.filter(({ kind }) => kind !== "interface" && kind !== "typeDefinition");
  while (waiting.length > 0) {
    const node = waiting.pop() as ast.Item | undefined;
    if (typeof node !== "object" || node === null) continue;
    if (node.kind === "name") names.add(node.name);
    if ("variable" in node) names.add(node.variable?.name);
    for (const [key, child] of Object.entries(node))
      if (key !== "location" && !(node.kind === "apply" && key === "base")) waiting.push(child);
  }
  return names;
}
