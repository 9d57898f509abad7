// Constants, designators, constructors and operators.
import { LIMITS } from "../limits";

export const EXPRESSIONS = {
  quadruplePrecision: (text: string) => `the quadruple precision of '${text}' is not supported`,
  constantTooLargeForKind: (text: string) => `'${text}' is too large for its kind`,
  constantTooLargeForInteger: (text: string) => `'${text}' is too large for a default integer`,
  hollerithConstant: (value: string) => `the Hollerith constant '${value}' is not standard`,
  constantStringTooLong: () => `this constant would be longer than ${LIMITS.characters} characters`,
  divisionByZero: () => "division by zero",
  nullAsValue: () => "NULL() has no value to use here; it can only be given to a pointer, as with '=>'",
  scalarNeeded: (subject: string) => `${subject} is an array, but a scalar is needed here`,
  notAVariable: (subject: string) => `${subject} is not a variable`,
  expressionNeeded: () => "an expression is needed here",
  directiveObjectAsValue: (name: string) => `'${name}' may be used in directives only`,
  procedureAsVariable: (name: string) => `'${name}' is a procedure, not a variable`,
  procedureUsedAsVariable: (variable: string) => `'${variable}' is used as a variable here, but is called elsewhere`,
  nonintegerIndex: (name: string) => `the index '${name}' must be an integer`,
  typeMismatch: (given: string, wanted: string) => `a ${given} value cannot be used as ${wanted}`,
  nonstandardConversion: (given: string, wanted: string) => `a ${given} value is used as ${wanted}`,
  wholeAssumedSizeArray: (variable: string) => `'${variable}' has an assumed size, so it needs subscripts here`,
  shapeMismatch: (first: string, other: string) => `arrays of shapes (${first}) and (${other}) do not conform`,
  rankMismatch: (ranks: string) => `arrays of rank ${ranks} do not conform`,
  operandTypes: (operator: string, types: string) => `'${operator}' does not apply to ${types}`,
  nonstandardOperandTypes: (operator: string, types: string) => `'${operator}' is not standard for ${types}`,
  notAnArray: (subject: string) => `${subject} is not an array`,
  subscriptedScalar: (name: string, hint: string) => `'${name}' is not an array${hint}`,
  componentOfIntrinsicType: (type: string, name: string) => `a ${type} value has no component '${name}'`,
  unknownComponent: (type: string, name: string, hint: string) =>
    `the type '${type}' has no component '${name}'${hint}`,
  pointerComponentOfArray: (name: string) =>
    `'${name}' is a pointer or allocatable, so it cannot be selected from an array`,
  subscriptRank: (rank: number) => `an array of rank ${rank} cannot be a subscript or bound here`,
  realSubscript: () => "a REAL subscript is cut to an integer",
  substringStride: () => "a substring cannot have a stride",
  subscriptOutOfBounds: (subscript: number, name: string) =>
    `the subscript ${subscript} is outside the bounds of '${name}'`,
  arrayComponentOfArray: (component: string) =>
    `the array '${component}' needs subscripts when it is taken from an array of records`,
  keywordSubscript: (keyword: string | undefined) => `a subscript cannot have the keyword '${keyword}'`,
  subscriptCount: (name: string, rank: number, given: number) =>
    `'${name}' has rank ${rank}, but ${given} subscripts are given`,
  zeroSectionStride: (name: string) => `a section of '${name}' cannot have a stride of zero`,
  assumedSizeNeedsUpperBound: (name: string) =>
    `'${name}' has an assumed size, so its last subscript needs an upper bound`,
  sectionOfArrayComponent: (name: string) => `a section of '${name}' cannot be taken from an array of records`,
  mixedConstructorTypes: (type: string, otherType: string) =>
    `this array constructor mixes ${type} and ${otherType}; it takes the first type`,
  mixedConstructorLengths: () => "the strings of this array constructor differ in length; the shorter are padded",
  emptyConstructor: () => "an array constructor needs at least one item",
  nullComponentValue: (name: string) => `the value for '${name}' cannot be NULL()`,
  componentValueRank: (name: string, rank: number) => `the value for '${name}' must have rank ${rank}`,
  componentValueType: (name: string, type: string) => `the value for '${name}' must be ${type}`,
  missingComponentValue: (type: string, component: string) => `'${type}' needs a value for '${component}'`,
};
