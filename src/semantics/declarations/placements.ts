// The DISTRIBUTE and ALIGN clauses (HPF 2.0 sections 3.3 and 3.4), which the executable directives share.
import { type Message, messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { int, refer, temporary } from "../../ir/build";
import { presentValueOf, unrecorded, writtenValueOf } from "../../ir/constants";
import type { Designator, Expr, Subscript, Triplet } from "../../ir/expressions";
import type { Alignment, AlignSubscript, Distribution, Format, Onto } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import { INTEGER } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression } from "../expressions";
import { presentShape } from "../intrinsics/shapes";
import type { Scope } from "../scope";
import { extentOf, integerExpression } from "./constants";
import { linearIn, mentions } from "./linear";

export interface MappedObject {
  designator: Designator;
  /** The variable, template or component that holds the mapping. */
  variable: Variable;
}

export function resolveObject(scope: Scope, source: ast.Expr): MappedObject {
  const designator =
    source.kind === "name" ? refer(scope.variable(source.spelling, source.location)) : analyzeExpression(scope, source);
  if (designator.kind !== "variable" && designator.kind !== "component") {
    throw new CompileError(source.location, messages.mappableObjectNeeded());
  }
  const variable = designator.kind === "variable" ? designator.variable : designator.component;
  if (["parameter", "processors"].includes(variable.storage.class) || variable.procedure || variable.crayPointer) {
    throw new CompileError(source.location, messages.cannotBeMapped(variable.name));
  }
  return { designator, variable };
}

const presentExtent = (variable: Variable, axis: number): number | undefined =>
  unrecorded(() => extentOf(variable, axis));

function resolveTriplet(scope: Scope, { lower, upper, stride }: Partial<ast.Range>): Triplet {
  const bound = (source: ast.Expr | undefined): Expr | undefined => source && integerExpression(scope, source);
  return { kind: "triplet", lower: bound(lower), upper: bound(upper), stride: bound(stride) };
}

function resolveFormat(scope: Scope, { kind, size, location }: ast.Format): Format {
  if (kind === "*") return { kind: "collapsed" };
  if (kind === "all") throw new CompileError(location, messages.allOutsideRange());
  if (kind === "block" || kind === "cyclic") {
    const value = size && integerExpression(scope, size);
    if ((presentValueOf(value) ?? 1) < 1) throw new CompileError(location, messages.nonpositiveBlockSize());
    return { kind, size: value };
  }
  const table = size && analyzeExpression(scope, size);
  if (table?.rank !== 1 || table.type.base !== "integer") {
    throw new CompileError(location, messages.distributionArrayType(kind));
  }
  return { kind: kind === "gen_block" ? "genBlock" : "indirect", table };
}

function resolveOnto(scope: Scope, source: ast.Expr): Onto {
  const base = source.kind === "apply" ? source.base : source;
  const name = base.kind === "name" ? base.name : "";
  const entity = scope.lookup(name, source.location);
  if (entity?.kind !== "variable" || entity.variable.storage.class !== "processors") {
    throw new CompileError(source.location, messages.notAProcessorArrangement(name));
  }
  const processors = entity.variable;
  return source.kind === "apply"
    ? { processors, section: resolveSubscripts(scope, processors, source) }
    : { processors };
}

/** Those of a template or a processor arrangement. */
export function resolveSubscripts(
  scope: Scope,
  { name, dimensions }: Variable,
  { args, location }: ast.Expr & { kind: "apply" },
): Subscript[] {
  if (args.length !== dimensions.length)
    throw new CompileError(location, messages.processorSubscriptCount(name, dimensions.length));
  return args.map(({ value }, axis): Subscript => {
    if (value.kind === "star") throw new CompileError(value.location, messages.processorSubscriptNeeded(name));
    const subscript = value.kind === "range" ? resolveTriplet(scope, value) : integerExpression(scope, value);
    const [lower, upper] = [dimensions[axis].lower, dimensions[axis].upper].map(
      (bound) => presentValueOf(bound) ?? NaN,
    );
    const ends = (
      subscript.kind === "triplet" ? [subscript.lower, subscript.stride ? undefined : subscript.upper] : [subscript]
    ).map((end) => presentValueOf(end) ?? NaN);
    if (ends.some((end) => end < lower || end > upper))
      throw new CompileError(value.location, messages.processorSubscriptOutOfBounds(name, lower, upper));
    return subscript;
  });
}

