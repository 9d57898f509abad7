// What twins call in JavaScript, so that both back ends round alike.
import { integerPower, modulo, power, singlePower } from "../intrinsics/numeric";

const { exp, log, log10, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, pow } = Math;

export const hostFunctions = {
  ...{ exp, log, log10, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, pow },
  ...{ integerPower, modulo, power, singlePower },
  mod: (a: number, p: number): number => a % p,
};
