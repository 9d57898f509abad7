// Says once a mapping that several arrays share. A mapping only describes, and is read when an array is made with it.
//
//   const likeGrid = hpf.alignWith(grid, ...); const u = hpf.newDistributed(hpf.REAL4, likeGrid, m, n); ...
import { use } from "../../../spmd/build";
import type { Expr, Statement, Variable } from "../../../spmd/ir";
import { keyOf } from "../../../spmd/paths";
import { childrenOf, mapChildren, runtimePropertiesOf } from "../../../spmd/walk";

/** With fewer, the name would cost more lines than it saves. */
const FEWEST_SHARING = 3;

/** Equal for descriptions that are written alike, of things that cannot change. Others have none. */
function descriptionKey(expr: Expr): string | undefined {
  if (expr.kind === "literal") return String(expr.value);
  if (expr.kind === "absent") return "";
  if (expr.kind === "variable") return expr.variable.mutable ? undefined : `#${keyOf(expr)}`;
  if (expr.kind !== "list" && (expr.kind !== "runtime" || "kind" in expr.type)) return undefined;
  const parts = (childrenOf(expr) as Expr[]).map(descriptionKey);
  return parts.includes(undefined) ? undefined : `${expr.kind === "list" ? "" : expr.name}(${parts.join()})`;
}

/** Of the declaration of a mapped array: its mapping, without the shadows that may be round it. */
function placementIn(s: Statement): (Expr & { kind: "runtime" }) | undefined {
  if (s.kind !== "let" || s.value?.kind !== "runtime" || !runtimePropertiesOf(s.value).wholeMapped) return undefined;
  const mapping = s.value.args?.[1];
  if (mapping?.kind !== "runtime" || !mapping.args) return undefined;
  const [inner] = mapping.args;
  return inner.kind === "runtime" ? inner : mapping;
}

function nameFor({ args: [target] = [] }: Expr & { kind: "runtime" }): string {
  if (target?.kind !== "variable") return "distribution";
  const { name } = target.variable;
  return `like${name[0].toUpperCase()}${name.slice(1)}`;
}

export function withSharedMappings(body: Statement[]): Statement[] {
  const placements = body.map(placementIn);
  const keys = placements.map((placement) => placement?.args && descriptionKey(placement));
  const named = new Map<string, Variable>();
  return body.flatMap((s, k): Statement[] => {
    if (s.kind === "scope") return [{ ...s, body: withSharedMappings(s.body) }];
    const [placement, key] = [placements[k]!, keys[k]];
    if (!key || keys.filter((other) => other === key).length < FEWEST_SHARING) return [s];
    const isFirst = !named.has(key);
    if (isFirst) named.set(key, { name: nameFor(placement), type: placement.type });
    const variable = named.get(key)!;
    const replaced = (expr: Expr): Expr =>
      expr === placement ? use(variable) : mapChildren(expr, replaced, (inner) => inner);
    const declaration = mapChildren(s, replaced, (inner) => inner);
    if (!isFirst) return [declaration];
    const { location, comments } = s;
    return [
      { kind: "let", variable, value: placement, location, comments },
      { ...declaration, comments: undefined },
    ];
  });
}
