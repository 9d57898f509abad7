// Finds a nest with its set-up, and moves the scalar statements between two nests out of the way.
// Assumes: a statement moves only past those with which it shares no variable that either defines (`Effects`), and
// never ahead of a jump that may skip it. It reads no mapped element, so what the nests store means nothing to it.
import { isDesignator, isMapped } from "../../ir/build";
import { callsOf } from "../../ir/call-graph";
import type { Expr, Intrinsic } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { renamedIn } from "../../ir/renaming";
import { isShapeCheck } from "../../ir/shape-checks";
import type { Let, Nest, Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { exprsOf, jumpsOut, operands, someStatement } from "../../ir/walk";
import type { Effects, Summary } from "../../analysis/effects";
import { isOpaqueCall } from "../../analysis/evaluation";
import { keyOf } from "../../analysis/linear";

/** A nest, with the statements before it in the scopes, and the one branch, that it ends. */
export interface Staged {
  setUp: Statement[];
  nest: Nest;
  isScoped: boolean;
  /** All of it runs only if this holds. */
  condition?: Expr;
}

/** Whether the end of its scope may have more to do than to free it, as for a gathered copy. */
const isRestored = (s: Statement): boolean =>
  s.kind === "let" && s.value?.kind === "runtime" && s.value.rank > 0 && !isMapped(s.value);

export function stagedIn(s: Statement): Staged | undefined {
  if (s.kind === "nest")
    return (s.runs === "onHome" || s.runs === "evenly") && !s.isPipelined
      ? { setUp: [], nest: s, isScoped: false }
      : undefined;
  const branch = s.kind === "if" && s.branches.length === 1 && s.otherwise.length === 0 ? s.branches[0] : undefined;
  const body = s.kind === "scope" ? s.body : branch && isLocal(branch.condition) ? branch.body : [];
  const inner = body.length > 0 && stagedIn(body.at(-1)!);
  if (!inner || inner.condition) return undefined;
  const setUp = [...body.slice(0, -1), ...inner.setUp];
  if (someStatement(setUp, (own) => isRestored(own) || callsOf(own).length > 0)) return undefined;
  const comments = [...(s.comments ?? []), ...(inner.nest.comments ?? [])];
  return {
    setUp,
    nest: { ...inner.nest, comments },
    isScoped: !branch || inner.isScoped,
    condition: branch?.condition,
  };
}

export function unstaged({ setUp, nest, isScoped, condition }: Staged): Statement[] {
  const { location } = nest;
  const body: Statement[] = isScoped ? [{ kind: "scope", location, body: [...setUp, nest] }] : [...setUp, nest];
  return condition ? [{ kind: "if", location, branches: [{ condition, body }], otherwise: [] }] : body;
}

/** Whether both run or neither does, once the statements between them have moved. */
export function runTogether(earlier: Staged, { condition, nest }: Staged, effects: Effects): boolean {
  if (!earlier.condition || !condition) return earlier.condition === condition;
  const test = effects.of([{ kind: "evaluate", location: nest.location, value: condition }]);
  return keyOf(earlier.condition) === keyOf(condition) && commute(test, effects.of(unstaged(earlier)));
}

/** Whether it names an array without reading its elements. */
const isName = (expr: Expr): boolean =>
  expr.rank > 0 && isDesignator(expr) && expr.kind !== "index" && operands(expr).every(isLocal);

/** Whether each processor can evaluate it alone, at any time. */
export function isLocal(expr: Expr): boolean {
  if (expr.kind === "intrinsic" && expr.category === "inquiry")
    return operands(expr).every((operand) => isName(operand) || isLocal(operand));
  return !isMapped(expr) && !isOpaqueCall(expr) && expr.kind !== "runtime" && operands(expr).every(isLocal);
}

type Naming = Let & { value: Expr };

const isNaming = (s: Statement): s is Naming =>
  s.kind === "let" &&
  s.value !== undefined &&
  (isMapped(s.value) ? isName(s.value) : s.value.kind === "intrinsic" && isBound(s.value));

const isBound = (expr: Intrinsic): boolean => expr.category === "inquiry" && expr.rank === 0 && isLocal(expr);

/** Whether it only names a mapped array, or computes numbers that every processor has. */
export function isMovable(s: Statement): boolean {
  if (s.kind === "nothing" || isShapeCheck(s) || isNaming(s)) return true;
  if (s.kind === "if" && ![...s.branches.map(({ body }) => body), s.otherwise].flat().every(isMovable)) return false;
  const target =
    s.kind === "let" ? s.variable : s.kind === "assign" && s.target.kind === "variable" && s.target.variable;
  const isScalar = target && target.dimensions.length === 0 && isNumeric(target.type);
  return (s.kind === "if" || Boolean(isScalar)) && exprsOf(s).every(isLocal);
}

const commute = (a: Summary, b: Summary): boolean =>
  !b.defines.overlapsAny([...a.uses, ...a.defines]) && !b.uses.overlapsAny(a.defines);

/** Those that go ahead of `first`, and those that go behind `second`. Undefined if one can do neither. */
export function sortedOut(
  first: Statement[],
  between: Statement[],
  second: Statement[],
  effects: Effects,
): [Statement[], Statement[]] | undefined {
  const [before, after]: Statement[][] = [[], []];
  if (between.length === 0) return [before, after];
  const passed = effects.of(first);
  const isReached = !passed.needsAll && !jumpsOut(first);
  for (const s of between) {
    const own = effects.of([s]);
    const goesAhead = isReached && commute(own, passed);
    (goesAhead ? before : after).push(s);
    if (goesAhead) continue;
    for (const variable of own.uses) passed.uses.add(variable);
    for (const variable of own.defines) passed.defines.add(variable);
  }
  return commute(effects.of(after), effects.of(second)) ? [before, after] : undefined;
}

/** Whether the set-up of the later nest may run before the earlier nest. */
export function canPrepareEarly({ setUp }: Staged, earlier: Nest, effects: Effects): boolean {
  return setUp.length === 0 || (setUp.every(isMovable) && commute(effects.of(setUp), effects.of([earlier])));
}

/** The names that statements have given to arrays and to their bounds, for as long as those hold. */
export class Namings {
  private readonly known = new Map<string, { variable: Variable; inputs: Summary }>();
  /** For each name that was left out, the earlier one. */
  readonly replaced = new Map<Variable, Variable>();

  constructor(
    private readonly effects: Effects,
    private readonly isReassigned: (variable: Variable) => boolean,
  ) {}

  note(list: Statement[]): void {
    for (const s of list) {
      const summary = this.effects.of([s]);
      for (const [key, { inputs }] of this.known) if (summary.defines.overlapsAny(inputs.uses)) this.known.delete(key);
      if (this.isSteady(s)) this.known.set(keyOf(s.value), { variable: s.variable, inputs: summary });
    }
  }

  /** `list` less what only names again what has a name. */
  withoutRepeats(list: Statement[]): Statement[] {
    return list.flatMap((original): Statement[] => {
      const [s] = renamedIn([original], this.replaced);
      const earlier = this.isSteady(s) && this.known.get(keyOf(s.value));
      if (!earlier) return (this.note([s]), [s]);
      this.replaced.set(s.variable, earlier.variable);
      return s.comments?.length ? [{ kind: "nothing", location: s.location, comments: s.comments }] : [];
    });
  }

  private isSteady(s: Statement): s is Naming {
    return isNaming(s) && (s.value.rank > 0 || !this.isReassigned(s.variable));
  }
}
