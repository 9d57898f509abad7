// Spares a call the work on arrays that it makes anew, which the manual says start as zero:
//     REAL W(N), V(0:N+1);  IF (C) THEN;  W = X;  V(1:N) = W;  Y = V(0:N-1)
//       =>   IF (C) THEN;  W and V are made here, not cleared;  W = X;  V is cleared outside 1:N;  V(1:N) = W;  Y = V(0:N-1)
// Assumes: no element that is left uncleared is read before it is set (`ElementLiveness`), and an array that is made
// late is named nowhere else (`firstUses`), with bounds and a mapping that the procedure cannot change (`Effects`).
import { holdsAddresses } from "../analysis/aliasing";
import { type Box, termsIn } from "../analysis/boxes";
import { distance } from "../analysis/dependence";
import type { Effects } from "../analysis/effects";
import type { ElementLiveness } from "../analysis/element-liveness";
import { hasOpaqueCall } from "../analysis/evaluation";
import { firstUses, type Position } from "../analysis/first-uses";
import { toExpr } from "../analysis/linear";
import { safetyTests } from "../analysis/preconditions";
import { isMappedArray, refer, rootOf } from "../ir/build";
import { presentValueOf } from "../ir/constants";
import { keepsValueBetweenCalls } from "../ir/lifetimes";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { isNumeric } from "../ir/types";
import { forEachStatement, mapBodies, mapPlacement, someExpr, someStatement } from "../ir/walk";
import { needsOf } from "../semantics/declarations/needs";
import { list, runtime } from "./emitter";

/** To clear fewer elements costs less than to find those that need it. */
const FEWEST_FOR_EDGES = 1000;

const isMadeInEachCall = (variable: Variable): boolean =>
  (variable.storage.class === "local" || variable.storage.class === "result") &&
  variable.dimensions.length > 0 &&
  !variable.pointer &&
  isNumeric(variable.type) &&
  !variable.target &&
  !variable.crayPointer &&
  !variable.mapping?.dynamic &&
  !keepsValueBetweenCalls(variable);

const isAutomatic = ({ storage, allocatable }: Variable): boolean => storage.class === "local" && !allocatable;

function allocationsOf(array: Variable, body: Statement[]): Statement[] {
  const found: Statement[] = [];
  forEachStatement(
    body,
    (s) => s.kind === "allocate" && s.objects.some(({ object }) => rootOf(object) === array) && found.push(s),
  );
  return found;
}

const isSmall = ({ dimensions }: Variable): boolean =>
  dimensions.reduce(
    (size, { lower, upper }) => size * ((presentValueOf(upper) ?? NaN) - (presentValueOf(lower) ?? NaN) + 1),
    1,
  ) < FEWEST_FOR_EDGES;

const sharesOutLoop = ({ body }: Procedure): boolean =>
  someStatement(body, (s) => s.kind === "do" && !s.independent?.derived && Boolean(s.independent?.reductions.length));

class LocalArrays {
  /** What is to stand before a statement. */
  readonly additions = new Map<Statement, Statement[]>();
  private anySharesOutLoop?: boolean;

  constructor(
    private readonly procedures: Procedure[],
    private readonly effects: Effects,
    private readonly liveness: ElementLiveness,
  ) {}

  declareLate(arrays: Variable[], procedure: Procedure): void {
    const seesAlignees = (s: Statement): boolean =>
      s.kind === "remap" || (s.kind === "intrinsicCall" && Boolean(s.keepsMapping));
    if (someStatement(procedure.body, seesAlignees)) return;
    const movable = arrays.filter((array) => isAutomatic(array) && this.isAlikeThroughout(array, procedure));
    const positions = firstUses(movable, procedure);
    for (const variable of movable) {
      const position = positions.get(variable);
      if (!position?.mayBeSkipped) continue;
      variable.isDeclaredLate = true;
      this.add(position, { kind: "let", variable, location: variable.location });
    }
  }

