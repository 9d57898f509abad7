// The constraints of HPF 2.0 chapters 6 and 11 on the declarations of extrinsic procedures.
import type { Diagnostics } from "../../diagnostics";
import { constantOf } from "../../ir/build";
import type { Mapping } from "../../ir/mapping";
import type { ExtrinsicKind, Procedure, Variable } from "../../ir/program";
import type { Type } from "../../ir/types";

export function sameKind(a: ExtrinsicKind, b: ExtrinsicKind): boolean {
  return a.language === b.language && a.model === b.model;
}

export function hasMappedComponent(type: Type): boolean {
  if (type.base !== "derived") return false;
  return type.definition.components.some((part) => part.mapping || (!part.pointer && hasMappedComponent(part.type)));
}

function isReplicated({ placement }: Mapping): boolean {
  return placement.kind !== "align" || placement.subscripts.every((subscript) => subscript.kind === "replicated");
}

function dummyFault(dummy: Variable, procedure: Procedure): string | undefined {
  const mapping = dummy.passing?.mapping;
  const isLocal = procedure.extrinsic.model === "local";
  if (dummy.pointer) return "may not be a POINTER";
  if (!isLocal && dummy.target) return "may not be a TARGET";
  if (hasMappedComponent(dummy.type)) return "may not have a mapped component";
  if (dummy.procedure?.view?.extrinsic.explicit && dummy.procedure.view.extrinsic.model !== procedure.extrinsic.model) {
    return "may not be a procedure of another kind";
  }
  if (!isLocal || !mapping) return undefined;
  if (dummy.dimensions.length === 0) return isReplicated(mapping) ? undefined : "is a scalar, so it must be replicated";
  const needsAssumedShape = !procedure.isInterface && !procedure.pure && mapping.placement.kind !== "unspecified";
  return needsAssumedShape && dummy.shape !== "assumedShape" ? "is mapped, so it must be assumed-shape" : undefined;
}

/** Checks a procedure that global code can call. */
export function checkExtrinsicProcedure(procedure: Procedure, diagnostics: Diagnostics): void {
  const { model, language } = procedure.extrinsic;
  if (model === "global" || language !== "HPF") return;
  const subject = `the ${model.toUpperCase()} procedure '${procedure.name}'`;
  const section = `(HPF 2.0 section ${model === "local" ? "11.3.1" : "11.3.3"})`;
  if (procedure.alternateReturns) {
    diagnostics.error(procedure.location, `${subject} may not have alternate returns ${section}`);
  }
  if (procedure.recursive && model === "local") {
    diagnostics.error(procedure.location, `${subject} may not be RECURSIVE ${section}`);
  }
  for (const dummy of procedure.dummies) {
    const fault = dummyFault(dummy, procedure);
    if (fault) diagnostics.error(dummy.location, `the dummy '${dummy.name}' of ${subject} ${fault} ${section}`);
  }
}

function describeFormats(dummy: Variable | undefined): string | undefined {
  const placement = (dummy?.passing?.mapping ?? dummy?.mapping)?.placement;
  if (placement?.kind !== "distribute" || placement.formats === "transcriptive") return undefined;
  const sizes = placement.formats.map((format) => ("size" in format ? constantOf(format.size) : undefined));
  return placement.formats.map(({ kind }, axis) => kind + (sizes[axis] ?? (kind === "cyclic" ? 1 : ""))).join();
}

export function checkInterfaceAgainstDefinition(
  view: Procedure,
  definition: Procedure,
  diagnostics: Diagnostics,
): void {
  const notes = [{ location: definition.location, message: "the definition is here" }];
  const differ = (what: string): void =>
    diagnostics.error(view.location, `the interface of '${view.name}' and its definition differ in ${what}`, notes);
  if (view.kind !== definition.kind) return differ("being a function or a subroutine");
  if (view.dummies.length !== definition.dummies.length) return differ("the number of arguments");
  const mayBePlain = view.extrinsic.language !== "HPF" && !definition.extrinsic.explicit;
  if (!mayBePlain && view.extrinsic.model !== definition.extrinsic.model) return differ("extrinsic kind");
  if (view.extrinsic.model === "global") return;
  view.dummies.forEach((dummy, position) => {
    const [seen, defined] = [dummy, definition.dummies[position]].map(describeFormats);
    if (seen && defined && seen !== defined) differ(`the mapping of '${dummy.name}'`);
  });
}
