// Gives the indirect references of a nest their operands, which move what the inspectors have found.
// Assumes: on a renumbered axis every subscript of the group is replaced, since the local array has no others.
import type { Expr, VariableRef } from "../../ir/expressions";
import type { NestOperand } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import type { Access } from "../../analysis/accesses";
import { identityOf } from "../../analysis/linear";
import type { Emitter } from "../emitter";
import type { IndexElement, IndirectGroup } from "./indirection";
import type { OperandWriter } from "./operands";

export interface InspectedGroup extends IndirectGroup {
  touched: VariableRef;
  /** Whether the inspector runs just once in a loop round the nest. */
  isKept: boolean;
  /** Otherwise: whether the run compares what the inspector would read with what it read before. */
  isCompared: boolean;
  /** Where the elements that were read stay, while a loop leaves the array alone. */
  holder?: VariableRef;
}

/** Adds the inspectors of a nest to `out`, and to `needs` what must hold for their set-up not to fault. */
export type Inspect = (seesOldValues: (read: Access) => boolean, out: Emitter, needs: Expr[]) => InspectedGroup[];

function remarkOn({ array: { spelling }, use, isKept, isCompared, holder }: InspectedGroup): string {
  const elements = `the elements of '${spelling}' that it touches`;
  const action =
    use.use === "read"
      ? `fetches ${elements}${isKept && holder ? ", the first time only" : ""}`
      : use.use === "accumulate"
        ? `reduction into ${elements}`
        : `${use.overwrites ? "sends" : "fetches and returns"} ${elements}`;
  const when = isKept
    ? "once, and the schedule is kept"
    : isCompared
      ? "whenever the indices have changed"
      : "each time";
  return `${action}; an inspector finds them ${when}`;
}

export class Executor {
  constructor(
    private readonly groups: InspectedGroup[],
    private readonly writer: OperandWriter,
  ) {}

  write(): void {
    const { groups, writer } = this;
    const subscripts = groups.flatMap(({ renumbering }) => [...(renumbering?.subscripts.values() ?? [])]);
    const inline = new Set(subscripts.filter(({ isInline }) => isInline).map(({ element }) => element));
    writer.write(new Set([...inline, ...groups.flatMap(({ accesses }) => accesses)]));
    for (const group of groups) {
      const accesses = group.accesses.filter((access) => !inline.has(access));
      if (accesses.length > 0) this.localize(group, accesses);
      writer.traffic.add(remarkOn(group));
    }
    for (const group of groups) if (group.renumbering) this.renumber(group, group.renumbering);
  }

  private localize({ array, use, touched, holder }: InspectedGroup, accesses: Access[]): NestOperand<Expr, Variable> {
    const reach = { axes: array.dimensions.map(() => undefined) };
    this.writer.substitute(accesses, use.use === "read" ? { ...use, reach, holder } : { ...use, reach }, []);
    return Object.assign(this.writer.all.at(-1)!, { touched });
  }

  /** The index arrays get operands of their own, beside any that they have for other uses. */
  private renumber(
    { array, touched }: InspectedGroup,
    { axis, subscripts }: IndirectGroup["renumbering"] & object,
  ): void {
    const { writer } = this;
    const { replacements } = writer;
    const groupOf = (element: Access): InspectedGroup | undefined =>
      this.groups.find(({ accesses }) => accesses.includes(element));
    const alike = new Map<string, [Access, IndexElement][]>();
    for (const [access, subscript] of subscripts) {
      const { element, offset } = subscript;
      const group = groupOf(element);
      const key = [identityOf(group ?? element.array), offset, group ? "" : writer.reachKey(element)].join();
      alike.set(key, [...(alike.get(key) ?? []), [access, subscript]]);
    }
    for (const users of alike.values()) {
      const [[, { element: first, offset }]] = users;
      const elements = users.map(([, { element }]) => element);
      const others = elements.map(({ expr }) => replacements.get(expr));
      const operand = groupOf(first) ? this.localize(groupOf(first)!, elements) : writer.readInFull(elements);
      operand.renumbering = { touched, offset };
      if (others.some(Boolean)) operand.variable.name = operand.variable.spelling = `${first.array.name}_${array.name}`;
      for (const [access, { element }] of users)
        replacements.get(access.expr)!.renumbered = { axis, offset, element: replacements.get(element.expr)! };
      // Where the element is assigned to a scalar, it keeps its true value.
      elements.forEach(({ expr }, k) => (others[k] ? replacements.set(expr, others[k]) : replacements.delete(expr)));
    }
  }
}
