// Follows one variable through scalarized statements and the procedures that they call. It keeps the boxes of elements
// that are sure to have been stored since the start, and notices any read that may lie outside them:
//     G(1) = 0; DO i = 2, N: G(i) = G(i-1) + 1      reads nothing old, and fills G(1:N)
import { isMappedArray, rootOf } from "../ir/build";
import { type CallSite, callsOf, definitionOf, withSpecifications } from "../ir/call-graph";
import { subscriptsOf } from "../ir/designators";
import type { Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Statement, Target, While } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { bodiesOf, directiveOperands, exprsOf, forEachStatement, mapBodies, operands, someExpr } from "../ir/walk";
import { isSaved } from "../ir/lifetimes";
import { needsOf } from "../semantics/declarations/needs";
import { isSameStorage, type VariableSet } from "./aliasing";
import type { ArrayViews } from "./array-views";
import { type Box, covers, earlierIn, intersection, isAtMost, swept, type Surroundings, termsIn } from "./boxes";
import { type Range, stepOf } from "./dependence";
import type { Effects, Summary } from "./effects";
import { isOpaqueCall } from "./evaluation";
import { constant, factorOf, isShapeInquiry, linear, tripCount } from "./linear";
import { mentions } from "./scalars";

/** Undefined where control never comes, or no old value is left to read. */
export type Filled = Box[] | undefined;

/** Where the walk has got to. */
export interface Place {
  views: ArrayViews;
  ranges: Range[];
  callers: Procedure[];
  /** What was filled at the jumps that have not yet arrived: by the construct that they leave, or that they cycle. */
  exits: Map<Target, Filled>;
  cycles: Map<Target, Filled>;
  /** Set while a loop's body is walked only to see what it stores. */
  ignoresReads?: boolean;
}

/** The construct that RETURN leaves. */
export const PROCEDURE: Target = {};

/** Beyond these the answer is that old values may be read, or the oldest boxes are forgotten. */
const MOST_STATEMENTS = 5000;
const MOST_BOXES = 24;

export const startOf = (views: ArrayViews, callers: Procedure[] = []): Place => ({
  views,
  ranges: [],
  callers,
  exits: new Map(),
  cycles: new Map(),
});

export class FilledElements {
  readsOldValues = false;
  private visits = 0;

  constructor(
    private readonly array: Variable,
    private readonly effects: Effects,
    private readonly summaryOf: (statement: Statement) => Summary,
  ) {}

  list(list: Statement[], filled: Filled, place: Place): Filled {
    for (const statement of list) {
      this.readsOldValues ||= ++this.visits > MOST_STATEMENTS;
      if (!filled || this.readsOldValues) return undefined;
      filled = this.statement(statement, filled, place);
    }
    return filled;
  }

  /** What holds where two paths join. */
  joined(a: Filled, b: Filled, place: Place): Filled {
    return a && b ? intersection(a, b, this.surroundings(place)) : (a ?? b);
  }

  /** Adds the paths that jump here. */
  arrived(filled: Filled, jumps: Map<Target, Filled>, target: Target, place: Place): Filled {
    const jumped = jumps.get(target);
    jumps.delete(target);
    return this.joined(filled, jumped, place);
  }

  isWhole(filled: Filled, place: Place): boolean {
    return !filled || covers(filled, place.views.bounds, this.surroundings(place));
  }

  /** Checks any one iteration, and gives what is filled at its end. */
  iteration(loop: Do | While, filled: Box[], place: Place): Filled {
    const range = this.rangeOf(loop, place);
    const inner = range ? { ...place, ranges: [...place.ranges, range] } : place;
    if (loop.kind === "while") this.ownReads(loop, filled, place);
    return this.arrived(this.list(loop.body, filled, inner), place.cycles, loop.target, inner);
  }

  /** The boxes whose bounds mean the same after the statement. */
  surviving(filled: Box[], statement: Statement): Box[] {
    const { defines } = this.summaryOf(statement);
    return filled.filter((box) => termsIn(box).every((term) => this.isSteady(term, defines)));
  }

