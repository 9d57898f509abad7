// The intrinsic functions. Each row is: name, result, arguments. An argument is `keyword:types`, with `?` if optional;
// the types are i, r, z (complex), l, c (character) or * (any), and a leading `=` makes it agree with the others so marked.

export interface Signature {
  name: string;
  /** "same" as the first argument, its "realPart", or a base type. */
  result: string;
  category: "elemental" | "inquiry" | "transformational";
  args: { keyword: string; types: string; optional: boolean; agrees: boolean }[];
}

const ELEMENTAL = `
abs realPart a:irz | aimag realPart z:z | aint same a:r kind?:i | anint same a:r kind?:i | ceiling integer a:r kind?:i
floor integer a:r kind?:i | nint integer a:r kind?:i | conjg same z:z | dim same x:=ir y:=ir | mod same a:=ir p:=ir
modulo same a:=ir p:=ir | sign same a:=ir b:=ir | max same a1:=ir a2:=ir | min same a1:=ir a2:=ir | dprod double x:r y:r
int integer a:irz kind?:i | real real a:irz kind?:i | dble double a:irz | logical logical l:l kind?:i
cmplx complex x:irz y?:ir kind?:i | dcmplx doubleComplex x:irz y?:ir
sqrt same x:rz | exp same x:rz | log same x:rz | sin same x:rz | cos same x:rz | log10 same x:r | tan same x:r | asin same x:r
acos same x:r | atan same x:r | atan2 same y:=r x:=r | sinh same x:r | cosh same x:r | tanh same x:r
iand same i:=i j:=i | ior same i:=i j:=i | ieor same i:=i j:=i | not same i:i | ishft same i:i shift:i | btest logical i:i pos:i
ibset same i:i pos:i | ibclr same i:i pos:i | ibits same i:i pos:i len:i | ishftc same i:i shift:i size?:i
char character i:i kind?:i | ichar integer c:c | len_trim integer string:c | adjustl same string:c | adjustr same string:c
index integer string:c substring:c back?:l | scan integer string:c set:c back?:l | verify integer string:c set:c back?:l
lge logical string_a:c string_b:c | lgt logical string_a:c string_b:c | lle logical string_a:c string_b:c
llt logical string_a:c string_b:c | merge same tsource:=* fsource:=* mask:l`;

const INQUIRY = `
size integer array:* dim?:i | lbound integer array:* dim?:i | ubound integer array:* dim?:i | shape integer source:*
len integer string:c | present logical a:* | allocated logical array:* | associated logical pointer:* target?:*
kind integer x:irzlc | huge same x:ir | tiny same x:r | epsilon same x:r | digits integer x:ir | precision integer x:rz
range integer x:irz | radix integer x:ir | bit_size same i:i | maxexponent integer x:r | minexponent integer x:r`;

const TRANSFORMATIONAL = `
sum same array:irz dim?:i mask?:l | product same array:irz dim?:i mask?:l | maxval same array:ir dim?:i mask?:l
minval same array:ir dim?:i mask?:l | maxloc integer array:ir dim?:i mask?:l | minloc integer array:ir dim?:i mask?:l
count integer mask:l dim?:i | any same mask:l dim?:i | all same mask:l dim?:i
dot_product same vector_a:=irzl vector_b:=irzl | matmul same matrix_a:=ir matrix_b:=ir | transpose same matrix:*
cshift same array:* shift:i dim?:i | eoshift same array:=* shift:i boundary?:=* dim?:i | spread same source:* dim:i ncopies:i
reshape same source:* shape:i pad?:* order?:i | pack same array:* mask:l vector?:* | unpack same vector:=* mask:l field:=*
trim character string:c | repeat character string:c ncopies:i | null same mold?:*
selected_int_kind integer r:i | selected_real_kind integer p?:i r?:i | number_of_processors integer dim?:i | my_processor integer`;

function parse(table: string, category: Signature["category"]): [string, Signature][] {
  return table
    .trim()
    .split(/\s*[|\n]\s*/)
    .map((row) => {
      const [name, result, ...words] = row.split(" ");
      const args = words.map((word) => {
        const [keyword, types] = word.split(":");
        return {
          keyword: keyword.replace("?", ""),
          optional: keyword.endsWith("?"),
          types,
          agrees: types.startsWith("="),
        };
      });
      return [name, { name, result, category, args }];
    });
}

export const SIGNATURES = new Map([
  ...parse(ELEMENTAL, "elemental"),
  ...parse(INQUIRY, "inquiry"),
  ...parse(TRANSFORMATIONAL, "transformational"),
]);

const SPECIFICS = `abs iabs dabs cabs cdabs zabs | aimag dimag imag | aint dint | anint dnint | nint idnint | conjg dconjg | dim idim ddim
mod amod dmod | sign isign dsign | max max0 amax1 dmax1 | min min0 amin1 dmin1 | int ifix idint | real float | dble dfloat dreal
sqrt dsqrt csqrt cdsqrt zsqrt | exp dexp cexp cdexp zexp | log alog dlog clog | sin dsin csin | cos dcos ccos | log10 alog10 dlog10
tan dtan | asin dasin | acos dacos | atan datan | atan2 datan2 | sinh dsinh | cosh dcosh | tanh dtanh
char achar | ichar iachar | iand and | ior or | ieor xor`;

/** Other names for the generic ones. */
export const GENERIC_NAMES = new Map(
  SPECIFICS.split(/\s*[|\n]\s*/).flatMap((row) =>
    row.split(" ").map((name, _, [generic]): [string, string] => [name, generic]),
  ),
);

/** These are a conversion of another intrinsic. */
export const CONVERTED = new Map([
  ["amax0", ["real", "max"]],
  ["amin0", ["real", "min"]],
  ["max1", ["int", "max"]],
  ["min1", ["int", "min"]],
  ["sngl", ["real", "dble"]],
]);

/** The keywords of each intrinsic subroutine; it defines all of its arguments. */
export const SUBROUTINES = new Map([
  ["cpu_time", ["time"]],
  ["system_clock", ["count", "count_rate", "count_max"]],
  ["random_number", ["harvest"]],
]);

export function isIntrinsicFunction(name: string): boolean {
  return SIGNATURES.has(name) || GENERIC_NAMES.has(name) || CONVERTED.has(name);
}
