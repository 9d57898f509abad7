// Whether the iterations of a loop may run on different processors, and if not, why.
import { binary, isMappedArray, refer } from "../ir/build";
import { anyHolds } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { ReductionOperator } from "../ir/mapping";
import type { Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { exprsOf, mapAllExprs, mapBodies, someStatement } from "../ir/walk";
import { holdsAddresses, isSameStorage, VariableSet } from "./aliasing";
import { affineIn, neverMeet, separatesIterations, type Sweep } from "./dependence";
import type { Effects, Summary } from "./effects";
import { keyOf, type Linear, linearKey, withoutBounds } from "./linear";
import { type Access, formAt, type NestFacts, subscriptAt } from "./accesses";
import { dependenceOn } from "./dependence-wording";
import { hullOf } from "./hull";
import { exposedReads, type Liveness } from "./liveness";
import { reductionOperator, searchFor } from "./scalars";
import { mayShareElements, meetInOneIteration } from "./shared-elements";
import { isFilledAlike, isWorkArray } from "./private-arrays";

/** What a split loop does about an array that different iterations write in the same places. */
export type Treatment = { kind: "reduced"; operator: ReductionOperator } | { kind: "private"; keepsLast: boolean };

const OPERATORS: Record<string, ReductionOperator> = {
  firstmax: "max",
  lastmax: "max",
  firstmin: "min",
  lastmin: "min",
};

const isScalar = ({ dimensions, type }: Variable): boolean => dimensions.length === 0 && type.base !== "derived";

const reachedUnderAnotherName = ({ spelling }: Variable): string =>
  `'${spelling}' is also reached under another name; INDEPENDENT would say that this does no harm`;

function cached<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key)!;
}

export class Splitting {
  constructor(
    readonly facts: NestFacts,
    private readonly effects: Effects,
    private readonly liveness: Liveness,
    /** If given, fixed subscripts such as those of `u(:,new)` and `u(:,old)` are taken to differ, and this gains the tests. */
    readonly assumptions?: Map<string, Expr>,
  ) {}

  affineIn(form: Linear | undefined, index: Variable): ReturnType<typeof affineIn> {
    return affineIn(form, index, this.facts.isInvariant);
  }

  /** The operator with which the nest accumulates into `variable`, if it does nothing else with it. */
  readonly reduction = cached((variable: Variable): ReductionOperator | undefined => {
    const { nest } = this.facts;
    const clause = nest.independent?.reductions.find((listed) => isSameStorage(listed.variable, variable));
    const found = this.facts.calleesUse(variable) ? undefined : reductionOperator([nest], variable);
    // HPF/JA states the operator, and then the variable may be updated in any form.
    return (
      found ??
      (clause?.operator && clause.locations.length === 0 ? (OPERATORS[clause.operator] ?? clause.operator) : undefined)
    );
  });

  /** Whether a read can name no element that the nest writes. */
  readonly missesWrites = cached((read: Access): boolean => {
    const sweep = (access: Access, axis: number): Sweep | undefined =>
      formAt(access, axis) && { form: formAt(access, axis)!, ranges: access.loops };
    const misses = (write: Access): boolean =>
      anyHolds(
        read.array.dimensions.map((_, axis) => () => {
          const [a, b] = [sweep(read, axis), sweep(write, axis)];
          return Boolean(a && b && linearKey(a.form) !== linearKey(b.form) && neverMeet(a, b, this.facts.isInvariant));
        }),
      );
    const writes = this.facts.accessesOf(read.array).filter((other) => other.writes);
    return !read.writes && writes.every((write) => misses(write) || this.assumeApart(read, write));
  });

  private assumeApart(read: Access, write: Access): boolean {
    const { assumptions, facts } = this;
    const pair = read.array.dimensions
      .map((_, axis) => [read, write].flatMap((access) => subscriptAt(access, axis) ?? []))
      .find(
        (ends) => ends.length === 2 && ends.every((end) => facts.isSafeEarly(end)) && keyOf(ends[0]) !== keyOf(ends[1]),
      );
    const test = pair && binary("/=", pair[0], pair[1]);
    return Boolean(test && assumptions?.set(keyOf(test), test));
  }

  /** Whether no iteration of `loop` touches an element of the array that another writes. */
  keepsApart(array: Variable, loop: Do): boolean {
    const holds = (accesses: Access[]): boolean =>
      separatesIterations(
        accesses.map(({ loops, subscripts }) => (loops.includes(loop) ? subscripts : undefined)),
        loop.variable,
        this.facts.isInvariant,
      );
    const all = this.facts.accessesOf(array);
    return holds(all) || holds(all.filter((access) => !this.missesWrites(access)));
  }

