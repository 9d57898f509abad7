// Syntax to typed, folded expressions.
import { CompileError, type Location } from "../../diagnostics";
import { index, int, isDesignator, refer } from "../../ir/build";
import type { Designator, Expr, ImpliedDo, Subscript } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { DOUBLE, INTEGER, INTEGER8, LOGICAL, type NumericType, type Type } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import type { Entity, Scope } from "../scope";
import { type Actual, calleeOf, chooseSpecific, functionReference, inKeywordOrder, resolveCall } from "./calls";
import { characters, commonType, convertTo, withKind } from "./conversion";
import { constantValue, isConstant, literal, numberOf } from "./folding";
import { builtInReference, isBuiltInFunction } from "./built-ins";
import { binaryOperation, unaryOperation } from "./operators";

export { convertTo } from "./conversion";

const LONGEST_FOLDED_LOOP = 10_000;

export function analyzeExpression(scope: Scope, expr: ast.Expr): Expr {
  const { location } = expr;
  const inner = (operand: ast.Expr): Expr => analyzeExpression(scope, operand);
  const typed = (base: NumericType, kind?: ast.Expr): Type =>
    kind ? withKind(base.base, numberOf(inner(kind)), location) : base;
  switch (expr.kind) {
    case "name":
      return nameReference(scope, expr);
    case "integer":
      return literal(typed(BigInt(expr.text) > 2n ** 31n ? INTEGER8 : INTEGER, expr.kindParameter), BigInt(expr.text));
    case "real":
      return literal(
        typed(/[dq]/.test(expr.text) ? DOUBLE : scope.defaultReal, expr.kindParameter),
        Number(expr.text.replace(/[dq]/, "e")),
      );
    case "logical":
      return literal(typed(LOGICAL, expr.kindParameter), expr.value);
    case "string":
    case "hollerith":
      return literal(characters(expr.value.length), expr.value);
    case "boz":
      return literal(expr.value >= 2n ** 32n ? INTEGER8 : INTEGER, expr.value);
    case "complex": {
      const parts = [inner(expr.re), inner(expr.im)];
      const { kind } = commonType([scope.defaultReal, ...parts.map(({ type }) => type)]) as NumericType;
      return builtInReference(
        scope,
        "cmplx",
        [...parts, int(kind)].map((value) => ({ value })),
        location,
      );
    }
    case "parentheses": {
      const operand = inner(expr.operand);
      return isDesignator(operand)
        ? { kind: "unary", operator: "parentheses", type: operand.type, rank: operand.rank, operand }
        : operand;
    }
    case "unary":
      return unaryOperation(scope, expr.operator, inner(expr.operand), location);
    case "binary":
      return binaryOperation(scope, expr.operator, inner(expr.left), inner(expr.right), location);
    case "component":
      return componentOf(inner(expr.base), expr.component);
    case "arrayConstructor":
      return arrayConstructor(scope, expr.items, location);
    case "apply":
      return (
        (expr.base.kind === "name" && procedureOrConstructor(scope, expr.base, expr.args)) ||
        partOf(scope, inner(expr.base), expr.args, location)
      );
  }
}

export function analyzeScalar(scope: Scope, expr: ast.Expr, type: Type): Expr {
  const value = analyzeExpression(scope, expr);
  if (value.rank > 0) throw new CompileError(expr.location, "a scalar is needed here");
  return convertTo(value, type, expr.location);
}

export function analyzeVariable(scope: Scope, expr: ast.Expr): Designator {
  const value = analyzeExpression(scope, expr);
  let root = value;
  while (isDesignator(root) && root.kind !== "variable") root = root.base;
  if (root.kind === "variable" && root.variable.storage.class !== "parameter") return value as Designator;
  let written = expr;
  while ("base" in written) written = written.base;
  throw new CompileError(
    expr.location,
    `${written.kind === "name" ? `'${written.spelling}'` : "this"} is not a variable`,
  );
}

export function plainValue({ value }: ast.Argument): ast.Expr {
  if (value.kind === "range" || value.kind === "star")
    throw new CompileError(value.location, "an expression is needed here");
  return value;
}

