// Which of a procedure's scalars hold a value that is still needed, at each statement. A set of them is a bit mask.
import type { Statement, Target, Variable } from "../../../spmd/ir";
import { bodiesOf, childrenOf, isExpr, type Node, targetsOf } from "../../../spmd/walk";

/** What a statement does by itself, apart from the statements within it. */
interface Own {
  reads: bigint;
  writes: bigint;
  /** The bodies that run at times unknown during the statement, or never, or in part: those of its lambdas. */
  callbacks: Statement[][];
}

export interface Usage {
  /** With the statements within it, but without the indices that loops keep to themselves. */
  mentions: bigint;
  writes: bigint;
  /** Those that only the statements within it mention, and that carry no value into it or out of it. */
  privates: bigint;
  liveBefore: bigint;
  /** Of a loop: nothing needs its index afterwards. */
  keepsIndex: boolean;
}

const CONTROL = new Set(["if", "switch", "for", "while", "block", "scope"]);

export class Liveness {
  readonly usages = new Map<Statement, Usage>();
  private readonly owns = new Map<Statement, Own>();
  /** What is live where a jump to each open loop or block arrives. */
  private readonly open = new Map<Target, { break: bigint; continue: bigint }>();
  private readonly jumps: { target: Target; live: bigint }[] = [];
  /** Live throughout the callback at hand, which an error may end anywhere. */
  private pinned = 0n;

  constructor(
    private readonly bits: ReadonlyMap<Variable, bigint>,
    body: Statement[],
  ) {
    this.list(body, 0n, true);
  }

  private ownOf(s: Statement): Own {
    let own = this.owns.get(s);
    if (own) return own;
    own = { reads: 0n, writes: 0n, callbacks: CONTROL.has(s.kind) ? [] : bodiesOf(s) };
    const scan = (node: Node): void => {
      if (node.kind === "variable") own.reads |= this.bits.get(node.variable) ?? 0n;
      else if (node.kind === "lambda" && Array.isArray(node.body)) own.callbacks.push(node.body);
      else if (isExpr(node)) childrenOf(node).forEach(scan);
    };
    (s.kind === "assign" && s.target.kind === "variable" ? [s.value] : childrenOf(s)).forEach(scan);
    for (const target of targetsOf(s))
      if (target.kind === "variable") own.writes |= this.bits.get(target.variable) ?? 0n;
    this.owns.set(s, own);
    return own;
  }

  /** Gives what is live before the statements. Only when `isFinal` is `after` complete, and are usages recorded. */
  private list(body: Statement[], after: bigint, isFinal: boolean): bigint {
    return body.reduceRight((live, s) => this.statement(s, live, isFinal), after);
  }

  private statement(s: Statement, after: bigint, isFinal: boolean): bigint {
    const own = this.ownOf(s);
    const firstJump = this.jumps.length;
    const reads = own.callbacks.reduce((live, body) => live | this.list(body, 0n, false), own.reads);
    const liveBefore = this.pinned | reads | this.flow(s, after, reads, isFinal);
    if (!isFinal) return liveBefore;
    const outer = this.pinned;
    this.pinned = liveBefore | after | (CONTROL.has(s.kind) ? -1n : 0n);
    for (const body of own.callbacks) this.list(body, this.pinned, true);
    this.pinned = outer;

    let escaping = liveBefore | after;
    for (const { target, live } of this.jumps.slice(firstJump)) if (this.open.has(target)) escaping |= live;
    let [mentions, writes] = [own.reads | own.writes, own.writes];
    for (const inner of (CONTROL.has(s.kind) ? [...bodiesOf(s), ...own.callbacks] : own.callbacks).flat()) {
      mentions |= this.usages.get(inner)!.mentions;
      writes |= this.usages.get(inner)!.writes;
    }
    const kept = s.kind === "for" ? own.writes & ~escaping : 0n;
    const privates = mentions & ~(escaping | own.reads | own.writes);
    this.usages.set(s, {
      mentions: mentions & ~kept,
      writes: writes & ~kept,
      privates,
      liveBefore,
      keepsIndex: kept !== 0n,
    });
    return liveBefore;
  }

  /** What is live before the statement, apart from what it `reads` itself. */
  private flow(s: Statement, after: bigint, reads: bigint, isFinal: boolean): bigint {
    switch (s.kind) {
      case "let":
        return after & ~(this.bits.get(s.variable) ?? 0n);
      case "assign":
        return after & ~this.ownOf(s).writes;
      case "if":
      case "switch":
      case "scope":
        return bodiesOf(s).reduce((live, body) => live | this.list(body, after, isFinal), 0n);
      case "block":
        return this.inside(s, after, after, isFinal);
      case "for":
      case "while": {
        const index = this.ownOf(s).writes;
        const ends = s.kind === "for" || s.condition !== undefined;
        const atTest = (ends ? after : 0n) | reads | index | this.inside(s, after, 0n, false);
        if (isFinal) this.inside(s, after, atTest, true);
        return atTest & ~index;
      }
      case "break":
      case "continue": {
        const live = this.open.get(s.target)![s.kind];
        if (isFinal) this.jumps.push({ target: s.target, live });
        return live;
      }
      case "return":
        return 0n;
      default:
        return after;
    }
  }

  private inside(
    { target, body }: { target?: Target; body: Statement[] },
    after: bigint,
    atEnd: bigint,
    isFinal: boolean,
  ): bigint {
    if (target) this.open.set(target, { break: after, continue: atEnd });
    const live = this.list(body, atEnd, isFinal);
    if (target) this.open.delete(target);
    return live;
  }
}
