// The constraints of HPF 2.0 chapters 6 and 11 on the declarations of extrinsic procedures.
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import { refer, rootOf } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Mapping } from "../../ir/mapping";
import type { Module, Procedure, Variable } from "../../ir/program";
import { INTEGER, sameType } from "../../ir/types";
import { checkCInterface } from "../extrinsic/c-interface";
import { isHandle, kindName, mappedComponentOf, sameKind, titleOf, UNKNOWN_KIND } from "../extrinsic/kinds";
import { presentShape } from "../intrinsics/shapes";
import { isForeign } from "../../ir/call-graph";

export { sameKind };

function isReplicated({ placement }: Mapping): boolean {
  return placement.kind !== "align" || placement.subscripts.every((subscript) => subscript.kind === "replicated");
}

const isPlaced = (mapping: Mapping | undefined): boolean =>
  mapping !== undefined && mapping.placement.kind !== "unspecified";

function dummyFault(dummy: Variable, procedure: Procedure): Message | undefined {
  const { model, language } = procedure.extrinsic;
  const subject = `the ${dummy === procedure.result ? "result" : "dummy"} '${dummy.name}' of ${titleOf(procedure)}`;
  const mapping = dummy.passing?.mapping;
  if (dummy.procedure?.view && dummy.procedure.view.extrinsic.model !== model) {
    return messages.dummyProcedureOfOtherModel(subject, model === "serial");
  }
  if (!mapping || model === "serial") return undefined;
  if (dummy.dimensions.length === 0) return isReplicated(mapping) ? undefined : messages.mappedExtrinsicScalar(subject);
  if (
    procedure.isInterface ||
    procedure.pure ||
    dummy === procedure.result ||
    language !== "HPF" ||
    !isPlaced(mapping) ||
    dummy.shape === "assumedShape"
  )
    return undefined;
  return messages.mappedDummyNotAssumedShape(subject);
}

function checkDirectives(variable: Variable, { extrinsic }: Procedure | Module, diagnostics: Diagnostics): void {
  const { name, storage } = variable;
  const mapping = variable.passing?.mapping ?? variable.mapping;
  const isDirectiveObject = storage.class === "template" || storage.class === "processors";
  const location = mapping?.location ?? variable.location;
  if (extrinsic.model === "local") {
    // An alignment has made it a target. Directives for it have been refused already.
    if (!variable.mapping || isDirectiveObject || storage.class === "block") return;
    return diagnostics.error(location, messages.localAlignTarget(name));
  }
  if (!isDirectiveObject && (!mapping || storage.class === "block")) return;
  const message = messages.serialUnitMapsData(name);
  if (extrinsic.language === "HPF") diagnostics.error(location, message);
  else diagnostics.extension(location, message, "directive in serial code");
}

/** For a variable of code that runs on one processor. A dummy is checked where global code calls it. */
export function checkTypeIsUnmapped({ name, type, storage, location }: Variable, diagnostics: Diagnostics): void {
  const mapped = storage.class !== "dummy" && mappedComponentOf(type);
  if (mapped) diagnostics.error(location, messages.mappedTypeInExtrinsicCode(`'${name}'`, mapped.name));
}

/** The rules for a unit of any kind. */
export function checkUnit(unit: Procedure | Module, diagnostics: Diagnostics): void {
  const { extrinsic, location, name } = unit;
  if (extrinsic.model === "global") return;
  if (isForeign(extrinsic) && (unit.kind === "module" || !unit.isInterface)) {
    diagnostics.error(location, messages.foreignLanguageOfFortranUnit(name, extrinsic.language));
  }
  for (const variable of unit.variables) {
    checkDirectives(variable, unit, diagnostics);
    checkTypeIsUnmapped(variable, diagnostics);
  }
}

/** Checks an external or module procedure, or an interface body. */
export function checkExtrinsicProcedure(procedure: Procedure, diagnostics: Diagnostics): void {
  const { extrinsic, isInterface, dummies, result } = procedure;
  if (extrinsic.model === "global") return;
  if (isInterface) checkUnit(procedure, diagnostics);
  if (isInterface && extrinsic.language === "C") checkCInterface(procedure, diagnostics);
  for (const dummy of result ? [...dummies, result] : dummies) {
    const fault = dummyFault(dummy, procedure);
    if (fault) diagnostics.error(dummy.location, fault);
    if (dummy.procedure && isForeign(extrinsic) && extrinsic.language !== "C") {
      diagnostics.error(dummy.location, messages.foreignDummyProcedure(dummy.name, titleOf(procedure)));
    }
  }
}

/** Equal for equal directives, as far as they are constant. Undefined if the directive says nothing that could differ. */
function describePlacement(dummy: Variable, owner: Procedure): string | undefined {
  const placement = dummy.passing?.mapping?.placement;
  const known = (expr: Expr | undefined, otherwise = ""): string =>
    expr ? String(presentValueOf(expr) ?? "?") : otherwise;
  if (placement?.kind === "distribute" && placement.formats !== "transcriptive") {
    return placement.formats
      .map(
        (format) =>
          format.kind +
          ("table" in format || format.kind === "collapsed"
            ? ""
            : known(format.size, format.kind === "cyclic" ? "1" : "")),
      )
      .join();
  }
  if (placement?.kind !== "align") return undefined;
  const subscripts = placement.subscripts.map((s) => {
    if (s.kind === "linear") return `${known(s.stride)}*${s.axis}+${known(s.offset)}`;
    if (s.kind === "triplet") return s.lower || s.stride ? "?" : `1*${s.axis}+0`;
    return s.kind === "fixed" ? known(s.index) : "*";
  });
  const target = owner.dummies.indexOf(rootOf(placement.target)!);
  return target < 0 ? undefined : `with ${target}(${subscripts.join()})`;
}

