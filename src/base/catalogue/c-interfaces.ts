// What an EXTRINSIC('C') interface may declare (HPF 2.0 section 11.4).
import { violation } from "./violation";

export const C_INTERFACES = {
  cAlternateReturns: (title: string) =>
    violation(`${title} may not have alternate returns`, "11.4.1", "make it a function that returns a status"),
  cDummyProcedure: (subject: string) => violation(`${subject} may not be a procedure`, "11.4.1", "pass data only"),
  cPointerArgument: (subject: string) =>
    violation(
      `${subject} may not be a POINTER, a TARGET or ALLOCATABLE`,
      "11.4.1",
      "leave the attribute out, and give it PASS_BY('*')",
    ),
  cPointerComponent: (subject: string, component: string) =>
    violation(
      `${subject} may not have the POINTER or ALLOCATABLE component '${component}'`,
      "11.4.1",
      "pass the component as an argument of its own",
    ),
  cAssumedShape: (subject: string) =>
    violation(`${subject} is assumed-shape`, "11.4.1", "give it constant bounds, or an assumed size"),
  cNonconstantSize: (subject: string) =>
    violation(`the bounds and length of ${subject} must be constant`, "11.4.1", "declare it with '*' instead"),
  cLayoutOfAssumedSize: (subject: string) =>
    violation(`${subject} has an assumed size, so it may not have LAYOUT`, "11.4.2", "give it constant bounds"),
  cValueWithIntent: (subject: string, intent: string) =>
    violation(
      `${subject} is passed by value, so it may not be INTENT(${intent.toUpperCase()})`,
      "11.4.2",
      "give it PASS_BY('*')",
    ),
  cOptionalValue: (subject: string) =>
    violation(
      `${subject} is passed by value, so it cannot be OPTIONAL`,
      "11.4.2",
      "give it PASS_BY('*'), and C gets a null pointer when it is absent",
    ),
  cResultType: (subject: string, base: string) =>
    violation(
      `${subject} must be INTEGER or REAL, not ${base.toUpperCase()}`,
      "11.4.1",
      "return it in an argument with PASS_BY('*')",
    ),
  cPointerResult: (subject: string) =>
    violation(`${subject} may not be a POINTER`, "11.4.1", "return it in an argument with PASS_BY('*')"),
  cArrayResult: (subject: string) =>
    violation(`${subject} is an array`, "11.4.1", "return it in an argument with PASS_BY('*')"),
  mapToMismatch: (fault: string, remedy: string) => violation(fault, "11.4.2", remedy),
  missingMapTo: (subject: string, remedy: string) => violation(`${subject} has no MAP_TO`, "11.4.2", remedy),
  passByNeedsVariable: (name: string, title: string, passBy: string) =>
    violation(
      `'${name}' of ${title} has PASS_BY('${passBy}'), so its actual argument must be a variable`,
      "11.4.2",
      "assign the value to a variable, and pass that",
    ),
};
