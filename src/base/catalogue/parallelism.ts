// Directives that share out work: INDEPENDENT, ON and the rest.

export const PARALLELISM = {
  jumpIntoIndependentLoop: () => "a GO TO enters this INDEPENDENT loop",
  jumpIntoDirectiveBlock: () => "a GO TO enters the statements that this directive covers",
  jumpOutOfOnBlock: () => "control may not jump out of an ON block (HPF 2.0 section 9.2)",
  newOfNonvariable: (name: string) => `'${name}' is not a variable, so it cannot be NEW`,
  newOfNonlocal: (name: string) => `the NEW variable '${name}' must be a plain local variable (HPF 2.0 section 5.1)`,
  reductionVariableIsNew: (variable: string) => `the reduction variable '${variable}' is also NEW`,
  reductionVariableType: (variable: string) => `the reduction variable '${variable}' must be numeric or logical`,
  reductionVariableMisused: (variable: string) =>
    `the reduction variable '${variable}' may appear in the loop only in reduction statements with one operator, such as '${variable} = ${variable} + x' (HPF 2.0 section 5.1.3)`,
  reductionOutsideIndependent: () =>
    "REDUCTION has no effect here: it is a clause of INDEPENDENT (HPF 2.0 section 5.1); move it to the loop's directive",
  unknownReduction: (operator: string) => `'${operator}' is not a kind of reduction`,
  reductionLocationsNotAllowed: (name: string) =>
    `'${name}' has location variables, so it needs FIRSTMAX, FIRSTMIN, LASTMAX or LASTMIN`,
  homeIgnored: (home: string | undefined) =>
    `the loop cannot be split by its home '${home}', so the owner of each left side computes it`,
  forallHomeIgnored: () => "the owner of each left side computes a FORALL, whatever its home",
  residentOutsideOn: () => "RESIDENT is not inside an ON block (HPF 2.0 section 9.3)",
  unmappedObjectInDirective: (name: string, isReflect: boolean) =>
    `'${name}' is not mapped, so ${isReflect ? "it has no shadows to REFLECT" : "it need not be listed"}`,
};
