// Counts a loop with an INTEGER*8 index in default integers, where they are sure to hold it:
//     DO K = 1, N:  A(K) = K * P   =>   DO K4 = 1, MIN(N, 2147483647):  A(K4) = INT(K4, 8) * P
// Only such loops are split and vectorised. An index that is a subscript fits, since subscripts have 32 bits.
import type { Effects } from "../analysis/effects";
import { hasOpaqueCall, isInvariantUnder } from "../analysis/evaluation";
import { Liveness } from "../analysis/liveness";
import { binary, constantOf, elemental, int, refer } from "../ir/build";
import { callsOf } from "../ir/call-graph";
import { limit, presentValueOf, withFormula } from "../ir/constants";
import type { ArrayConstructor, Designator, Expr, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Forall, IoItem, Statement, Target } from "../ir/statements";
import { INTEGER, INTEGER8, sameType } from "../ir/types";
import {
  bodiesOf,
  directiveOperands,
  exprsOf,
  forEachStatement,
  mapBodies,
  mapExprs,
  mapOperands,
  operands,
  someExpr,
  someStatement,
} from "../ir/walk";

type Control = Pick<Do, "first" | "last" | "step">;

const LARGEST = 2 ** 31 - 1;
const WIDEST_STEP = 2 ** 16;
/** Constants up to this leave room for a sum of them, and for the step past the last iteration. */
const SMALL = 2 ** 29;

const long = (value: number): Expr => ({ kind: "literal", type: INTEGER8, rank: 0, value: BigInt(value) });
const mentions = (expr: Expr | undefined, variable: Variable): boolean =>
  expr !== undefined && someExpr(expr, (part) => part.kind === "variable" && part.variable === variable);

/** The default integer of which `expr` is the long form, if it plainly is one. */
function shortForm(expr: Expr): Expr | undefined {
  if (!sameType(expr.type, INTEGER8)) return undefined;
  const written = (expr.kind === "literal" && expr.formula) || expr;
  if (written.kind === "convert" && sameType(written.operand.type, INTEGER)) return written.operand;
  const value = presentValueOf(expr) ?? Infinity;
  if (Math.abs(value) >= LARGEST) return undefined;
  limit(expr, "at least", value > 0 ? 0 : 1 - LARGEST);
  limit(expr, "at most", LARGEST - 1);
  return withFormula(int(value), { kind: "convert", type: INTEGER, rank: 0, operand: expr });
}

/** The low 32 bits. Those of a sum or product need only those of its operands. */
function lowWord(expr: Expr): Expr {
  if (expr.kind === "binary" && ["+", "-", "*"].includes(expr.operator))
    return binary(expr.operator, lowWord(expr.left), lowWord(expr.right));
  return shortForm(expr) ?? { kind: "convert", type: INTEGER, rank: expr.rank, operand: expr };
}

const widened = (short: Variable): Expr => ({ kind: "convert", type: INTEGER8, rank: 0, operand: refer(short) });

/** Such as `I`, `I + 1` or `2 * I - 1`. Semantics has narrowed each operand, unless a constant is large. */
function followsIndex(s: Subscript, index: Variable): boolean {
  if (s.kind === "convert") return s.operand.kind === "variable" && s.operand.variable === index;
  if (s.kind !== "binary" || !["+", "-", "*"].includes(s.operator)) return false;
  const [constant, rest] = s.left.kind === "literal" ? [s.left, s.right] : [s.right, s.left];
  return constant.kind === "literal" && presentValueOf(constant) !== 0 && followsIndex(rest, index);
}

/** Whether evaluating `expr` is sure to use the index as a subscript. */
function subscriptsBy(expr: Expr, index: Variable): boolean {
  if (expr.kind === "index" && expr.subscripts.some((s) => followsIndex(s, index)))
    return expr.rank === 0 || expr.subscripts.every((s) => s.kind !== "triplet" || !s.upper);
  const isEager =
    expr.kind === "binary"
      ? !["and", "or"].includes(expr.operator)
      : expr.kind === "intrinsic"
        ? expr.category !== "inquiry" && expr.name !== "merge"
        : ["unary", "convert", "index", "component", "call"].includes(expr.kind);
  return isEager && operands(expr).some((operand) => subscriptsBy(operand, index));
}