function rankOf({ processors, section }: Onto): number {
  return section?.filter(({ kind }) => kind === "triplet").length ?? processors.dimensions.length;
}

function checkFormats(variable: Variable, formats: Format[], onto: Onto | undefined, location: Location): void {
  const { name, dimensions } = variable;
  if (formats.length !== dimensions.length) {
    throw new CompileError(location, messages.distributionFormatCount(name, dimensions.length, formats.length));
  }
  if (!onto) return;
  const spread = formats.flatMap((format, axis) => (format.kind === "collapsed" ? [] : [{ format, axis }]));
  if (spread.length !== rankOf(onto)) {
    const message = messages.distributionRank(name, spread.length, onto.processors.name, rankOf(onto));
    throw new CompileError(location, message);
  }
  if (onto.section) return;
  spread.forEach(({ format, axis }, position) => {
    const entries = "table" in format ? presentShape(format.table)[0] : NaN;
    const wanted =
      (format.kind === "genBlock" ? presentExtent(onto.processors, position) : presentExtent(variable, axis)) ?? NaN;
    if (entries - wanted)
      throw new CompileError(
        location,
        messages.distributionArraySize(format.kind === "genBlock", name, entries, wanted),
      );
    const size = format.kind === "block" ? presentValueOf(format.size) : undefined;
    if (
      (size ?? Infinity) * (presentExtent(onto.processors, position) ?? Infinity) <
      (presentExtent(variable, axis) ?? 0)
    ) {
      throw new CompileError(location, messages.blocksDoNotCover(size, onto.processors.name, name));
    }
  });
}

/** With no formats, the last dimensions are spread in blocks, since that keeps each local part contiguous. */
export function resolveDistribution(
  scope: Scope,
  variable: Variable,
  source: ast.Distribute,
  at: Location,
): Distribution {
  const target = source.onto && source.onto !== "*" ? resolveOnto(scope, source.onto) : undefined;
  const onto = source.onto === "*" ? "transcriptive" : target;
  const { descriptive } = source;
  if (source.formats === "*") return { kind: "distribute", formats: "transcriptive", onto, descriptive };
  const firstSpread = variable.dimensions.length - (target ? rankOf(target) : 1);
  const formats =
    source.formats?.map((format) => resolveFormat(scope, format)) ??
    variable.dimensions.map((_, axis): Format => ({ kind: axis < firstSpread ? "collapsed" : "block" }));
  checkFormats(variable, formats, target, at);
  return { kind: "distribute", formats, onto, descriptive };
}

function checkWithinTarget(
  alignee: Variable,
  target: Variable,
  subscripts: AlignSubscript[],
  location: Location,
): void {
  subscripts.forEach((subscript, axis) => {
    let reached = subscript.kind === "fixed" ? [presentValueOf(subscript.index) ?? NaN] : [];
    if (subscript.kind === "linear" && presentExtent(alignee, subscript.axis)) {
      const { lower, upper } = alignee.dimensions[subscript.axis];
      const [stride, offset, ...ends] = [subscript.stride, subscript.offset, lower, upper].map(
        (e) => presentValueOf(e) ?? NaN,
      );
      reached = ends.map((end) => stride * end + offset);
    }
    const { lower, upper } = target.dimensions[axis];
    if (
      reached.some(
        (index) => index < (presentValueOf(lower) ?? -Infinity) || index > (presentValueOf(upper) ?? Infinity),
      )
    ) {
      throw new CompileError(location, messages.alignmentOutsideTarget(alignee.name, target.name));
    }
  });
}

