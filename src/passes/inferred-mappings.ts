// The mapping of a dummy or pointer with no directive is the compiler's choice (HPF 2.0 section 4.4). If it only ever
// stands for distributed arrays it takes theirs, as INHERIT does, and they need not be gathered for it:
//     CALL S(A), with A distributed and X(:) the dummy   =>   the same, with INHERIT X
// Whatever may be aimed at a mapped array must take its mapping. The rest is a choice, which assumes only that the formats
// noted for a dummy or pointer hold of all that it ever stands for: all its calls are in sight, or `pointerFormats` agrees.
import { declarationOf, isMapped, isMappedArray, rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";

import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { sameType } from "../ir/types";
import { bodiesOf, exprsOf, forEachExpr, someExpr } from "../ir/walk";
import { axisFormats, commonFormats } from "../analysis/static-mapping";
import { isOrHoldsTarget } from "../analysis/aliasing";
import { pointerFormats } from "../analysis/pointer-formats";
import { isScattered } from "./scalarize/expressions";
import { callsOf } from "../ir/call-graph";

interface Use {
  actual: Expr;
  /** One processor may make the call alone, for an iteration of its own. */
  mayBeAlone: boolean;
}

class Inference {
  private readonly uses = new Map<Variable, Use[]>();
  private readonly aims: [Variable, Expr][] = [];
  /** Dummies whose actuals are not all in sight, or whose elements are passed for arrays. */
  private readonly barred = new Set<Variable>();

  constructor(private readonly procedures: Procedure[]) {
    for (const { body } of procedures) this.collect(body, [], false);
    // A gate hands its callee plain arrays, however its own dummies are mapped.
    for (const { callee } of procedures.flatMap(({ gate, body }) => (gate ? body.flatMap(callsOf) : [])))
      for (const dummy of callee.procedure?.dummies ?? []) this.barred.add(dummy);
  }

  private collect(body: Statement[], indices: Variable[], isAsserted: boolean): void {
    for (const s of body) {
      if (s.kind === "pointerAssign" && (s.pointer.kind === "variable" || s.pointer.kind === "component"))
        this.aims.push([s.pointer.kind === "variable" ? s.pointer.variable : s.pointer.component, s.target]);
      for (const expr of exprsOf(s))
        forEachExpr(expr, (part) => {
          if (part.kind === "procedure") part.callee.procedure?.dummies.forEach((dummy) => this.barred.add(dummy));
          if (part.kind === "structure" && part.type.base === "derived")
            part.type.definition.components.forEach(
              (component, k) => component.pointer && this.aims.push([component, part.values[k]]),
            );
        });
      for (const { callee, args } of callsOf(s)) {
        args.forEach((actual, position) => {
          const dummy = callee.procedure?.dummies[position];
          if (
            actual?.kind === "index" &&
            actual.rank === 0 &&
            actual.base.kind === "variable" &&
            dummy?.dimensions.length !== 0
          )
            this.barred.add(actual.base.variable);
          if (!actual || !dummy?.dimensions.length) return;
          const mayBeAlone =
            isAsserted || someExpr(actual, (part) => part.kind === "variable" && indices.includes(part.variable));
          this.uses.set(dummy, [...(this.uses.get(dummy) ?? []), { actual, mayBeAlone }]);
        });
      }
      const asserts = s.kind === "forall" || (s.kind === "do" && s.independent !== undefined);
      for (const inner of bodiesOf(s))
        this.collect(inner, s.kind === "do" ? [...indices, s.variable] : indices, isAsserted || asserts);
    }
  }

  run(): void {
    for (let changed = true; changed;) {
      const dummies = this.procedures.flatMap((procedure) =>
        procedure.extrinsic.model === "global" && !procedure.gate && !procedure.elemental ? procedure.dummies : [],
      );
      changed = [
        ...dummies.map((dummy) => this.inferDummy(dummy)),
        ...this.aims.map(([pointer, target]) => isMapped(target) && inherit(pointer)),
        ...this.pointerArguments(),
      ].includes(true);
    }
    // What is known of the formats holds only once every array's mapping is settled.
    for (const [pointer, formats] of pointerFormats(this.procedures))
      pointer.mapping = { ...pointer.mapping!, formats };
    for (let changed = true; changed;)
      changed = [...this.uses.keys()].map((dummy) => this.inferFormats(dummy)).includes(true);
  }

  /** A pointer or allocatable and its dummy are one object, so both are mapped or neither. */
  private pointerArguments(): boolean[] {
    return [...this.uses].flatMap(([dummy, uses]) =>
      uses.map(({ actual }) => {
        const other = declarationOf(actual);
        if (
          !other ||
          !(dummy.pointer || dummy.allocatable) ||
          dummy.owner?.extrinsic.model !== "global" ||
          (dummy.owner as Procedure).gate
        )
          return false;
        return (isMappedArray(other) && inherit(dummy)) || (isMappedArray(dummy) && inherit(other));
      }),
    );
  }

  private inferDummy(dummy: Variable): boolean {
    const uses = this.uses.get(dummy) ?? [];
    // A copy will not do where pointers to the dummy are pointers to its actual (Fortran 95 section 12.4.1.1).
    const isMappedTarget = ({ actual }: Use): boolean =>
      isMapped(actual) && !isScattered(actual) && rootOf(actual) !== undefined && isOrHoldsTarget(rootOf(actual)!);
    if (dummy.target && dummy.shape === "assumedShape" && uses.some(isMappedTarget)) return inherit(dummy);
    const isDistributed = ({ actual, mayBeAlone }: Use): boolean =>
      !mayBeAlone &&
      actual.rank === dummy.dimensions.length &&
      sameType(actual.type, dummy.type) &&
      !isScattered(actual) &&
      isMapped(actual) &&
      axisFormats(actual).some((format) => format !== "collapsed");
    const isPlain =
      dummy.shape !== "deferred" && !dummy.target && dummy.type.base !== "character" && !this.barred.has(dummy);
    return isPlain && uses.length > 0 && uses.every(isDistributed) && inherit(dummy);
  }

  private inferFormats(dummy: Variable): boolean {
    const { mapping } = dummy;
    if (
      mapping?.placement.kind !== "inherit" ||
      mapping.formats ||
      mapping.dynamic ||
      dummy.pointer ||
      dummy.allocatable ||
      this.barred.has(dummy)
    )
      return false;
    const all = this.uses
      .get(dummy)!
      .map(({ actual }) => (actual.rank === dummy.dimensions.length ? axisFormats(actual) : []));
    const formats = commonFormats(dummy.dimensions.length, all);
    if (formats.every((format) => format === "scattered")) return false;
    dummy.mapping = { ...mapping, formats };
    return true;
  }
}

function inherit(variable: Variable): boolean {
  if (variable.mapping) return false;
  variable.mapping = { placement: { kind: "inherit" }, location: variable.location, dynamic: false };
  return true;
}

export function inferMappings(procedures: Procedure[]): void {
  new Inference(procedures).run();
}
