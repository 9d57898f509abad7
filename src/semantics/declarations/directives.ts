// Applies the mapping directives to the objects that they name.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { presentValueOf } from "../../ir/constants";
import type { Alignment, Distribution, Format, Mapping, Placement, RangeFormat } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Remap } from "../../ir/statements";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";
import { integerConstant } from "./constants";
import { alignTarget, resolveAlignment, resolveDistribution, resolveObject } from "./placements";

const MAPPING_ATTRIBUTES = ["distribute", "align", "inherit", "dynamic", "shadow", "range"];

function isArgument({ storage }: Variable): boolean {
  return storage.class === "dummy" || storage.class === "result";
}

/** Creates the mapping if need be. Outside global code it only says how an argument is passed. */
function mappingOf(variable: Variable, location: Location): Mapping {
  const isPassed = isArgument(variable) && variable.owner?.extrinsic.model !== "global";
  const holder = isPassed ? (variable.passing ??= {}) : variable;
  return (holder.mapping ??= { placement: { kind: "unspecified" }, location, dynamic: false });
}

function resolvePlacement(
  scope: Scope,
  variable: Variable,
  source: ast.Distribute | ast.Align,
  { args, location }: ast.DirectiveEntity,
  fellows: ast.DirectiveEntity[],
): Distribution | Alignment {
  if (source.kind === "distribute") return resolveDistribution(scope, variable, source, location);
  if (variable.storage.class === "template") throw new CompileError(location, messages.alignedTemplate(variable.name));
  const alignment = resolveAlignment(scope, variable, source, args, location, fellows);
  const target = alignTarget(alignment);
  if (target) mappingOf(target, location);
  return alignment;
}

function isForDummiesOnly(placement: Placement): boolean {
  if (placement.kind !== "distribute")
    return placement.kind === "inherit" || (placement.kind === "align" && placement.descriptive);
  return placement.descriptive || placement.formats === "transcriptive" || placement.onto === "transcriptive";
}

/** Whether two placements, or parts of them, say the same. A symbol is only like itself. */
function isAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || "spelling" in a) return false;
  const [x, y] = [a, b] as Record<string, unknown>[];
  if (x.kind === "literal" && y.kind === "literal") return x.value === y.value;
  return Object.keys({ ...x, ...y }).every((key) => isAlike(x[key], y[key]));
}

function place(scope: Scope, variable: Variable, placement: Placement, location: Location): void {
  const { name } = variable;
  if (isForDummiesOnly(placement) && !isArgument(variable) && !variable.pointer) {
    throw new CompileError(location, messages.inheritOfNondummy(name));
  }
  const mapping = mappingOf(variable, location);
  const kinds = [mapping.placement.kind, placement.kind];
  if (kinds.includes("inherit") && kinds.includes("distribute")) {
    const message = messages.inheritWithDistribute(name);
    scope.diagnostics.extension(location, message, "inherit with distribute");
    mapping.placement = { kind: "inherit" };
    return;
  }
  if (isAlike(mapping.placement, placement))
    return scope.diagnostics.extension(location, messages.sameMappingTwice(name), "mapped twice");
  if (mapping.placement.kind !== "unspecified") {
    throw new CompileError(location, messages.mappedTwice(name), [
      { location: mapping.location, message: "first here" },
    ]);
  }
  Object.assign(mapping, { placement, location });
}

function shadowWidths(scope: Scope, { value }: ast.Argument): [number, number] {
  if (value.kind === "star") {
    scope.diagnostics.warning(value.location, messages.fullShadow(), "full shadow");
    return [0, 0];
  }
  const ends = value.kind === "range" ? [value.lower, value.upper] : [value, value];
  const [low, high] = ends.map((end) => (end ? integerConstant(scope, end, "a SHADOW width") : 0));
  if (low < 0 || high < 0) throw new CompileError(value.location, messages.negativeShadow());
  return [low, high];
}

