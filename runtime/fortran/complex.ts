/** Immutable, so that values can be shared. */
export class Complex {
  constructor(
    readonly re: number,
    readonly im: number,
  ) {}

  plus(z: Complex): Complex {
    return new Complex(this.re + z.re, this.im + z.im);
  }

  minus(z: Complex): Complex {
    return new Complex(this.re - z.re, this.im - z.im);
  }

  times(z: Complex): Complex {
    return new Complex(this.re * z.re - this.im * z.im, this.re * z.im + this.im * z.re);
  }

  /** Smith's method, which does not overflow on the way. */
  over(z: Complex): Complex {
    if (Math.abs(z.re) < Math.abs(z.im)) return new Complex(this.im, -this.re).over(new Complex(z.im, -z.re));
    const ratio = z.im / z.re;
    const scale = z.re + z.im * ratio;
    return new Complex((this.re + this.im * ratio) / scale, (this.im - this.re * ratio) / scale);
  }

  power(exponent: number | Complex): Complex {
    if (typeof exponent !== "number") return this.log().times(exponent).exp();
    if (exponent < 0) return new Complex(1, 0).over(this.power(-exponent));
    if (exponent < 2) return exponent === 0 ? new Complex(1, 0) : this;
    const even = this.times(this).power(exponent >> 1);
    return exponent & 1 ? even.times(this) : even;
  }

  equals(z: Complex): boolean {
    return this.re === z.re && this.im === z.im;
  }

  negated(): Complex {
    return new Complex(-this.re, -this.im);
  }

  /** Rounded to single precision. */
  single(): Complex {
    return new Complex(Math.fround(this.re), Math.fround(this.im));
  }

  conjg(): Complex {
    return new Complex(this.re, -this.im);
  }

  abs(): number {
    return Math.hypot(this.re, this.im);
  }

  exp(): Complex {
    return new Complex(Math.exp(this.re) * Math.cos(this.im), Math.exp(this.re) * Math.sin(this.im));
  }

  log(): Complex {
    return new Complex(Math.log(this.abs()), Math.atan2(this.im, this.re));
  }

  sin(): Complex {
    return new Complex(Math.sin(this.re) * Math.cosh(this.im), Math.cos(this.re) * Math.sinh(this.im));
  }

  cos(): Complex {
    return new Complex(Math.cos(this.re) * Math.cosh(this.im), -Math.sin(this.re) * Math.sinh(this.im));
  }

  sqrt(): Complex {
    const larger = Math.sqrt((Math.abs(this.re) + this.abs()) / 2);
    const smaller = larger && Math.abs(this.im) / (2 * larger);
    const sign = this.im < 0 ? -1 : 1;
    return this.re >= 0 ? new Complex(larger, sign * smaller) : new Complex(smaller, sign * larger);
  }
}