/** Whether running the statements is sure to use the index as a subscript, before they can leave. */
function alwaysSubscripts(body: Statement[], index: Variable): boolean {
  const mayLeave = (s: Statement): boolean =>
    !["assign", "if", "do", "nothing"].includes(s.kind) || callsOf(s).length > 0;
  for (const s of body) {
    // The condition of an IF is evaluated first, but those of its ELSE IFs may not be.
    const evaluated = s.kind === "if" ? [s.branches[0].condition] : s.kind === "io" ? [] : exprsOf(s);
    if (evaluated.some((expr) => subscriptsBy(expr, index))) return true;
    if (s.kind === "if" && bodiesOf(s).every((arm) => alwaysSubscripts(arm, index))) return true;
    if (someStatement([s], mayLeave)) return false;
  }
  return false;
}

/** Whether an iteration either uses the index as a subscript, or changes nothing but the loop's `privates`. */
function subscriptsOrIdles(body: Statement[], index: Variable, privates: Variable[]): boolean {
  const idles = (s: Statement): boolean => {
    if (callsOf(s).length > 0) return false;
    if (s.kind === "assign") return s.target.kind === "variable" && privates.includes(s.target.variable);
    if (s.kind === "do" && !privates.includes(s.variable)) return false;
    const isFrame = ["if", "do", "forall", "region", "nothing"].includes(s.kind);
    return isFrame && bodiesOf(s).every((inner) => subscriptsOrIdles(inner, index, privates));
  };
  return alwaysSubscripts(body, index) || body.every(idles);
}

function isSmallConstant(bound: Expr): boolean {
  if (bound.kind !== "literal" || Math.abs(presentValueOf(bound)!) > SMALL) return false;
  limit(bound, "at most", SMALL);
  return shortForm(bound) !== undefined;
}

/** A bound that is a sum of small terms: constants, extents and the short indices of outer loops. */
function isSmall(bound: Expr, shorts: Set<Variable>): boolean {
  if (bound.kind === "binary")
    return ["+", "-"].includes(bound.operator) && operands(bound).every((term) => isSmall(term, shorts));
  if (bound.kind !== "convert") return isSmallConstant(bound);
  const { operand } = bound;
  return operand.kind === "variable"
    ? shorts.has(operand.variable)
    : operand.kind === "intrinsic" && operand.category === "inquiry";
}

interface ShortBounds extends Control {
  /** They have the values of the long bounds. Otherwise they leave out only iterations that do nothing. */
  areExact: boolean;
}

function shortBounds(
  { first, last, step }: Control,
  isSubscript: () => boolean,
  shorts: Set<Variable>,
  mayIdle = (): boolean => true,
): ShortBounds | undefined {
  const stride = step ? constantOf(step) : 1;
  if (!stride || Math.abs(stride) > WIDEST_STEP) return undefined;
  const shortStep = stride === 1 ? undefined : int(stride);
  // From 1 on, the number of iterations fits as well as the bounds do.
  const [low, high] = stride > 0 ? [first, last] : [last, first];
  const start = presentValueOf(low) ?? 0;
  const isCounted = Math.abs(stride) === 1 && start > 0 && start <= SMALL && shortForm(low) && shortForm(high);
  const isModest = (bound: Expr): boolean =>
    Math.abs(presentValueOf(bound) ?? NaN) < LARGEST / 2 && isSmall(bound, shorts);
  const areSmall = (): boolean => [first, last].every((bound) => isSmall(bound, shorts));
  if (isCounted || [first, last].every(isModest) || (areSmall() && isSubscript()))
    return { first: lowWord(first), last: lowWord(last), step: shortStep, areExact: true };
  if (!isSubscript()) return undefined;
  // Bounds that are both too large, or both too small, must give no iteration.
  const most = LARGEST - (presentValueOf(low) === 1 ? 0 : 1) - (Math.abs(stride) - 1);
  // An index that may idle beyond the short integers must come into them in step.
  const keepsPhase = Math.abs(stride) > 1 && mayIdle();
  if (keepsPhase && hasOpaqueCall(first)) return undefined;
  const inStep = (end: number): Expr =>
    binary("+", long(end), elemental("modulo", binary("-", first, long(end)), long(stride)));
  const clamped = (bound: Expr, least: number, greatest: number, isFirst: boolean): Expr => {
    if (isSmall(bound, shorts)) return lowWord(bound);
    const top = isFirst && keepsPhase && stride < 0 ? inStep(greatest) : long(greatest);
    const bottom = isFirst && keepsPhase && stride > 0 ? inStep(least) : long(least);
    return lowWord(elemental("max", elemental("min", bound, top), bottom));
  };
  const floor = isSmall(low, shorts) && low.kind === "literal" ? constantOf(low)! - 1 : -most;
  const from = clamped(low, 1 - most, Math.min(most + 1, LARGEST), stride > 0);
  const to = clamped(high, floor, most, stride < 0);
  return stride > 0
    ? { first: from, last: to, step: shortStep, areExact: false }
    : { first: to, last: from, step: shortStep, areExact: false };
}