function mappingsDiffer(seen: Variable, view: Procedure, defined: Variable, definition: Procedure): boolean {
  const [a, b] = [describePlacement(seen, view), describePlacement(defined, definition)];
  if (b !== undefined && !isPlaced(seen.passing?.mapping)) return true;
  // An alignment may well mean the same as a distribution, or as an alignment with another target.
  const family = (text: string): string => /^with \d+/.exec(text)?.[0] ?? "";
  return a !== undefined && b !== undefined && !(a + b).includes("?") && family(a) === family(b) && a !== b;
}

/** A Fortran 77 dummy takes an address, so it may leave the end of a string unused. */
function lengthsDiffer(seen: Variable, defined: Variable, mayBeShorter: boolean): boolean {
  const [a, b] = [seen, defined].map(({ type }) =>
    type.base === "character" ? presentValueOf(type.length) : undefined,
  );
  return a !== undefined && b !== undefined && (mayBeShorter ? b > a : b !== a);
}

/** In plain Fortran a last extent of 1 stands for any. */
function extentsDiffer(seen: Variable, defined: Variable, isPlain: boolean): boolean {
  const [a, b] = [seen, defined].map((variable) => presentShape(refer(variable)));
  if (seen.shape !== "explicit" || defined.shape !== "explicit" || a.length !== b.length) return false;
  const compared = isPlain && b.at(-1) === 1 ? a.slice(0, -1) : a;
  return compared.some((extent, axis) => Math.abs(extent - b[axis]) > 0);
}

/** What two declarations of one dummy or result disagree in. */
function difference(seen: Variable, view: Procedure, defined: Variable, definition: Procedure): string | undefined {
  const { language, model } = view.extrinsic;
  if (seen.procedure || defined.procedure) return undefined;
  if (isHandle(seen))
    return defined.type.base === "integer" && defined.type.kind >= INTEGER.kind
      ? undefined
      : "the type, which for a handle is INTEGER in the definition,";
  if (!sameType(seen.type, defined.type)) return "the type";
  const [rank, definedRank] = [seen.dimensions.length, defined.dimensions.length];
  // Fortran 77 takes an address, which serves for an array of any rank or for its first element.
  const takesAddress =
    seen !== view.result && defined.shape !== "assumedShape" && rank > 0 && (definedRank > 0 || language === "F77");
  if (rank !== definedRank && !takesAddress) return "the rank";
  if (Boolean(seen.optional) !== Boolean(defined.optional)) return "the OPTIONAL attribute";
  if (Boolean(seen.pointer) !== Boolean(defined.pointer)) return "the POINTER attribute";
  const isResult = seen === view.result;
  if (lengthsDiffer(seen, defined, language === "F77" && !isResult)) return "the character length";
  // The interface of a LOCAL procedure gives the global extents of what is mapped, and of a result.
  const isWhole = model !== "local" || !(isResult || seen.passing?.mapping);
  if (isWhole && language !== "F77" && extentsDiffer(seen, defined, language !== "HPF")) return "the shape";
  if (language !== "HPF" || definition.pure || !definition.extrinsic.explicit) return undefined;
  if (seen.intent && defined.intent && seen.intent !== defined.intent) return "the INTENT";
  if (model !== "local") return undefined;
  const isSplit = !isResult && rank > 0 && (seen.shape === "assumedShape" || isPlaced(seen.passing?.mapping));
  if (isSplit && !defined.pointer && defined.shape !== "assumedShape")
    return "the shape, which must be assumed for a mapped array,";
  return mappingsDiffer(seen, view, defined, definition) ? "the mapping" : undefined;
}

function kindsAgree({ extrinsic: seen }: Procedure, { extrinsic: defined, pure }: Procedure): boolean {
  // A plain unit takes the kind that a Fortran interface gives it, or that of the code that calls it.
  if (!defined.explicit) return seen.model === "global" || seen.language !== "HPF" || Boolean(seen.inherited);
  if (!seen.explicit) return defined.model === "global" || (Boolean(pure) && defined.model === "local");
  return sameKind(seen, defined);
}

export function checkInterfaceAgainstDefinition(
  view: Procedure,
  definition: Procedure,
  diagnostics: Diagnostics,
): void {
  if (isForeign(view.extrinsic) || [view.extrinsic, definition.extrinsic].includes(UNKNOWN_KIND)) return;
  const differ = (
    what: string,
    section: string,
    here: Procedure | Variable = view,
    there: Procedure | Variable = definition,
  ): void => {
    const message = messages.extrinsicInterfaceMismatch(view.name, what, section);
    diagnostics.error(here.location, message, [{ location: there.location, message: "the definition is here" }]);
  };
  if (view.kind !== definition.kind) return differ("being a function or a subroutine", "6.3");
  if (view.dummies.length !== definition.dummies.length) return differ("the number of arguments", "6.3");
  if (!kindsAgree(view, definition))
    return differ(`extrinsic kind, ${kindName(view.extrinsic)} and ${kindName(definition.extrinsic)}`, "6.3");
  if (view.extrinsic.model === "global") return;
  const theirs = [...definition.dummies, definition.result];
  [...view.dummies, view.result].forEach((seen, position) => {
    const what = seen && difference(seen, view, theirs[position]!, definition);
    if (what)
      differ(`${what} of '${seen.name}'`, view.extrinsic.model === "local" ? "11.3.1" : "6.3", seen, theirs[position]);
  });
}
