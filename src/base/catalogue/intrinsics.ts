// Intrinsic procedures, and those of the HPF libraries.

export const INTRINSICS = {
  unsupportedIntrinsic: (name: string) => `'${name}' is not a supported intrinsic`,
  unsupportedIntrinsicFunction: (name: string) => `'${name}' is not a supported intrinsic or library function`,
  unsupportedIntrinsicSubroutine: (name: string) => `'${name}' is not a supported intrinsic or library subroutine`,
  laterFortranIntrinsic: (name: string) => `'${name}' is an intrinsic of Fortran 2003 or later, and is not supported`,
  nonstandardIntrinsic: (name: string) => `'${name}' is not an intrinsic of Fortran 95`,
  missingIntrinsicArgument: (name: string, what: string, keyword: string) => `'${name}' needs ${what} '${keyword}'`,
  intrinsicArgumentType: (name: string, type: string, keyword: string) =>
    `'${name}' does not take ${type} for '${keyword}'`,
  intrinsicArgumentsDiffer: (name: string) => `the arguments of '${name}' differ in type`,
  intrinsicArgumentShapes: (name: string) => `'${name}' is given arrays whose shapes do not conform`,
  nullAsIntrinsicArgument: (name: string) => `NULL() cannot be an argument of '${name}'`,
  intrinsicNeedsAttribute: (name: string, what: string, attribute: string) =>
    `'${name}' needs ${what} to be ${attribute}`,
  nonconstantKindArgument: (name: string) => `the KIND of '${name}' must be a constant`,
  dimOutOfRange: (name: string) => `the DIM of '${name}' is out of range`,
  extentOfAssumedSize: (name: string, variable: string) =>
    `'${name}' cannot tell the last extent of the assumed-size '${variable}'`,
  sizeOfDetached: (component: string) =>
    `'sizeof' cannot measure a type with the component '${component}', whose data lies elsewhere`,
  moldNotPointer: () => "the 'mold' of NULL must be a POINTER",
  complexWithImaginaryPart: (name: string) => `'${name}' takes no 'y' when 'x' is COMPLEX`,
  matrixNeeded: (name: string) => `'${name}' needs at least one matrix`,
  shiftRank: (name: string) => `'${name}' needs scalars, or arrays of one rank less than its first argument`,
  reshapeRankUnknown: () => "the SHAPE of 'reshape' must have a constant size",
  mvbitsNeedsArray: () => "'mvbits' needs an array for 'to'",
  randomSeedArguments: () => "'random_seed' takes one argument at most",
  idateKind: () => "'idate' does not take INTEGER*8 for a month, day or year",
  libraryArgumentRange: (keyword: string, name: string, rank: number) =>
    `the argument '${keyword}' of '${name}' must be from 1 to ${rank}`,
  libraryDimRange: (name: string, rank: number) => `the argument 'dim' of '${name}' must be from 1 to ${rank}`,
  libraryArgumentType: (keyword: string, name: string, type: string, otherKeyword: string) =>
    `the argument '${keyword}' of '${name}' must be ${type}, of the kind of '${otherKeyword}'`,
  libraryArgumentPermutation: (keyword: string, name: string, rank: number) =>
    `the argument '${keyword}' of '${name}' must be a permutation of 1 to ${rank}`,
  libraryArgumentShape: (keyword: string, name: string, otherKeyword: string) =>
    `the argument '${keyword}' of '${name}' does not conform to '${otherKeyword}'`,
  libraryArgumentNotDefaultInteger: (keyword: string, name: string) =>
    `the argument '${keyword}' of '${name}' must be a default INTEGER`,
  mappingInquiryOfAssumedSize: (name: string, variable: string) =>
    `'${name}' cannot describe the assumed-size array '${variable}'`,
  subgridInfoShape: (keyword: string, name: string) =>
    `the argument '${keyword}' of '${name}' needs a row for each processor, and without DIM a column for each axis`,
};