function extentsPairOff(alignee: Variable, target: Variable, subscripts: AlignSubscript[]): boolean {
  return subscripts.every((subscript, axis) => {
    if (subscript.kind !== "triplet") return true;
    const { lower = target.dimensions[axis].lower, upper = target.dimensions[axis].upper, stride = int(1) } = subscript;
    const [first, last, step] = [lower, upper, stride].map((part) => presentValueOf(part) ?? NaN);
    const difference =
      Math.max(0, Math.floor((last - first + step) / step)) - (presentExtent(alignee, subscript.axis) ?? NaN);
    return !difference;
  });
}

export function resolveAlignment(
  scope: Scope,
  alignee: Variable,
  source: ast.Align,
  written: ast.Argument[] | undefined,
  location: Location,
  fellows: ast.DirectiveEntity[],
): Alignment {
  const fail = (message: Message): never => {
    throw new CompileError(location, message);
  };
  const colons = ({ dimensions }: Variable): ast.Argument[] =>
    dimensions.map(() => ({ value: { kind: "range", location } }));
  const target = resolveObject(scope, source.target.kind === "apply" ? source.target.base : source.target);
  const sources = (written ?? source.sources ?? colons(alignee)).map(({ value }) => value);
  const given = (source.target.kind === "apply" ? source.target.args : colons(target.variable)).map(
    ({ value }) => value,
  );
  if (sources.length !== alignee.dimensions.length) fail(messages.aligneeRank(alignee.name, alignee.dimensions.length));
  if (given.length !== target.variable.dimensions.length)
    fail(messages.alignTargetRank(alignee.name, target.variable.name));

  const colonAxes = sources.flatMap(({ kind }, axis) => (kind === "range" ? [axis] : []));
  if (colonAxes.length !== given.filter(({ kind }) => kind === "range").length)
    fail(messages.unpairedAlignColons(alignee.name));
  const dummies = sources.flatMap((value, axis) => {
    if (value.kind === "range" || value.kind === "star") return [];
    if (value.kind !== "name") return fail(messages.badAlignSource(alignee.name));
    return [{ axis, variable: temporary(value.name, INTEGER, location), isUsed: false }];
  });
  if (new Set(dummies.map(({ variable }) => variable.name)).size < dummies.length)
    fail(messages.duplicateAlignDummy(alignee.name));
  // In `ALIGN A(I), B(*) WITH T(I)` the index is A's alone, and B lies with all of T.
  const borrowed = fellows
    .flatMap(({ args = [] }) => args)
    .flatMap(({ value }) =>
      value.kind === "name" && !dummies.some(({ variable }) => variable.name === value.name)
        ? [temporary(value.name, INTEGER, location)]
        : [],
    );
  const inner = scope.child([...dummies.map(({ variable }) => variable), ...borrowed]);
  let nextColon = 0;
  const subscripts = given.map((value): AlignSubscript => {
    if (value.kind === "star") return { kind: "replicated" };
    if (value.kind === "range") return { ...resolveTriplet(scope, value), axis: colonAxes[nextColon++] };
    const index = integerExpression(inner, value);
    const [dummy, ...others] = dummies.filter(({ variable }) => mentions(index, variable));
    if (!dummy)
      return borrowed.some((variable) => mentions(index, variable)) ? { kind: "replicated" } : { kind: "fixed", index };
    if (dummy.isUsed) fail(messages.alignDummyUsedTwice(alignee.name, dummy.variable.name));
    dummy.isUsed = true;
    const linear = others.length === 0 ? linearIn(index, dummy.variable) : undefined;
    if (!linear) return fail(messages.nonlinearAlignment(alignee.name));
    return writtenValueOf(linear.stride) === 0
      ? { kind: "fixed", index: linear.offset }
      : { kind: "linear", axis: dummy.axis, ...linear };
  });
  checkWithinTarget(alignee, target.variable, subscripts, location);
  if (!extentsPairOff(alignee, target.variable, subscripts)) {
    scope.diagnostics.extension(
      location,
      messages.alignedExtentsDiffer(alignee.name, target.variable.name),
      "colon alignment",
    );
  }
  const { descriptive } = source;
  return { kind: "align", target: target.designator, subscripts, descriptive };
}

export function alignTarget({ target }: Alignment): Variable | undefined {
  if (target.kind === "variable") return target.variable;
  return target.kind === "component" ? target.component : undefined;
}
