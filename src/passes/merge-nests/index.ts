// Merges neighbouring nests that have the same iterations, so that they share one exchange, one collective and one kernel:
//     V(2:N-1) = U(1:N-2) + U(3:N);  U(2:N-1) = V(2:N-1)
//       =>   nest onHome(V, [2, N-1]).run([V, shadows(U, -1, 1).storing()]):  DO i: v(i) = ...;  DO i: u(i) = v(i)
// Each loop still ends on a processor before the next begins there. Each file here says what its step assumes.
import type { Location } from "../../base/diagnostics";
import { rootOf } from "../../ir/build";
import type { Procedure, Variable } from "../../ir/program";
import type { Nest, Statement } from "../../ir/statements";
import { bodiesOf, forEachStatement, mapBodies, mapExprs, someExprIn, someStatement } from "../../ir/walk";
import { ArrayNames } from "../../analysis/array-names";
import type { Effects } from "../../analysis/effects";
import { Emitter } from "../emitter";
import type { Remark } from "../remarks";
import { isBroadcast, withElement } from "./elements";
import { Amendments } from "./explanation";
import { haveSameLoops } from "./homes";
import { Joiner } from "./join";
import { renamedIn, renaming } from "../../ir/renaming";
import {
  canPrepareEarly,
  isMovable,
  Namings,
  runTogether,
  sortedOut,
  type Staged,
  stagedIn,
  unstaged,
} from "./neighbours";
import { isOwnPart } from "./operands";
import { modelOf, names, withLocalArray } from "./temporaries";

/** The nest with its comments, and `more`, at the head of its body. */
function commentedWithin(nest: Nest, more: string[] = []): Nest {
  const [head, ...rest] = nest.body;
  const comments = [...more, ...(nest.comments ?? []), ...(head.comments ?? [])];
  return { ...nest, comments: undefined, body: [{ ...head, comments }, ...rest] };
}

/** Those of the nest and of the statements that may have been fused with it. */
function linesOf({ location, body }: Nest): Location[] {
  const lines = new Map([[location.line, location]]);
  for (const s of body) {
    if (s.kind !== "do") continue;
    forEachStatement([s.independent?.derived ? s : { ...s, body: [] }], (own) =>
      lines.set(own.location.line, own.location),
    );
  }
  return [...lines.values()];
}

/** How often the statements name each variable. */
function referencesIn(body: Statement[]): Map<Variable, number> {
  const counts = new Map<Variable, number>();
  someExprIn(
    body,
    (expr) => expr.kind === "variable" && !counts.set(expr.variable, (counts.get(expr.variable) ?? 0) + 1),
  );
  return counts;
}

/** Whether a scope round it would have nothing to free. */
const makesNoArray = (s: Statement): boolean =>
  isMovable(s) ||
  (s.kind === "nest" && s.operands.every((own) => !own.guard && (own.use !== "plain" || isOwnPart(own))));

class Merger {
  private readonly joiner: Joiner;
  private readonly reassigned = new Set<Variable>();
  private references?: Map<Variable, number>;
  /** For each name that merging has made needless in this list, the one that serves in its place. */
  private replaced: ReadonlyMap<Variable, Variable> = new Map();

  constructor(
    private readonly body: Statement[],
    private readonly effects: Effects,
    private readonly amendments: Amendments,
    private readonly fetchesElements: boolean,
  ) {
    this.joiner = new Joiner(effects, new ArrayNames(body));
    forEachStatement(body, (s) => {
      if (s.kind !== "let") for (const defined of effects.definedBy(s)) this.reassigned.add(rootOf(defined)!);
    });
  }

  mergedIn(body: Statement[]): Statement[] {
    const done: Statement[] = [];
    const outer = this.replaced;
    const stopBefore = (end: number): number => {
      while (end > 0 && isMovable(done[end - 1])) end--;
      return end - 1;
    };
    for (const original of body) {
      for (const inner of this.mergedWithin(original)) {
        const s = inner.kind === "nest" && this.fetchesElements ? this.withElementsOf(done, inner) : inner;
        const later = stagedIn(s);
        const at = later ? stopBefore(done.length) : -1;
        const earlier = at >= 0 && stagedIn(done[at]);
        const merged = earlier && this.merged(done.slice(stopBefore(at) + 1, at), earlier, done.slice(at + 1), later!);
        if (merged) done.splice(at, done.length, ...merged);
        else done.push(s);
      }
    }
    this.replaced = outer;
    return done.reduceRight((list, s) => this.localized(list, s), done);
  }