function nameReference(scope: Scope, { spelling, location }: ast.Name): Expr {
  const variable = scope.variable(spelling, location);
  const { storage, initial } = variable;
  if (storage.class === "template" || storage.class === "processors")
    throw new CompileError(location, `'${spelling}' may be used in directives only`);
  const isNamedConstant =
    storage.class === "parameter" && variable.dimensions.length === 0 && initial?.kind === "literal";
  return isNamedConstant ? { ...initial, named: variable } : refer(variable);
}

export function analyzeActuals(scope: Scope, args: ast.Argument[]): Actual[] {
  return args.map((arg) => {
    const value = plainValue(arg);
    const entity = value.kind === "name" ? scope.lookup(value.name, value.location) : undefined;
    if (value.kind !== "name" || !entity || (entity.kind === "variable" && !entity.variable.procedure)) {
      return { keyword: arg.keyword, value: analyzeExpression(scope, value) };
    }
    if (entity.kind === "intrinsic")
      throw new CompileError(value.location, `passing the intrinsic '${value.name}' as an argument is not supported`);
    const callee = calleeOf(scope, entity, value.name, value.location);
    const type = callee.procedure?.result?.type ?? callee.dummy?.type ?? INTEGER;
    return { keyword: arg.keyword, value: { kind: "procedure", callee, type, rank: 0 } };
  });
}

/** Undefined if `name(...)` is part of a variable. */
function procedureOrConstructor(scope: Scope, { name, location }: ast.Name, args: ast.Argument[]): Expr | undefined {
  let entity: Entity | undefined = scope.lookup(name, location);
  if (entity?.kind === "variable") {
    const { dimensions, type, procedure } = entity.variable;
    if (!procedure && (dimensions.length > 0 || (type.base === "character" && args[0]?.value.kind === "range")))
      return undefined;
    const { owner } = entity.variable;
    if (owner?.kind === "function" && owner.name === name && owner.result === entity.variable)
      throw new CompileError(location, `'${name}' calls itself without a RESULT name`);
  }
  const actuals = analyzeActuals(scope, args);
  if (entity?.kind === "type") {
    const { definition } = entity;
    const given = inKeywordOrder(
      name,
      definition.components.map((component) => component.name),
      actuals,
      location,
    );
    const values = definition.components.map((component, k) => {
      const value = given[k] ?? component.initial;
      if (!value) throw new CompileError(location, `'${name}' needs a value for '${component.spelling}'`);
      return convertTo(value, component.type, location);
    });
    return { kind: "structure", type: { base: "derived", definition }, rank: 0, values };
  }
  const isDummy = entity?.kind === "variable" && entity.variable.storage.class === "dummy";
  if (!entity && isBuiltInFunction(name)) return builtInReference(scope, name, actuals, location);
  if (!entity || entity.kind === "variable")
    entity = scope.declareProcedure(name, location, true, !isDummy && isBuiltInFunction(name));
  if (entity.kind === "intrinsic") return builtInReference(scope, entity.name, actuals, location);
  if (entity.kind === "generic" && !chooseSpecific(entity, actuals) && isBuiltInFunction(name))
    return builtInReference(scope, name, actuals, location);
  const declared = entity.kind === "variable" ? entity.variable.type : undefined;
  return functionReference(resolveCall(scope, entity, name, actuals, true, location), declared, location);
}

function componentOf(base: Expr, { name, spelling, location }: ast.Name): Expr {
  const component =
    base.type.base === "derived" ? base.type.definition.components.find((c) => c.name === name) : undefined;
  if (!component) throw new CompileError(location, `there is no component '${spelling}' here`);
  return { kind: "component", type: component.type, rank: base.rank + component.dimensions.length, base, component };
}

