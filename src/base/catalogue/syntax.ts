// Statements and constructs that the grammar does not take.
import { LIMITS } from "../limits";

export const SYNTAX = {
  missingEnd: (words: string) => `this ${words === "END" ? "program unit" : "construct"} has no '${words}'`,
  wrongEndName: (written: string, what: string, name: string | undefined) =>
    `'${written}' is not the name of this ${what}${name ? `, which is '${name}'` : ""}`,
  wrongEndKind: (word: string, unit: string) => `'END ${word.toUpperCase()}' cannot end '${unit}'`,
  elsewhereAfterLast: () => "an 'ELSEWHERE' cannot follow one that has no mask",
  notABranchTarget: (label: number, words: string) =>
    `the label '${label}' is on ${words}, which no jump may lead to; give it to a CONTINUE`,
  duplicatePrefix: (prefix: string, unit: string) => `the '${prefix}' prefix of '${unit}' is given twice`,
  bareParameter: () => "'PARAMETER' needs parentheses round its list",
  bracketConstructor: () => "an array constructor in '[ ]' is not Fortran 95",
  nonstandardBoz: (written: string) => `the form '${written}' is not standard`,
  misplacedIndependent: () => "INDEPENDENT says nothing here: no counted DO or FORALL follows",
  asynchronyIgnored: () => "this HPF/JA directive is ignored; the copies that it names are done at once",
  laterFortranStatement: (feature: string) =>
    `Fortran 2003 and later are not supported: this statement uses ${feature}`,
  vendorStatement: (feature: string) => `this vendor extension is not supported: the statement uses ${feature}`,
  syntaxError: (isDirective: boolean, shown: string, cause: string | undefined) =>
    `cannot understand the ${isDirective ? "directive" : "statement"} '${shown}'${cause ? `: ${cause}` : ""}`,
  constructsTooDeep: () => `constructs are nested more than ${LIMITS.constructs} deep`,
  declarationInConstruct: () => "a declaration cannot stand within a construct",
  lateDirective: () => "this directive belongs before the executable statements",
  lateDeclaration: () => "a declaration cannot follow an executable statement",
  declarationAmongStatements: () => "a declaration cannot stand among the executable statements",
  misplacedExecutableStatement: (unit: string) => `'${unit}' cannot hold executable statements`,
};
