// Makes one nest of two that follow each other.
// Assumes: the bodies only compute (`Effects`), and the later nest needs no scalar that the earlier settles, but for
// going on with a reduction. `operands.ts` says what it assumes of arrays.
import { isMappedArray, rootOf } from "../../ir/build";
import { splitLoopsOf } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import type { Nest, Statement } from "../../ir/statements";
import { renamedIn } from "../../ir/renaming";
import { someStatement } from "../../ir/walk";
import { hasPointerComponent, VariableSet } from "../../analysis/aliasing";
import type { ArrayNames } from "../../analysis/array-names";
import type { Effects } from "../../analysis/effects";
import { keyOf } from "../../analysis/linear";
import { rehomed, runsWith } from "./homes";
import { arrayOf, isOwnPart, type Operand, OperandList } from "./operands";
import { modelOf } from "./temporaries";

/** A longer list, or body, is hard to read, and what is saved on each further nest is less and less. */
const MOST_OPERANDS = 16;
const MOST_LOOPS = 6;

const COMPUTING = new Set<Statement["kind"]>([
  ...(["assign", "let", "call", "evaluate", "nothing"] as const),
  ...(["if", "select", "do", "while", "block", "scope", "exit", "cycle"] as const),
]);

export interface Joined {
  nest: Nest;
  /** The arrays that the later nest no longer fetches for itself. */
  shared: Variable[];
  /** Those that it stores, and that may not lie with its new home. */
  returned: Variable[];
}

const isOutcome = ({ use }: Operand): boolean => use === "outcome";
const arraysOf = ({ operands }: Nest): Operand[] => operands.filter((operand) => !isOutcome(operand));
const hasLocalArray = ({ body }: Nest): boolean => body.some((s) => s.kind === "let" && s.value?.kind === "newArray");

/** Whether it may store through a name of its own. */
const namesData = (s: Statement): boolean =>
  s.kind === "let" &&
  s.value?.kind !== "newArray" &&
  (s.variable.dimensions.length > 0 || s.variable.type.base === "derived");

export class Joiner {
  constructor(
    private readonly effects: Effects,
    private readonly names: ArrayNames,
  ) {}

  join(earlier: Nest, later: Nest): Joined | undefined {
    const loops = [...earlier.body, ...later.body].filter(({ kind }) => kind === "do");
    // Local arrays last until the body ends, so two would need room at once.
    if (loops.length > MOST_LOOPS || [earlier, later].every(hasLocalArray)) return undefined;
    const [mine, theirs] = [earlier, later].map((nest) => this.storedBy(nest));
    const continued = mine && theirs && this.continuedReductions(earlier, later);
    if (!continued) return undefined;
    const stored = new Set([...mine, ...theirs]);
    const staysAtModel = this.isModelledOn(earlier, later);
    const [first, second] = staysAtModel
      ? [rehomed(earlier, later, stored), later]
      : [earlier, rehomed(later, earlier, stored)];
    if (!first || !second) return undefined;
    const list = new OperandList(first, second, stored, this.effects, this.names);
    if (!arraysOf(second).every((operand) => list.add(operand))) return undefined;
    const shared = arraysOf(second).filter(({ variable }) => list.renamed.has(variable));
    // Where the homes may lie apart, nothing more may move than did: a store takes the place of a fetch.
    const isInDoubt = !staysAtModel && !runsWith(later, earlier);
    if (isInDoubt && (shared.length < arraysOf(second).length || theirs.length > Number(list.handsOn)))
      return undefined;
    const nest = this.assembled(first, second, list, continued);
    const returned = isInDoubt ? shared.filter(({ variable }) => theirs.includes(variable)) : [];
    if (nest.operands.length > MOST_OPERANDS) return undefined;
    return { nest, shared: shared.map(arrayOf), returned: returned.map(arrayOf) };
  }

  /** The names of the operands that it stores into. Undefined if it does more than compute on mapped arrays and scalars. */
  private storedBy(nest: Nest): Variable[] | undefined {
    const { defines, collective } = this.effects.of(nest.body);
    if (collective || someStatement(nest.body, (s) => !COMPUTING.has(s.kind) || namesData(s))) return undefined;
    const isPlain = (operand: Operand): boolean =>
      (operand.value.kind === "variable" || isOwnPart(operand)) &&
      isMappedArray(arrayOf(operand)) &&
      !hasPointerComponent(operand.value.type);
    if (!arraysOf(nest).every(isPlain)) return undefined;
    return arraysOf(nest)
      .filter(({ use, variable }) => defines.has(variable) || (use !== "read" && use !== "plain"))
      .map(({ variable }) => variable);
  }

  /** The earlier nest's name for each reduction that the later goes on with. Undefined if that needs any other scalar of it. */
  private continuedReductions(earlier: Nest, later: Nest): Map<Variable, Variable> | undefined {
    const continued = new Map<Variable, Variable>();
    const sameAs = (a: Operand, b: Operand): boolean =>
      a.use === "outcome" &&
      b.use === "outcome" &&
      [a, b].every(({ rule }) => rule === "reduction") &&
      a.operator === b.operator &&
      keyOf(a.value) === keyOf(b.value);
    const rest = later.operands.filter((operand) => {
      const own = earlier.operands.find((other) => sameAs(other, operand));
      return !own || !continued.set(operand.variable, own.variable);
    });
    const settled = new VariableSet(earlier.results.flatMap((result) => (result ? rootOf(result)! : [])));
    const results = this.resultsOf(later, continued);
    const [head, body] = [[{ ...later, operands: rest, results, body: [] }], later.body].map((part) =>
      this.effects.of(part),
    );
    const isNeeded =
      settled.overlapsAny([...head.uses, ...body.uses, ...body.defines]) ||
      this.effects.of(earlier.body).defines.overlapsAny(head.uses);
    return isNeeded ? undefined : continued;
  }

  private resultsOf({ operands, results }: Nest, continued: Map<Variable, Variable>): Nest["results"] {
    const outcomes = operands.filter(isOutcome);
    return results.filter((_, k) => !continued.has(outcomes[k].variable));
  }

  /** Whether the earlier nest runs on a temporary that is mapped like the later one's home. */
  private isModelledOn({ home }: Nest, later: Nest): boolean {
    const model = home && modelOf(this.names.valueOf(rootOf(home)!));
    const [a, b] = model ? [model, later.home!].map((array) => this.names.originOf(array)) : [];
    return a !== undefined && b !== undefined && keyOf(a) === keyOf(b);
  }

  private assembled(first: Nest, second: Nest, list: OperandList, continued: Map<Variable, Variable>): Nest {
    const names = new Map([...list.renamed, ...continued]);
    const loops = splitLoopsOf(second);
    const section = first.section.map((subscript) => {
      if (!subscript || "index" in subscript) return subscript;
      const share = [...subscript.loop.share];
      for (const added of loops.shift()!.share) {
        const known = share.find(({ part }) => part === added.part);
        if (known) names.set(added.variable, known.variable);
        else share.push(added);
      }
      return { loop: { ...subscript.loop, share } };
    });
    const outcomes = [...first.operands, ...second.operands].filter(
      (operand) => isOutcome(operand) && !continued.has(operand.variable),
    );
    return {
      ...first,
      section,
      operands: [...list.all, ...outcomes],
      results: [...first.results, ...this.resultsOf(second, continued)],
      body: [...first.body, ...renamedIn(second.body, names)],
    };
  }
}