function partOf(scope: Scope, base: Expr, args: ast.Argument[], location: Location): Expr {
  const bound = (expr: ast.Expr | undefined): Expr | undefined => expr && analyzeScalar(scope, expr, INTEGER);
  const declared: Variable | undefined =
    base.kind === "variable" ? base.variable : base.kind === "component" ? base.component : undefined;
  if (!declared?.dimensions.length) {
    const range = args[0]?.value;
    if (base.type.base !== "character" || args.length !== 1 || range.kind !== "range")
      throw new CompileError(location, `${declared ? `'${declared.spelling}'` : "this"} is not an array`);
    const [lower, upper] = [bound(range.lower), bound(range.upper)];
    const [from, to] = [lower ?? int(1), upper ?? base.type.length].map((end) => (end ? numberOf(end) : NaN));
    const type: Type = Number.isNaN(from + to) ? { base: "character" } : characters(Math.max(0, to - from + 1));
    if (base.kind === "literal" && !Number.isNaN(from + to))
      return literal(type, String(base.value).slice(from - 1, to));
    return { kind: "substring", type, rank: base.rank, base, lower, upper };
  }
  if (args.length !== declared.dimensions.length) {
    throw new CompileError(
      location,
      `'${declared.spelling}' has rank ${declared.dimensions.length}, but ${args.length} subscripts are given`,
    );
  }
  const subscripts = args.map((arg): Subscript => {
    const { value } = arg;
    if (value.kind !== "range") return convertTo(analyzeExpression(scope, plainValue(arg)), INTEGER, value.location);
    return { kind: "triplet", lower: bound(value.lower), upper: bound(value.upper), stride: bound(value.stride) };
  });
  const part = index(base as Designator, subscripts);
  const array = constantValue(base);
  if (array.kind === "arrayConstant" && array.rank === 1 && subscripts[0].kind === "literal") {
    return array.elements[numberOf(subscripts[0]) - numberOf(declared.dimensions[0].lower ?? int(1))] ?? part;
  }
  return { ...part, rank: part.rank + base.rank - declared.dimensions.length };
}

function arrayConstructor(scope: Scope, written: ast.Item[], location: Location): Expr {
  type Item = Expr | ImpliedDo<Expr>;
  const analyze = (within: Scope, item: ast.Item): Item[] => {
    if (item.kind !== "impliedDo") {
      const value = constantValue(analyzeExpression(within, item));
      return value.kind === "arrayConstant" ? value.elements : [value];
    }
    const variable = within.constructIndex(item.variable.spelling, item.location);
    const [first, last, step] = [item.first, item.last, item.step].map((bound) =>
      bound ? analyzeScalar(within, bound, variable.type) : int(1),
    );
    const itemsWith = (counter: Variable): Item[] =>
      item.items.flatMap((inner) => analyze(within.child([counter]), inner));
    const count = Math.floor((numberOf(last) - numberOf(first)) / numberOf(step)) + 1;
    if (count > 0 && count <= LONGEST_FOLDED_LOOP) {
      const pass = (k: number): Item[] =>
        itemsWith({
          ...variable,
          storage: { class: "parameter" },
          initial: literal(variable.type, numberOf(first) + k * numberOf(step)),
        });
      const values = Array.from({ length: count }, (_, k) => pass(k)).flat();
      if (values.every((value) => value.kind !== "impliedDo" && isConstant(value)))
        return values.map((value) => ({ ...value, named: undefined }));
    }
    return [{ kind: "impliedDo", variable, first, last, step: item.step && step, items: itemsWith(variable) }];
  };
  const found = written.flatMap((item) => analyze(scope, item));
  const leaves = (item: Item): Expr[] => (item.kind === "impliedDo" ? item.items.flatMap(leaves) : [item]);
  const type = found.flatMap(leaves)[0]?.type;
  if (!type) throw new CompileError(location, "an array constructor needs at least one item");
  const converted = (item: Item): Item =>
    item.kind === "impliedDo" ? { ...item, items: item.items.map(converted) } : convertTo(item, type, location);
  const items = found.map(converted);
  if (!items.every((item) => item.kind !== "impliedDo" && isConstant(item)))
    return { kind: "arrayConstructor", type, rank: 1, items };
  return { kind: "arrayConstant", type, rank: 1, shape: [items.length], elements: items as Expr[] };
}
