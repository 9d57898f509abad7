/** Immutable, so that values can be shared. */
export class Complex {
  constructor(
    readonly re: number,
    readonly im: number,
  ) {}
}
