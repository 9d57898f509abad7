// The flags of gfortran and pghpf, as people paste them from a makefile. One that no table here has is refused.

/** Each pattern matches a whole flag. `$1` in its meaning stands for the pattern's group. */
const SYNONYMS: [pattern: RegExp, meaning: string][] = [
  [/-r8|-Mr8|-fdefault-real-8/, "--r8"],
  [/-r4|-Mnor8/, "--no-r8"],
  [/-i8|-Mi8|-fdefault-integer-8/, "--i8"],
  [/-i4|-Mi4/, "--no-i8"],
  [/-fno-automatic|-Msave/, "--save"],
  [/-fautomatic|-Mnosave/, "--no-save"],
  [/-fbackslash|-Mnobackslash/, "--backslash"],
  [/-fno-backslash|-Mbackslash/, "--no-backslash"],
  [/-cpp|-Mpreprocess/, "--cpp"],
  [/-ffixed-form|-Mfixed|-Mnofree(?:form)?/, "--fixed-form"],
  [/-ffree-form|-Mfree(?:form)?/, "--free-form"],
  [/-ffixed-line-length[-=](\d+)/, "--fixed-line-length=$1"],
  [/-ffixed-line-length[-=]none/, "--fixed-line-length=0"],
  [/-Mextend/, "--fixed-line-length=132"],
  [/-fcheck=(?:.*,)?(?:all|bounds|do|mem|pointer)(?:,.*)?|-fbounds-check|-Mbounds|-Mchkptr|-C/, "--runtime-checks"],
  [/-Mnobounds/, "--no-runtime-checks"],
  [/-fconvert=(big-endian|little-endian)/, "--convert=$1"],
  [/-fconvert=swap|-M?byteswapio/, "--convert=big-endian"],
  [/-std=f95|-pedantic-errors/, "--strict"],
  [/-O[4sgz]?/, "-O=2"],
  [/-Mmpi/, "--mpi"],
  [/-np/, "--np"],
];

/** They ask for what is done anyway, or steer an optimiser, a debugger, warnings or a linker. */
const NEEDLESS = [
  /-g(?:\d|gdb\d?|opt|dwarf(?:-\d)?)?|-f(?:no-)?backtrace|-traceback|-pipe/,
  /-w|-W.*|-pedantic|-std=(?:legacy|gnu|f20\d\d)|-fimplicit-none|-fmax-errors=\d+|-fdiagnostics-.*|-fcheck=.*/,
  /-fast(?:sse)?|-f(?:no-)?(?:fast-math|unroll(?:-all)?-loops|tree-vectorize|inline(?:-functions)?|omit-frame-pointer)/,
  /-flto(?:=.*)?|-ffp-contract=.*|-f(?:no-)?(?:strict-aliasing|stack-arrays|protect-parens|frontend-optimize)|-Kieee/,
  /-m(?:arch|tune|cpu|cmodel)=.*|-m(?:32|64|fma|avx\w*|sse[\d.]*)|-n32|-64|-tp=.*/,
  /-f(?:pic|PIC|pie|PIE)|-static(?:-libgfortran)?|-lm|-[LJ].+|-f(?:no-)?(?:second-underscore|underscoring)/,
  /-fdefault-double-8|-fcray-pointer|-fdec-(?:structure|static)|-falign-commons|-frecursive|-fconvert=native|-frecord-marker=4/,
  /-ffree-line-length[-=](?:\d+|none)|-fallow-(?:argument-mismatch|invalid-boz)|-fno-range-check|-fdollar-ok/,
  /-M(?:no)?(?:autopar|overlap|info|neginfo|inform|vect|unroll|inline|ipa|frame|dclchk|standard|recursive)(?:=.*)?/,
  /-M(?:smp|rpm|keepftn|cache_align|large_arrays)|-pghpf/,
];

/** Needless too, with the argument that follows. */
export const NEEDLESS_WITH_VALUE = ["-J", "-L", "-module", "-tp"];

/** The program would do something else than it does here. */
const CHANGING_RESULTS = [
  /-i2|-fno-align-commons|-r16|-fdefault-real-1[06]/,
  /-f(?:real|integer)-\d+-.*|-finit-.*|-ffpe-trap=.*|-Ktrap=.*|-frecord-marker=8|-fno-sign-zero|-fd-lines-as-code/,
  /-fopenmp|-fopenacc|-mp|-fdec(?:-.*)?|-ff2c|-Monetrip|-Mdlines|-Mupcase|-nocpp|-U.*/,
];

const whole = ({ source }: RegExp): RegExp => new RegExp(`^(?:${source})$`);
const isAmong = (patterns: RegExp[], flag: string): boolean => patterns.some((pattern) => whole(pattern).test(flag));

/** Our flags for another compiler's. Undefined if it is not accepted. */
export function meaningOf(flag: string): string[] | undefined {
  const synonym = SYNONYMS.find(([pattern]) => whole(pattern).test(flag));
  if (synonym) return [flag.replace(whole(synonym[0]), synonym[1])];
  return isAmong(NEEDLESS, flag) ? [] : undefined;
}

export const changesResults = (flag: string): boolean => isAmong(CHANGING_RESULTS, flag);

/** The flags that the patterns spell out, to suggest for a misspelt one. */
export const spellings = (): string[] =>
  [...SYNONYMS.map(([pattern]) => pattern), ...NEEDLESS].flatMap(
    ({ source }) => source.match(/(?<=^|\|)-[\w=-]+(?=$|\|-|\(\?:\w+\)\?)/g) ?? [],
  );
