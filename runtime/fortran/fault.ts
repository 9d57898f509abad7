/** An error of the running program. The launcher adds the Fortran line, prints it once and exits with 2. */
export class Fault extends Error {
  /** "file:line", where the thrower knows better than the stack does. */
  constructor(
    message: string,
    readonly place?: string,
  ) {
    super(message);
  }
}
