// What twins call in JavaScript, so that both back ends round alike.
const { exp, log, log10, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, pow } = Math;

export const hostFunctions = {
  ...{ exp, log, log10, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, pow },
  mod: (a: number, p: number): number => a % p,
};
