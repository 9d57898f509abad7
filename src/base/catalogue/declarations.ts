// Types, attributes, bounds and initial values.
import { LIMITS } from "../limits";

export const DECLARATIONS = {
  undeclaredName: (name: string, hint: string) => `'${name}' is not declared, and has no implicit type${hint}`,
  duplicateDeclaration: (name: string) => `'${name}' is declared twice`,
  duplicateType: (name: string) => `'${name}' is given its type twice`,
  duplicateAttribute: (name: string, what: string) => `'${name}' ${what} twice`,
  duplicateImplicitRule: (letter: string) => `the letter '${letter}' has an IMPLICIT rule already`,
  unknownType: (name: string, hint: string) => `there is no type '${name}'${hint}`,
  deferredLength: () => "a deferred length, 'LEN=:', is Fortran 2003, and is not supported",
  unsupportedCharacterKind: (kind: number) => `CHARACTER of kind '${kind}' is not supported`,
  doubleComplex: () => "'DOUBLE COMPLEX' is not standard",
  byteType: () => "'BYTE' is not standard",
  nonstandardTypeSize: (base: string, bytes: number) => `'${base}*${bytes}' is not standard`,
  unsupportedTypeSize: (base: string, bytes: number) => `'${base.toUpperCase()}*${bytes}' is not supported`,
  nonconstantKind: () => "a kind must be a constant integer",
  unsupportedKind: (base: string, kind: number) => `${base.toUpperCase()} of kind '${kind}' is not supported`,
  lengthOfNoncharacter: () => "only characters have a length",
  noncomponentInType: (name: string) => `only a component can be declared in the type '${name}'`,
  circularType: (name: string) => `the type '${name}' contains itself`,
  tooManyDimensions: (variable: string) => `'${variable}' has more than 7 dimensions`,
  deferredShapeNeeded: (variable: string) => `'${variable}' must have a deferred shape`,
  missingBounds: (variable: string) =>
    `'${variable}' has no bounds, but is not a dummy argument, a pointer or allocatable`,
  missingUpperBound: (variable: string) => `'${variable}' lacks an upper bound`,
  assumedSizeOfNondummy: (variable: string) => `'${variable}' has an assumed size, but is not a dummy argument`,
  assumedSizeNotLast: (variable: string) => `'${variable}' may have '*' only as its last bound`,
  dummyAttributeOfNondummy: (variable: string) => `'${variable}' is not a dummy argument`,
  parameterWithoutValue: (variable: string) => `'${variable}' is a PARAMETER with no value`,
  cannotBeParameter: (variable: string) => `'${variable}' cannot be a PARAMETER`,
  pointerAttributeConflict: (variable: string) => `'${variable}' cannot be a POINTER as well`,
  allocatableScalar: (variable: string) =>
    `'${variable}' is an ALLOCATABLE scalar, which is Fortran 2003 and is not supported`,
  automaticObjectNotAllowed: (variable: string) =>
    `'${variable}' must have constant bounds and length, or be ALLOCATABLE`,
  assumedLengthNotAllowed: (variable: string) => `'${variable}' cannot have an assumed length`,
  sizeNotScalarInteger: (subject: string) => `${subject} must be a scalar integer`,
  sizeTooLarge: (value: number) => `'${value}' is too large here; bounds and lengths are default integers`,
  constantIntegerNeeded: (subject: string) => `${subject} must be a constant integer`,
  constantStringNeeded: () => "expected a constant string",
  constantBoundsNeeded: (variable: string) => `'${variable}' must have constant bounds`,
  nonconstantInitialValue: (name: string) => `the value of '${name}' is not a constant`,
  pointerInitialValue: (pointer: string) => `the pointer '${pointer}' can start only as NULL()`,
  initialValueNotAllowed: (name: string) => `'${name}' cannot have an initial value`,
  initialValueTooLarge: (name: string) => `the value of '${name}' has more than ${LIMITS.elements} elements`,
  initialValueShape: (name: string) => `the value of '${name}' has the wrong shape`,
  sizeUndefinedOnEntry: (name: string, variable: string) =>
    `the size of '${name}' depends on '${variable}', which has no value on entry`,
  specificationDependsOnItself: (dependence: string) => `${dependence}, which is circular`,
  circularSpecification: (dependence: string, variable: string) => `${dependence}, which depends on '${variable}'`,
  specificationUnallocatedOnEntry: (dependence: string) => `${dependence}, which is not allocated on entry`,
  specificationUndefinedOnEntry: (dependence: string) => `${dependence}, which has no value on entry`,
  specificationUsesUnsetDummy: (dependence: string, isOptional: boolean) =>
    `${dependence}, which ${isOptional ? "is OPTIONAL" : "has INTENT(OUT)"}`,
  specificationUsesVariable: (dependence: string) => `${dependence}, which is not a constant`,
  specificationUndefinedAtStart: (dependence: string, lasting: string) =>
    `${dependence}, which has no value when the program starts, and '${lasting}' is made then`,
  nonconstantSpecificationOfCommon: (dependence: string, lasting: string) =>
    `${dependence}, but must be constant, since '${lasting}' is in COMMON or EQUIVALENCE`,
  specificationUsesCommonAtStart: (dependence: string, lasting: string) =>
    `${dependence}, which is in COMMON or EQUIVALENCE, but '${lasting}' is made when the program starts`,
};
