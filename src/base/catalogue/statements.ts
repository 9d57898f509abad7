// Executable statements and constructs, and what they may define.

export const STATEMENTS = {
  loopIndexDefined: (name: string) => `'${name}' is the index of an enclosing loop, so it cannot be defined`,
  intentInDefined: (name: string) => `'${name}' has INTENT(IN), so it cannot be defined`,
  impureCall: (procedure: string, place: string) => `'${procedure}' is not PURE, so it cannot be called in ${place}`,
  stopInPureCode: (place: string) => `${place} may not stop the program`,
  ioInPureCode: (place: string) => `${place} may not do input or output`,
  sideEffectInPureCode: (place: string, name: string) => `${place} may not define '${name}'`,
  assignmentToUndeclaredArray: (name: string, what: string) => `'${name}' is not ${what}`,
  assignmentRank: (rank: number, subject: string) => `an array of rank ${rank} cannot be assigned to ${subject}`,
  assignmentWouldReallocate: (subject: string) =>
    `${subject} would have to grow; allocation on assignment is Fortran 2003, and is not supported`,
  neverAllocated: (variable: string) =>
    `'${variable}' is never allocated; allocation on assignment is Fortran 2003, and is not supported`,
  pointerBounds: (subject: string) => `giving the pointer ${subject} bounds is Fortran 2003, and is not supported`,
  notAPointer: (name: string) => `'${name}' is not a POINTER`,
  notATarget: (target: string, pointer: string) =>
    `${target} is not a TARGET or a POINTER, so ${pointer} cannot point at it`,
  pointerTargetType: (pointer: string, type: string, targetType: string) =>
    `${pointer} is ${type}, so it cannot point at ${targetType}`,
  pointerTargetRank: (pointer: string, rank: number, targetRank: number) =>
    `${pointer} has rank ${rank}, so it cannot point at rank ${targetRank}`,
  unknownAllocationSpecifier: (keyword: string, isLater: boolean) =>
    `the specifier '${keyword}' ${isLater ? "is Fortran 2003 or later, and is not supported" : "is unknown"}`,
  statNotScalarInteger: (subject: string) => `${subject} must be an integer scalar`,
  notAllocatable: (subject: string) => `${subject} is not ALLOCATABLE or a POINTER`,
  allocationNeedsUpperBound: (name: string) => `'${name}' needs an upper bound`,
  allocationRank: (name: string, rank: number, given: number) =>
    `'${name}' has rank ${rank}, but ${given} bounds are given`,
  duplicateLabel: (label: number) => `the label '${label}' is defined twice`,
  jumpToFormat: (label: number) => `the label '${label}' is that of a FORMAT, so nothing can jump to it`,
  undefinedLabel: (label: number) => `there is no statement with the label '${label}'`,
  badLabelVariable: (name: string) => `'${name}' must be a default integer variable to hold a label`,
  arithmeticIfType: () => "an arithmetic IF needs an integer or real scalar",
  outsideLoop: (statement: string, loop: string) => `${statement.toUpperCase()} is not inside ${loop}`,
  alternateReturnOutsideSubroutine: () => "only a subroutine has alternate returns",
  errorStop: () => "'ERROR STOP' is not Fortran 95",
  arrayCondition: () => "a condition must be a scalar; ANY or ALL makes one of an array",
  badDoVariable: (subject: string) => `${subject} cannot be a DO variable`,
  zeroStep: (subject: string) => `the step of ${subject} must not be zero`,
  scalarWhereMask: () => "the mask of a WHERE must be an array",
  statementInWhere: () => "only assignments and WHERE may stand in a WHERE",
  whereRank: (rank: number) => `this does not conform to the mask, which has rank ${rank}`,
  duplicateForallIndex: (name: string) => `'${name}' is an index of this FORALL twice`,
  zeroForallStride: (name: string) => `the stride of '${name}' must not be zero`,
  statementInForall: () => "only assignments, WHERE and FORALL may stand in a FORALL",
  selectorType: () => "the selector of a CASE must be an integer, character or logical scalar",
  nonconstantCase: (subject: string) => `${subject} is not a scalar constant, which a CASE needs`,
  caseType: (type: string) => `this CASE must be ${type}, like its selector`,
  badCaseRange: () => "this range cannot be a CASE",
  overlappingCase: (value: string) => `the CASE '${value}' overlaps an earlier one`,
  duplicateCaseDefault: () => "'CASE DEFAULT' is given twice",
  unsupportedConstruct: (what: string) => `${what} is not supported`,
};
