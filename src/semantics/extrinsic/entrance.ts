// What a LOCAL or SERIAL procedure must be like if global code calls it (HPF 2.0 sections 11.1 and 11.3).
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Procedure, Variable } from "../../ir/program";
import type { Site } from "./call-graph";
import { definitionOf, findComponent, seenOf, titleOf, violation } from "./kinds";

function argumentFault(
  variable: Variable,
  { extrinsic: { model, language } }: Procedure,
  subject: string,
): string | undefined {
  const isLocal = model === "local";
  const section = isLocal ? "11.3.1" : "11.3.3";
  if (variable.pointer || variable.allocatable) {
    const attribute = variable.pointer ? "a POINTER" : "ALLOCATABLE";
    return violation(
      `${subject} may not be ${attribute}`,
      section,
      "leave the attribute out; the actual argument may still have it",
    );
  }
  if (variable.target && !isLocal && language === "HPF" && variable.storage.class === "dummy") {
    return violation(`${subject} may not be a TARGET`, section, "leave the attribute out");
  }
  const mapped = findComponent(variable.type, ({ mapping }) => mapping);
  if (mapped)
    return violation(
      `${subject} may not have the mapped component '${mapped.name}'`,
      isLocal ? "11.1.1.1" : section,
      "pass the component as an argument of its own",
    );
  const holder = findComponent(variable.type, ({ pointer, allocatable }) => pointer || allocatable);
  if (!holder) return undefined;
  const fault = `${subject} may not have the ${holder.pointer ? "POINTER" : "ALLOCATABLE"} component '${holder.name}'`;
  return violation(fault, isLocal ? "11.3.2" : section, "pass the component as an argument of its own");
}

export function checkEntrance({ callee, location }: Site, diagnostics: Diagnostics): void {
  const seen = seenOf(callee)!;
  const title = titleOf(seen);
  const isLocalHpf = seen.extrinsic.model === "local" && seen.extrinsic.language === "HPF";
  const refuse = (at: Location, message: string): void =>
    diagnostics.error(at, message, [{ location, message: "global code calls it here" }]);
  if (seen.alternateReturns) {
    refuse(
      seen.location,
      violation(`${title} may not have alternate returns`, "11.1", "return a status in an argument instead"),
    );
  }
  const recursive = [seen, definitionOf(callee)].find((procedure) => procedure?.recursive);
  if (recursive) {
    refuse(
      recursive.location,
      violation(`${title} may not be RECURSIVE`, "11.1", "have it call a recursive procedure of its own kind"),
    );
  }
  for (const variable of [...seen.dummies, ...(seen.result ? [seen.result] : [])]) {
    const subject = `the ${variable === seen.result ? "result" : "dummy"} '${variable.name}' of ${title}`;
    const fault = argumentFault(variable, seen, subject);
    if (fault) refuse(variable.location, fault);
    if (variable.procedure && isLocalHpf) {
      diagnostics.extension(
        variable.location,
        violation(`${subject} is a procedure`, "11.3.1", "call it by its own name instead"),
        "local dummy procedure",
      );
    }
  }
  if (seen.extrinsic.model === "local" && seen.result?.dimensions.length) {
    diagnostics.extension(
      seen.result.location,
      violation(`the result of ${title} is an array`, "11.1.1.3", "make it a subroutine with an INTENT(OUT) array"),
      "local array result",
    );
  }
}
