// What every rule about extrinsic kinds asks of a procedure.
import type { Callee } from "../../ir/expressions";
import type { ExtrinsicKind, Procedure, Variable } from "../../ir/program";
import type { Type } from "../../ir/types";

/** The kind of a unit whose prefix was refused. No rule about kinds is then applied to it. */
export const UNKNOWN_KIND: ExtrinsicKind = { language: "HPF", model: "global", explicit: false };

export function sameKind(a: ExtrinsicKind, b: ExtrinsicKind): boolean {
  return a.language === b.language && a.model === b.model;
}

/** As in "the F77 LOCAL procedure". */
export function kindName({ language, model }: ExtrinsicKind): string {
  return language === "HPF" ? model.toUpperCase() : `${language} ${model.toUpperCase()}`;
}

export const titleOf = ({ extrinsic, name }: Procedure): string => `the ${kindName(extrinsic)} procedure '${name}'`;

/** The procedure as its caller knows it. */
export const seenOf = ({ view, procedure }: Callee): Procedure | undefined => view ?? procedure;

export const isHandle = ({ passing }: Variable): boolean => passing?.passBy === "HPF_HANDLE";

/** The first mapped array among a type's components, at any depth. */
export const mappedComponentOf = (type: Type): Variable | undefined => findComponent(type, ({ mapping }) => mapping);

/** The first component, at any depth, that passes `test`. */
export function findComponent(type: Type, test: (component: Variable) => unknown): Variable | undefined {
  if (type.base !== "derived") return undefined;
  for (const component of type.definition.components) {
    const found = test(component) ? component : component.pointer ? undefined : findComponent(component.type, test);
    if (found) return found;
  }
  return undefined;
}
