import { atan2, cos, cosh, exp, log, sin, sinh } from "../math/elementary";
import { K } from "../math/elementary/constants";
import { withSignOf } from "../math/elementary/parts";

const { fround } = Math;

/** By repeated squaring. The exponent's sign is left to the caller. */
function raised(base: Complex, exponent: number, times: (a: Complex, b: Complex) => Complex): Complex {
  let result: Complex | undefined;
  for (let left = Math.abs(exponent); left > 0; left >>>= 1, base = times(base, base)) {
    if (left & 1) result = result ? times(result, base) : base;
  }
  return result ?? ONE;
}

/** Immutable, so that values can be shared. */
export class Complex {
  constructor(
    readonly re: number,
    readonly im: number,
  ) {}

  plus(z: Complex): Complex {
    return new Self(this.re + z.re, this.im + z.im);
  }

  minus(z: Complex): Complex {
    return new Self(this.re - z.re, this.im - z.im);
  }

  times(z: Complex): Complex {
    return new Self(this.re * z.re - this.im * z.im, this.re * z.im + this.im * z.re);
  }

  /** Smith's method, which does not overflow on the way. */
  over(z: Complex): Complex {
    // With one place that makes a number, V8 need not allocate it.
    const turns = Math.abs(z.re) < Math.abs(z.im);
    const re = turns ? this.im : this.re;
    const im = turns ? -this.re : this.im;
    const larger = turns ? z.im : z.re;
    const smaller = turns ? -z.re : z.im;
    const ratio = smaller / larger;
    const scale = larger + smaller * ratio;
    return new Self((re + im * ratio) / scale, (im - re * ratio) / scale);
  }

  power(exponent: number | Complex): Complex {
    if (typeof exponent === "number")
      return raised(exponent < 0 ? ONE.over(this) : this, exponent, (a, b) => a.times(b));
    if (this.re === 0 && this.im === 0 && exponent.re > 0) return new Self(0, 0);
    return this.log().times(exponent).exp();
  }

  // In single precision each step is rounded, as it is by a Fortran compiler.

  timesSingle({ re, im }: Complex): Complex {
    return new Self(
      fround(fround(this.re * re) - fround(this.im * im)),
      fround(fround(this.re * im) + fround(this.im * re)),
    );
  }

  overSingle(z: Complex): Complex {
    if (Math.abs(z.re) < Math.abs(z.im)) return new Self(this.im, -this.re).overSingle(new Self(z.im, -z.re));
    const ratio = fround(z.im / z.re);
    const scale = fround(z.re + fround(z.im * ratio));
    const [re, im] = [this.re + fround(this.im * ratio), this.im - fround(this.re * ratio)];
    return new Self(fround(fround(re) / scale), fround(fround(im) / scale));
  }

  powerSingle(exponent: number | Complex): Complex {
    if (typeof exponent !== "number") return this.power(exponent).single();
    return raised(exponent < 0 ? ONE.overSingle(this) : this, exponent, (a, b) => a.timesSingle(b));
  }

  equals(z: Complex): boolean {
    return this.re === z.re && this.im === z.im;
  }

  negated(): Complex {
    return new Self(-this.re, -this.im);
  }

  /** Rounded to single precision. */
  single(): Complex {
    return new Self(fround(this.re), fround(this.im));
  }

  conjg(): Complex {
    return new Self(this.re, -this.im);
  }

  abs(): number {
    const square = this.re * this.re + this.im * this.im;
    // Only near overflow and underflow is the slow way needed.
    return square > 1e-280 && square < Infinity ? Math.sqrt(square) : Math.hypot(this.re, this.im);
  }

  exp(): Complex {
    const size = exp(this.re);
    return new Self(size * cos(this.im), size * sin(this.im));
  }

  log(): Complex {
    return new Self(log(this.abs()), atan2(this.im, this.re));
  }

  sin(): Complex {
    return new Self(sin(this.re) * cosh(this.im), cos(this.re) * sinh(this.im));
  }

  cos(): Complex {
    return new Self(cos(this.re) * cosh(this.im), -sin(this.re) * sinh(this.im));
  }

  /** On the negative real axis, the sign of the zero chooses the root, as it does the logarithm. */
  sqrt(): Complex {
    const [x, y] = [Math.abs(this.re), Math.abs(this.im)];
    const scale = x + y > K.RootMost ? 1 / K.RootScale : x + y < 1 / K.RootMost ? K.RootScale : 1;
    const scaled = new Self(x * (scale * scale), y * (scale * scale));
    const larger = Math.sqrt((scaled.re + scaled.abs()) / 2) / scale;
    const smaller = y === 0 || y === Infinity ? y : y / (2 * larger);
    const isRight = this.re >= 0;
    return new Self(isRight ? larger : smaller, withSignOf(this.im, isRight ? smaller : larger));
  }
}

/** V8 allocates no number that a loop only passes through, but only if the class is a constant, which its own name is not. */
const Self = Complex;

const ONE = new Self(1, 0);
