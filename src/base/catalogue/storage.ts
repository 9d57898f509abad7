// DATA, COMMON and EQUIVALENCE.

export const STORAGE = {
  nonconstantStorageSubscript: () => "a subscript here must be constant",
  storageSubscriptOutOfBounds: (array: string) => `a subscript of '${array}' is out of bounds`,
  storageObjectNotVariable: () => "expected a variable",
  dataTooLarge: (limit: number, what: string) =>
    `DATA names more than ${limit} ${what} one by one; name the whole array, or assign to it`,
  zeroDataStep: () => "the step must not be zero",
  dataObjectNotAllowed: (variable: string) => `DATA cannot give '${variable}' a value`,
  tooFewDataValues: (variable: string) => `DATA has too few values for '${variable}'`,
  tooManyDataValues: () => "DATA has more values than objects",
  arrayDataValue: (variable: string) => `a DATA value for '${variable}' must be a scalar`,
  constantLengthNeeded: (name: string) => `'${name}' must have a constant length`,
  commonMemberMismatch: (member: string, block: string, primary: string) =>
    `'${member}' of COMMON '${block}' must have the type and shape of '${primary}', which is mapped, a pointer or a structure`,
  allocatableInCommon: (variable: string) => `'${variable}' is ALLOCATABLE, so it cannot be in COMMON`,
  equivalenceObjectNotAllowed: (variable: string) => `'${variable}' cannot be in EQUIVALENCE`,
  equivalenceOfStructure: (name: string) => `EQUIVALENCE of the structure '${name}' is not supported`,
  componentInEquivalence: (name: string) =>
    `a component of '${name}' cannot be in EQUIVALENCE; name the whole structure`,
  contradictoryEquivalence: (variable: string) => `EQUIVALENCE gives '${variable}' two different places`,
  equivalenceOfMappedOrPointer: (name: string) => `'${name}' is mapped or a pointer, so it cannot be in EQUIVALENCE`,
  equivalenceConflictsWithCommon: (variable: string) =>
    `EQUIVALENCE of '${variable}' conflicts with its place in COMMON`,
  commonExtendedBackwards: (variable: string, block: string) =>
    `'${variable}' would extend COMMON '${block}' backwards`,
  misalignedEquivalence: (variable: string) => `an EQUIVALENCE that misaligns '${variable}' is not supported`,
};