  private mergedWithin(original: Statement): Statement[] {
    if (original.kind === "nest") return renamedIn([original], this.replaced);
    const head = this.replaced.size > 0 ? mapExprs(original, renaming(this.replaced)) : original;
    const s = mapBodies(head, (inner) => this.mergedIn(inner));
    const isIdle = s.kind === "scope" && s.body.length < bodiesOf(original)[0].length && s.body.every(makesNoArray);
    if (!isIdle) return [s];
    const [first, ...rest] = s.body;
    return [{ ...first, comments: [...(s.comments ?? []), ...(first.comments ?? [])] }, ...rest];
  }

  /** The nest with those of the broadcasts at the end of `done` that it can do without. They leave the list. */
  private withElementsOf(done: Statement[], nest: Nest): Nest {
    const last = done.at(-1);
    if (!isBroadcast(last) || !stagedIn(nest) || this.reassigned.has(last.variable)) return nest;
    const count = (this.references ??= referencesIn(this.body)).get(last.variable);
    const fetching = count === referencesIn(nest.body).get(last.variable) && withElement(nest, last);
    if (!fetching) return nest;
    done.pop();
    this.amendments.fetched(rootOf(last.value)!, last.location, fetching.isAtHome);
    return this.withElementsOf(done, fetching.nest);
  }

  /** What takes the place of the two nests and of what is between them. `ahead` is what may prepare for the first. */
  private merged(ahead: Statement[], earlier: Staged, between: Statement[], later: Staged): Statement[] | undefined {
    const { effects } = this;
    if (!runTogether(earlier, later, effects)) return undefined;
    const namings = new Namings(effects, (variable) => this.reassigned.has(variable));
    namings.note([...ahead, ...unstaged(earlier)]);
    const rest = namings.withoutRepeats(between);
    // Only the later nest can see into the scope of the earlier.
    if (earlier.isScoped || earlier.condition) namings.note([...earlier.setUp, earlier.nest, ...rest]);
    const setUp = namings.withoutRepeats(later.setUp);
    const [nest] = renamedIn([later.nest], namings.replaced) as Nest[];
    const second = { ...later, setUp, nest };
    if (!haveSameLoops(earlier.nest, nest) || !canPrepareEarly(second, earlier.nest, effects)) return undefined;
    // The comments of the later statement may stand on what was made to prepare for it.
    const isItsOwn = (s: Statement): boolean => s.kind === "nothing" || s.location.line === nest.location.line;
    const comments = [...rest, ...setUp].filter(isItsOwn).flatMap((s) => s.comments ?? []);
    const bare = (list: Statement[]): Statement[] => list.map((s) => (isItsOwn(s) ? { ...s, comments: undefined } : s));
    const moved = sortedOut(unstaged(earlier), bare(rest), unstaged(second), effects);
    const joined = moved && this.joiner.join(commentedWithin(earlier.nest), commentedWithin(nest, comments));
    if (!joined) return undefined;
    this.amendments.merged(joined, linesOf(nest));
    if (namings.replaced.size > 0) this.replaced = new Map([...this.replaced, ...namings.replaced]);
    const isScoped = earlier.isScoped || later.isScoped;
    const both = unstaged({ ...earlier, setUp: [...earlier.setUp, ...bare(setUp)], nest: joined.nest, isScoped });
    return [...moved[0], ...both, ...moved[1]];
  }

  /** `list` without the statement, if that makes a mapped temporary which one nest can keep to itself. */
  private localized(list: Statement[], s: Statement): Statement[] {
    if (s.kind !== "let" || !modelOf(s.value)) return list;
    const [user, ...others] = list.filter((own) => names([own], s.variable));
    const staged = user && others.length === 0 && stagedIn(user);
    if (!staged || staged.condition || names(staged.setUp, s.variable)) return list;
    const bounds = new Emitter(s.location);
    const nest = withLocalArray(staged.nest, s.variable, bounds);
    if (!nest) return list;
    this.amendments.localized(s.variable, nest.location);
    const comments = [...(s.comments ?? []), ...(nest.comments ?? [])];
    const changed = unstaged({
      ...staged,
      setUp: [...staged.setUp, ...bounds.statements],
      nest: { ...nest, comments },
    });
    return list.flatMap((own) => (own === s ? [] : own === user ? changed : own));
  }
}

export function mergeNests(
  procedures: Procedure[],
  effects: Effects,
  remarks: Remark[],
  isOn: (name: string) => boolean,
): void {
  const amendments = new Amendments(remarks);
  for (const procedure of procedures) {
    if (!someStatement(procedure.body, ({ kind }) => kind === "nest")) continue;
    procedure.body = new Merger(procedure.body, effects, amendments, isOn("fetched-elements")).mergedIn(procedure.body);
  }
  amendments.finish();
}
