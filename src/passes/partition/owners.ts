// The owner of the left side computes a scalar assignment too, so its operands go there, and not to every processor:
//     S(N) = S(N-1)   =>   S(N) = ownerOf(S, N).get(S, N-1)
// Assumes: all processors come to the same fetches (`elementsAlwaysRead`), and the right side has no effect. The others
// compute with zeros if that is harmless (`takesAnyValues`), and otherwise skip the statement.
import { rootOf } from "../../ir/build";
import { unrecorded } from "../../ir/constants";
import type { Expr, Index } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { LOGICAL, opaque } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";
import { presentDistance } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { elementsAlwaysRead, isMappedElement, readsMapped, takesAnyValues } from "../../analysis/element-reads";
import { hasNoEffect, hasOpaqueCall } from "../../analysis/evaluation";
import { linear } from "../../analysis/linear";
import { distributedAxes, isReplicated, rootPosition, staticMapping } from "../../analysis/static-mapping";
import { Emitter, member, runtime } from "../emitter";
import type { Remark } from "../remarks";
import { named, trafficOf } from "./traffic";

/** Whether the directives put two elements together. It only chooses the remark. */
function lieTogether(a: Index, b: Index): boolean {
  const arrays = [a, b].map((element) => rootOf(element)!);
  const [mine, theirs] = arrays.map(staticMapping);
  const [myAxes, theirAxes] = arrays.map(distributedAxes);
  const isSameArray = arrays[0] === arrays[1];
  if (!isSameArray && (!mine.root || mine.root !== theirs.root || myAxes.length !== theirAxes.length)) return false;
  return myAxes.every((axis) => {
    const { position = { rootAxis: axis, stride: 1, offset: 0 } } = mine.axes[axis];
    const other = isSameArray ? axis : theirs.axes.findIndex((own) => own.position?.rootAxis === position.rootAxis);
    if (other < 0) return false;
    const there = rootPosition(theirs.axes[other].position ?? position, linear(b.subscripts[other] as Expr));
    return presentDistance(rootPosition(position, linear(a.subscripts[axis] as Expr)), there) === 0;
  });
}

/** Undefined unless the statement stores into a mapped element what it makes of others. */
export function onOwner(s: Statement, effects: Effects, remarks: Remark[]): Statement[] | undefined {
  if (s.kind !== "assign" || !isMappedElement(s.target) || isReplicated(rootOf(s.target)!)) return undefined;
  const { location, target } = s;
  const reads = elementsAlwaysRead(s.value)?.filter((read) => !isReplicated(rootOf(read)!));
  const subscripts = [target, ...(reads ?? [])].flatMap((element) => operands(element).slice(1));
  const isPlain = (subscript: Expr, k: number): boolean =>
    !hasOpaqueCall(subscript) && (k >= target.subscripts.length || !readsMapped(subscript));
  if (!reads?.length || !subscripts.every(isPlain) || !hasNoEffect(s.value) || effects.of([s]).collective)
    return undefined;
  if (subscripts.some((subscript) => readsMapped(subscript) && !elementsAlwaysRead(subscript))) return undefined;

  const out = new Emitter(location);
  const isGuarded = !takesAnyValues(s.value);
  const call = runtime("ownerOf", operands(target), opaque("Owner"));
  const owner = isGuarded || reads.length > 1 ? out.bind("owner", call) : call;
  const fetched = (expr: Expr): Expr => {
    if (!isMappedElement(expr)) return mapOperands(expr, fetched);
    const value = reads.includes(expr) ? member(owner, "get", operands(expr), expr.type) : expr;
    return isGuarded ? out.bind(`${rootOf(expr)!.name}Element`, value) : value;
  };
  const assignment: Statement = { ...s, comments: undefined, value: fetched(s.value) };
  if (isGuarded) out.when(member(owner, "isHere", undefined, LOGICAL), [assignment]);
  else out.add(assignment);

  const apart = reads.filter((read) => !unrecorded(() => lieTogether(read, target)));
  for (const name of new Set(apart.map(named)))
    remarks.push({
      location,
      kind: "communication",
      message: `an element of ${name} goes to the owner of the left side`,
    });
  for (const value of subscripts) remarks.push(...trafficOf({ kind: "evaluate", location, value }, []));
  return out.finish(s.comments);
}