function substitution(index: Variable, short: Variable): (source: Expr) => Expr {
  const rewrite = (source: Expr): Expr => {
    if (source.kind === "variable" && source.variable === index) return widened(short);
    if (!mentions(source, index)) return source;
    const expr = mapOperands(source, rewrite);
    if (expr.kind !== "convert" || !sameType(expr.operand.type, INTEGER8)) return expr;
    if (sameType(expr.type, INTEGER)) return lowWord(expr.operand);
    return expr.type.base === "real" ? { ...expr, operand: shortForm(expr.operand) ?? expr.operand } : expr;
  };
  return rewrite;
}

function substituted(s: Statement, index: Variable, short: Variable): Statement {
  const rewrite = substitution(index, short);
  const place = (part: Designator): Designator => rewrite(part) as Designator;
  const made = mapBodies(mapExprs(s, rewrite), (body) => body.map((inner) => substituted(inner, index, short)));
  if (made.kind === "region")
    return { ...made, home: made.home && place(made.home), resident: made.resident?.map(place) };
  if ((made.kind !== "do" && made.kind !== "forall") || !made.independent?.home) return made;
  return { ...made, independent: { ...made.independent, home: place(made.independent.home) } };
}

const isLongLoop = (item: IoItem): boolean => item.kind === "impliedDo" && sameType(item.variable.type, INTEGER8);

const hasLongConstructor = (expr: Expr): boolean =>
  someExpr(expr, (part) => part.kind === "arrayConstructor" && part.items.some(isLongLoop));

class Shortener {
  private readonly shorts = new Set<Variable>();
  private readonly shortByLong = new Map<Variable, Variable>();
  /** The loops whose index nothing else can see, with whether its last value is needed. */
  private readonly candidates = new Map<Target, { isLive: boolean; privates: Variable[] }>();

  constructor(
    private readonly procedure: Procedure,
    private readonly effects: Effects,
  ) {
    let liveness: Liveness | undefined;
    forEachStatement(procedure.body, (s) => {
      if (s.kind !== "do" || !sameType(s.variable.type, INTEGER8) || !this.isSeenOnlyByBody(s)) return;
      liveness ??= new Liveness(procedure, effects);
      const isLive = liveness.isLiveAfter(s.variable, s);
      if (!isLive || !liveness.jumpsOutOf(s))
        this.candidates.set(s.target, { isLive, privates: liveness.privateTo(s) });
    });
  }

  private isSeenOnlyByBody({ variable, body }: Do): boolean {
    const { storage, target, pointer } = variable;
    const isPrivate = storage.class === "local" && variable.owner === this.procedure;
    const seesIndex = (s: Statement): boolean =>
      (s.kind === "io" && s.format?.kind === "namelist") ||
      (s.kind === "remap" && directiveOperands(s).some((expr) => mentions(expr, variable))) ||
      callsOf(s).some(({ callee }) => this.effects.summary(callee)?.uses.overlaps(variable) ?? !isPrivate);
    if (target || pointer || storage.class === "block" || storage.class === "dummy") return false;
    return !this.effects.of(body).defines.has(variable) && !someStatement(body, seesIndex);
  }