  /** The arrays that the nest writes, but for its own temporaries. */
  get written(): Variable[] {
    return this.facts.arrays.filter((array) => this.facts.isWritten(array) && !this.facts.inner.has(array));
  }

  private isWorkSpace(variable: Variable, loop = this.facts.nest): boolean {
    return Boolean(loop.workSpace?.some((own) => isSameStorage(own, variable)));
  }

  /** Undefined if `loop` keeps the array's elements apart, or nothing can be done. */
  treatment(array: Variable, loop: Do): Treatment | undefined {
    const { facts } = this;
    const isListed = [...facts.loops].some(
      ([inner, around]) => inner.independent?.fresh.includes(array) && around.includes(loop),
    );
    if (isListed || this.isWorkSpace(array) || (facts.fresh.has(array) && facts.isAsserted(loop)))
      return { kind: "private", keepsLast: false };
    if (this.keepsApart(array, loop)) return undefined;
    const operator = this.reduction(array);
    if (operator && facts.accessesOf(array).every(({ loops }) => loops.includes(loop)))
      return { kind: "reduced", operator };
    if (isMappedArray(array) || facts.calleesUse(array) || !isWorkArray(array, loop, facts)) return undefined;
    const keepsLast = !facts.fresh.has(array) && this.liveness.isLiveAfter(array, facts.nest);
    return !keepsLast || (isFilledAlike(array, loop, facts) && this.isSteady(loop))
      ? { kind: "private", keepsLast }
      : undefined;
  }

  /** Whether each iteration of the loops round `loop` gets to the next one in. */
  isAlwaysReached(loop: Do): boolean {
    return this.facts.loops.get(loop)!.every((inner, depth, all) => {
      const around = all[depth - 1]?.body ?? [inner];
      return around.find((s) => s === inner || this.liveness.jumpsOutOf(s)) === inner;
    });
  }

  /** Whether the loops down to `loop` are perfectly regular, so that the processor with its last iteration runs the last of all. */
  isSteady(loop: Do): boolean {
    return this.isAlwaysReached(loop) && this.facts.loops.get(loop)!.flatMap(exprsOf).every(this.facts.isInvariant);
  }

  /** Why no loop of the nest can be split. */
  get nestObstacle(): string | undefined {
    const { facts } = this;
    if (facts.escapes) return "control may leave it before its end";
    if (facts.opaque) return "it holds a call or statement that all processors must run together on mapped data";
    if (facts.summary.collective) return "it does input or output, stops, or draws random numbers";
    if (facts.changesStructure) return "it allocates or assigns pointers";
    const sequence = facts.mapped.find(({ startsSequence, array }) => startsSequence && facts.isWritten(array));
    if (sequence) return `it passes an element of '${sequence.array.spelling}' for an array; pass a section instead`;
    if (facts.storesThrough) return `it may store through a pointer in '${facts.storesThrough.spelling}'`;
    const unsendable = [...this.written, ...facts.calleeDefines].find(
      (array) =>
        array.dimensions.length > 0 &&
        !isMappedArray(array) &&
        !facts.isPrivate(array) &&
        array.type.base === "derived" &&
        array.type.definition.components.some(holdsAddresses),
    );
    if (unsendable)
      return `it defines '${unsendable.spelling}', whose pointer or allocatable components cannot be sent to other processors`;
    if (!facts.nest.independent) {
      const alias = this.overlapping(facts.arrays);
      return alias && reachedUnderAnotherName(alias);
    }
    const alias = this.overlapping(facts.arrays, (written, other) => this.mayMissOwnStore(written, other));
    return alias && `an iteration may reach '${alias.spelling}' under another name after it has stored into it`;
  }

  /** A written array that is also reached under another name, of those pairs for which that `matters`. */
  overlapping(
    arrays: Variable[],
    matters: (written: Variable, other: Variable) => boolean = () => true,
  ): Variable | undefined {
    const all = new VariableSet(arrays);
    const isAliasOf = (array: Variable, other: Variable): boolean =>
      other !== array && mayShareElements(refer(array), refer(other)) && matters(array, other);
    return arrays.find(
      (array) => this.facts.isWritten(array) && all.findOverlapping(array, (other) => isAliasOf(array, other)),
    );
  }

  /** Each name of a mapped array may get a local copy of its own, and so may an unmapped one that the iterations share out. */
  private mayMissOwnStore(written: Variable, other: Variable): boolean {
    const { facts } = this;
    return (
      ([written, other].some(isMappedArray) || !facts.isPrivate(written)) &&
      meetInOneIteration(facts.nest, refer(written), refer(other), this.effects)
    );
  }

