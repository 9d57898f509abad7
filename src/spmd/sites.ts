// Names each nest and each outlined loop for what it does. The runtime keeps its plans and its twin under that name.
//
//   for i = 1, n: next[i] = u[i - 1] + u[i + 1]   =>   the site `updateNext`
import { splitLoopsOf } from "../ir/nests";
import { additionOf } from "./additions";
import type { Expr, Program, Statement } from "./ir";
import { baseOf } from "./paths";
import { isExpr, nodesIn, proceduresIn, type StatementOf, wholeOf } from "./walk";

type Sited = StatementOf<"nest" | "kernelCall">;

const VERBS: Record<string, string | undefined> = { "+": "sum", "*": "multiply", max: "greatest", min: "least" };

const isSited = (s: Expr | Statement): s is Sited =>
  s.kind === "nest" || (s.kind === "kernelCall" && s.kernel.twin === true);

function nounFor(path: Expr | undefined): string {
  if (!path) return "";
  const name = path.kind === "variable" ? path.variable.name : path.kind === "member" && path.name;
  return name ? name[0].toUpperCase() + name.slice(1) : nounFor(baseOf(path));
}

function stemOf(s: Sited): string {
  const nodes = nodesIn(s.kernel?.body ?? (s.kind === "nest" ? s.body : []));
  // An inspector is named after the first array whose elements it notes.
  const [found] = nodes.flatMap((node) => (isExpr(node) && additionOf(node)?.touched) || []);
  if (found) return `find${nounFor(found)}`;
  const arrayOf = (node: Expr | Statement): Expr[] => (node.kind === "element" ? [node.array] : []);
  const locals = new Set(nodes.flatMap((node) => (node.kind === "let" ? node.variable : [])));
  const isLocal = (array: Expr): boolean => array.kind === "variable" && locals.has(array.variable);
  const stored = nodes
    .flatMap((node) => (node.kind === "assign" ? arrayOf(node.target) : []))
    .sort((a, b) => Number(isLocal(a)) - Number(isLocal(b)));
  const shares = s.kind === "nest" ? splitLoopsOf(s).flatMap(({ share }) => share.map(({ variable }) => variable)) : [];
  const isData = (array: Expr): boolean => array.kind !== "variable" || !shares.includes(array.variable);
  const named = nodes.filter(isExpr).flatMap(arrayOf).filter(isData);
  if (stored.length > 0) return (named.length > stored.length ? "update" : "set") + nounFor(stored[0]);
  const [outcome] = s.kind === "nest" ? s.operands.filter((operand) => operand.use === "outcome") : [];
  if (outcome && named.length > 0) return (VERBS[outcome.operator ?? ""] ?? "search") + nounFor(named[0]);
  const result = nounFor(s.results.find(Boolean));
  if (result) return `compute${result}`;
  const callee = nodes.find((node) => node.kind === "call")?.callee;
  return callee ? `call${callee.name[0].toUpperCase()}${callee.name.slice(1)}` : `visit${nounFor(named[0])}`;
}

export function nameSites(program: Program): void {
  const whole = wholeOf(program.modules.flatMap(({ body }) => body));
  // The twins of whole procedures go by their own names.
  const taken = new Set(proceduresIn(whole).map(({ name }) => name));
  const counts = new Map<string, number>();
  program.sites = [...new Set(nodesIn(whole))].filter(isSited).map((s) => {
    const stem = stemOf(s);
    let name = stem;
    while (taken.has(name)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      name = `${stem}${/\d$/.test(stem) ? "_" : ""}${counts.get(stem)}`;
    }
    taken.add(name);
    if (s.kernel) s.kernel.name = name;
    if (s.kind === "nest") s.site = name;
    return name;
  });
}
