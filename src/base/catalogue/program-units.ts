// Modules, procedures, interfaces and the names that they share.

export const PROGRAM_UNITS = {
  noMainProgram: (paths: string) => `there is no main program in '${paths}'`,
  noProgramUnit: (paths: string) => `there is no Fortran program unit in '${paths}'`,
  secondMainProgram: (name: string) => `'${name}' is a second main program`,
  duplicateUnit: (unit: string) => `'${unit}' is defined twice`,
  misplacedModule: (unit: string) => `the module '${unit}' cannot stand here`,
  misplacedEntry: (entry: string) => `the ENTRY '${entry}' must stand in an external or module procedure`,
  circularModule: (name: string) => `the module '${name}' depends on itself`,
  laterFortranModule: (name: string) => `the module '${name}' is Fortran 2003, and is not supported`,
  nonstandardModule: (name: string) => `the module '${name}' is not Fortran 95`,
  unknownModule: (name: string, hint: string) => `there is no module '${name}' in the files given${hint}`,
  nameNotInModule: (module: string, name: string, hint: string) =>
    `the module '${module}' has no public '${name}'${hint}`,
  ambiguousName: (name: string) => `'${name}' comes from more than one module`,
  privateName: (what: string, module: string) => `${what} is PRIVATE to the module '${module}'`,
  useAssociatedNameRedeclared: (name: string) => `'${name}' is declared here, but also comes from a module`,
  notAModuleProcedure: (name: string) => `'${name}' is not a module procedure`,
  elementalNeedsScalar: (dummy: string, procedure: string) =>
    `'${dummy}' must be a scalar and no pointer, since '${procedure}' is ELEMENTAL`,
  interfaceMismatch: (name: string, difference: string) =>
    `the interface of '${name}' does not match its definition: ${difference}`,
  badDefinedAssignment: (name: string) => `'${name}' must be a subroutine of two arguments to define assignment`,
  badDefinedOperator: (name: string) => `'${name}' must be a function of one or two arguments to define an operator`,
  arrayStatementFunction: (name: string) => `the statement function '${name}' must be a scalar`,
  interfaceWithoutDefinition: (name: string) =>
    `'${name}' has an interface, but is not defined in any of the files given`,
  notDefinedInFortran: (procedure: string) => `'${procedure}' is not defined in Fortran in any of the files given`,
};
