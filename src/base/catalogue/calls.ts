// References to procedures, and their arguments.

export const CALLS = {
  undefinedProcedure: (name: string, hint: string) =>
    `'${name}' is not defined in any of the files given, and is not a supported intrinsic${hint}`,
  notAProcedure: (name: string) => `'${name}' is not a procedure`,
  variableCalled: (name: string, isFunction: boolean) =>
    `'${name}' is ${isFunction ? "not an array or a function" : "not a subroutine"}`,
  wrongKindOfProcedure: (name: string, isFunction: boolean) =>
    `'${name}' is not a ${isFunction ? "function" : "subroutine"}`,
  functionCalledAsSubroutine: (name: string, isFunction: boolean) =>
    `'${name}' is not a ${isFunction ? "function" : "subroutine"}; its value is dropped`,
  noSpecificProcedure: (name: string, types: string) => `no specific procedure of '${name}' takes (${types})`,
  recursionWithoutResult: (name: string) => `'${name}' calls itself without a RESULT name`,
  functionHidesIntrinsic: (name: string) =>
    `'${name}' is taken for the program's function, not the intrinsic; declare it EXTERNAL`,
  resultTypeMismatch: (name: string, declared: string, defined: string) =>
    `'${name}' ${declared} here, but is defined as ${defined}`,
  resultTypeConverted: (name: string, declared: string, defined: string) =>
    `'${name}' ${declared} here, but is defined as ${defined}; its value is converted`,
  noAlternateReturns: (callee: string) => `'${callee}' has no alternate returns`,
  explicitInterfaceNeeded: (name: string, reason: string) =>
    `'${name}' needs an explicit interface, because of '${reason}'`,
  keywordNeedsInterface: (keyword: string, name: string) => `the keyword '${keyword}' needs an interface for '${name}'`,
  nullNeedsInterface: (name: string) => `NULL() as an argument needs an interface for '${name}'`,
  argumentCount: (name: string, wanted: number, given: number) =>
    `'${name}' takes ${wanted} arguments, but is given ${given}`,
  unknownKeyword: (name: string, keyword: string | undefined, hint: string) =>
    `'${name}' has no argument '${keyword}'${hint}`,
  tooManyArguments: (name: string) => `'${name}' is given too many arguments`,
  duplicateArgument: (name: string, keyword: string) => `'${name}' is given '${keyword}' twice`,
  positionalAfterKeyword: (keyword: string | undefined) => `the argument after '${keyword}' needs a keyword too`,
  missingArgument: (dummy: string, name: string) => `the argument '${dummy}' of '${name}' is missing`,
  elementalArgumentNotArray: (dummy: string, name: string) =>
    `the argument '${dummy}' of '${name}' must be an array, like the others`,
  nullForProcedure: (dummy: string, name: string) =>
    `the argument '${dummy}' of '${name}' is a procedure, so it cannot be NULL()`,
  procedureForData: (dummy: string, name: string) =>
    `the argument '${dummy}' of '${name}' is data, but is given a procedure`,
  dataForProcedure: (dummy: string, name: string) =>
    `the argument '${dummy}' of '${name}' is a procedure, but is given data`,
  nullForNonpointer: (dummy: string, name: string) =>
    `the argument '${dummy}' of '${name}' is not a POINTER, so it cannot be NULL()`,
  argumentNotAllocatable: (dummy: string, name: string) => `the argument '${dummy}' of '${name}' must be ALLOCATABLE`,
  argumentNotPointer: (dummy: string, name: string) => `the argument '${dummy}' of '${name}' must be a POINTER`,
  argumentNotVariable: (dummy: string, name: string, intent: string) =>
    `the argument '${dummy}' of '${name}' has INTENT(${intent.toUpperCase()}), but is not given a variable`,
  argumentRank: (dummy: string, name: string, wanted: number, given: number) =>
    `the argument '${dummy}' of '${name}' has rank ${wanted}, but is given rank ${given}`,
  argumentSize: (dummy: string, name: string, needed: number, given: number) =>
    `the argument '${dummy}' of '${name}' has ${needed} elements, but is given ${given}`,
  argumentType: (dummy: string, name: string, wanted: string, given: string) =>
    `the argument '${dummy}' of '${name}' is ${wanted}, but is given ${given}`,
  intentInPassedOn: (name: string) => `'${name}' has INTENT(IN), but is passed to a dummy that may be defined`,
  intrinsicAsArgument: (name: string) => `the intrinsic '${name}' cannot be passed as an argument`,
  cannotBeArgument: (name: string) => `'${name}' cannot be an argument`,
};