  /** A variable that the statements define and also use under another name, where one of the two is a scalar. */
  aliasedScalar({ uses, defines }: Summary): Variable | undefined {
    return [...defines].find(
      (defined) =>
        !this.isWorkSpace(defined) &&
        uses.findOverlapping(defined, (used) => used !== defined && (isScalar(used) || isScalar(defined))),
    );
  }

  /** The effects of the nest without `loop`. */
  readonly round = cached((loop: Do): Summary => {
    const strip = (body: Statement[]): Statement[] => body.filter((s) => s !== loop).map((s) => mapBodies(s, strip));
    return this.effects.of(mapAllExprs(strip([this.facts.nest]), withoutBounds));
  });

  /** Why `loop` cannot be split; undefined if it can. */
  readonly obstacle = cached((loop: Do): string | undefined => {
    const { facts, effects } = this;
    const enclosing = facts.loops.get(loop)!;
    if (!sameType(loop.variable.type, INTEGER)) return "its index is not a default integer";
    if (!hullOf(loop, facts)) return "its bounds change within the nest, or come from a function or a mapped array";
    if (enclosing.some((outer) => facts.interrupted.has(outer))) return "it may be left early";
    // Whatever lies outside the loop runs on several processors, so it must have no effect and see none.
    const [outside, inside] = [this.round(loop), effects.of(loop.body)];
    const entangled =
      facts.nest.workSpace?.find((variable) => !this.isWorkSpace(variable, loop)) ??
      [...inside.defines, loop.variable].find((variable) => outside.uses.has(variable)) ??
      [...outside.defines].find((variable) => variable.dimensions.length > 0 && !facts.isPrivate(variable));
    if (entangled) return `'${entangled.spelling}' is also used by the statements round it`;

    const exposed = exposedReads(loop.body, effects);
    const carried = [...inside.defines].find(
      (variable) => variable.dimensions.length === 0 && exposed.has(variable) && !this.mayCarry(variable, loop),
    );
    if (carried)
      return `'${carried.spelling}' carries a value from one iteration to the next; a REDUCTION clause helps only if it just accumulates`;
    const listed = enclosing.flatMap((outer) => outer.independent?.reductions.map(({ variable }) => variable) ?? []);
    const unreduced = listed.find(
      (variable) =>
        variable.dimensions.length > 0 && !this.keepsApart(variable, loop) && !this.treatment(variable, loop),
    );
    if (unreduced) return `'${unreduced.spelling}' is not only accumulated into`;
    if (facts.isAsserted(loop)) return undefined;

    const [shared] = [
      ...facts.calleeDefines,
      ...[...facts.calleeUses].filter((used) => facts.summary.defines.overlaps(used)),
    ].filter((variable) => !this.isWorkSpace(variable));
    if (shared)
      return `it shares '${shared.spelling}' with a procedure that it calls; INDEPENDENT would say that the iterations do not interfere`;
    const renamed = this.aliasedScalar(facts.summary);
    if (renamed) return reachedUnderAnotherName(renamed);
    const dependent = this.written.find((array) => !this.keepsApart(array, loop) && !this.treatment(array, loop));
    return dependent && dependenceOn(dependent, loop, facts);
  });

  /** An INDEPENDENT loop that plainly carries a scalar is not believed; one that may do so only on paper is. */
  private mayCarry(variable: Variable, loop: Do): boolean {
    const { facts } = this;
    if (this.isWorkSpace(variable)) return true;
    if (this.reduction(variable) || (!facts.calleesUse(variable) && searchFor([facts.nest], variable))) return true;
    if (
      facts.loops
        .get(loop)!
        .some((outer) => outer.independent?.reductions.some((clause) => clause.variable === variable))
    )
      return false;
    return (
      Boolean(loop.independent?.fresh.includes(variable)) ||
      (facts.isAsserted(loop) && (facts.calleeDefines.has(variable) || this.leadsNowhere(variable)))
    );
  }

  /** Whether the value feeds only scalars that nothing reads. */
  private leadsNowhere(variable: Variable): boolean {
    const { nest } = this.facts;
    const isUnread = (other: Variable): boolean =>
      other.dimensions.length === 0 && !this.liveness.isLiveAfter(other, nest);
    const readers = (other: Variable, test: (s: Statement) => boolean): boolean =>
      someStatement([nest], (s) => exposedReads([mapBodies(s, () => [])], this.effects).has(other) && test(s));
    const feedsSomething = (s: Statement): boolean =>
      (s.kind !== "assign" && s.kind !== "call") ||
      [...this.effects.of([s]).defines].some(
        (other) =>
          !this.facts.calleeDefines.has(other) &&
          (!isUnread(other) || (other !== variable && readers(other, () => true))),
      );
    return isUnread(variable) && !readers(variable, feedsSomething);
  }
}
