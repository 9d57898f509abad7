// Calls of MPI from local code.

export const MPI = {
  unsupportedMpiProcedure: (name: string, known: string) =>
    `'${name}' is not among the MPI procedures that are supported: ${known}`,
  mpiOutsideLocalCode: (name: string, unit: string, model: string) =>
    `'${name}' is for local code, and '${unit}' is ${model}; give it the prefix EXTRINSIC(HPF_LOCAL)`,
  badMpiArgument: (dummy: string, name: string, problem: string) => `the argument '${dummy}' of '${name}' ${problem}`,
};
