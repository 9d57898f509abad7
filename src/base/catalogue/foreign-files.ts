// C and JavaScript files that supply procedures, and libraries for JavaScript.

export const FOREIGN_FILES = {
  foreignProcedureNotSupplied: (
    symbol: string,
    title: string,
    nativeAdvice: string,
    parameters: string,
    result: string,
    hint: string,
  ) =>
    `no file supplies '${symbol}', for ${title}: name ${nativeAdvice}a .ts or .js file with \`export function ${symbol}(${parameters}): ${result}\`${hint}`,
  foreignProcedureSuppliedTwice: (symbol: string, script: string, otherScript: string) =>
    `'${symbol}' is exported by both '${script}' and '${otherScript}'; leave one of them out`,
  nativeCodeInBrowser: (path: string) => `a browser cannot run '${path}'; supply its procedures in a .ts or .js file`,
  mpiInBrowser: () => "a build for MPI carries native code, which the compiler lacks in a browser; build it under Node",
  importInBrowser: (file: string) => `'${file}' cannot import others while the compiler runs in a browser`,
  unreadableForeignFile: (file: string) => `cannot read '${file}'`,
  unusedForeignFile: (file: string) =>
    `'${file}' is not used, since nothing is called through an EXTRINSIC('C') or EXTRINSIC('JAVASCRIPT') interface`,
  koffiNotLoaded: (cause: string) => `calling C or MPI needs the package 'koffi', which does not load: ${cause}`,
  cCompilerNotStarted: (sources: string, command: string, cause: string) =>
    `${sources} needs the C compiler '${command}', which does not start (${cause}); install one, name it in CC, or supply the procedures in a .ts or .js file`,
  cCompilationFailed: (sources: string, failure: string, stderr: string) => `${sources} ${failure}:\n${stderr}`,
  sharedLibraryNotLoaded: (origin: string, cause: string) => `${origin} cannot be loaded: ${cause}`,
  duplicateSharedLibrary: (name: string) => `two libraries are named '${name}'; rename one`,
  localCSharesState: (title: string, file: string | undefined, names: string) =>
    `${title} ${file ? `runs code of '${file}', which calls` : "is the C library's"} '${names}', whose state the processors share on threads; use --mpi, or a function that is given its state, such as erand48 or strtok_r`,
  localCCallsMpi: (title: string, file: string | undefined, name: string) =>
    `${title} ${file ? `runs code of '${file}', which calls` : "is MPI's"} '${name}', but C cannot call MPI on threads; use --mpi`,
  scriptNotBuilt: (file: string, cause: string) => `'${file}' does not build: ${cause}`,
  procedureNotExported: (procedure: string, cause: string) => `'${procedure}' is left out of the library: ${cause}`,
  nothingToExport: () => "the files have no public procedure that JavaScript can call",
};
