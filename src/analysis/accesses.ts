// What a loop nest reads and writes.
import {
  declarationOf,
  hasMappedComponent,
  index,
  isDesignator,
  isMapped,
  isMappedArray,
  refer,
  rootOf,
} from "../ir/build";
import type { Expr, Index, Subscript, VariableRef } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do, Statement, Target } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { bodiesOf, exprsOf, mapBodies, mapOperands, operands, someExpr, impliedIndices } from "../ir/walk";
import { stepsOf } from "../ir/designators";
import { hasPointerComponent, holdsAddresses, isSameStorage, mayOverlap, VariableSet } from "./aliasing";
import { partCovered } from "./dummy-extents";
import type { Effects, Summary } from "./effects";
import { isShapeInquiry, type Linear } from "./linear";
import { isReplicated } from "./static-mapping";
import { callsOf } from "../ir/call-graph";
import { formOf } from "./dependence";
import { isInvariantUnder, isOpaqueCall, mayFault } from "./evaluation";

/** One reference to an array variable. */
export interface Access {
  expr: Index | VariableRef;
  array: Variable;
  /** With what is known of scalars such as `ip1 = i + 1` put in. None if it may reach any element. */
  subscripts?: Subscript[];
  writes: boolean;
  /** It defines all that `subscripts` name, and reads none of it. */
  overwrites: boolean;
  /** An element passed for an array: the callee gets the elements after it too. */
  startsSequence: boolean;
  statement: Statement;
  /** The DO loops of the nest around it, outermost first. */
  loops: Do[];
  /** The same with the other constructs, each as the statement list that holds it. */
  path: (Do | Statement[])[];
}

export function subscriptAt({ subscripts }: Pick<Access, "subscripts">, axis: number): Expr | undefined {
  const subscript = subscripts?.[axis];
  return subscript?.kind === "triplet" ? undefined : subscript;
}

export function formAt(access: Pick<Access, "subscripts">, axis: number): Linear | undefined {
  return formOf(access.subscripts?.[axis]);
}

/** Where the walk has got to. */
interface Place {
  loops: Do[];
  path: Access["path"];
  open: { target: Target; loop?: Do; repeats: boolean }[];
  /** The integer scalars whose values are plain to see here. */
  known: Map<Variable, Expr>;
}

export class NestFacts {
  /** In the order of the source, the reads of an assignment before its write. */
  readonly accesses: Access[] = [];
  readonly mapped: Access[];
  readonly summary: Summary;
  /** What the called procedures read and define, apart from their arguments. */
  readonly calleeUses = new VariableSet();
  readonly calleeDefines = new VariableSet();
  /** Variables that exist only inside the nest. */
  readonly inner = new Set<Variable>();
  /** Variables listed as NEW, and the work space of the nest's own loop. */
  readonly fresh = new Set<Variable>();
  /** Each loop with those from the nest's own down to it. */
  readonly loops = new Map<Do, Do[]>();
  /** Loops of the nest that an EXIT or CYCLE cuts short. */
  readonly interrupted = new Set<Do>();
  /** Loops of the nest that lie within a DO WHILE. */
  readonly repeated = new Set<Do>();
  makesCalls = false;
  readsClock = false;
  hasWhile = false;
  /** Control may leave the nest other than at its end. */
  escapes = false;
  /** It reaches mapped data in a way that a local array cannot stand in for. */
  opaque = false;
  /** It allocates or points, which every processor must do alike. */
  changesStructure = false;
  /** A variable through which it may store into data of another name: by a pointer component, or as a `let` of that data. */
  storesThrough?: Variable;
  /** The temporaries that name an array or record, and do not copy it. */
  private readonly names = new Set<Variable>();
  private readonly byArray = new Map<Variable, Access[]>();

  /** `valued` puts numbers for named constants in the subscripts. Whoever gives it must fix those. */
  constructor(
    readonly nest: Do,
    private readonly effects: Effects,
    private readonly valued = (element: Expr): Expr => element,
  ) {
    this.summary = effects.of([nest]);
    for (const variable of nest.workSpace ?? []) this.fresh.add(variable);
    this.visit(nest, { loops: [], path: [], open: [], known: new Map() });
    this.mapped = this.accesses.filter(({ array }) => isMappedArray(array));
  }

  get arrays(): Variable[] {
    return [...this.byArray.keys()];
  }

  accessesOf(array: Variable): Access[] {
    return this.byArray.get(array) ?? [];
  }

  isWritten(array: Variable): boolean {
    return this.accessesOf(array).some(({ writes }) => writes);
  }

