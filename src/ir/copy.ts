// Deep copies of the global IR.
import type { Procedure } from "./program";

/** The specifiers of an OPEN may have a `file` too. */
export const isLocation = (node: object): boolean => "file" in node && "line" in node;

/** Whether the node is an identity, which every use shares. */
export function isSymbol(node: object): boolean {
  return "spelling" in node || isLocation(node) || ("members" in node && "bytes" in node);
}

/**
 * Copies any part of the IR, with new symbols for those that are `isOwn`. The copies of what `move.from` owns belong
 * to `move.to`.
 */
export function copier(
  isOwn: (symbol: object) => boolean,
  move?: { from: Procedure; to: Procedure },
): <T>(node: T) => T {
  const copies = new Map<unknown, unknown>();
  const copy = (node: unknown): unknown => {
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map(copy);
    if (copies.has(node) || (isSymbol(node) && !isOwn(node))) return copies.get(node) ?? node;
    const twin: Record<string, unknown> = {};
    copies.set(node, twin);
    for (const [key, value] of Object.entries(node))
      twin[key] = (key === "owner" || key === "host") && move && value === move.from ? move.to : copy(value);
    return twin;
  };
  return copy as <T>(node: T) => T;
}
