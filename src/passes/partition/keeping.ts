// What a nest fetches of an array stays good for as long as a loop round it leaves that array alone.
// Assumes: `Effects` shows all that the loop may define, under any name.

import type { Expr, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { opaque } from "../../ir/types";
import { someExpr } from "../../ir/walk";
import type { Effects, Summary } from "../../analysis/effects";
import { Emitter, runtime } from "../emitter";
import { withoutBounds } from "../../analysis/linear";

interface SerialLoop {
  summary: () => Summary;
  before: Emitter;
}

export class Keeping {
  /** Outermost first. */
  private loops: SerialLoop[] = [];

  constructor(
    private readonly effects: Effects,
    private readonly isOn: boolean,
  ) {}

  /** What `lower` makes of the statement, after the declarations of what its nests keep. */
  round(statement: Statement, lower: () => Statement[]): Statement[] {
    const outer = this.loops;
    const before = new Emitter(statement.location);
    let summary: Summary | undefined;
    // Other processors may run an ON block the next time.
    if (statement.kind === "region") this.loops = [];
    else if (statement.kind === "do" || statement.kind === "while")
      this.loops = [...outer, { summary: () => (summary ??= this.effects.of([statement])), before }];
    const lowered = lower();
    this.loops = outer;
    if (before.statements.length === 0) return lowered;
    before.add({ ...lowered[0], comments: undefined }, ...lowered.slice(1));
    return before.finish(lowered[0].comments);
  }

  /** Where to keep the fetched part of `array`, which `bounds` describe. Undefined if no loop leaves all of those alone. */
  holderFor(array: Variable, bounds: Expr[]): VariableRef | undefined {
    const before = this.placeFor(array, bounds);
    if (!before) return undefined;
    before.allocates = true;
    return before.bind(`${array.name}Kept`, runtime("kept", [], opaque("Kept")));
  }

  /** What comes before the outermost loop that leaves `array` and `bounds` alone. */
  placeFor(array: Variable, bounds: Expr[]): Emitter | undefined {
    if (!this.isOn) return undefined;
    const keeps = ({ summary }: SerialLoop): boolean => {
      const { defines, uses, callsUnknown } = summary();
      // A temporary that the summary lacks was made since, within the loop.
      const changes = (variable: Variable): boolean =>
        (variable.storage.class === "temporary" && !uses.has(variable)) || defines.overlaps(variable);
      const varies = (part: Expr): boolean => part.kind === "variable" && changes(part.variable);
      return !callsUnknown && !changes(array) && !bounds.some((bound) => someExpr(withoutBounds(bound), varies));
    };
    return this.loops.find(keeps)?.before;
  }
}
