// Flags, the files that commands read and write, and failures that are not the program's.

export const COMMANDS = {
  unknownCommand: (word: string, near: string) => `'${word}' is neither a command nor a file${near}`,
  unknownFlag: (flag: string, near: string) => `there is no flag '${flag}'${near || "; --help lists the flags"}`,
  unsupportedFlag: (flag: string) =>
    `'${flag}' is not supported, and leaving it out could change the program's results`,
  flagOfOtherCommand: (flag: string, command: string) => `'${flag}' is a flag of 'hpf2ts ${command}'`,
  flagIsCommand: (flag: string, command: string) => `in place of '${flag}', use 'hpf2ts ${command}'`,
  noObjectFiles: (word: string) =>
    `'${word}' has no use, since there are no object files; give all the source files to 'hpf2ts build' at once, or to 'hpf2ts check'`,
  noLibrarySearch: (flag: string) =>
    `'${flag}' is not searched for; name the library's source files, or its shared library`,
  folderAsSource: (folder: string, pattern: string) =>
    `'${folder}' is a folder; name its source files, as in '${pattern}', or give it to -I for include files`,
  conflictingOptions: (first: string, second: string) => `'${first}' and '${second}' cannot be used together`,
  badMacroFlag: (flag: string) => `-D needs NAME or NAME=VALUE, not '${flag}'`,
  unknownPass: (name: string, flag: string, known: string[], hint: string) =>
    `there is no pass '${name}'; ${flag} takes ${known.join(", ")}${hint}`,
  requiredPass: (name: string, optional: string[]) =>
    `the pass '${name}' cannot be left out; --skip-pass takes ${optional.join(", ")}`,
  unreadableFile: (file: string, errorCode: string | undefined) => `cannot read '${file}' (${errorCode})`,
  unwritableFile: (path: string, cause: string) => `cannot write '${path}': ${cause}`,
  folderInPlaceOfFile: (file: string) => `'${file}' is a folder, where a file must be written`,
  notAFolder: (folder: string) => `'${folder}' is not a folder`,
  wouldOverwriteFile: (file: string, reason: string) =>
    `'${file}' ${reason}; build elsewhere, or give --force to overwrite it`,
  wouldOverwriteOtherPage: (path: string) => `'${path}' is not a report of hpf2ts; name another file, or remove it`,
  mpiLauncherNotFound: (launcher: string, launcherVariable: string) =>
    `--mpi needs the launcher '${launcher}', which was not found; install Open MPI (Debian: openmpi-bin libopenmpi-dev) or MPICH (mpich libmpich-dev), or name the launcher in ${launcherVariable}`,
  missingStatsFile: (stats: string) => `there is no file '${stats}'; 'hpf2ts run --stats' writes one`,
  statsOfOtherProgram: (stats: string | undefined) =>
    `'${stats}' has no figures for these files; it may be from another program`,
  notAStatsFile: (path: string) => `'${path}' is not a file that --stats wrote`,
  badPort: () => "--port needs a number from 0 to 65535",
  portNotFree: (port: number, errorCode: string | undefined) =>
    `cannot listen on port ${port} (${errorCode}); name another with --port`,
  systemError: (cause: string) => cause,
  programTooDeep: () => "the program is nested too deeply to translate",
  internalError: (cause: string | undefined) => `this is a bug in hpf2ts: ${cause}`,
};