function rangeFormat({ kind, size, emptySize }: ast.Format): RangeFormat {
  if (kind === "block" || kind === "cyclic") return size || emptySize ? `${kind}()` : kind;
  return kind === "*" ? "collapsed" : kind === "gen_block" ? "genBlock" : kind;
}

/** Whether the directive takes effect in this kind of unit; if it cannot and should, that is an error. */
function appliesHere(scope: Scope, variable: Variable, attribute: ast.DirectiveAttribute, location: Location): boolean {
  const { kind } = attribute;
  const { unit } = scope;
  const { model, language } = unit.extrinsic;
  if (model === "global") return true;
  const isInterface = unit.kind !== "module" && unit.isInterface;
  const isPure = unit.kind !== "module" && unit.pure;
  if (!isInterface && (language !== "HPF" || (isPure && !isArgument(variable)))) {
    scope.diagnostics.warning(
      location,
      messages.mappingDirectiveIgnored(kind, variable.name),
      "directive in extrinsic code",
    );
    return false;
  }
  const formats = kind === "distribute" && !attribute.onto && attribute.formats !== "*" ? attribute.formats : undefined;
  const isOwn = !isArgument(variable) && variable.storage.class !== "template";
  if (isOwn && formats?.length === variable.dimensions.length && formats.every((format) => format.kind === "*")) {
    scope.diagnostics.extension(location, messages.collapsedInLocalCode(variable.name), "collapsed in local code");
    return false;
  }
  if (model === "serial" && !isInterface) {
    throw new CompileError(location, messages.directiveInSerialCode(kind, variable.name));
  }
  if (kind === "dynamic" || !(isArgument(variable) || variable.storage.class === "template")) {
    throw new CompileError(location, messages.directiveInLocalCode(kind, variable.name));
  }
  return true;
}

function applyAttribute(
  scope: Scope,
  entity: ast.DirectiveEntity,
  attribute: ast.DirectiveAttribute,
  fellows: ast.DirectiveEntity[],
): void {
  const { name, location } = entity;
  if (attribute.kind === "subset") scope.variable(name, location).subset = true;
  if (!MAPPING_ATTRIBUTES.includes(attribute.kind)) return;
  const { variable } = resolveObject(scope, { ...entity, kind: "name" });
  if (variable.owner && variable.owner !== scope.unit) {
    throw new CompileError(location, messages.mappedOutsideItsUnit(name));
  }
  if (!appliesHere(scope, variable, attribute, location)) return;
  if (variable.shape === "assumedSize") throw new CompileError(location, messages.mappedAssumedSize(name));
  const checkRank = (list: unknown[]): void => {
    if (list.length === variable.dimensions.length) return;
    throw new CompileError(location, messages.directiveRank(attribute.kind, name));
  };
  switch (attribute.kind) {
    case "distribute":
    case "align":
      return place(scope, variable, resolvePlacement(scope, variable, attribute, entity, fellows), location);
    case "inherit":
      return place(scope, variable, { kind: "inherit" }, location);
    case "dynamic":
      if (mappingOf(variable, location).dynamic) throw new CompileError(location, messages.duplicateDynamic(name));
      mappingOf(variable, location).dynamic = true;
      return;
    case "shadow":
      checkRank(attribute.widths);
      if (mappingOf(variable, location).shadow) throw new CompileError(location, messages.duplicateShadow(name));
      mappingOf(variable, location).shadow = attribute.widths.map((width) => shadowWidths(scope, width));
      return;
    case "range":
      attribute.choices.forEach(checkRank);
      mappingOf(variable, location).range = attribute.choices.map((choice) => choice.map(rangeFormat));
  }
}

