// ON blocks outside parallel loops. One whose data lies with its processors runs on them alone, while the others go on.
// Assumes: `Effects` shows all that the block defines, and `Liveness` which of that the others will read.
import { isMappedArray, refer, rootOf } from "../../ir/build";
import type { Designator, Expr, VariableRef } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import type { Region, Statement } from "../../ir/statements";
import { LOGICAL, opaque } from "../../ir/types";
import type { Effects } from "../../analysis/effects";
import { elementType, Emitter, list, member, runtime, subscriptValue } from "../emitter";
import type { Remark } from "../remarks";
import { storedType } from "../scalarize/expressions";
import { allOf, existenceTests } from "../../analysis/preconditions";
import type { Liveness } from "../../analysis/liveness";

/** The runtime's set of processors for a home. */
function homeOf(home: Designator): Expr {
  const named = home.kind === "index" ? home.base : home;
  const isWhole = named.kind === "variable" || (named.kind === "component" && isMappedArray(named.component));
  if (!isWhole) return homeOf((named as Designator & { base: Designator }).base);
  const subscripts =
    home.kind === "index"
      ? home.subscripts.map((s) => subscriptValue(s.kind !== "triplet" && s.rank > 0 ? { kind: "triplet" } : s))
      : [];
  return runtime(
    "home",
    named.rank > 0 || rootOf(named)?.storage.class === "processors" ? [named, ...subscripts] : [],
    opaque("Home"),
  );
}

export class TaskWriter {
  /** What earlier tasks of a run have defined, which all must learn before anything else uses it. */
  private pending: { variable: Variable; statement: Statement }[] = [];

  constructor(
    private readonly procedure: Procedure,
    private readonly effects: Effects,
    private readonly liveness: Liveness,
    private readonly remarks: Remark[],
  ) {}

  /** What must come before `next`, or at the end of the list. Waiting for a result would hold the next task up. */
  settle(next?: Statement): Statement[] {
    if (this.pending.length === 0 || next?.kind === "nothing") return [];
    const { uses, defines } = this.effects.of(next ? [next] : []);
    const isUsed = this.pending.some(({ variable }) => uses.overlaps(variable) || defines.overlaps(variable));
    if (next?.kind === "region" && !isUsed && !this.obstacle(next)) return [];
    return this.pending.splice(0).map(({ statement }) => statement);
  }

  write(region: Region, body: Statement[]): Statement[] {
    const { location, resident } = region;
    const out = new Emitter(location);
    const obstacle = this.obstacle(region);
    if (obstacle) {
      this.remarks.push({
        location,
        kind: "serial",
        message: `all active processors run the ON block, each computing what it owns: ${obstacle}`,
      });
      out.evaluate(runtime("on", [homeOf(region.home!)]));
      out.add(...body);
      out.allocates = true;
      return out.finish(region.comments);
    }
    this.remarks.push({
      location,
      kind: "parallel",
      message: "the ON block runs on its own processors, if its mapped data lies with them",
    });
    const arrays = [...this.effects.of(region.body).uses].filter(
      (array) => isMappedArray(array) && array.storage.class !== "temporary",
    );
    const isVouchedFor = (array: Variable): boolean =>
      resident?.length === 0 || Boolean(resident?.some((part) => part.kind === "variable" && part.variable === array));
    const groups = [arrays.filter((array) => !isVouchedFor(array)), arrays.filter(isVouchedFor)].map((group) =>
      list(group.map(refer)),
    );
    const task = out.bind("task", runtime("task", [homeOf(region.home!), ...groups], opaque("Task")));
    out.add({
      kind: "scope",
      location,
      body: out.nested((inner) => inner.when(member(task, "enter", [], LOGICAL), body)),
    });
    for (const variable of this.resultsOf(region))
      this.pending.push({ variable, statement: handOn(task, variable, new Emitter(location)) });
    return out.finish(region.comments);
  }

  private resultsOf(region: Region): Variable[] {
    const isReplicated = (variable: Variable): boolean =>
      !isMappedArray(variable) &&
      variable.storage.class !== "temporary" &&
      (variable.owner ?? this.procedure).extrinsic.model === "global";
    return [...this.effects.of(region.body).defines].filter(
      (variable) =>
        isReplicated(variable) && !region.fresh.includes(variable) && this.liveness.isLiveAfter(variable, region),
    );
  }

  private obstacle(region: Region): string | undefined {
    const summary = this.effects.of(region.body);
    if (summary.needsAll) return "it does input or output, stops, allocates, remaps or draws random numbers";
    if (this.liveness.jumpsOutOf(region)) return "control may leave it before its end";
    if (summary.placesData && region.resident?.length !== 0)
      return "a procedure that it calls has mapped data of its own; RESIDENT would say that this lies with the block";
    const unshared = this.resultsOf(region).find((variable) => variable.type.base === "derived");
    return unshared && `it defines '${unshared.spelling}', which every processor holds`;
  }
}

function handOn(task: VariableRef, variable: Variable, out: Emitter): Statement {
  const self = refer(variable);
  if (self.rank > 0) out.evaluate(member(task, "share", [self]));
  else out.assign(self, member(task, "result", [elementType(storedType(self)), self], self.type));
  const tests = existenceTests(self);
  if (tests.length > 0) out.when(allOf(tests), out.statements.splice(0));
  return out.statements[0];
}
