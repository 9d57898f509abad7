// The specific names of the intrinsic functions (Fortran 95 section 13.13), and those that vendors added.
import { DOUBLE, type Type } from "../../ir/types";
import type { Scope } from "../scope";
import { SIGNATURES } from "./functions";
import { rowsOf } from "./parameters";

// A row is a generic name and its other names. After a colon stands the argument type of a name that may be passed as
// an argument: i, r, d (double precision), z (complex), w (double complex) or c (character).
const STANDARD = `
abs:r iabs:i dabs:d cabs:z | aimag:z | conjg:z | aint:r dint:d | anint:r dnint:d | nint:r idnint:d | dprod:r
dim:r idim:i ddim:d | mod:i amod:r dmod:d | sign:r isign:i dsign:d | max max0 amax1 dmax1 | min min0 amin1 dmin1
int ifix idint | real float sngl | char achar | ichar iachar | len:c | index:c
sqrt:r dsqrt:d csqrt:z | exp:r dexp:d cexp:z | log alog:r dlog:d clog:z | log10 alog10:r dlog10:d
sin:r dsin:d csin:z | cos:r dcos:d ccos:z | tan:r dtan:d | asin:r dasin:d | acos:r dacos:d | atan:r datan:d
atan2:r datan2:d | sinh:r dsinh:d | cosh:r dcosh:d | tanh:r dtanh:d`;

const VENDOR = `
abs cdabs:w zabs:w iiabs jiabs | aimag dimag:w imag:z imagpart | conjg dconjg:w | real realpart floati floatj
dble dfloat dreal dfloti dflotj | mod imod jmod | nint jnint | int jint jifix | len_trim lnblnk
sqrt cdsqrt:w zsqrt:w | exp cdexp:w zexp:w | log cdlog:w zlog:w | sin cdsin:w zsin:w | cos cdcos:w zcos:w
asinh:r dasinh:d | acosh:r dacosh:d | atanh:r datanh:d | erf:r derf:d | erfc:r derfc:d | gamma:r dgamma:d
log_gamma lgamma algama:r dlgama:d | sind:r dsind:d | cosd:r dcosd:d | tand:r dtand:d | asind:r dasind:d
acosd:r dacosd:d | atand:r datand:d | atan2d:r datan2d:d
iand iiand jiand | ior iior jior | ieor iieor jieor | not inot jnot | ishft iishft jishft | shiftl lshift
shifta rshift | command_argument_count iargc | drand drandm | irand irandm
int2 short iint iifix iidint hfix | int4 long jfix jidint | int8 kint kifix kidint | nint jidnnt | real floatk
abs kiabs | mod kmod | iand kiand | ior kior | ieor kieor | not knot compl | ishft kishft ishl | dble dflotk
cotan:r dcotan:d cot:r dcot:d | cotand:r dcotand:d | bessel_jn besjn dbesjn | bessel_yn besyn dbesyn
bessel_j0 besj0:r dbesj0:d | bessel_j1 besj1:r dbesj1:d | bessel_y0 besy0:r dbesy0:d | bessel_y1 besy1:r dbesy1:d`;

interface Specific {
  generic: string;
  argumentType?: string;
  isExtension: boolean;
}

function parse(table: string, isVendor: boolean): [string, Specific][] {
  return rowsOf(table).flatMap((row) => {
    const [generic] = row[0].split(":");
    return row.map((word): [string, Specific] => {
      const [name, argumentType] = word.split(":");
      return [name, { generic, argumentType, isExtension: isVendor }];
    });
  });
}

/** A standard name that heads a vendor's row keeps its standard entry. */
export const SPECIFICS = new Map([
  ...parse(VENDOR, true).filter(([name, { argumentType }]) => argumentType || !SIGNATURES.has(name)),
  ...parse(STANDARD, false),
]);

/** These are a conversion of another intrinsic's result. */
export const CONVERTED = new Map([
  ["amax0", ["real", "max"]],
  ["amin0", ["real", "min"]],
  ["max1", ["int", "max"]],
  ["min1", ["int", "min"]],
]);

/** The argument types of an intrinsic that is passed as an argument. Undefined if this one cannot be. */
export function specificArguments(scope: Scope, name: string): Type[] | undefined {
  const { generic, argumentType } = SPECIFICS.get(name) ?? {};
  if (!generic || !argumentType) return undefined;
  const types: Record<string, Type> = {
    i: scope.defaultInteger,
    r: scope.defaultReal,
    d: DOUBLE,
    z: { ...scope.defaultReal, base: "complex" },
    w: { ...DOUBLE, base: "complex" },
    c: { base: "character" },
  };
  return SIGNATURES.get(generic)!.parameters.flatMap(({ optional }) => (optional ? [] : [types[argumentType]]));
}
