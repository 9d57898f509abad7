// From the name that a program gives to the path that the file system is asked for.

/** Set by CHDIR. Threads share their process's directory, so that one is never changed. */
let directory: string | undefined;

export function changeDirectory(path: string | undefined): void {
  directory = path;
}

/** Trailing blanks are no part of a name. A NUL ends it, as in programs that share names with C. */
export function fileName(given: string): string {
  return given.split("\0", 1)[0].trimEnd();
}

export function pathTo(name: string): string {
  return directory === undefined || /^([a-z]:)?[\\/]|^$/i.test(name) ? name : `${directory}/${name}`;
}
