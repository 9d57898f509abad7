// The constants of the elementary functions. An enum, since the bundler then writes each number where it is used.

export enum K {
  /** Adding 1.5 * 2^52 rounds a number to a whole one, which is then in the lowest bits. */
  Rounder = 6755399441055744,
  /** 2^27 + 1, a product with which splits a double into halves. */
  Splitter = 134217729,

  /** Within this, EXP is a normal number. */
  ExpLimit = 708,
  /** 512 / log(2), and its reciprocal in two parts. The first has 33 bits, so that its multiples are exact. */
  ExpRows = 738.6598609351493,
  ExpStep1 = 0.0013538030868858186,
  ExpStep2 = 1.4532455292992963e-13,
  /** Below this, SINH and TANH are series, since their exponentials would cancel. */
  HyperbolicLeast = 0.0625,
  /** From here on, TANH rounds to 1. */
  TanhMost = 20,

  /** Between these, a number and its reciprocal are normal. */
  LogLeast = 1e-307,
  LogMost = 1e307,
  /** log(2) in two parts. The first has 42 bits. */
  LogTwo1 = 0.6931471805598903,
  LogTwo2 = 5.497923018708371e-14,
  /** log10(e) in two parts. The first has 26 bits. */
  LogTenOfE1 = 0.4342944771051407,
  LogTenOfE2 = 4.798111141615973e-9,
  /** A larger exponent would show the error of the logarithm, which is about 2^-69. */
  PowerLimit = 512,

  /** Within this, an angle is fewer than 2^26 steps. */
  SineLimit = 1e6,
  /** 128 / pi, and its reciprocal in three parts. The first two have 27 bits each. */
  SineRows = 40.74366543152521,
  SineStep1 = 0.024543692590668797,
  SineStep2 = 1.5501461225753133e-11,
  SineStep3 = 9.567553118338697e-19,
  /** A sine smaller than its angle by this factor would show the error of the three parts. */
  SineLeast = 1e-14,
  /** The cosine is the sine this many rows on. */
  QuarterTurn = 64,

  /** The tangents of the first and the last row of ATAN's table. */
  AtanFirstRow = 1 / 16,
  AtanLastRow = 31 / 2,
  /** The angle of any larger tangent rounds to that of this one. */
  TangentMost = 1e20,
  /** Between these, the parts of a quotient neither overflow nor underflow. */
  SideLeast = 1e-130,
  SideMost = 1e130,
  /** pi / 2, and what its rounding lost. */
  RightAngle1 = 1.5707963267948966,
  RightAngle2 = 6.123233995736766e-17,

  /** The rows of ERFC's table are this many to a unit, and serve up to the limit. */
  ErfcRows = 8,
  ErfcLimit = 7.9,
  /** The degree of the series round a row. */
  ErfcDegree = 11,
  /** 2 / sqrt(pi) - 1 */
  ErfExcess = 0.1283791670955126,
  /** A complex SQRT scales a number beyond this, or below its inverse, so that no step overflows or loses bits. */
  RootMost = 1e300,
  /** 2^32, by which the root is then scaled. */
  RootScale = 4294967296,
}