/** With no list, SEQUENCE covers whatever is not mapped. */
function markSequentialDummies({ unit }: Scope, directives: ast.StatementOf<"directive">[]): void {
  if (unit.kind === "module" || unit.extrinsic.model !== "local") return;
  for (const { entities } of directives.filter(({ attributes }) =>
    attributes.some(({ kind }) => kind === "sequence"),
  )) {
    const isCovered = (dummy: Variable): boolean =>
      entities.length > 0 ? entities.some(({ name }) => name === dummy.name) : !dummy.passing?.mapping;
    for (const dummy of unit.variables.filter(isArgument).filter(isCovered)) (dummy.passing ??= {}).sequential = true;
  }
}

export function applyDirectives(scope: Scope, statements: ast.Statement[]): void {
  const directives = statements.filter((statement) => statement.kind === "directive");
  const uses = directives.flatMap(({ entities, attributes }) =>
    entities.flatMap((entity) => attributes.map((attribute) => ({ entity, attribute, entities }))),
  );
  for (const { entity, attribute, entities } of uses)
    scope.diagnostics.attempt(() => applyAttribute(scope, entity, attribute, entities));
  markSequentialDummies(scope, directives);
  for (const { entity, attribute } of uses) {
    const named = attribute.kind === "sequence" || attribute.kind === "range" ? scope.local(entity.name) : undefined;
    const mapping = named?.kind === "variable" ? named.variable.mapping : undefined;
    if (!mapping) continue;
    if (attribute.kind === "sequence") scope.diagnostics.error(entity.location, messages.mappedSequential(entity.name));
    else if (!mapping.dynamic && !isForDummiesOnly(mapping.placement))
      scope.diagnostics.error(entity.location, messages.rangeOfFixedMapping(entity.name));
    else scope.diagnostics.attempt(() => checkRange(entity.name, mapping, mapping.placement, entity.location));
  }
}

/** HPF 2.0 section 8.11. */
function checkRange(name: string, { range }: Mapping, placement: Placement, location: Location): void {
  if (!range || placement.kind !== "distribute" || placement.formats === "transcriptive") return;
  const admits = (allowed: RangeFormat, format: Format): boolean => {
    const isPlain =
      !("size" in format && format.size) || (format.kind === "cyclic" && presentValueOf(format.size) === 1);
    if (allowed === "cyclic()") return format.kind === "block" || format.kind === "cyclic";
    return allowed === "all" || (allowed === "block()" ? format.kind === "block" : allowed === format.kind && isPlain);
  };
  const { formats } = placement;
  if (!range.some((choice) => choice.every((allowed, axis) => admits(allowed, formats[axis]))))
    throw new CompileError(location, messages.distributionOutsideRange(name));
}

/** REDISTRIBUTE or REALIGN, as one statement for each object. */
export function analyzeRemap(scope: Scope, statement: ast.StatementOf<"remap">): Remap[] {
  const directive = statement.placement.kind === "align" ? "REALIGN" : "REDISTRIBUTE";
  if (scope.unit.extrinsic.model !== "global") {
    throw new CompileError(statement.location, messages.remappingInExtrinsicCode(directive));
  }
  return statement.entities.map((entity) => {
    const { location } = entity;
    const { designator, variable } = resolveObject(scope, entity.designator ?? { ...entity, kind: "name" });
    if (!variable.mapping?.dynamic)
      throw new CompileError(location, messages.remappingNeedsDynamic(directive, variable.name));
    if (directive === "REDISTRIBUTE" && variable.mapping.placement.kind === "align") {
      throw new CompileError(location, messages.alignedRedistributed(variable.name));
    }
    if (directive === "REALIGN" && variable.mapping.placement.kind === "distribute" && !isArgument(variable)) {
      scope.diagnostics.extension(location, messages.distributedRealigned(variable.name), "realigned distributee");
    }
    const placement = resolvePlacement(scope, variable, statement.placement, entity, statement.entities);
    checkRange(variable.name, variable.mapping, placement, location);
    if (isForDummiesOnly(placement)) throw new CompileError(location, messages.starInRemapping(directive));
    return { kind: "remap", location, object: designator, placement };
  });
}
