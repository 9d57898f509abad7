// The scalars that a nest defines. The body takes each, and returns them in the order of the list; one collective then
// gives them the same values on all processors.
import { combiner, identity, type ReductionOperator } from "../distribution/reductions";
import { shareValue } from "../distribution/values";
import { type Data, type ElementType, INTEGER4, loadElement, storeElement } from "../fortran/elements";
import { allReduceBytes, broadcast } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import type { Key } from "./key";
import { Operand, type OperandPlan } from "./operand";
import type { IterationSpace } from "./space";

type Rule = "reduction" | "last" | "changed" | "latest" | "extreme" | "with" | "when";

const AS_GIVEN: OperandPlan<{ value: unknown }> = { open: ({ value }) => value };

export class Outcome<T> extends Operand<T> {
  constructor(
    readonly rule: Rule,
    readonly type: ElementType<T>,
    readonly value: T,
    readonly operator?: ReductionOperator,
    readonly ties?: "first" | "last",
  ) {
    super();
  }

  describe(key: Key): void {
    key.add(this.type.bytes);
  }

  /** One processor goes on from the old value of a reduction, so that a single one rounds as the serial loop does. */
  plan(space: IterationSpace): OperandPlan<this> {
    if (this.rule !== "reduction" || space.startsReductions) return AS_GIVEN;
    const start = identity(this.type, this.operator!);
    return { open: () => start };
  }
}

export const reduction = <T>(type: ElementType<T>, operator: ReductionOperator, value: T): Operand<T> =>
  new Outcome("reduction", type, value, operator);

/** The value on the processor that ran the last iteration. */
export const lastValue = <T>(type: ElementType<T>, value: T): Operand<T> => new Outcome("last", type, value);

/** The value on a processor that changed it, later iterations first. */
export const changedValue = <T>(type: ElementType<T>, value: T): Operand<T> => new Outcome("changed", type, value);

/** The value that was set last, by the `foundWhen`s that follow it in the list. */
export const latestValue = <T>(type: ElementType<T>, value: T): Operand<T> =>
  new Outcome("latest", type, value, undefined, "last");

/** The greatest or least value of a search. Any `foundWith`s follow it in the list, and then its `foundWhen`s. */
export const extreme = <T>(
  type: ElementType<T>,
  operator: "max" | "min",
  ties: "first" | "last",
  value: T,
): Operand<T> => new Outcome("extreme", type, value, operator, ties);

/** What a search notes beside its extreme. */
export const foundWith = <T>(type: ElementType<T>, value: T): Operand<T> => new Outcome("with", type, value);

/** The iteration of one loop, outermost first, in which the body found its value. It is negative until then. */
export const foundWhen = (): Operand<number> => new Outcome("when", INTEGER4, -1);

/** A value in this processor's message, and in the one that it has received. */
class Cell {
  mine: Data = [];
  theirs: Data = [];

  constructor(readonly type: ElementType<unknown>) {}

  get own(): unknown {
    return loadElement(this.type, this.mine, 0);
  }

  set own(value: unknown) {
    storeElement(this.type, this.mine, 0, value);
  }

  get other(): unknown {
    return loadElement(this.type, this.theirs, 0);
  }
}

/** An outcome, with those that follow it if it is a search. */
interface Group {
  rule: Rule;
  operator?: ReductionOperator;
  ties?: "first" | "last";
  /** Its position among the outcomes. */
  position: number;
  cells: Cell[];
  /** Unless it is a reduction, one processor's values win: these order the claims. The first is negative for none. */
  claim: Cell[];
  combine?: (lower: unknown, higher: unknown) => unknown;
  identity?: unknown;
}

/** Whether the values that were received come before this processor's own. */
function isBeaten({ rule, operator, ties, cells: [best], claim }: Group): boolean {
  if ((claim[0].other as number) < 0) return false;
  if ((claim[0].own as number) < 0) return true;
  if (rule === "extreme" && best.own !== best.other)
    return (best.other as number) > (best.own as number) === (operator === "max");
  const differing = claim.find(({ own, other }) => own !== other);
  return differing !== undefined && (differing.other as number) > (differing.own as number) === (ties !== "first");
}

/** The message in which the outcomes of a nest travel, and how two of them are merged. */
export class Settlement {
  private readonly cells: Cell[];
  private readonly groups: Group[] = [];
  /** If all are last values, one processor has them. */
  private readonly isBroadcast: boolean;
  /** All are reductions of integers or reals, which a typed array holds as they are. */
  private readonly isPlain: boolean;
  private readonly mine: Uint8Array;
  private readonly theirs: Uint8Array;