  private statement(s: Statement, filled: Box[], place: Place): Filled {
    if (s.kind === "stop" && s.form !== "pause") return void this.ownReads(s, filled, place);
    if (s.kind === "exit" || s.kind === "cycle") return void this.noteJumps(s, filled, place);
    const { uses, defines, callsUnknown } = this.summaryOf(s);
    const { views } = place;
    if (s.kind !== "return" && !callsUnknown && !views.isNamedIn(uses) && !views.isNamedIn(defines)) {
      const kept = this.surviving(filled, s);
      this.noteJumps(s, kept, place);
      return kept;
    }
    if (s.kind === "call") return this.call(s, s, this.surviving(filled, s), place);
    if (s.kind === "do" || s.kind === "while") return this.loop(s, filled, place);
    if (s.kind === "deallocate" && s.objects.some((object) => rootOf(object) === this.array)) return undefined;
    const after = this.ownReads(s, filled, place);
    const bodies = bodiesOf(s).map((body) => this.list(body, after, place));
    switch (s.kind) {
      case "return":
        return void this.noteJumps(s, after, place);
      case "assign": {
        const part = views.mayName(rootOf(s.target)!) ? views.partNamedBy(s.target) : undefined;
        const isStored = part?.isExact && s.target.kind !== "substring" && s.target.kind !== "component";
        return isStored ? this.surviving([...after, part.box].slice(-MOST_BOXES), s) : after;
      }
      case "if":
      case "select":
      case "scope":
        return bodies.reduce((a, b) => this.joined(a, b, place));
      case "block":
        return this.arrived(bodies[0], place.exits, s.target, place);
      default:
        return this.surviving(after, s);
    }
  }

  private loop(loop: Do | While, filled: Box[], place: Place): Filled {
    const before = this.surviving(loop.kind === "do" ? this.ownReads(loop, filled, place) : filled, loop);
    const range = this.rangeOf(loop, place);
    const stored = range ? this.storedInEach(loop, range, place) : [];
    const over = (part: Range): Box[] => stored.flatMap((box) => [swept(box, part)].filter((all) => all !== undefined));
    if (!place.ignoresReads) this.iteration(loop, [...before, ...(range ? over(earlierIn(range)) : [])], place);
    this.noteJumps(loop, before, place);
    place.cycles.delete(loop.target);
    if (place.exits.delete(loop.target) || !range) return before;
    const isFixed = (box: Box): boolean => box.flat().every((end) => factorOf(end, range.variable) === 0);
    const isEntered = (): boolean =>
      isAtMost(constant(1), linear(tripCount(range.first, range.last, stepOf(range))), place.ranges);
    return [...before, ...over(range), ...stored.filter((box) => isFixed(box) && isEntered())].slice(-MOST_BOXES);
  }

  /** What every iteration that runs to its end has stored, in terms of the index and of what the loop leaves alone. */
  private storedInEach(loop: Do | While, { variable }: Range, place: Place): Box[] {
    const apart = { ...place, exits: new Map(), cycles: new Map(), ignoresReads: true };
    const stored = loop.body.reduce((boxes, s) => this.surviving(boxes, s), this.iteration(loop, [], apart) ?? []);
    return stored.filter((box) => termsIn(box).every((term) => term.kind === "variable" || !mentions(term, variable)));
  }

  private rangeOf(loop: Do | While, { views }: Place): Range | undefined {
    if (loop.kind !== "do" || !sameType(loop.variable.type, INTEGER) || isSaved(loop.variable)) return undefined;
    const [first, last, step] = exprsOf(loop).map(views.translated);
    const { defines } = this.summaryOf(loop);
    return [first, last, step ?? first].every((bound) => this.isSteady(bound, defines))
      ? { variable: loop.variable, first, last, step }
      : undefined;
  }

  private call(site: CallSite, statement: Statement, filled: Box[], place: Place): Filled {
    const { views, callers } = place;
    const procedure = definitionOf(site.callee);
    const summary = this.effects.summary(site.callee);
    const isFollowed = procedure?.extrinsic.model === "global" && !procedure.gate && !callers.includes(procedure);
    const args = site.args.filter((arg) => arg !== undefined);
    const names = (arg: Expr): boolean => rootOf(arg) !== undefined && views.mayName(rootOf(arg)!);
    for (const arg of args)
      for (const part of names(arg) ? subscriptsOf(arg) : [arg]) this.reads(part, statement, filled, place);
    const reachesByName = !summary || summary.callsUnknown || views.isNamedIn(summary.uses);
    if (!reachesByName && !args.some(names)) return filled;
    if (!isFollowed) return (this.read(views.bounds, filled, place), filled);

    const { views: inner, unviewed } = views.within(procedure, site, this.summaryOf(statement).defines);
    for (const actual of unviewed) {
      const isSequence = actual.rank === 0 && procedure.dummies[site.args.indexOf(actual)]?.dimensions.length !== 0;
      this.read(isSequence || actual.kind === "variable" ? views.bounds : views.partNamedBy(actual).box, filled, place);
    }
    const entry = { ...place, ...startOf(inner, [...callers, procedure]), ranges: place.ranges };
    const isLocal = (variable: Variable): boolean =>
      variable.storage.class === "temporary"
        ? procedure.body.some((s) => this.summaryOf(s).defines.has(variable))
        : variable.owner === procedure && !isSaved(variable);
    const isOwn = (part: Expr): boolean => part.kind === "variable" && isLocal(part.variable);
    return this.body(procedure, filled, entry)?.filter((box) => !termsIn(box).some((term) => someExpr(term, isOwn)));
  }

