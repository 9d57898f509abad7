// What a nest fetches of an array stays good for as long as a loop round it leaves that array alone.
// Assumes: `Effects` shows all that the loop may define, under any name.

import { rootOf } from "../../ir/build";
import { callsOf } from "../../ir/call-graph";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { opaque } from "../../ir/types";
import { mapBodies, operands, someExpr, someStatement } from "../../ir/walk";
import type { Effects, Summary } from "../../analysis/effects";
import { Emitter, runtime } from "../emitter";
import { withoutBounds } from "../../analysis/linear";

interface SerialLoop {
  statement: Statement;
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

  get isInLoop(): boolean {
    return this.loops.length > 0;
  }

  /** What `lower` makes of the statement, after the declarations of what its nests keep. */
  round(statement: Statement, lower: () => Statement[]): Statement[] {
    const outer = this.loops;
    const before = new Emitter(statement.location);
    let summary: Summary | undefined;
    // Other processors may run an ON block the next time.
    if (statement.kind === "region") this.loops = [];
    else if (statement.kind === "do" || statement.kind === "while")
      this.loops = [...outer, { statement, summary: () => (summary ??= this.effects.of([statement])), before }];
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

  /** What comes before the outermost loop that changes none of the variables, nor the answer to any of the inquiries. */
  placeForValues(inputs: Expr[]): Emitter | undefined {
    const keeps = ({ statement, summary }: SerialLoop): boolean => {
      const { defines, uses, callsUnknown } = summary();
      const changes = (input: Expr): boolean => {
        const variable = rootOf(input) ?? rootOf(operands(input)[0])!;
        const isTemporary = variable.storage.class === "temporary";
        if (isTemporary && !uses.has(variable)) return true;
        if (input.kind === "variable") return defines.overlaps(variable);
        const replaces = (s: Statement): boolean =>
          (s.kind !== "assign" || callsOf(s).length > 0) &&
          this.effects.of([mapBodies(s, () => [])]).defines.overlaps(variable);
        return Boolean(isTemporary || variable.allocatable || variable.pointer) && someStatement([statement], replaces);
      };
      return !callsUnknown && !inputs.some(changes);
    };
    return this.isOn ? this.loops.find(keeps)?.before : undefined;
  }
}