  constructor(outcomes: readonly Outcome<unknown>[]) {
    this.isBroadcast = outcomes.every(({ rule }) => rule === "last");
    this.isPlain = outcomes.every(
      ({ rule, type }) => rule === "reduction" && (type.category === "real" || type.category === "integer"),
    );
    const cells = (this.cells = outcomes.map(({ type }) => new Cell(type)));
    outcomes.forEach(({ rule, operator, ties, type }, position) => {
      if (rule !== "with" && rule !== "when")
        this.groups.push({ rule, operator, ties, position, cells: [], claim: [] });
      const group = this.groups.at(-1)!;
      (rule === "when" ? group.claim : group.cells).push(cells[position]);
      if (rule === "changed" || (rule === "last" && !this.isBroadcast)) group.claim.push(new Cell(INTEGER4));
      if (rule !== "reduction") return;
      group.combine = combiner(type, operator!);
      group.identity = identity(type, operator!);
    });
    // With the widest numbers first, all are aligned. A record goes in a message of its own.
    const sent = this.groups
      .flatMap((group) => [...group.cells, ...group.claim])
      .filter(({ type }) => type.view)
      .sort((a, b) => b.type.kind - a.type.kind);
    const length = sent.reduce((bytes, { type }) => bytes + type.bytes, 0);
    [this.mine, this.theirs] = [new Uint8Array(length), new Uint8Array(length)];
    let offset = 0;
    for (const cell of sent) {
      const { view, slots, bytes } = cell.type;
      [cell.mine, cell.theirs] = [this.mine, this.theirs].map(({ buffer }) => new view!(buffer, offset, slots));
      offset += bytes;
    }
  }

  /** The length of a string may differ from one run of a nest to the next. */
  suits(outcomes: readonly Outcome<unknown>[]): boolean {
    return outcomes.every(({ type }, k) => type === this.cells[k].type);
  }

  /** `result` is the body's: one value, or a list that starts with the outcomes. Those are at `places` in `items`. */
  settle(space: IterationSpace, items: readonly unknown[], places: readonly number[], result: unknown): unknown {
    const values = Array.isArray(result) ? (result as unknown[]) : undefined;
    return this.isPlain ? this.reduce(space, values, result) : this.decide(space, items, places, values, result);
  }

  private reduce({ countsHere }: IterationSpace, values: unknown[] | undefined, result: unknown): unknown {
    const { cells, groups } = this;
    for (let k = 0; k < cells.length; k++)
      (cells[k].mine as unknown[])[0] = !countsHere ? groups[k].identity : values ? values[k] : result;
    allReduceBytes(this.mine, this.theirs, this.mergePlainly);
    for (let k = 0; values && k < cells.length; k++) values[k] = cells[k].mine[0];
    return values ?? cells[0].mine[0];
  }

  private readonly mergePlainly = (mineIsLower: boolean): void => {
    const { cells, groups } = this;
    for (let k = 0; k < cells.length; k++) {
      const { mine, theirs } = cells[k];
      (mine as unknown[])[0] = groups[k].combine!((mineIsLower ? mine : theirs)[0], (mineIsLower ? theirs : mine)[0]);
    }
  };

  private decide(
    space: IterationSpace,
    items: readonly unknown[],
    places: readonly number[],
    values: unknown[] | undefined,
    result: unknown,
  ): unknown {
    const { cells, groups } = this;
    for (let k = 0; k < cells.length; k++) if (cells[k].type.view) cells[k].own = values ? values[k] : result;
    if (this.isBroadcast) broadcast(space.lastExecutor, this.mine);
    else {
      const counts = space.countsHere;
      for (let k = 0; k < groups.length; k++)
        this.stake(groups[k], space, counts, items[places[groups[k].position]] as Outcome<unknown>);
      allReduceBytes(this.mine, this.theirs, this.merge);
    }
    if (!values) return this.settled(cells[0], space, result);
    for (let k = 0; k < cells.length; k++) values[k] = this.settled(cells[k], space, values[k]);
    return values;
  }

  private settled(cell: Cell, space: IterationSpace, own: unknown): unknown {
    return cell.type.view ? cell.own : shareValue(cell.type, space.lastExecutor, own);
  }

  /** Makes sure that each iteration counts once, and says what claim this processor's values have. */
  private stake(group: Group, space: IterationSpace, counts: boolean, before: Outcome<unknown>): void {
    const { rule, cells, claim } = group;
    if (rule === "reduction") {
      if (!counts) cells[0].own = group.identity;
    } else if (rule === "last") claim[0].own = space.lastExecutor === machine.rank ? 0 : -1;
    else if (rule === "changed")
      claim[0].own = isSame(cells[0].own, before.value) ? -1 : space.executors.indexOf(machine.rank);
    else if (!counts) claim[0].own = -1;
  }

  private readonly merge = (mineIsLower: boolean): void => {
    const { groups } = this;
    for (let k = 0; k < groups.length; k++) {
      const group = groups[k];
      const { combine, cells, claim } = group;
      const cell = cells[0];
      if (combine) cell.own = mineIsLower ? combine(cell.own, cell.other) : combine(cell.other, cell.own);
      else if (isBeaten(group)) for (const taken of [...cells, ...claim]) if (taken.type.view) taken.own = taken.other;
    }
  };
}

/** A complex number is an object. */
function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object") return Object.is(a, b);
  const others: unknown[] = Object.values(b as object);
  return Object.values(a!).every((part, k) => Object.is(part, others[k]));
}
