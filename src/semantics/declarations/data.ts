// DATA statements, and the constant subobjects that they and EQUIVALENCE name.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { constantOf, declarationOf, int } from "../../ir/build";
import { fixing } from "../../ir/constants";
import type { Expr, Index } from "../../ir/expressions";
import type { DataPart, Variable } from "../../ir/program";
import type { Type } from "../../ir/types";
import { LIMITS } from "../../base/limits";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, analyzeOrNull, analyzeValueFor } from "../expressions";
import { isNull } from "../expressions/conversion";
import type { Scope } from "../scope";
import { constantOfType, constantShape, elementCount, integerConstant } from "./constants";
import { linearIn } from "./linear";
import { elementBytes, type EquivalenceItem, IN_STORAGE } from "./storage";
import { literal } from "../expressions/folding";

/** Consecutive elements of a variable, or the same part of each. */
interface Run {
  variable: Variable;
  at: number;
  count: number;
  part: DataPart[];
  type: Type;
}

/** A pointer has no elements to fill: it can only start disassociated, as all pointers do. */
type Target = Run | { pointer: Variable };

const IN_DATA = "a DATA statement";

function required(expr: Expr | undefined, location: Location, otherwise?: number): number {
  const value = expr ? constantOf(expr) : otherwise;
  if (value === undefined) throw new CompileError(location, messages.nonconstantStorageSubscript());
  return value;
}

function requireFew(count: number, location: Location, limit = LIMITS.dataElements): void {
  if (count <= limit) return;
  const what = limit === LIMITS.dataParts ? "components or substrings" : "elements";
  throw new CompileError(location, messages.dataTooLarge(limit, what));
}

function tripCount(first: number, last: number, step: number, location: Location): number {
  if (step === 0) throw new CompileError(location, messages.zeroDataStep());
  return Math.max(0, Math.floor((last - first) / step) + 1);
}

function sequence(first: number, last: number, step: number, location: Location): number[] {
  const length = tripCount(first, last, step, location);
  requireFew(length, location);
  return Array.from({ length }, (_, i) => first + i * step);
}

/** The positions, in array element order, of the elements that the subscripts select. */
function positions(array: Variable, { subscripts }: Index, location: Location): number[] {
  let found = [0];
  let weight = 1;
  constantShape(array).forEach((extent, axis) => {
    const lower = required(array.dimensions[axis].lower, location);
    const subscript = subscripts[axis];
    const indices =
      subscript.kind === "triplet"
        ? sequence(
            required(subscript.lower, location, lower),
            required(subscript.upper, location, lower + extent - 1),
            required(subscript.stride, location, 1),
            location,
          )
        : (subscript.kind === "arrayConstant" ? subscript.elements : [subscript]).map((one) => required(one, location));
    if (indices.some((index) => index < lower || index >= lower + extent)) {
      throw new CompileError(location, messages.storageSubscriptOutOfBounds(array.name));
    }
    requireFew(indices.length * found.length, location);
    found = indices.flatMap((index) => found.map((position) => position + (index - lower) * weight));
    weight *= extent;
  });
  return found;
}

function withPart(runs: Run[], parts: DataPart[], type: Type, location: Location): Run[] {
  requireFew(parts.length * runs.reduce((sum, { count }) => sum + count, 0), location, LIMITS.dataParts);
  return runs.flatMap((run) => parts.map((part) => ({ ...run, part: [...run.part, part], type })));
}

function runsOf(object: Expr, location: Location): Run[] {
  const { type } = object;
  if (object.kind === "substring") {
    const length = object.base.type.base === "character" ? constantOf(object.base.type.length) : undefined;
    const [lower, upper] = [required(object.lower, location, 1), required(object.upper, location, length)];
    const piece: Type = { base: "character", length: int(upper - lower + 1) };
    return withPart(runsOf(object.base, location), [{ kind: "substring", lower, upper }], piece, location);
  }
  const named = object.kind === "index" ? object.base : object;
  if (named.kind === "variable") {
    const { variable } = named;
    if (object.kind !== "index") return [{ variable, at: 0, count: elementCount(variable), part: [], type }];
    return positions(variable, object, location).map((at) => ({ variable, at, count: 1, part: [], type }));
  }
  if (named.kind !== "component") throw new CompileError(location, messages.storageObjectNotVariable());
  const { component } = named;
  const whole = component.dimensions.length > 0 ? sequence(0, elementCount(component) - 1, 1, location) : [undefined];
  const selected = object.kind === "index" ? positions(component, object, location) : whole;
  const parts = selected.map((at): DataPart => ({ kind: "component", component, at }));
  return withPart(runsOf(named.base, location), parts, type, location);
}

/** Whether the item is an array element whose place is linear in `index`, so that two passes tell where all the others go. */
function stepsEvenly(scope: Scope, item: ast.Item, index: Variable): boolean {
  const isElement =
    item.kind === "apply" && item.base.kind === "name" && item.args.every(({ value }) => value.kind !== "range");
  const object = isElement ? analyzeExpression(scope, item) : undefined;
  return (
    object?.kind === "index" &&
    object.rank === 0 &&
    object.subscripts.every((s) => s.kind !== "triplet" && linearIn(s, index))
  );
}

