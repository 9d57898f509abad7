// The elementary functions: the nearest row of a table, and a Taylor series for the rest. Each table is filled when it is
// first needed. Twins do the same operations in the same order (the files of the same names in
// src/backends/wasm/elementary), so both back ends give the same bits. Rare arguments go to Math.
export { erf, erfc } from "./error";
export { cosh, exp, expSingle, log, log10, logSingle, pow, powSingle, sinh, tanh } from "./exponential";
export { acos, asin, atan, atan2 } from "./inverse";
export { cos, cosSingle, sin, sinSingle, tan } from "./trigonometric";