  /** From the entry of the procedure to its return. */
  body(procedure: Procedure, filled: Box[], place: Place): Filled {
    const isInDeclarations = procedure.variables
      .flatMap(needsOf)
      .some(({ variable, use }) => use === "value" && place.views.mayName(variable));
    if (isInDeclarations) this.read(place.views.bounds, filled, place);
    return this.arrived(this.list(withSpecifications(procedure), filled, place), place.exits, PROCEDURE, place);
  }

  /** Checks the statement's own expressions, and gives the boxes that it leaves standing. */
  private ownReads(s: Statement, filled: Box[], place: Place): Box[] {
    const after = this.surviving(filled, bodiesOf(s).length > 0 ? mapBodies(s, () => []) : s);
    // These may define a scalar before they evaluate a subscript that names it.
    const known = s.kind === "io" || callsOf(s).length > 0 ? after : filled;
    const isStore = s.kind === "assign" && place.views.mayName(rootOf(s.target)!);
    const exprs = isStore ? [s.value, ...subscriptsOf(s.target)] : [...exprsOf(s), ...directiveOperands(s).slice(1)];
    for (const expr of exprs) if (expr) this.reads(expr, s, known, place);
    return after;
  }

  private reads(expr: Expr, statement: Statement, filled: Box[], place: Place): void {
    if (isShapeInquiry(expr)) return;
    if (expr.kind === "call") return void this.call(expr, statement, filled, place);
    const root = rootOf(expr);
    const names = root !== undefined && place.views.mayName(root);
    if (names) {
      // An intrinsic subroutine or a format may go on from an element.
      const goesOn = statement.kind === "intrinsicCall" || (statement.kind === "io" && isFormat(expr, statement));
      this.read(goesOn ? place.views.bounds : place.views.partNamedBy(expr).box, filled, place);
    }
    for (const part of names ? subscriptsOf(expr) : operands(expr)) this.reads(part, statement, filled, place);
  }

  private read(box: Box, filled: Box[], place: Place): void {
    if (place.ignoresReads) return;
    this.readsOldValues ||= !covers(filled, box, this.surroundings(place));
  }

  private noteJumps(statement: Statement, filled: Box[], place: Place): void {
    forEachStatement([statement], (s) => {
      if (s.kind !== "exit" && s.kind !== "cycle" && s.kind !== "return") return;
      const [jumps, target] = [
        s.kind === "cycle" ? place.cycles : place.exits,
        s.kind === "return" ? PROCEDURE : s.target,
      ];
      jumps.set(target, this.joined(jumps.get(target), filled, place));
    });
  }

  /** Legacy code may run past the end of an array that is not mapped. */
  private surroundings({ ranges, views }: Place): Surroundings {
    return { ranges, bounds: isMappedArray(this.array) ? views.bounds : undefined };
  }

  private isSteady(expr: Expr, defines: VariableSet): boolean {
    if (isShapeInquiry(expr)) {
      const root = rootOf(operands(expr)[0])!;
      const isReplaceable = root.allocatable || root.pointer || root.storage.class === "temporary";
      if (!isReplaceable || isSameStorage(root, this.array)) return true;
    }
    if (expr.kind === "variable") return !defines.overlaps(expr.variable);
    return (
      !isOpaqueCall(expr) && expr.kind !== "runtime" && operands(expr).every((part) => this.isSteady(part, defines))
    );
  }
}

/** An item of the list is read as it stands; any other expression of the statement may be a format or a buffer. */
function isFormat(expr: Expr, statement: Extract<Statement, { kind: "io" }>): boolean {
  return exprsOf({ ...statement, items: [] }).includes(expr);
}
