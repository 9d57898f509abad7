// Mapped data that a statement hands to code which knows nothing of mappings is gathered first, and put back after.
import { bool, isDesignator, isMapped, isMappedArray, rootOf } from "../../ir/build";
import type { Callee, Designator, Expr } from "../../ir/expressions";
import type { IoItem, Statement } from "../../ir/statements";
import { mapOperands, someExpr } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { Emitter, runtime } from "../emitter";
import { exposeConditions, isLeftToIo, rewritten } from "../hoisting";
import { keyOf } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { trafficOf } from "./traffic";

/** The element of a mapped array that a scalar designator is, or is part of. */
function mappedElement(expr: Expr): Designator | undefined {
  if (!isDesignator(expr) || expr.kind === "variable") return undefined;
  return expr.kind === "index" && expr.rank === 0 && isMapped(expr.base) ? expr : mappedElement(expr.base);
}

function replacePart(expr: Expr, part: Expr, replacement: Expr): Expr {
  return expr === part ? replacement : mapOperands(expr, (operand) => replacePart(operand, part, replacement));
}

class Gatherer {
  readonly after: Emitter;
  readonly gathered: Expr[] = [];
  private readonly copies = new Map<string, { copy: Designator; storedBack: boolean }>();

  constructor(
    private readonly out: Emitter,
    private readonly defined: Expr[],
  ) {
    this.after = new Emitter(out.location);
  }

  /** A replicated stand-in for a mapped array or one of its elements. */
  private copyOf(source: Expr, defines: boolean): Designator {
    const key = keyOf(source);
    if (!this.copies.has(key) || !isDesignator(source)) {
      const name = `${rootOf(source)?.name ?? "result"}${source.rank > 0 ? "Whole" : "Element"}`;
      const copy =
        source.rank > 0
          ? this.out.bind(name, runtime("gathered", [source, bool(false)], source.type, source.rank))
          : this.out.copyScalar(name, source);
      this.gathered.push(source);
      this.copies.set(key, { copy, storedBack: false });
    }
    const entry = this.copies.get(key)!;
    if (defines && !entry.storedBack) {
      entry.storedBack = true;
      this.after.assign(this.settled(source as Designator), entry.copy);
    }
    return entry.copy;
  }

  /** The same place, even if the statement changes what its subscripts name. */
  private settled(place: Designator): Designator {
    if (place.kind === "variable") return place;
    const changes = (expr: Expr): boolean =>
      expr.kind === "variable" && this.defined.some((d) => rootOf(d) === expr.variable);
    return mapOperands(place, (part) =>
      part !== place.base && someExpr(part, changes) ? this.out.bind("subscript", part) : part,
    ) as Designator;
  }

  replicated(expr: Expr): Expr {
    const value = this.within(expr);
    return isMapped(value) ? this.copyOf(value, this.defined.includes(expr)) : this.place(expr, value);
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
      return isExtrinsic || (dummy && isMappedArray(dummy)) ? this.place(arg) : this.replicated(arg);
    });
  }

  /** An implied DO would otherwise send a message for each element. */
  private repeated(item: IoItem): IoItem {
    if (item.kind === "impliedDo") return { ...item, items: item.items.map((inner) => this.repeated(inner)) };
    const whole = (expr: Expr): Expr =>
      (expr.kind === "variable" || expr.kind === "component") && isMapped(expr)
        ? this.copyOf(expr, false)
        : mapOperands(expr, whole);
    return whole(item);
  }

  within(expr: Expr): Expr {
    if (expr.kind === "call") return { ...expr, args: this.args(expr.callee, expr.args) };
    if (expr.kind === "arrayConstructor") {
      return {
        ...expr,
        items: expr.items.map((item) => (item.kind === "impliedDo" ? this.repeated(item) : this.replicated(item))),
      };
    }
    const takesMapped =
      expr.kind !== "structure" && !(expr.kind === "intrinsic" && expr.category !== "inquiry" && !expr.keepsMapping);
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
    new Gatherer(trial, effects.definedBy({ kind: "evaluate", location: source.location, value: condition })).within(
      condition,
    );
    return trial.statements.length > 0;
  };
  const s = exposeConditions(source, needsCopy);
  const out = new Emitter(s.location);
  const gatherer = new Gatherer(out, effects.definedBy(s));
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