  private shortFor(index: Variable): Variable {
    if (!this.shortByLong.has(index)) {
      const { name, spelling, location } = index;
      const short: Variable = { name, spelling, location, type: INTEGER, dimensions: [], storage: index.storage };
      if (index.storage.class !== "temporary")
        this.procedure.variables.push(Object.assign(short, { storage: { class: "local" }, owner: this.procedure }));
      this.shortByLong.set(index, short);
      this.shorts.add(short);
    }
    return this.shortByLong.get(index)!;
  }

  private loop(s: Do): Statement[] {
    const candidate = this.candidates.get(s.target);
    const mayIdle = (): boolean => !alwaysSubscripts(s.body, s.variable);
    const found =
      candidate &&
      shortBounds(s, () => subscriptsOrIdles(s.body, s.variable, candidate.privates), this.shorts, mayIdle);
    if (!found || (candidate.isLive && !found.areExact && !this.canBeRecounted(s))) return [s];
    const { variable: index, location } = s;
    const short = this.shortFor(index);
    const { first, last, step, areExact } = found;
    const loop = { ...(substituted(s, index, short) as Do), variable: short, first, last, step };
    if (!candidate.isLive) return [loop];
    const final = areExact ? widened(short) : finalValue(s);
    return [loop, { kind: "assign", location, target: refer(index), value: final }];
  }

  /** Whether the bounds can be worked out again afterwards. */
  private canBeRecounted(s: Do): boolean {
    const { defines } = this.effects.of([s]);
    return exprsOf(s).every((bound) => isInvariantUnder(bound, (variable) => defines.overlaps(variable)));
  }

  private forall(source: Forall): Forall {
    return source.indices.reduce((s, control, position) => {
      const isSubscript = (): boolean => subscriptsOrIdles(source.body, control.variable, []);
      const mayIdle = (): boolean => source.mask !== undefined || !alwaysSubscripts(source.body, control.variable);
      const bounds =
        sameType(control.variable.type, INTEGER8) && shortBounds(control, isSubscript, this.shorts, mayIdle);
      if (!bounds) return s;
      const variable = this.shortFor(control.variable);
      const made = substituted(s, control.variable, variable) as Forall;
      const { first, last, step } = bounds;
      return { ...made, indices: made.indices.with(position, { variable, first, last, step }) };
    }, source);
  }

  /** A constructor has fewer elements than an integer can count, so an index that starts small stays so. */
  private readonly item = (item: IoItem): IoItem => {
    if (item.kind !== "impliedDo") return this.expr(item);
    const found =
      isLongLoop(item) && shortBounds(item, () => isSmall(item.first, this.shorts) && !item.step, this.shorts);
    if (!found) return { ...item, items: item.items.map(this.item) };
    const variable = this.shortFor(item.variable);
    const whole: Expr = { kind: "arrayConstructor", type: INTEGER, rank: 1, items: item.items };
    const { items } = mapOperands(whole, substitution(item.variable, variable)) as ArrayConstructor;
    const { first, last, step } = found;
    return { ...item, variable, first, last, step, items: items.map(this.item) };
  };

  private readonly expr = (expr: Expr): Expr =>
    expr.kind === "arrayConstructor" ? { ...expr, items: expr.items.map(this.item) } : mapOperands(expr, this.expr);

  readonly body = (body: Statement[]): Statement[] =>
    body
      .flatMap((s) => (s.kind === "do" ? this.loop(s) : s.kind === "forall" ? this.forall(s) : s))
      .map((s) => mapBodies(exprsOf(s).some(hasLongConstructor) ? mapExprs(s, this.expr) : s, this.body));
}

function finalValue({ first, last, step = long(1) }: Do): Expr {
  const trips = binary("/", binary("+", binary("-", last, first), step), step);
  return binary("+", first, binary("*", elemental("max", trips, long(0)), step));
}

export function shortenIndices(procedure: Procedure, effects: Effects): void {
  procedure.body = new Shortener(procedure, effects).body(procedure.body);
}
