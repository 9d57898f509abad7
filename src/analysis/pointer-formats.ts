// Finds the formats that hold of all that a mapped pointer is ever associated with, which keeps the loops over it plain.
import { declarationOf, isMappedArray } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { AxisFormat } from "../ir/mapping";
import type { Procedure, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { exprsOf, forEachExpr, forEachStatement } from "../ir/walk";
import { axisFormats, commonFormats, formatsWhenAllocated } from "./static-mapping";
import { callsOf } from "../ir/call-graph";

/** Pointers that may hand their targets to each other, and the formats of those. An empty list stands for any. */
interface Family {
  members: Variable[];
  targets: AxisFormat[][];
}

function pointerOf(expr: Expr | undefined): Variable | undefined {
  const declared = expr && declarationOf(expr);
  return declared?.pointer && isMappedArray(declared) ? declared : undefined;
}

class Families {
  readonly byMember = new Map<Variable, Family>();

  private of(pointer: Variable): Family {
    // What COMMON, a result or another language hands over is out of sight.
    const { storage, mapping, owner } = pointer;
    const isHidden = mapping!.dynamic || ["block", "result"].includes(storage.class) || (owner as Procedure)?.gate;
    if (!this.byMember.has(pointer)) this.byMember.set(pointer, { members: [pointer], targets: isHidden ? [[]] : [] });
    return this.byMember.get(pointer)!;
  }

  private aim(pointer: Variable, target: Expr): void {
    const [family, other] = [this.of(pointer), pointerOf(target)];
    if (target.kind === "intrinsic" && target.name === "null") return;
    if (!other) return void family.targets.push(target.kind === "call" ? [] : axisFormats(target));
    const theirs = this.of(other);
    if (theirs === family) return;
    family.members.push(...theirs.members);
    family.targets.push(...theirs.targets);
    for (const member of theirs.members) this.byMember.set(member, family);
  }

  private lose(pointer: Variable | undefined): void {
    if (pointer?.pointer && isMappedArray(pointer)) this.of(pointer).targets.push([]);
  }

  note(s: Statement): void {
    const aimed = s.kind === "pointerAssign" && pointerOf(s.pointer);
    if (aimed) this.aim(aimed, s.target);
    for (const pointer of s.kind === "allocate" ? s.objects.map(({ object }) => pointerOf(object)) : [])
      if (pointer) this.of(pointer).targets.push(formatsWhenAllocated(pointer));
    for (const { callee, args } of callsOf(s))
      args.forEach((actual, position) => {
        const dummy = callee.procedure?.dummies[position];
        if (callee.dummy || !dummy || callee.procedure!.isInterface) this.lose(pointerOf(actual));
        else if (actual && dummy.pointer && isMappedArray(dummy)) this.aim(dummy, actual);
      });
    for (const expr of exprsOf(s))
      forEachExpr(expr, (part) => {
        if (part.kind === "procedure") part.callee.procedure?.dummies.forEach((dummy) => this.lose(dummy));
        if (part.kind !== "structure" || part.type.base !== "derived") return;
        part.type.definition.components.forEach((component, k) => {
          if (component.pointer && isMappedArray(component)) this.aim(component, part.values[k]);
        });
      });
  }
}

/** By pointer, for those that are ever aimed at anything. */
export function pointerFormats(procedures: Procedure[]): Map<Variable, AxisFormat[]> {
  const families = new Families();
  for (const { body } of procedures) forEachStatement(body, (statement) => families.note(statement));
  const aimed = [...families.byMember].filter(([, { targets }]) => targets.length > 0);
  return new Map(aimed.map(([pointer, { targets }]) => [pointer, commonFormats(pointer.dimensions.length, targets)]));
}
