// Drops a jump to where control would go anyway, and gives the others the plainest form.
//
//   done: { for (...) { if (c) break done; } }   =>   for (...) { if (c) break; }
import type { Expr, Procedure, Statement, Target } from "../../../spmd/ir";
import { nodesIn, type StatementOf } from "../../../spmd/walk";
import { endsAbruptly } from "../narrowing";
import { mapNested } from "./nested";

type Jump = StatementOf<"break" | "continue" | "return">;

const isJump = (s: Statement): s is Jump =>
  s.kind === "break" || s.kind === "continue" || (s.kind === "return" && !s.value);
const isAlike = (a: Jump, b: Jump): boolean =>
  a.kind === b.kind && (a.kind === "return" || a.target === (b as typeof a).target);
const isEmpty = (body: Statement[]): boolean => body.length === 0;
const onlyComputes = (condition: Expr): boolean => nodesIn([condition]).every((node) => !("args" in node));

class JumpTidier {
  /** The jumps that arrive just where each open block ends. */
  private readonly blocks = new Map<Target, Jump[]>();
  /** The innermost loop or switch, and the jumps that arrive where it ends. */
  private innermost?: { target?: Target; after: Jump[] };

  /** `ending` holds the jumps that arrive where the end of the list does. */
  list(body: Statement[], ending: Jump[]): Statement[] {
    const last = body.findLastIndex(({ kind }) => kind !== "nothing");
    const isUnreachable = body[last]?.kind === "return" && endsAbruptly(body.slice(0, last));
    const kept: Statement[] = [];
    let next = ending;
    for (let k = body.length - 1; k >= 0; k--) {
      const s = body[k];
      const tidy = isUnreachable && k === last ? undefined : this.statement(s, next);
      if (!tidy && s.comments?.length) kept.push({ kind: "nothing", comments: s.comments });
      if (!tidy) continue;
      kept.push(tidy);
      if (isJump(s)) next = [s];
      else if (s.kind !== "nothing") next = [];
    }
    return kept.reverse();
  }

  /** Undefined if it has no effect. */
  private statement(s: Statement, next: Jump[]): Statement | undefined {
    if (isJump(s)) return next.some((other) => isAlike(s, other)) ? undefined : this.plainest(s);
    switch (s.kind) {
      case "if": {
        const [then, otherwise] = [s.then, s.otherwise].map((branch) => this.list(branch, next));
        if (!isEmpty(then)) return { ...s, then, otherwise };
        if (isEmpty(otherwise)) return onlyComputes(s.condition) ? undefined : { ...s, then, otherwise };
        const condition: Expr = { kind: "unary", operator: "not", operand: s.condition, type: s.condition.type };
        return { ...s, condition, then: otherwise, otherwise: [] };
      }
      case "block":
        if (!s.target) return { ...s, body: this.list(s.body, next) };
        this.blocks.set(s.target, next);
        return { ...s, body: this.list(s.body, [...next, { kind: "break", target: s.target }]) };
      case "for":
      case "while":
        return this.within(s, s.target, next, [{ kind: "continue", target: s.target }]);
      case "scope":
        return mapNested(s, (body) => this.list(body, []));
      default:
        return this.within(s, undefined, [], []);
    }
  }

  private within(s: Statement, target: Target | undefined, after: Jump[], ending: Jump[]): Statement {
    const outer = this.innermost;
    this.innermost = { target, after };
    const tidy = mapNested(s, (body) => this.list(body, "body" in s && body === s.body ? ending : []));
    this.innermost = outer;
    return tidy;
  }

  private plainest(jump: Jump): Jump {
    const { location, comments } = jump;
    const { target, after = [] } = this.innermost ?? {};
    if (jump.kind !== "break" || !this.blocks.has(jump.target)) return jump;
    if (this.blocks.get(jump.target)!.some(({ kind }) => kind === "return"))
      return { kind: "return", location, comments };
    return target && after.some((other) => isAlike(jump, other)) ? { ...jump, target } : jump;
  }
}

export function withPlainJumps({ body, result, kernel }: Procedure): Statement[] {
  return new JumpTidier().list(body, result || kernel ? [] : [{ kind: "return" }]);
}
