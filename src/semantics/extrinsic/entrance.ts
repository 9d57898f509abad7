// What a LOCAL or SERIAL procedure must be like if global code calls it (HPF 2.0 sections 11.1 and 11.3).
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Procedure, Variable } from "../../ir/program";
import { findComponent, mappedComponentOf, seenOf, titleOf } from "./kinds";
import { definitionOf, type Site } from "../../ir/call-graph";

function argumentFault(
  variable: Variable,
  { extrinsic: { model, language } }: Procedure,
  subject: string,
): Message | undefined {
  const isLocal = model === "local";
  const section = isLocal ? "11.3.1" : "11.3.3";
  if (variable.pointer || variable.allocatable) {
    const attribute = variable.pointer ? "a POINTER" : "ALLOCATABLE";
    return messages.extrinsicPointerArgument(subject, attribute, section);
  }
  if (variable.target && !isLocal && language === "HPF" && variable.storage.class === "dummy") {
    return messages.extrinsicTargetArgument(subject, section);
  }
  const mapped = mappedComponentOf(variable.type);
  if (mapped) return messages.extrinsicMappedComponent(subject, mapped.name, isLocal ? "11.1.1.1" : section);
  const holder = findComponent(variable.type, ({ pointer, allocatable }) => pointer || allocatable);
  if (!holder) return undefined;
  return messages.extrinsicPointerComponent(
    subject,
    Boolean(holder.pointer),
    holder.name,
    isLocal ? "11.3.2" : section,
  );
}

export function checkEntrance({ callee, location }: Site, diagnostics: Diagnostics): void {
  const seen = seenOf(callee)!;
  const title = titleOf(seen);
  const isLocalHpf = seen.extrinsic.model === "local" && seen.extrinsic.language === "HPF";
  const refuse = (at: Location, message: Message): void =>
    diagnostics.error(at, message, [{ location, message: "global code calls it here" }]);
  if (seen.alternateReturns) {
    refuse(seen.location, messages.extrinsicAlternateReturns(title));
  }
  const recursive = [seen, definitionOf(callee)].find((procedure) => procedure?.recursive);
  if (recursive) {
    refuse(recursive.location, messages.recursiveExtrinsic(title));
  }
  for (const variable of [...seen.dummies, ...(seen.result ? [seen.result] : [])]) {
    const subject = `the ${variable === seen.result ? "result" : "dummy"} '${variable.name}' of ${title}`;
    const fault = argumentFault(variable, seen, subject);
    if (fault) refuse(variable.location, fault);
    if (variable.procedure && isLocalHpf) {
      diagnostics.extension(variable.location, messages.localDummyProcedure(subject), "local dummy procedure");
    }
  }
  if (seen.extrinsic.model === "local" && seen.result?.dimensions.length) {
    diagnostics.extension(seen.result.location, messages.localArrayResult(title), "local array result");
  }
}