function expandObject(scope: Scope, item: ast.Item): Target[] {
  if (item.kind !== "impliedDo") {
    const object = analyzeExpression(scope, item);
    const declared = declarationOf(object);
    return declared?.pointer ? [{ pointer: declared }] : runsOf(object, item.location);
  }
  const { items, location } = item;
  const [first, last, step] = [item.first, item.last, item.step].map((bound) =>
    bound ? integerConstant(scope, bound, IN_DATA) : 1,
  );
  const index = scope.constructIndex(item.variable.spelling, location);
  const pass = (value: number): Target[] => {
    const inner = scope.child([
      { ...index, owner: undefined, storage: { class: "parameter" }, initial: literal(index.type, value) },
    ]);
    return items.flatMap((object) => expandObject(inner, object));
  };
  const count = tripCount(first, last, step, location);
  if (count > 2 && items.length === 1 && stepsEvenly(scope.child([index]), items[0], index)) {
    const [[start], [next]] = [0, 1, count - 1].map((k) => pass(first + k * step) as Run[]);
    if (next.at === start.at + 1) return [{ ...start, count }];
    return sequence(0, count - 1, 1, location).map((k) => ({ ...start, at: start.at + k * (next.at - start.at) }));
  }
  let [named, parts] = [0, 0];
  return sequence(first, last, step, location).flatMap((value) => {
    const found = pass(value);
    requireFew((named += found.length), location);
    requireFew(
      (parts += found.filter((one) => "part" in one && one.part.length > 0).length),
      location,
      LIMITS.dataParts,
    );
    return found;
  });
}

export function applyData(scope: Scope, objects: ast.Item[], sources: ast.DataValue[], location: Location): void {
  const values = sources
    .map(({ repeat, value }) => ({
      left: repeat ? integerConstant(scope, repeat, IN_DATA) : 1,
      written: value,
    }))
    .filter(({ left }) => left > 0);
  let next = 0;
  for (const run of fixing(IN_DATA, () => objects.flatMap((object) => expandObject(scope, object)))) {
    if ("pointer" in run) {
      if (next === values.length || !isNull(analyzeOrNull(scope, values[next].written)))
        throw new CompileError(location, messages.pointerInitialValue(run.pointer.name));
      if (run.pointer.storage.class === "local") run.pointer.storage = { class: "static" };
      if (--values[next].left === 0) next++;
      continue;
    }
    const { variable, at, count, part, type } = run;
    if (variable.storage.class === "local") variable.storage = { class: "static" };
    if (!["static", "block"].includes(variable.storage.class) || variable.allocatable || variable.crayPointer) {
      throw new CompileError(location, messages.dataObjectNotAllowed(variable.name));
    }
    for (let done = 0; done < count;) {
      if (next === values.length)
        return scope.diagnostics.extension(location, messages.tooFewDataValues(variable.name), "data values");
      const taken = Math.min(count - done, values[next].left);
      const value = constantOfType(
        scope,
        analyzeValueFor(scope, values[next].written, type),
        type,
        variable.name,
        location,
      );
      if (value.rank > 0) throw new CompileError(location, messages.arrayDataValue(variable.name));
      (variable.data ??= []).push({ at: at + done, count: taken, value, part: part.length > 0 ? part : undefined });
      done += taken;
      values[next].left -= taken;
      if (values[next].left === 0) next++;
    }
  }
  if (next < values.length) scope.diagnostics.extension(location, messages.tooManyDataValues(), "data values");
}

/** The default value of a component that is given in the old form, `/1, 2*3/`. */
export function valueFromData(scope: Scope, component: Variable, sources: ast.DataValue[]): Expr {
  const { type, location, spelling } = component;
  const standIn: Variable = { ...component, storage: { class: "static" } };
  applyData(scope.child([standIn]), [{ kind: "name", name: component.name, spelling, location }], sources, location);
  const elements = (standIn.data ?? []).flatMap(({ count, value }) => Array<Expr>(count).fill(value));
  if (elements.length < elementCount(component)) throw new CompileError(location, messages.initialValueShape(spelling));
  const shape = constantShape(component);
  return shape.length === 0 ? elements[0] : { kind: "arrayConstant", type, rank: shape.length, shape, elements };
}

export function equivalenceItem(scope: Scope, source: ast.Expr): EquivalenceItem {
  const { location } = source;
  const [{ variable, at, part }] = fixing(IN_STORAGE, () => runsOf(analyzeExpression(scope, source), location));
  if (!["local", "static"].includes(variable.storage.class) || variable.allocatable || variable.crayPointer) {
    throw new CompileError(location, messages.equivalenceObjectNotAllowed(variable.name));
  }
  if (part[0]?.kind === "component") throw new CompileError(location, messages.componentInEquivalence(variable.name));
  const skipped = part[0]?.kind === "substring" ? part[0].lower - 1 : 0;
  return { variable, offset: at * elementBytes(variable) + skipped, location };
}
