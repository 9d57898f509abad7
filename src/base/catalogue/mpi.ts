// Calls of MPI from local code.

export const MPI = {
  unsupportedMpiProcedure: (name: string, hint: string) =>
    `'${name}' is not among the MPI procedures that are supported, which are those of MPI-1 and a few of MPI-2${hint}`,
  misusedMpiProcedure: (name: string, isFunction: boolean) =>
    `'${name}' is not a ${isFunction ? "subroutine" : "function"}`,
  unsupportedMpiConstant: (name: string) =>
    `'${name}' is not among the MPI constants that are supported, and the program never gives it a value`,
  undeclaredMpiConstant: (name: string) => `'${name}' is not declared here; add USE MPI or INCLUDE 'mpif.h'`,
  mpiOutsideLocalCode: (name: string, unit: string, model: string) =>
    `'${name}' is for local code, and '${unit}' is ${model}; give it the prefix EXTRINSIC(HPF_LOCAL)`,
  unitTakesMainModel: (title: string, model: string) =>
    `${title} has no EXTRINSIC prefix, and is taken as ${model.toUpperCase()} like the main program (HPF 2.0 section 6.3.1); give it the same prefix`,
  badMpiArgument: (dummy: string, name: string, problem: string) => `the argument '${dummy}' of '${name}' ${problem}`,
};
