// Chooses the variables to split: the arrays that gain by it, and those that must or should go with them.
import { rootOf } from "../../ir/build";
import { fix, unrecorded } from "../../ir/constants";
import type { Value } from "../../ir/expressions";
import type { Module, Procedure, Variable } from "../../ir/program";
import { exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import { cellsOf, isPlain, pathsOf, sizeOf } from "./cells";
import { innerAxes } from "./leaves";
import { defaultOf } from "./values";
import { callsOf } from "../../ir/call-graph";

const MOST_AXES = 7;

/** A shorter array is a table of settings, and reads better as records. */
const MANY_RECORDS = 100;

/** These report on axes and alignees, of which a split array has more. */
const MAPPING_INQUIRY = /^(hpf|global)_(alignment|template|distribution|map_array|number_mapped)$/;

/** Saved data takes its values before any statement runs, so each leaf needs a single one. */
function hasPlainDefaults({ type, storage, allocatable }: Variable): boolean {
  const byLeaf = new Map<string, Value>();
  return unrecorded(() => cellsOf(type)).every((cell) => {
    if (!cell.some(({ component }) => component.initial)) return true;
    const [given, leaf] = [defaultOf(cell), cell.map(({ component }) => component.name).join()];
    if (given?.kind !== "literal") return false;
    if (byLeaf.has(leaf)) for (const { component } of cell) if (component.initial) fix(component.initial);
    if (!byLeaf.has(leaf)) byLeaf.set(leaf, given.value);
    return storage.class !== "static" || allocatable || Object.is(byLeaf.get(leaf), given.value);
  });
}

/** As far as its declaration tells. */
function maySplit(variable: Variable): boolean {
  const { type, dimensions, storage, mapping } = variable;
  const { pointer, target, procedure, initial, data, passing } = variable;
  if (!isPlain(type) || pointer || target || procedure || initial || data?.length || passing || mapping?.dynamic)
    return false;
  const isHeld =
    dimensions.length > 0
      ? ["local", "static", "dummy"].includes(storage.class)
      : storage.class === "local" && !mapping && !variable.allocatable;
  return (
    isHeld &&
    pathsOf(type).every((path) => innerAxes(path).length + dimensions.length <= MOST_AXES) &&
    hasPlainDefaults(variable)
  );
}

/** Whether only global code calls it, and by one way in. */
export function isOrdinary(unit: Procedure | Module): boolean {
  return unit.extrinsic.model === "global" && (unit.kind === "module" || (!unit.gate && unit.entries.length === 0));
}

const gains = (array: Variable): boolean =>
  array.dimensions.length > 0 &&
  Boolean(array.mapping || array.allocatable || (array.storage.class !== "dummy" && !(sizeOf(array) < MANY_RECORDS)));

export class Choice {
  /** What may still be split. */
  private readonly open: Set<Variable>;
  /** What is split if the key is. */
  private readonly followers = new Map<Variable, Set<Variable>>();

  constructor(units: (Procedure | Module)[]) {
    this.open = new Set(units.filter(isOrdinary).flatMap(({ variables }) => variables.filter(maySplit)));
    if (this.open.size === 0) return;
    for (const unit of units) if (unit.kind !== "module") this.survey(unit);
  }

  private survey({ body }: Procedure): void {
    forEachStatement(body, (s) => {
      if (s.kind === "intrinsicCall" && MAPPING_INQUIRY.test(s.name))
        this.refuse([...this.open].filter(({ mapping }) => mapping));
      for (const { callee, args } of callsOf(s)) {
        args.forEach((arg, position) => {
          const [actual, dummy] = [arg && rootOf(arg), callee.procedure?.dummies[position]];
          if (!actual || !dummy?.dimensions.length || arg!.type.base !== "derived") return;
          this.link(actual, dummy);
          this.link(dummy, actual);
        });
      }
      if (s.kind !== "assign" || s.target.type.base !== "derived") return;
      // A scalar record that holds an element on its way would keep the loop from being a kernel.
      const records: Variable[] = [];
      for (const side of exprsOf(s))
        forEachExpr(
          side,
          (part) => part.kind === "variable" && this.open.has(part.variable) && records.push(part.variable),
        );
      for (const scalar of records.filter(({ dimensions }) => dimensions.length === 0))
        for (const other of records) this.link(other, scalar);
    });
  }

  private link(leader: Variable, follower: Variable): void {
    this.followers.set(leader, (this.followers.get(leader) ?? new Set<Variable>()).add(follower));
  }

  /** Arrays that are associated with these stay records too. */
  refuse(variables: Iterable<Variable>): void {
    const closed = new Set(variables);
    for (const variable of closed) {
      this.open.delete(variable);
      for (const other of this.followers.get(variable) ?? [])
        if (other.dimensions.length > 0 && variable.dimensions.length > 0) closed.add(other);
    }
  }

  chosen(): Set<Variable> {
    const chosen = new Set([...this.open].filter(gains));
    for (const variable of chosen)
      for (const other of this.followers.get(variable) ?? []) if (this.open.has(other)) chosen.add(other);
    return chosen;
  }
}