  calleesUse(variable: Variable): boolean {
    return this.calleeUses.overlaps(variable);
  }

  isPrivate(variable: Variable): boolean {
    return this.inner.has(variable) || [...this.fresh].some((listed) => isSameStorage(listed, variable));
  }

  /** Whether the program, or the array syntax that it came from, vouches for the loop and those round it. */
  isAsserted(loop: Do): boolean {
    return !this.repeated.has(loop) && this.loops.get(loop)!.every((outer) => outer.independent);
  }

  isInvariant = (expr: Expr): boolean => {
    if (isShapeInquiry(expr)) {
      const root = rootOf(operands(expr)[0])!;
      const mayBeReplaced = this.changesStructure && (root.pointer || root.allocatable) && !isMappedArray(root);
      return !this.inner.has(root) && !(mayBeReplaced && this.summary.defines.overlaps(root));
    }
    if (expr.kind !== "variable") return !isOpaqueCall(expr) && operands(expr).every(this.isInvariant);
    const { variable } = expr;
    if (this.inner.has(variable)) return false;
    return (!isMappedArray(variable) || isReplicated(variable)) && !this.summary.defines.overlaps(variable);
  };

  /** Whether it may be evaluated before the nest, given that its arrays exist and its subscripts are in range. */
  isSafeEarly(expr: Expr): boolean {
    return this.isInvariant(expr) && !mayFault(expr);
  }

  private visit(statement: Statement, place: Place): void {
    const { known } = place;
    // These may define a scalar before they evaluate a subscript that names it.
    if (known.size > 0 && (statement.kind === "while" || statement.kind === "io"))
      forget(known, this.effects.of([statement]).defines);
    else if (known.size > 0 && statement.kind === "if" && callsOf(statement).length > 0)
      forget(known, this.effects.of([mapBodies(statement, () => [])]).defines);
    this.noteCalls(statement);
    this.noteReferences(statement, place);
    this.noteControl(statement, place);
    const assigned =
      statement.kind === "assign" && statement.target.kind === "variable" && statement.target.rank === 0
        ? statement.target.variable
        : undefined;
    const value =
      statement.kind === "assign" && assigned && sameType(assigned.type, INTEGER)
        ? withKnown(statement.value, known)
        : undefined;
    if (known.size > 0) forget(known, this.effects.of([statement]).defines);
    const isUnsteady = (part: Expr): boolean =>
      part.kind === "call" ||
      part.rank > 0 ||
      (part.kind === "intrinsic" && part.category !== "elemental") ||
      (part.kind === "variable" && mayOverlap(part.variable, assigned!));
    if (value && !someExpr(value, isUnsteady)) known.set(assigned!, value);
    const loop = statement.kind === "do" ? statement : undefined;
    const open =
      loop || statement.kind === "while" || statement.kind === "block"
        ? [...place.open, { target: (statement as Do).target, loop, repeats: statement.kind === "while" }]
        : place.open;
    for (const body of bodiesOf(statement)) {
      const path = statement.kind === "scope" ? place.path : [...place.path, loop ?? body];
      const inner = { loops: loop ? [...place.loops, loop] : place.loops, path, open, known: new Map(known) };
      for (const s of body) this.visit(s, inner);
    }
  }

  private noteCalls(statement: Statement): void {
    this.readsClock ||= statement.kind === "intrinsicCall";
    for (const { callee } of callsOf(statement)) {
      this.makesCalls = true;
      const summary = this.effects.summary(callee);
      const foreign = (variable: Variable): boolean =>
        variable.storage.class !== "dummy" || variable.owner !== callee.procedure;
      for (const variable of summary?.uses ?? []) if (foreign(variable)) this.calleeUses.add(variable);
      for (const variable of summary?.defines ?? []) if (foreign(variable)) this.calleeDefines.add(variable);
      this.changesStructure ||= Boolean(summary?.needsAll) && [...summary!.defines].some(holdsAddresses);
      const { extrinsic, pure } = callee.view ?? callee.procedure ?? {};
      this.opaque ||= !summary || summary.touchesMapped || (extrinsic!.model !== "global" && !pure);
    }
  }

