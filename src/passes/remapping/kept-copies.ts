// An array that is remapped more than once while its values stay the same keeps its copy under each mapping:
//     DO t: REDISTRIBUTE C(BLOCK,*); ...; REDISTRIBUTE C(*,BLOCK)   =>   scope: keepCopies(C); DO t: the same
// It then moves the first time only, whether by a directive or at a call.
// Assumes: `Effects` shows all that the statements in the scope may define, under any name.
import { refer } from "../../ir/build";
import type { Procedure, Variable } from "../../ir/program";
import type { Scope, Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { mapBodies } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { runtime } from "../emitter";
import type { Moves } from "./moves";

class CopyKeeper {
  /** The scopes that were made here. */
  private readonly kept = new Map<Statement, Variable[]>();

  constructor(
    private readonly procedure: Procedure,
    private readonly moves: Moves,
    private readonly effects: Effects,
  ) {}

  run(): void {
    const { procedure } = this;
    const moved = procedure.body.flatMap((s) => this.moves.by(s, procedure));
    const isInSight = ({ storage, owner }: Variable): boolean =>
      storage.class !== "temporary" && (owner?.kind === "module" || owner === procedure || owner === procedure.host);
    const arrays = new Set(moved.filter((array, k) => moved.indexOf(array) < k));
    for (const array of arrays)
      if (isInSight(array) && isNumeric(array.type) && !array.pointer)
        procedure.body = this.inList(procedure.body, array);
    if (this.kept.size > 0) procedure.body = this.withPromises(procedure.body);
  }

  private inList(list: Statement[], array: Variable): Statement[] {
    const countMoves = (s: Statement): number => this.moves.by(s, this.procedure).filter((one) => one === array).length;
    const counts = list.map(countMoves);
    const result: Statement[] = [];
    for (let first = 0; first < list.length; first++) {
      let end = first;
      while (counts[first] > 0 && end < list.length && this.leavesAlone(list[end], array)) end++;
      while (end > first && counts[end - 1] === 0) end--;
      const run = list.slice(first, end);
      if (counts.slice(first, end).reduce((a, b) => a + b, 0) > 1 && !this.declaresFor(run, list.slice(end))) {
        result.push(this.scopeOf(run, array));
        first = end - 1;
      } else result.push(counts[first] > 1 ? this.inside(list[first], array) : list[first]);
    }
    return result;
  }

  private inside(s: Statement, array: Variable): Statement {
    if (s.kind === "region" || (s.kind === "do" && s.independent)) return s;
    return this.rebuilt(s, (body) => this.inList(body, array));
  }

  private rebuilt(s: Statement, rewrite: (body: Statement[]) => Statement[]): Statement {
    const copy = mapBodies(s, rewrite);
    if (this.kept.has(s)) this.kept.set(copy, this.kept.get(s)!);
    return copy;
  }

  private leavesAlone(s: Statement, array: Variable): boolean {
    const { defines, callsUnknown } = this.effects.of([s]);
    return !callsUnknown && !defines.overlaps(array);
  }

  /** Whether a scope round the run would hide a temporary from what follows. */
  private declaresFor(run: Statement[], rest: Statement[]): boolean {
    return run.some((s) => s.kind === "let" && this.effects.of(rest).uses.has(s.variable));
  }

  private scopeOf(run: Statement[], array: Variable): Statement {
    const [first, ...rest] = run;
    if (rest.length === 0 && this.kept.get(first)?.push(array)) return first;
    const scope: Scope = { kind: "scope", location: first.location, body: run };
    this.kept.set(scope, [array]);
    return scope;
  }

  private withPromises(list: Statement[]): Statement[] {
    return list.map((s) => {
      const inner = mapBodies(s, (body) => this.withPromises(body));
      const arrays = this.kept.get(s);
      if (!arrays || inner.kind !== "scope") return inner;
      const promise: Statement = {
        kind: "evaluate",
        location: s.location,
        value: runtime("keepCopies", arrays.map(refer)),
      };
      return { ...inner, body: [promise, ...inner.body] };
    });
  }
}

export function keepCopies(procedure: Procedure, moves: Moves, effects: Effects): void {
  if (effects.summary({ procedure })!.touchesMapped) new CopyKeeper(procedure, moves, effects).run();
}
