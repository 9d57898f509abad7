// The intrinsic functions. Each row is: name, result, arguments as parameters.ts describes them.
import type { Intrinsic } from "../../ir/expressions";
import { type Parameter, parseParameter, rowsOf, UNIX_ROUTINES } from "./parameters";

export interface Signature {
  name: string;
  /** "same" as the first argument, its "realPart", or a type as results.ts names them. */
  result: string;
  category: Intrinsic["category"];
  parameters: Parameter[];
  /** It is not in Fortran 95. */
  isExtension: boolean;
}

const KIND = "kind?:i/0";
const ALONG = "dim?:n/0";

const ELEMENTAL = `
abs realPart a:irz | aimag realPart z:z | aint same a:r ${KIND} | anint same a:r ${KIND} | conjg same z:z
ceiling integer a:r ${KIND} | floor integer a:r ${KIND} | nint integer a:r ${KIND} | dprod double x:r y:r
dim same x:=ir y:=ir | mod same a:=ir p:=ir | modulo same a:=ir p:=ir | sign same a:=ir b:=ir
max same a1:=ir a2:=ir | min same a1:=ir a2:=ir | merge same tsource:=* fsource:=* mask:l
int integer a:irz ${KIND} | real real a:irz ${KIND} | dble double a:irz | logical logical l:l ${KIND}
cmplx complex x:irz y?:ir ${KIND}
sqrt same x:rz | exp same x:rz | log same x:rz | log10 same x:r | sin same x:rz | cos same x:rz | tan same x:r
asin same x:r | acos same x:r | atan same x:r | atan2 same y:=r x:=r | sinh same x:r | cosh same x:r | tanh same x:r
exponent integer x:r | fraction same x:r | nearest same x:r s:r | rrspacing same x:r | spacing same x:r
scale same x:r i:n | set_exponent same x:r i:n
selected_int_kind integer r:n/0 | selected_real_kind integer p?:n/0 r?:n/0
iand same i:=i j:=i | ior same i:=i j:=i | ieor same i:=i j:=i | not same i:i | btest logical i:i pos:n
ibset same i:i pos:n | ibclr same i:i pos:n | ibits same i:i pos:n len:n
ishft same i:i shift:n | ishftc same i:i shift:n size?:n
char character i:n ${KIND} | ichar integer c:c ${KIND} | len_trim integer string:c ${KIND}
adjustl same string:c | adjustr same string:c | index integer string:c substring:c back?:l ${KIND}
scan integer string:c set:c back?:l ${KIND} | verify integer string:c set:c back?:l ${KIND}
lge logical string_a:c string_b:c | lgt logical string_a:c string_b:c
lle logical string_a:c string_b:c | llt logical string_a:c string_b:c`;

const INQUIRY = `
size integer array:*/+ ${ALONG} ${KIND} | shape integer source:* ${KIND}
lbound integer array:*/+ ${ALONG} ${KIND} | ubound integer array:*/+ ${ALONG} ${KIND} | len integer string:c ${KIND}
present logical a:* | allocated logical array:* | associated logical pointer:* target?:*
kind integer x:irzlc | huge same x:ir | tiny same x:r | epsilon same x:r | digits integer x:ir | radix integer x:ir
precision integer x:rz | range integer x:irz | maxexponent integer x:r | minexponent integer x:r | bit_size same i:i`;

