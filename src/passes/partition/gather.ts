// Mapped data that a statement hands to code which knows nothing of mappings is gathered first, and put back after.
// Assumes: only what `Effects` says may be defined needs to go back. A dummy may cover less than its actual, so where the
// call may define the rest in another way, only the elements that changed go back.
import { bool, declarationOf, isDesignator, isMapped, isMappedArray, rootOf } from "../../ir/build";
import type { Call, Callee, Designator, Expr, VariableRef } from "../../ir/expressions";
import type { IoItem, Statement } from "../../ir/statements";
import { mapBodies, mapOperands } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { Emitter, runtime } from "../emitter";
import { exposeConditions, isLeftToIo, rewritten } from "../hoisting";
import { hasOpaqueCall, isInvariantUnder } from "../../analysis/evaluation";
import { allOf, existenceTests } from "../../analysis/preconditions";
import { keyOf } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { trafficOf } from "./traffic";

/** The element of a mapped array that a scalar designator is, or is part of. */
export function mappedElement(expr: Expr): Designator | undefined {
  if (!isDesignator(expr) || expr.kind === "variable") return undefined;
  return expr.kind === "index" && expr.rank === 0 && isMapped(expr.base) ? expr : mappedElement(expr.base);
}

function replacePart(expr: Expr, part: Expr, replacement: Expr): Expr {
  return expr === part ? replacement : mapOperands(expr, (operand) => replacePart(operand, part, replacement));
}

/** `value` if the tests hold, and otherwise absent. */
function bindIf(tests: Expr[], name: string, value: Expr, out: Emitter): VariableRef {
  if (tests.length === 0) return out.bind(name, value);
  const { type, rank } = value;
  const whenFalse: Expr = { kind: "intrinsic", name: "null", category: "transformational", type, rank, args: [] };
  const bound = out.bind(name, {
    kind: "conditional",
    type,
    rank,
    condition: allOf(tests),
    whenTrue: value,
    whenFalse,
  });
  bound.variable.optional = true;
  return bound;
}

class Gatherer {
  readonly after: Emitter;
  readonly gathered: Expr[] = [];
  private readonly copies = new Map<string, { copy: Designator; storedBack: boolean }>();
  private readonly defined: Expr[];

  constructor(
    private readonly out: Emitter,
    private readonly statement: Statement,
    private readonly effects: Effects,
  ) {
    this.after = new Emitter(out.location);
    this.defined = effects.definedBy(statement);
  }

  /** A replicated stand-in for a mapped array or one of its elements. `isOptional`: a missing array is passed on as absent. */
  private copyOf(given: Expr, defines: boolean, isOptional = false): Designator {
    const key = keyOf(given);
    const known = isDesignator(given) && !hasOpaqueCall(given) ? this.copies.get(key) : undefined;
    const goesBack = defines && !known?.storedBack;
    const source = goesBack ? this.settled(given as Designator) : given;
    const tests = isOptional || declarationOf(source)?.optional ? existenceTests(source) : [];
    const name = rootOf(source)?.name ?? "result";
    const copy =
      known?.copy ??
      (source.rank > 0
        ? bindIf(tests, `${name}Whole`, runtime("gathered", [source, bool(false)], source.type, source.rank), this.out)
        : this.out.copyScalar(`${name}Element`, source));
    if (!known) this.gathered.push(source);
    this.copies.set(key, { copy, storedBack: defines || Boolean(known?.storedBack) });
    if (goesBack) this.storeBack(source as Designator, copy, tests);
    return copy;
  }

  private storeBack(source: Designator, copy: Designator, tests: Expr[]): void {
    const { after, out } = this;
    const array = rootOf(source)!;
    const store = new Emitter(out.location);
    if (source.rank > 0 && this.effects.definesInTwoWays(this.statement, array)) {
      const before = bindIf(
        tests,
        `${array.name}Before`,
        runtime("ownPartOf", [source], source.type, source.rank),
        out,
      );
      store.evaluate(runtime("storeChanges", [source, before, copy]));
    } else store.assign(source, copy);
    if (tests.length > 0) after.when(allOf(tests), store.statements);
    else after.add(...store.statements);
  }

  /** The same place, with subscripts that can be evaluated again after the statement. */
  private settled(place: Designator): Designator {
    if (place.kind === "variable") return place;
    const { defines } = this.effects.of([mapBodies(this.statement, () => [])]);
    return mapOperands(place, (part) => {
      if (part === place.base) return isDesignator(part) ? this.settled(part) : part;
      return isInvariantUnder(part, (variable) => defines.overlaps(variable)) ? part : this.out.bind("subscript", part);
    }) as Designator;
  }

  /** What a function defines goes back as soon as it returns, since the rest of the statement may read or define that. */
  private called(given: Call): Expr {
    const { length } = this.after.statements;
    const call = { ...given, args: this.args(given.callee, given.args) };
    const isPointer = (call.callee.procedure ?? call.callee.view)?.result?.pointer;
    // Scalarization has given an array result a statement of its own.
    if (this.after.statements.length === length || call.rank > 0 || isPointer) return call;
    const result = this.out.bind("result", call);
    this.out.add(...this.after.statements.splice(length));
    this.copies.clear();
    return result;
  }

