// Fortran names as they are spelt in TypeScript.

/** The source's spelling, in lower case if it was all capitals. `p%x` becomes `pX`. */
export function nameOf({ spelling }: { spelling: string }): string {
  const name = spelling === spelling.toUpperCase() ? spelling.toLowerCase() : spelling;
  return name.replace(/%(.)/g, (_, letter: string) => letter.toUpperCase());
}

export const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