  leaveUncleared(arrays: Variable[], procedure: Procedure): void {
    let positions: Map<Variable, Position> | undefined;
    for (const array of arrays) {
      if (!isMappedArray(array) && this.mayMergeCopies(procedure)) continue;
      array.startsUnset = this.isSetBeforeUse(array, procedure);
      if (array.startsUnset || !isAutomatic(array) || isSmall(array)) continue;
      if (!isMappedArray(array) && !isBuffer(array, procedure)) continue;
      const first = (positions ??= firstUses(arrays, procedure)).get(array);
      const boxes = first ? this.liveness.filledBy(array, first.statement, procedure) : [];
      const box = boxes.find((one) => isWorthSparing(one) && isKnownBefore(one));
      if (!first || !box) continue;
      array.startsUnset = true;
      const value = runtime("clearOutside", [refer(array), ...box.map((ends) => list(ends.map(toExpr)))]);
      this.add(first, { kind: "evaluate", value, location: first.statement.location });
    }
  }

  private isSetBeforeUse(array: Variable, procedure: Procedure): boolean {
    const { liveness } = this;
    if (isAutomatic(array)) return liveness.isSetBeforeUse(array, procedure);
    if (!array.allocatable) return liveness.isOverwritten(array, procedure);
    return (
      procedure.contains.every(({ body }) => allocationsOf(array, body).length === 0) &&
      allocationsOf(array, procedure.body).every((s) => liveness.isDeadAfter(array, s, procedure))
    );
  }

  private add({ statement }: Position, addition: Statement): void {
    this.additions.set(statement, [...(this.additions.get(statement) ?? []), addition]);
  }

  /** Whether its declaration means the same anywhere in the procedure. */
  private isAlikeThroughout(array: Variable, procedure: Procedure): boolean {
    const { defines, callsUnknown } = this.effects.summary({ procedure })!;
    const exprs = array.dimensions.flatMap(({ lower, upper }) => [lower!, upper!]);
    if (array.mapping) mapPlacement(array.mapping.placement, (expr) => (exprs.push(expr), expr));
    return (
      !exprs.some(hasOpaqueCall) &&
      needsOf(array).every(({ variable, use }) => {
        if (variable.mapping?.dynamic) return false;
        const isFixed = use !== "value" && !holdsAddresses(variable);
        return isFixed || variable.storage.class === "parameter" || (!callsUnknown && !defines.overlaps(variable));
      })
    );
  }

  /** A nest tells what it has stored in an unmapped array by what has changed, so all copies must start alike. */
  private mayMergeCopies(procedure: Procedure): boolean {
    const { collective, touchesMapped, callsUnknown } = this.effects.summary({ procedure })!;
    if (procedure.extrinsic.model !== "global" || !collective) return false;
    return touchesMapped || callsUnknown || (this.anySharesOutLoop ??= this.procedures.some(sharesOutLoop));
  }
}

/** An intrinsic subroutine is given it. Any other procedure may be a kernel, which a call of the runtime would prevent. */
const isBuffer = (array: Variable, { body }: Procedure): boolean =>
  someStatement(body, (s) => s.kind === "intrinsicCall" && s.args.some((arg) => arg && rootOf(arg) === array));

const isWorthSparing = (box: Box): boolean => box.every(([low, high]) => distance(low, high) !== 0);

/** Whether its ends can be evaluated before the statement that fills it, within which another array may be made. */
const isKnownBefore = (box: Box): boolean =>
  box.flat().every((end) => safetyTests(toExpr(end)).length === 0) &&
  !termsIn(box).some((term) => someExpr(term, (part) => Boolean(rootOf(part)?.isDeclaredLate)));

export function lightenLocalArrays(
  procedures: Procedure[],
  effects: Effects,
  liveness: ElementLiveness,
  isOn: (name: string) => boolean,
): void {
  const locals = new LocalArrays(procedures, effects, liveness);
  const owners = procedures.filter(({ kind, variables }) => kind !== "program" && variables.some(isMadeInEachCall));
  for (const procedure of owners) {
    const arrays = procedure.variables.filter(isMadeInEachCall);
    if (isOn("late-declarations")) locals.declareLate(arrays, procedure);
    if (isOn("unset-arrays")) locals.leaveUncleared(arrays, procedure);
  }
  const extended = (body: Statement[]): Statement[] =>
    body.flatMap((s) => [...(locals.additions.get(s) ?? []), mapBodies(s, extended)]);
  if (locals.additions.size > 0) for (const procedure of owners) procedure.body = extended(procedure.body);
}