  replicated(expr: Expr, isOptional = false): Expr {
    const value = this.within(expr);
    return isMapped(value) ? this.copyOf(value, this.defined.includes(expr), isOptional) : this.place(expr, value);
  }

  /** A defined element, or part of one, needs a place in this processor's memory. */
  place(expr: Expr, value = this.within(expr)): Expr {
    const element = this.defined.includes(expr) && mappedElement(value);
    return element ? replacePart(value, element, this.copyOf(element, true)) : value;
  }

  args(callee: Callee, args: (Expr | undefined)[]): (Expr | undefined)[] {
    const seen = callee.view ?? callee.procedure;
    const isExtrinsic = seen !== undefined && seen.extrinsic.model !== "global" && !seen.pure;
    return args.map((arg, position) => {
      if (!arg) return arg;
      const dummy = (callee.procedure ?? seen)?.dummies[position];
      const element = mappedElement(arg);
      if (element === arg && arg.kind === "index" && dummy?.dimensions.length) {
        // Sequence association: the rest of the array goes with the element.
        return { ...(this.within(arg) as typeof arg), base: this.copyOf(arg.base, this.defined.includes(arg)) };
      }
      return isExtrinsic || (dummy && isMappedArray(dummy)) ? this.place(arg) : this.replicated(arg, dummy?.optional);
    });
  }

  /** An implied DO would otherwise send a message for each element. One with no iterations may name a missing array. */
  private repeated(item: IoItem): IoItem {
    if (item.kind === "impliedDo") return { ...item, items: item.items.map((inner) => this.repeated(inner)) };
    const whole = (expr: Expr): Expr =>
      (expr.kind === "variable" || expr.kind === "component") && isMapped(expr)
        ? this.copyOf(expr, false, true)
        : mapOperands(expr, whole);
    return whole(item);
  }

  within(expr: Expr): Expr {
    if (expr.kind === "call") return this.called(expr);
    if (expr.kind === "structure" && expr.type.base === "derived") {
      const { components } = expr.type.definition;
      const values = expr.values.map((value, k) =>
        components[k].pointer ? this.within(value) : this.replicated(value),
      );
      return { ...expr, values };
    }
    if (expr.kind === "arrayConstructor") {
      return {
        ...expr,
        items: expr.items.map((item) => (item.kind === "impliedDo" ? this.repeated(item) : this.replicated(item))),
      };
    }
    const takesMapped = !(expr.kind === "intrinsic" && expr.category !== "inquiry" && !expr.keepsMapping);
    return mapOperands(expr, (operand) => (takesMapped ? this.within(operand) : this.replicated(operand)));
  }
}

/** `lowerBodies` is applied to the statement once its own expressions are dealt with. */
export function gatherOperands(
  source: Statement,
  effects: Effects,
  remarks: Remark[],
  lowerBodies: (statement: Statement) => Statement,
): Statement[] {
  const needsCopy = (condition: Expr): boolean => {
    const trial = new Emitter(source.location);
    new Gatherer(trial, { kind: "evaluate", location: source.location, value: condition }, effects).within(condition);
    return trial.statements.length > 0;
  };
  const s = exposeConditions(source, needsCopy);
  const out = new Emitter(s.location);
  const gatherer = new Gatherer(out, s, effects);
  let result: Statement;
  if (s.kind === "call") result = { ...s, args: gatherer.args(s.callee, s.args) };
  else if (s.kind === "intrinsicCall") {
    result = {
      ...s,
      args: s.args.map((arg) => arg && (s.keepsMapping ? gatherer.place(arg) : gatherer.replicated(arg))),
    };
  } else if (s.kind === "io") {
    const specifiers = rewritten({ ...s, items: [] }, (expr) => gatherer.replicated(expr)) as typeof s;
    result = {
      ...specifiers,
      items: s.items.map((item) => (isLeftToIo(s, item) ? item : gatherer.within(item as Expr))),
    };
  } else {
    const isPart = (expr: Expr): boolean => s.kind === "assign" && expr === s.target && mappedElement(expr) !== expr;
    result = rewritten(s, (expr) => (isPart(expr) ? gatherer.place(expr) : gatherer.within(expr)));
  }
  remarks.push(...trafficOf(result, gatherer.gathered));
  const branches = result.kind === "if" && gatherer.after.statements.length > 0;
  if (branches && result.kind === "if") {
    // The copies must be back before a branch runs.
    const [first, ...rest] = result.branches;
    result = { ...result, branches: [{ ...first, condition: out.bind("condition", first.condition) }, ...rest] };
    out.add(...gatherer.after.statements.splice(0));
  }
  out.add(lowerBodies({ ...result, comments: undefined }), ...gatherer.after.statements);
  // A declaration must stay in sight of what follows it; the scope of the statement that it serves frees the copies.
  if (s.kind === "let") out.allocates = false;
  return out.finish(s.comments);
}
