// Rewrites expressions in terms of leaves. A split variable that no rule here covers is refused.
import { binary, constantOf, index, int, isDesignator, refer, rootOf } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Designator, Expr, Intrinsic, Subscript } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { INTEGER, sameType } from "../../ir/types";
import { forEachExpr, mapOperands, operands } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { subscriptsOf } from "../../ir/designators";
import { cellsOf, componentOf, select, subscriptLists } from "./cells";
import { isOrdinary } from "./choice";
import type { Leaf, Split } from "./leaves";
import { formulaOf, isRepeatable } from "./values";
import { type CallSite } from "../../ir/call-graph";

/** One name of a designator, such as the `r(k)` of `p(i)%r(k)`. */
interface Part {
  declared: Variable;
  subscripts?: Subscript[];
}

function partsOf(designator: Expr): Part[] {
  if (designator.kind === "variable") return [{ declared: designator.variable }];
  if (designator.kind === "component") return [...partsOf(designator.base), { declared: designator.component }];
  if (designator.kind !== "index") return [];
  const parts = partsOf(designator.base);
  return parts.with(-1, { ...parts.at(-1)!, subscripts: designator.subscripts });
}

/** A whole component keeps its lower bounds, which the section that stands for it does not. */
const hasOwnBounds = (expr: Expr): boolean =>
  expr.kind === "component" && expr.component.dimensions.some(({ lower }) => writtenValueOf(lower) !== 1);

export class ExpressionSplitter {
  readonly refused = new Set<Variable>();
  /** How many loops stand round the present statement. */
  depth = 0;

  constructor(
    readonly split: Split,
    readonly effects: Effects,
  ) {}

  isSplit(expr: Expr): boolean {
    return this.split.has(rootOf(expr)!);
  }

  refuse(expr: Expr): void {
    forEachExpr(
      expr,
      (part) => part.kind === "variable" && this.split.has(part.variable) && this.refused.add(part.variable),
    );
  }

  /** The variables that stand for this one. */
  variablesOf(variable: Variable): Variable[] {
    return this.split.get(variable)?.map((leaf) => leaf.variable) ?? [variable];
  }

  readonly rewrite = (expr: Expr): Expr => {
    if (expr.type.base === "character" && expr.type.length) this.refuse(expr.type.length);
    if (isDesignator(expr) && this.isSplit(expr))
      return expr.type.base === "derived" ? this.record(expr) : this.leafPart(expr);
    if (expr.kind === "procedure") for (const dummy of expr.callee.procedure?.dummies ?? []) this.refuse(refer(dummy));
    if (expr.kind === "structure") this.keepBounds(expr.values);
    if (expr.kind === "intrinsic" && expr.category === "inquiry" && expr.args[0] && this.isSplit(expr.args[0]))
      return this.inquiry(expr, expr.args[0] as Designator);
    if (expr.kind === "intrinsic" && expr.category !== "elemental") this.keepRecords(expr.args);
    if (expr.kind !== "call") return mapOperands(expr, this.rewrite);
    const takesRecord = (part: Expr): boolean =>
      operands(part).some((arg) => arg.type.base === "derived" && (this.isSplit(arg) || takesRecord(arg)));
    const formula = takesRecord(expr) && formulaOf(expr);
    return formula ? this.rewrite(formula) : this.call(expr);
  };

  /** For what may define a record, or look at its storage. */
  keepRecords(exprs: (Expr | undefined)[]): void {
    for (const expr of exprs) if (expr?.type.base === "derived" && this.isSplit(expr)) this.refused.add(rootOf(expr)!);
  }

  private keepBounds(exprs: Expr[]): void {
    for (const expr of exprs) if (this.isSplit(expr) && hasOwnBounds(expr)) this.refused.add(rootOf(expr)!);
  }

  private leafOf(parts: Part[]): Leaf {
    const leaves = this.split.get(parts[0].declared)!;
    return leaves.find(({ path }) => path.every((component, k) => component === parts[k + 1]?.declared))!;
  }

  /** An element or section of a leaf. */
  private leafPart(designator: Designator): Designator {
    const parts = partsOf(designator);
    const whole = refer(this.leafOf(parts).variable);
    const subscripts = parts.toReversed().flatMap(({ declared, subscripts }) =>
      declared.dimensions.map((bounds, axis): Subscript => {
        const subscript = subscripts?.[axis] ?? { kind: "triplet" };
        if (subscript.kind !== "triplet" || declared === parts[0].declared) return subscript;
        // An allocatable or assumed-shape leaf does not declare the bounds of its inner axes.
        return { ...subscript, lower: subscript.lower ?? bounds.lower, upper: subscript.upper ?? bounds.upper };
      }),
    );
    if (subscripts.length === 0) return whole;
    const part = index(whole, subscripts);
    return mapOperands(part, (operand) => (operand === whole ? whole : this.rewrite(operand))) as Designator;
  }

