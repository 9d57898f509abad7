// Loop versioning: a nest under a test of what it assumes, and a slower version for the rare run in which that fails.
//     DO i: A(i,K) = A(i-1,L)   =>   IF (K /= L) the nest ELSE the loop in order
// Assumes: a set-up runs only where `preconditionOf` shows that it cannot fault.
import { bool } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Do, Statement } from "../../ir/statements";
import { LOGICAL } from "../../ir/types";
import type { Effects } from "../../analysis/effects";
import type { Liveness } from "../../analysis/liveness";
import { allOf, preconditionOf, safetyTests } from "../../analysis/preconditions";
import type { Remark } from "../remarks";
import { bare } from "./outcomes";

/** A choice between two versions of `loop`, which takes over its comments. */
function versions(condition: Expr, body: Statement[], otherwise: Statement[], { location, comments }: Do): Statement {
  const uncommented = (list: Statement[]): Statement[] =>
    list.map((s, k) => (k > 0 ? s : { ...s, comments: undefined }));
  return {
    kind: "if",
    location,
    comments,
    branches: [{ condition, body: uncommented(body) }],
    otherwise: uncommented(otherwise),
  };
}

/** How the slower version of a loop is made. */
interface Lowering {
  liveness(): Liveness;
  /** As any loop, now that a test has failed. */
  again(loop: Do): Statement[];
  /** As a loop that every processor runs. */
  inOrder(loop: Do, splitsInnerLoops: boolean): Statement[];
}

export class Versioning {
  /** Set within the second branch of `either`, which is not versioned again. */
  hasFailedTest = false;
  /** Cleared within the rare version of a loop that is written twice. */
  explains = true;

  constructor(
    private readonly effects: Effects,
    private readonly remarks: Remark[],
    private readonly lowering: Lowering,
  ) {}

  /** `body`, or the loop as it was written in the rare run in which `condition` fails. */
  either(condition: Expr, body: Statement[], loop: Do): Statement {
    const { hasFailedTest } = this;
    this.hasFailedTest = true;
    const otherwise = this.unexplained(() => this.lowering.again(loop));
    this.hasFailedTest = hasFailedTest;
    return versions(condition, body, otherwise, loop);
  }

  /** The same for several tests, which the set-up then `needs` to be safe. */
  ifAll(tests: Expr[], body: Statement[], loop: Do, needs: Expr[]): Statement {
    const condition = allOf(tests);
    needs.push(...safetyTests(condition));
    return this.either(condition, body, loop);
  }

  /** What `write` makes of the loop, under a test if its set-up `needs` something that a valid program may not provide. */
  ifSafe(loop: Do, write: (needs: Expr[]) => Statement[]): Statement[] {
    const needs: Expr[] = [];
    const body = write(needs);
    const precondition = preconditionOf(loop, needs, this.effects);
    if (!precondition) return body;
    if (precondition.failsIf === "empty") {
      const { condition, loops } = precondition;
      const leavesIndex = loops.some(
        ({ variable }) =>
          variable.storage.class !== "temporary" && this.lowering.liveness().isLiveAfter(variable, loop),
      );
      const counting = loops.reduceRight((inner: Statement[], outer) => [bare(outer, inner)], []);
      return [versions(condition, body, leavesIndex ? counting : [], loop)];
    }
    // Where the loop has tests of its own, the loops within it may still have much to do.
    const otherwise = this.unexplained(() => this.lowering.inOrder(loop, precondition.failsIf === "guarded"));
    // From a plain test TypeScript would conclude that the array is missing throughout the second version, and refuse its uses.
    const condition: Expr = {
      kind: "conditional",
      type: LOGICAL,
      rank: 0,
      condition: precondition.condition,
      whenTrue: bool(true),
      whenFalse: bool(false),
    };
    return [versions(condition, body, otherwise, loop)];
  }

  unexplained(lower: () => Statement[]): Statement[] {
    const [{ length }, { explains }] = [this.remarks, this];
    this.explains = false;
    const lowered = lower();
    this.explains = explains;
    this.remarks.length = length;
    return lowered;
  }
}
