// The EXTRINSIC prefix, and what an extrinsic unit may declare (HPF 2.0 chapters 6 and 11).
import { violation } from "./violation";

export const EXTRINSIC_DECLARATIONS = {
  unknownExtrinsicKind: (name: string, isReserved: boolean) =>
    violation(
      `'${name}' is ${isReserved ? "reserved, and is " : ""}not an extrinsic kind`,
      "6.2.3",
      "write HPF, HPF_LOCAL or HPF_SERIAL, or a language and a model in quotes",
    ),
  emptyExtrinsicPrefix: () =>
    violation("EXTRINSIC has no arguments", "6.2.3", "it takes LANGUAGE, MODEL and EXTERNAL_NAME"),
  extrinsicArgumentNeedsKeyword: () =>
    violation(
      "an EXTRINSIC argument after a keyword needs a keyword too",
      "6.2.3",
      "put the language first, or write LANGUAGE=",
    ),
  tooManyExtrinsicArguments: () =>
    violation("EXTRINSIC has too many arguments", "6.2.3", "it takes LANGUAGE, MODEL and EXTERNAL_NAME"),
  unknownExtrinsicArgument: (specifier: string) =>
    violation(`EXTRINSIC has no argument '${specifier}'`, "6.2.3", "it takes LANGUAGE, MODEL and EXTERNAL_NAME"),
  duplicateExtrinsicArgument: (specifier: string) =>
    violation(`EXTRINSIC is given '${specifier}' twice`, "6.2.3", "leave one out"),
  blankLanguage: () => violation("the language is blank", "6.2.3", "name one, such as 'HPF' or 'C'"),
  reservedLanguage: (language: string) =>
    violation(`the language '${language}' is reserved`, "6.2.3", "write 'HPF', and give the model apart"),
  unknownModel: (model: string, isReserved: boolean) =>
    violation(
      `the model '${model}' is ${isReserved ? "reserved" : "unknown"}`,
      "6.2.3",
      "write 'GLOBAL', 'LOCAL' or 'SERIAL'",
    ),
  noGlobalModel: (language: string) =>
    violation(`the language '${language}' has no GLOBAL model`, "6.2.3", "write 'LOCAL' or 'SERIAL'"),
  blankExternalName: () => violation("EXTERNAL_NAME is blank", "6.2.3", "give a name, or leave it out"),
  foreignLanguageOfFortranUnit: (name: string, language: string) =>
    violation(
      `'${name}' is written in Fortran, so its language cannot be '${language}'`,
      "6.2.3",
      "keep that prefix for an interface body",
    ),
  extrinsicKindDiffersFromHost: (name: string) =>
    `'${name}' must have the extrinsic kind of its host (HPF 2.0 section 6.2); leave its prefix out, or make it an external procedure`,
  extrinsicInterfaceMismatch: (name: string, what: string, section: string) =>
    violation(`the interface of '${name}' and its definition differ in ${what}`, section, "declare it alike in both"),
  passingAttributeNotInLanguage: (attribute: string, name: string, language: string) =>
    violation(`${attribute} does not apply to '${name}' in ${language} code`, "11.2.1", "leave it out"),
  passingAttributeOfNondummy: (attribute: string, name: string) =>
    violation(`${attribute} is for dummy arguments, and '${name}' is not one`, "11.2.1", "leave it out"),
  passingAttributeNeedsString: (attribute: string, name: string) =>
    violation(`${attribute} of '${name}' takes one string`, "11.2.1", "put a list within the quotes"),
  malformedMapTo: (value: string, name: string, section: string) =>
    violation(
      `MAP_TO('${value}') of '${name}' is neither a type nor a list`,
      section,
      "write a list as '(INT, DOUBLE)'",
    ),
  passingAttributeValue: (
    attribute: string,
    name: string,
    value: string,
    language: string,
    section: string,
    choices: string,
  ) => violation(`${attribute} of '${name}' cannot be '${value}' in ${language} code`, section, `write ${choices}`),
  passingAttributeOfScalar: (attribute: string, value: string, name: string, section: string) =>
    violation(`${attribute}('${value}') is for arrays, and '${name}' is a scalar`, section, "leave it out"),
  handleOutsideLocal: (name: string, section: string) =>
    violation(
      `'${name}' cannot be a handle outside the LOCAL model`,
      section,
      "make the interface EXTRINSIC(F77_LOCAL)",
    ),
  dummyProcedureOfOtherModel: (subject: string, isSerial: boolean) =>
    violation(
      `${subject} may not be a procedure of another model`,
      isSerial ? "11.3.3" : "6.3.1.2",
      "leave its EXTRINSIC prefix out",
    ),
  mappedExtrinsicScalar: (subject: string) =>
    violation(`${subject} is a scalar, so it must be replicated`, "11.1.1.1", "leave the directive out"),
  mappedDummyNotAssumedShape: (subject: string) =>
    violation(`${subject} is mapped, so it must be assumed-shape`, "11.3.1", "declare each dimension as ':'"),
  foreignDummyProcedure: (dummy: string, title: string) =>
    `the dummy procedure '${dummy}' of ${title} is not supported; pass data only`,
  mappingDirectiveIgnored: (directive: string, variable: string) =>
    `the ${directive.toUpperCase()} directive for '${variable}' has no effect in this extrinsic code`,
  executableDirectiveIgnored: () =>
    "this directive has no effect in extrinsic code, which each processor runs for itself",
  mappingIgnoredOnOneProcessor: (name: string) =>
    `the mapping of '${name}' has no effect in code that an extrinsic interface runs on one processor (HPF 2.0 section 11.5)`,
  directiveInSerialCode: (directive: string, variable: string) =>
    `the ${directive.toUpperCase()} directive for '${variable}' is not allowed in SERIAL code (HPF 2.0 section 11.3.3); leave it out, since whole arrays go to one processor`,
  serialUnitMapsData: (name: string) =>
    violation(
      `SERIAL code and its interfaces may not hold a directive for '${name}'`,
      "11.3.3",
      "leave it out, since whole arrays go to one processor",
    ),
  mappedTypeInExtrinsicCode: (subject: string, component: string) =>
    violation(
      `${subject} has the mapped component '${component}', so LOCAL and SERIAL code may not use it`,
      "6.3.1",
      "give that code a type with no directive",
    ),
  voidPointerInIoList: (name: string | undefined) =>
    violation(
      `${name ? `'${name}'` : "this value"} cannot be transferred, since the components of C_VOID_POINTER are private`,
      "11.4.2",
      "pass it to C only",
    ),
  directiveInLocalCode: (directive: string, variable: string) =>
    `the ${directive.toUpperCase()} directive for '${variable}' is not allowed in LOCAL code (HPF 2.0 section 11.3.1); map only dummy arguments, and none as DYNAMIC`,
  localAlignTarget: (name: string) =>
    violation(`LOCAL code may not align with '${name}'`, "11.3.1", "align with a template or a dummy argument"),
  remappingInExtrinsicCode: (directive: string) =>
    `${directive} is allowed in global code only (HPF 2.0 section 11.3); remap in the caller, or through the interface`,
  commonAcrossExtrinsicKinds: (block: string) =>
    violation(
      `${block} appears in units of different extrinsic kinds`,
      "6.3.1.3",
      "give each kind a block of its own name, and pass shared data as arguments",
    ),
  useAcrossExtrinsicKinds: (kind: string, name: string, homeKind: string, isVariable: boolean, module: string) =>
    violation(
      `${kind} code may not use '${name}', which is ${homeKind} ${isVariable ? "data" : "code"} of the module '${module}'`,
      "6.3.1",
      "leave it out with ONLY or PRIVATE, and pass what is needed as an argument",
    ),
  moduleInSerialCode: (module: string) =>
    `SERIAL code may not use '${module}' (HPF 2.0 section 11.7.2); make the unit LOCAL, or leave the USE out`,
};