  /** An element as a value: a constructor. */
  private record(element: Designator): Expr {
    const { type } = element;
    const fail = (): Expr => (this.refused.add(rootOf(element)!), element);
    if (element.rank > 0 || type.base !== "derived" || !isRepeatable(element)) return fail();
    const values = type.definition.components.map((component): Expr => {
      const part = componentOf(element, component);
      // A new record with an array in it costs more than the split saves.
      if (part.rank > 0 && this.depth > 0) return fail();
      if (part.rank === 0 || part.type.base !== "derived") return this.rewrite(part);
      if (part.rank > 1) return fail();
      const items = subscriptLists(component).map((at) => this.record(select(element, [{ component, at }])));
      return { kind: "arrayConstructor", type: part.type, rank: 1, items };
    });
    return { kind: "structure", type, rank: 0, values };
  }

  /** Numbers with the shape and the owners of these records. */
  standIn(records: Designator): Designator {
    const [anchor] = this.split.get(rootOf(records)!)!;
    const cells = cellsOf(records.type);
    const depth = partsOf(records).length - 1;
    const cell = cells.find((steps) => steps.every(({ component }, k) => component === anchor.path[depth + k]));
    return this.leafPart(select(records, cell ?? cells[0]));
  }

  private inquiry(inquiry: Intrinsic, array: Designator): Expr {
    const { name } = inquiry;
    const rest = inquiry.args.slice(1).map((arg) => arg && this.rewrite(arg));
    const isBound = name === "lbound" || name === "ubound";
    if (isBound) this.keepBounds([array]);
    if (array.type.base !== "derived") return { ...inquiry, args: [this.rewrite(array), ...rest] };
    const isAboutShape = isBound || name === "size" || name === "shape";
    if (!isAboutShape && name !== "allocated" && name !== "present") this.refuse(array);
    if (array.kind !== "variable") return { ...inquiry, args: [this.standIn(array), ...rest] };
    const [{ variable, inner }] = this.split.get(array.variable)!;
    if (!isAboutShape || inner.length === 0) return { ...inquiry, args: [refer(variable), ...rest] };
    const along = (dim: Expr): Expr => ({ ...inquiry, rank: 0, args: [refer(variable), dim] });
    const dim = name === "shape" ? undefined : rest[0];
    if (dim && (!sameType(dim.type, INTEGER) || rootOf(dim)?.optional)) this.refuse(array);
    if (dim)
      return along(dim.kind === "literal" ? int(constantOf(dim)! + inner.length) : binary("+", dim, int(inner.length)));
    if (!isBound) return { ...inquiry, args: [this.standIn(array), ...rest] };
    const items = array.variable.dimensions.map((_, axis) => along(int(axis + 1 + inner.length)));
    return { kind: "arrayConstructor", type: inquiry.type, rank: 1, items };
  }

  call<Site extends CallSite>(site: Site): Site {
    const { callee } = site;
    const procedure = callee.dummy ? undefined : callee.procedure;
    const dummies = procedure?.dummies ?? [];
    const isForeign = [procedure, callee.view].some((unit) => unit && !isOrdinary(unit));
    const isChanged = dummies.some((dummy) => this.split.has(dummy));
    if (isChanged && site.args.length > dummies.length) for (const dummy of dummies) this.refuse(refer(dummy));
    const positions = Array.from({ length: Math.max(site.args.length, isChanged ? dummies.length : 0) }, (_, k) => k);
    const args = positions.flatMap((position) => {
      const [arg, dummy] = [site.args[position], dummies[position] as Variable | undefined];
      if (dummy && this.split.has(dummy)) return this.leafArguments(arg, dummy);
      if (arg && this.isSplit(arg) && (isForeign || !this.mayPass(arg, dummy, site, position)))
        this.refused.add(rootOf(arg)!);
      return [arg && this.rewrite(arg)];
    });
    // The interface still has the old dummies.
    return { ...site, args, callee: isChanged ? { procedure } : callee };
  }

  /** For a dummy that stays as it is. */
  private mayPass(arg: Expr, dummy: Variable | undefined, { callee }: CallSite, position: number): boolean {
    // With another type or a sequence, the callee may run on into the next component.
    if (dummy && !sameType(dummy.type, arg.type)) return false;
    if (arg.type.base !== "derived") return arg.rank > 0 || arg.kind === "index" || !dummy?.dimensions.length;
    if (!dummy || dummy.dimensions.length > 0 || dummy.target || dummy.intent === "out") return false;
    return !this.effects.definesArgument(callee, position);
  }

  private leafArguments(arg: Expr | undefined, dummy: Variable): (Expr | undefined)[] {
    const leaves = this.split.get(dummy)!;
    if (!arg) return leaves.map(() => undefined);
    const fits =
      isDesignator(arg) &&
      this.isSplit(arg) &&
      sameType(arg.type, dummy.type) &&
      (arg.rank > 0 || arg.kind === "index") &&
      subscriptsOf(arg).every(isRepeatable);
    if (!fits) return (this.refused.add(dummy), [arg]);
    if (arg.kind === "variable") return this.variablesOf(arg.variable).map(refer);
    return leaves.map(({ path }) => {
      if (arg.rank > 0) return this.leafPart(path.reduce(componentOf, arg));
      // An element starts a sequence.
      const first = path.map((component) => ({ component, at: subscriptLists(component)[0] }));
      return this.leafPart(select(arg, first));
    });
  }
}
