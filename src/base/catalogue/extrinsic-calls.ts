// Calls between extrinsic kinds (HPF 2.0 sections 6.3, 11.1, 11.3 and 11.7).
import { violation } from "./violation";

export const EXTRINSIC_CALLS = {
  extrinsicNeedsInterface: (title: string) =>
    violation(
      `${title} needs an explicit interface here`,
      "6.3",
      "declare it in an interface block, with its EXTRINSIC prefix",
    ),
  extrinsicPointerArgument: (subject: string, attribute: string, section: string) =>
    violation(
      `${subject} may not be ${attribute}`,
      section,
      "leave the attribute out; the actual argument may still have it",
    ),
  extrinsicTargetArgument: (subject: string, section: string) =>
    violation(`${subject} may not be a TARGET`, section, "leave the attribute out"),
  extrinsicMappedComponent: (subject: string, component: string, section: string) =>
    violation(
      `${subject} may not have the mapped component '${component}'`,
      section,
      "pass the component as an argument of its own",
    ),
  extrinsicPointerComponent: (subject: string, isPointer: boolean, component: string, section: string) =>
    violation(
      `${subject} may not have the ${isPointer ? "POINTER" : "ALLOCATABLE"} component '${component}'`,
      section,
      "pass the component as an argument of its own",
    ),
  extrinsicAlternateReturns: (title: string) =>
    violation(`${title} may not have alternate returns`, "11.1", "return a status in an argument instead"),
  recursiveExtrinsic: (title: string) =>
    violation(`${title} may not be RECURSIVE`, "11.1", "have it call a recursive procedure of its own kind"),
  localDummyProcedure: (subject: string) =>
    violation(`${subject} is a procedure`, "11.3.1", "call it by its own name instead"),
  localArrayResult: (title: string) =>
    violation(`the result of ${title} is an array`, "11.1.1.3", "make it a subroutine with an INTENT(OUT) array"),
  pureLocalCallInIteration: (title: string, inIteration: boolean) =>
    violation(
      `${title} is called ${inIteration ? "in" : "on behalf of"} a FORALL or an INDEPENDENT loop`,
      "11.3.1",
      "leave out its EXTRINSIC prefix",
    ),
  localCallInIteration: (title: string, inIteration: boolean) =>
    violation(
      `${title} is called ${inIteration ? "in" : "on behalf of"} a FORALL or an INDEPENDENT loop`,
      "11.3.1",
      "use a plain DO loop, or make the procedure PURE",
    ),
  callAcrossModels: (callerModel: string, title: string, callee: string) =>
    violation(
      `${callerModel} may not call ${title}`,
      "6.3.1.2",
      `give '${callee}' the same EXTRINSIC model, or call it from global code`,
    ),
  sharedCallerOfExtrinsic: (caller: string, callerModel: string, title: string) =>
    violation(
      `'${caller}' runs both globally and for ${callerModel}, so it may not call ${title}`,
      "6.3.1.2",
      `give ${callerModel} a copy of '${caller}' of its own`,
    ),
  handleFromExtrinsicCode: (handle: string, callee: string) =>
    violation(
      `'${handle}' of '${callee}' is a handle, which only global code can make`,
      "11.6.2",
      "declare it as the INTEGER that the callee receives",
    ),
  plainCallFromExtrinsicCode: (callerModel: string, callee: string) =>
    violation(
      `${callerModel} calls '${callee}', which is global since it has no EXTRINSIC prefix`,
      "6.3.1.2",
      `give '${callee}' the same EXTRINSIC model, or call it from global code`,
    ),
  procedurePassedAcrossModels: (passed: string, receiver: string, isSerial: boolean) =>
    violation(
      `${passed} may not be passed to ${receiver}`,
      isSerial ? "11.3.3" : "6.3.1.2",
      "give both the same EXTRINSIC model",
    ),
  actualProcedureOfOtherKind: (passed: string, dummy: string, model: string) =>
    violation(
      `${passed} may not be passed for the dummy '${dummy}', whose extrinsic kind is ${model.toUpperCase()}`,
      "6.3",
      "give the dummy an interface with the same EXTRINSIC prefix",
    ),
  wrapperReplicatesArray: (dummy: string, wrapper: string, cause: string, callee: string) =>
    `the dummy '${dummy}' of '${wrapper}' is replicated, since it has no directive${cause}, so every processor gives all of it to the LOCAL procedure '${callee}'; INHERIT or DISTRIBUTE '${dummy}' to give each its part`,
  extrinsicDummyPassedOn: (dummy: string, title: string) =>
    `passing the extrinsic dummy procedure '${dummy}' on to ${title} is not supported; pass the procedure itself`,
  mappedDataOutOfReach: (procedure: string, name: string) =>
    violation(
      `'${procedure}' runs on one processor, where it cannot reach the mapped '${name}' of global code`,
      "6.3.1.3",
      "pass the array as an argument",
    ),
  mappingInquiryInSerialCode: (name: string) =>
    violation(`SERIAL code may not call '${name}'`, "11.7.2", "call it from global code, and pass the answer"),
  globalInquiryInLocalCode: (name: string) =>
    violation(`'${name}' is for global code`, "11.6.3", "local code calls F77_SUBGRID_INFO, or LOCAL_TO_GLOBAL"),
  localLibraryOutsideLocalCode: (name: string, procedure: string, model: string, isSerial: boolean) =>
    violation(
      `'${name}' is for LOCAL code, but '${procedure}' is ${model.toUpperCase()}`,
      isSerial ? "11.7.2" : "11.7.1",
      "call it from a LOCAL procedure",
    ),
  globalActualUnknown: (inquiry: string, dummy: string | undefined, callee: string) =>
    violation(
      `'${inquiry}' asks about the global actual of '${dummy}', but '${callee}' is not called directly by global code`,
      "11.7.1",
      "ask in the procedure that global code calls, and pass the answer",
    ),
  globalInquiryNeedsDummy: (name: string, detail: string) =>
    violation(
      `'${name}' needs a whole dummy argument of the procedure that global code calls${detail}`,
      "11.7.1",
      "ask about the dummy itself",
    ),
  indexListSize: (keyword: string, name: string, size: number, rank: number) =>
    violation(
      `the argument '${keyword}' of '${name}' has the size ${size}, but the array has rank ${rank}`,
      "11.7.1",
      "give it one element for each dimension",
    ),
  optionalDim: (name: string, variable: string) =>
    violation(
      `the DIM of '${name}' may not be the OPTIONAL dummy '${variable}'`,
      "11.7.1",
      "copy it to a variable first",
    ),
};
