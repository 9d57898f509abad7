// Input and output statements, and formats.

export const INPUT_OUTPUT = {
  badFormat: (fault: string) => fault,
  undefinedFormatLabel: (label: string) => `there is no FORMAT with the label '${label}'`,
  hollerithFormat: () => "a format held as Hollerith data is an extension",
  nonstandardDescriptor: (written: string) => `'${written}' in a format is an extension`,
  badFormatExpression: (written: string) => `'${written}' in the format is not a scalar numeric expression`,
  parenthesisedIoItems: () => "parentheses round items of an I/O list are an extension",
  encodeOrDecode: (word: string) => `'${word.toUpperCase()}' is an extension; use an internal file`,
  encodeControl: (word: string) => `${word} needs a count of characters, a format and a buffer, in that order`,
  encodeBuffer: (word: string) => `the buffer of ${word} must be a variable of an intrinsic type`,
  unsupportedVendorSpecifier: (keyword: string) => `DEC's specifier '${keyword}' is not supported`,
  badFormatSpecifier: () => "a format must be '*', a label, a character value, an array or an ASSIGNed variable",
  assumedSizeInIoList: (name: string | undefined) => `the assumed-size array '${name}' cannot be transferred whole`,
  structureInIoList: (name: string | undefined, attribute: string, component: string) =>
    `${name ? `'${name}'` : "this value"} cannot be transferred whole, since it has the ${attribute} component '${component}'`,
  zeroIoStep: (variable: string) => `the step of '${variable}' is zero`,
  specifierNeedsKeyword: (statement: string) => `this specifier of ${statement} needs a keyword`,
  nonstandardSpecifier: (keyword: string) => `the specifier '${keyword}' is an extension`,
  laterFortranSpecifier: (keyword: string, statement: string) =>
    `the Fortran 2003 specifier '${keyword}' of ${statement} is not supported`,
  unknownSpecifier: (statement: string, keyword: string, hint: string) =>
    `${statement} has no specifier '${keyword}'${hint}`,
  duplicateSpecifier: (keyword: string) => `the specifier '${keyword}' is given twice`,
  specifierType: (keyword: string, type: string) =>
    `the specifier '${keyword}' needs a scalar of type ${type.toUpperCase()}`,
  specifierValue: (keyword: string, given: string, choices: string) =>
    `the specifier '${keyword}' cannot be '${given}'; it may be ${choices.toUpperCase()}`,
  specifierNeedsLabel: (keyword: string) => `the specifier '${keyword}' needs a label`,
  badUnit: (name: string | undefined, internal: string) =>
    `the unit${name ? ` '${name}'` : ""} must be a scalar integer${internal}`,
  oneUnitNeeded: (statement: string) => `${statement.toUpperCase()} needs one 'unit'`,
  iolengthNotAlone: () => "'iolength' must be the only specifier of its INQUIRE",
  inquireWithList: () => "only an INQUIRE with 'iolength' has a list",
  inquireNeedsUnitOrFile: () => "INQUIRE needs either 'unit' or 'file'",
  formatWithNamelist: () => "'fmt' and 'nml' cannot both be given",
  namelistWithList: (group: string) => `a statement with the NAMELIST group '${group}' cannot have a list`,
  notANamelistGroup: () => "the specifier 'nml' needs the name of a NAMELIST group",
  specifierWithInternalFile: (keyword: string) => `'${keyword}' does not suit an internal file`,
  formatNeeded: (isInternal: boolean) => `${isInternal ? "an internal file" : "the unit '*'"} needs a format`,
  explicitFormatNeeded: (keyword: string | undefined) => `'${keyword}' needs an explicit format`,
  advanceNeedsFormat: () => "'advance' needs an explicit format",
  specifierWithRec: (keyword: string | undefined) => `'rec' and '${keyword}' cannot both be given`,
  specifierNeedsNonadvancing: (keyword: string | undefined) => `'${keyword}' needs ADVANCE='NO'`,
};