const TRANSFORMATIONAL = `
sum same array:irz/+ ${ALONG} mask?:l | product same array:irz/+ ${ALONG} mask?:l
maxval same array:ir/+ ${ALONG} mask?:l | minval same array:ir/+ ${ALONG} mask?:l
maxloc integer array:ir/+ ${ALONG} mask?:l ${KIND} back?:l/0 | minloc integer array:ir/+ ${ALONG} mask?:l ${KIND} back?:l/0
count integer mask:l/+ ${ALONG} ${KIND} | any same mask:l/+ ${ALONG} | all same mask:l/+ ${ALONG}
dot_product same vector_a:=irzl/1 vector_b:=irzl/1 | matmul same matrix_a:=irzl/12 matrix_b:=irzl/12
cshift same array:*/+ shift:n ${ALONG} | eoshift same array:=*/+ shift:n boundary?:=* ${ALONG}
transpose same matrix:*/2 | spread same source:* dim:n/0 ncopies:n/0
reshape same source:=*/+ shape:n/1 pad?:=*/+ order?:n/1
pack same array:=*/+ mask:l vector?:=*/1 | unpack same vector:=*/1 mask:l/+ field:=*
trim character string:c/0 | repeat character string:c/0 ncopies:n/0
transfer same source:* mold:* size?:n/0 | null same mold?:*
number_of_processors integer ${ALONG} | my_processor integer`;

const ELEMENTAL_EXTENSIONS = `
dcmplx doubleComplex x:irz y?:ir | isnan logical x:r | hypot same x:=r y:=r
asinh same x:r | acosh same x:r | atanh same x:r | erf same x:r | erfc same x:r | gamma same x:r | log_gamma same x:r
sind same x:r | cosd same x:r | tand same x:r | asind same x:r | acosd same x:r | atand same x:r | atan2d same y:=r x:=r
and same i:=il j:=il | or same i:=il j:=il | xor same i:=il j:=il
shiftl same i:i shift:n | shiftr same i:i shift:n | shifta same i:i shift:n
leadz integer i:i | trailz integer i:i | popcnt integer i:i | poppar integer i:i
is_iostat_end logical i:n | is_iostat_eor logical i:n
int1 byte a:irz | int2 short a:irz | int4 word a:irz | int8 long a:irz | cotan same x:r | cotand same x:r
bessel_j0 same x:r | bessel_j1 same x:r | bessel_jn last n:n x:r | bessel_y0 same x:r | bessel_y1 same x:r
bessel_yn last n:n x:r | cvmgt same i:=irzl j:=irzl k:l | cvmgp same i:=irzl j:=irzl k:ir
cvmgm same i:=irzl j:=irzl k:ir | cvmgz same i:=irzl j:=irzl k:ir | cvmgn same i:=irzl j:=irzl k:ir`;

const INQUIRY_EXTENSIONS = "new_line character a:c | sizeof long x:*";
const TRANSFORMATIONAL_EXTENSIONS = "command_argument_count integer";

const IMPURE_EXTENSIONS = `
etime defaultReal tarray!:r/1 | dtime defaultReal tarray!:r/1 | second defaultReal | secnds defaultReal x:r/0
timef double | dclock double | time integer | time8 long | mclock integer | fdate character | ctime character time:n/0
getpid integer | rand defaultReal flag?:n/0 | irand integer flag?:n/0 | drand double flag?:n/0
ran defaultReal seed?:i/0 | ranf defaultReal unused?:ir/0 | ftell long unit:n/0 | isatty logical unit:n/0
loc long x:* | malloc long size:i/0 | ierrno integer | getuid integer | getgid integer
${rowsOf(UNIX_ROUTINES)
  .map(([name, ...words]) => [name, "integer", ...words].join(" "))
  .join("|")}`;

function parse(table: string, category: Signature["category"], isExtension = false): [string, Signature][] {
  return rowsOf(table).map(([name, result, ...words]) => [
    name,
    { name, result, category, parameters: words.map(parseParameter), isExtension },
  ]);
}

export const SIGNATURES = new Map([
  ...parse(ELEMENTAL, "elemental"),
  ...parse(INQUIRY, "inquiry"),
  ...parse(TRANSFORMATIONAL, "transformational"),
  ...parse(ELEMENTAL_EXTENSIONS, "elemental", true),
  ...parse(INQUIRY_EXTENSIONS, "inquiry", true),
  ...parse(TRANSFORMATIONAL_EXTENSIONS, "transformational", true),
  ...parse(IMPURE_EXTENSIONS, "impure", true),
]);