  private noteControl(statement: Statement, { loops, open }: Place): void {
    switch (statement.kind) {
      case "let":
        this.inner.add(statement.variable);
        this.opaque ||= isMappedArray(statement.variable);
        if (
          statement.value &&
          rootOf(statement.value) &&
          (statement.value.rank > 0 || statement.value.type.base === "derived")
        )
          this.names.add(statement.variable);
        break;
      case "do":
        if (statement.variable.storage.class === "temporary") this.inner.add(statement.variable);
        for (const variable of statement.independent?.fresh ?? []) this.fresh.add(variable);
        this.loops.set(statement, [...loops, statement]);
        if (open.some(({ repeats }) => repeats)) this.repeated.add(statement);
        break;
      case "exit":
      case "cycle": {
        const at = open.findIndex(({ target }) => target === statement.target);
        this.escapes ||= at < 0;
        for (const { loop } of open.slice(Math.max(0, statement.kind === "exit" ? at : at + 1)))
          if (loop) this.interrupted.add(loop);
        break;
      }
      case "while":
        this.hasWhile = true;
        break;
      case "return":
        this.escapes = true;
        break;
      case "remap":
      case "region":
        this.opaque = true;
        break;
      case "allocate":
      case "deallocate":
      case "pointerAssign":
        this.changesStructure = true;
        this.opaque ||= exprsOf(statement).some((expr) =>
          someExpr(expr, (e) => e.kind === "variable" && isMappedArray(e.variable)),
        );
        break;
      case "intrinsicCall":
        this.opaque ||= Boolean(statement.keepsMapping) && statement.args.some((arg) => arg && isMapped(arg));
    }
  }

  private noteReferences(statement: Statement, { loops, path, known }: Place): void {
    const defined = this.effects.definedBy(statement);
    const uses = new Map(
      callsOf(statement).flatMap((site) =>
        site.args.map(
          (arg, k) => [arg, { site, dummy: (site.callee.procedure ?? site.callee.view)?.dummies[k] }] as const,
        ),
      ),
    );
    const leadsElsewhere = (place: Expr): boolean =>
      this.names.has(rootOf(place)!) ||
      (uses.has(place) && hasPointerComponent(place.type)) ||
      stepsOf(place).some((step) => declarationOf(step)?.pointer);
    this.storesThrough ??= defined.filter(leadsElsewhere).map(rootOf)[0];
    const record = (expr: Expr, inherited: boolean): void => {
      if (isShapeInquiry(expr)) return;
      const writes = inherited || defined.includes(expr);
      this.opaque ||=
        (expr.kind === "component" && isMappedArray(expr.component)) || (!isDesignator(expr) && isMapped(expr));
      this.opaque ||=
        expr.kind === "intrinsic" && Boolean(expr.keepsMapping) && expr.args.some((arg) => arg && isMapped(arg));
      this.readsClock ||= expr.kind === "intrinsic" && expr.category === "impure";
      if (expr.kind === "arrayConstructor") for (const own of impliedIndices(expr.items)) this.inner.add(own);
      const parts = operands(expr);
      const isAccess =
        (expr.kind === "variable" && expr.rank > 0) || (expr.kind === "index" && expr.base.kind === "variable");
      if (isAccess) parts.shift();
      for (const part of parts) record(part, writes && "base" in expr && part === expr.base);
      if (!isAccess) return;
      const { site, dummy } = uses.get(expr) ?? {};
      const array = rootOf(expr)!;
      const startsSequence = expr.rank === 0 && Boolean(dummy?.dimensions.length);
      const covered =
        dummy?.intent === "out" && !isMappedArray(array) ? partCovered(expr, dummy, site!, this.effects) : undefined;
      const part = covered ? index(refer(array), covered) : expr;
      const subscripts =
        part.kind === "index" && !startsSequence
          ? (this.valued(withKnown(part, known)) as Index).subscripts
          : undefined;
      const overwrites = covered !== undefined || (statement.kind === "assign" && statement.target === expr);
      const access = { expr, array, subscripts, writes, overwrites, startsSequence, statement, loops, path };
      this.accesses.push(access);
      this.byArray
        .set(array, this.byArray.get(array) ?? [])
        .get(array)!
        .push(access);
    };
    this.opaque ||= statement.kind === "assign" && hasMappedComponent(statement.target.type);
    for (const expr of exprsOf(statement)) record(expr, false);
  }
}

function withKnown(expr: Expr, known: Map<Variable, Expr>): Expr {
  if (known.size === 0) return expr;
  return expr.kind === "variable"
    ? (known.get(expr.variable) ?? expr)
    : mapOperands(expr, (operand) => withKnown(operand, known));
}

function forget(known: Map<Variable, Expr>, defined: VariableSet): void {
  const changes = (variable: Variable): boolean => defined.overlaps(variable);
  for (const [variable, value] of known)
    if (changes(variable) || !isInvariantUnder(value, changes)) known.delete(variable);
}
