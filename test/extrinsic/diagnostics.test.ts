// Every constraint of HPF 2.0 chapters 6 and 11 is refused, with its section and a remedy.
import { compile } from "../../dist/index.js";

/** Lines are parted by `;`, so that a case fits in a few. */
async function diagnose(source, strict = false) {
  const text = source.split(/\s*[;\n]\s*/).join("\n");
  const { diagnostics } = await compile(
    { "case.f90": text },
    { strict, sourceForm: "free", format: false, wasm: false, verify: true },
  );
  const messages = (wanted) => diagnostics.filter(({ severity }) => severity === wanted).map(({ message }) => message);
  return { errors: messages("error"), warnings: messages("warning") };
}

const unit = (prefix, declarations, body = "", head = "subroutine s(x)") =>
  `${prefix} ${head}; ${declarations}; ${body}; end`;
const caller = (view, call = "call s(a)", own = "integer a(4)") =>
  `program p; ${own}; interface; ${view}; end interface; ${call}; end`;
/** A call through an interface that is just like the definition. */
function called(prefix, declarations, { body, head, call, own } = {}) {
  return `${caller(unit(prefix, declarations, "", head), call, own)}; ${unit(prefix, declarations, body, head)}`;
}
const differing = (prefix, seen, defined, definedPrefix = prefix) =>
  `${caller(unit(prefix, seen))}; ${unit(definedPrefix, defined)}`;
const c = (declarations, head, prefix = "extrinsic('C')") => caller(unit(prefix, declarations, "", head), "continue");
const prefixed = (spec) => `extrinsic(${spec}) subroutine s; end`;

const [LOCAL, SERIAL, F77] = ["hpf_local", "hpf_serial", "f77_local"].map((kind) => `extrinsic(${kind})`);
const X = "integer x(:)";
const LIBRARY = `use hpf_local_library; ${X}`;
const LINKED = "type t; sequence; integer, pointer :: next; end type";
const FUNCTION = "function s(x)";
const calling = (kind, other) =>
  `${kind} subroutine s; interface; ${other} subroutine t; end; end interface; call t; end; ${other} subroutine t; end`;
const data = (kind) => `${kind} module m; integer :: n; integer, parameter :: k = 1; end module`;
const MAPPED_TYPE = "module m; type t; integer v(4); !hpf$ distribute v(block); end type; end";
/** Passes `t` to a global procedure that calls it. */
const passing = (actual, dummy) =>
  `${caller(unit(actual, "", "", "subroutine t"), "call s(t)")}; ${unit("", dummy, "call x")}; ${actual} subroutine t; end`;
const dummyOf = (kind) => `interface; ${kind} subroutine x; end; end interface`;

const REFUSED = [
  [
    "6.2",
    /'t' must have the extrinsic kind of its host/,
    `subroutine s; contains; ${LOCAL} subroutine t; end subroutine; end`,
  ],
  [
    "6.2",
    /'t' must have the extrinsic kind of its host/,
    `${LOCAL} module m; contains; ${SERIAL} subroutine t; end subroutine; end`,
  ],
  ["6.2.3", /given 'model' twice/, prefixed("'HPF', 'LOCAL', model='LOCAL'")],
  ["6.2.3", /after a keyword/, prefixed("model='LOCAL', 'HPF'")],
  ["6.2.3", /too many/, prefixed("'HPF', 'LOCAL', 'a', 'b'")],
  ["6.2.3", /no argument 'dialect'/, prefixed("dialect='HPF'")],
  ["6.2.3", /'HPF3' is reserved/, prefixed("'HPF3'")],
  ["6.2.3", /'HPF_FAST' is reserved/, prefixed("model='HPF_FAST'")],
  ["6.2.3", /'TASKS' is unknown/, prefixed("model='tasks'")],
  ["6.2.3", /'hpf_craft' is reserved/, prefixed("hpf_craft")],
  ["6.2.3", /'C' has no GLOBAL model/, prefixed("'C', 'GLOBAL'")],
  ["6.2.3", /language cannot be 'C'/, prefixed("c")],
  ["6.2.3", /language cannot be 'COBOL'/, "extrinsic('COBOL') module m; end"],
  ["6.3", /'s' needs an explicit interface/, `call s; end; ${prefixed("hpf_serial")}`],
  ["6.3", /differ in extrinsic kind, LOCAL and SERIAL/, differing(LOCAL, X, X, SERIAL)],
  ["6.3", /differ in extrinsic kind, LOCAL and GLOBAL/, differing(LOCAL, X, X, "")],
  ["6.3", /differ in extrinsic kind, GLOBAL and LOCAL/, differing("", X, X, LOCAL)],
  ["6.3", /the type of 'x'/, differing(SERIAL, X, "real x(:)")],
  ["6.3", /the character length of 'x'/, differing(SERIAL, "character(4) x", "character(3) x")],
  ["6.3", /the character length of 'x'/, differing("extrinsic('F77')", "character(4) x", "character(5) x", "")],
  ["6.3", /the shape of 'x'/, differing(SERIAL, "integer x(4)", "integer x(5)")],
  ["11.3.1", /the shape of 'x'/, differing(LOCAL, "integer x(2,2)", "integer x(4,1)")],
  ["6.3", /LOCAL procedure 't' may not be passed .* GLOBAL/, passing(LOCAL, dummyOf(""))],
  ["6.3", /SERIAL procedure 't' may not be passed .* GLOBAL/, passing(SERIAL, "external x")],
  ["6.3", /GLOBAL procedure 't' may not be passed .* LOCAL/, passing("", dummyOf(LOCAL))],
  ["6.3.1", /'y' has the mapped component 'v'/, `${MAPPED_TYPE}; ${unit(LOCAL, "use m; type(t) y")}`],
  ["6.3.1", /'y' has the mapped component 'v'/, `${MAPPED_TYPE}; ${SERIAL} module n; use m; type(t) y(2); end`],
  [
    "6.3.1",
    /'y' has the mapped component 'v'/,
    `${MAPPED_TYPE}; ${differing("extrinsic('FORTRAN')", X, `use m; type(t) y; ${X}`, "")}`,
  ],
  [
    "6.3.1",
    /'g', which is GLOBAL data/,
    `module m; integer n; namelist /g/ n; end; ${unit(LOCAL, "use m", "write (*, nml=g)")}`,
  ],
  ["11.4.2", /'h' cannot be transferred/, "use iso_c; type(c_void_pointer) h; print *, h; end"],
  [
    "11.4.2",
    /'h' cannot be transferred/,
    "use iso_c; type t; type(c_void_pointer) p; end type; type(t) h; read (1) h; end",
  ],
  ["11.7.1", /'l_index' .* size 2/, unit(LOCAL, `${LIBRARY}, g(1)`, "call local_to_global(x, (/ 1, 1 /), g)")],
  ["11.7.1", /'l_index' .* size 3/, unit(LOCAL, `${LIBRARY}, l(3)`, "call global_to_local(x, (/ 1 /), l)")],
  ["6.3.1", /'n', which is GLOBAL data/, `${data("")}; ${SERIAL} subroutine s; use m; n = 1; end`],
  ["6.3.1", /'n', which is SERIAL data/, `${data(SERIAL)}; ${LOCAL} subroutine s; use m, only: n; end`],
  ["6.3.1", /'n', which is LOCAL data/, `${data(LOCAL)}; pure function f(); use m; f = n; end`],
  ["6.3.1.2", /LOCAL code may not call the GLOBAL/, calling(LOCAL, "extrinsic(hpf)")],
  ["6.3.1.2", /LOCAL code may not call the SERIAL/, calling(LOCAL, SERIAL)],
  ["6.3.1.2", /SERIAL code may not call the LOCAL/, calling(SERIAL, LOCAL)],
  [
    "6.3.1.2",
    /calls 't', which is global/,
    `${LOCAL} subroutine s; call t; end; subroutine t; real a(4); !hpf$ distribute a(block); a = 1; end`,
  ],
  [
    "6.3.1.2",
    /calls 't', which is global/,
    `module m; contains; subroutine t; end subroutine; end; ${LOCAL} subroutine s; use m; call t; end`,
  ],
  ["6.3.1.3", /COMMON 'c'/, `common /c/ n; end; ${SERIAL} subroutine s; common /c/ n; end`],
  ["6.3.1.3", /blank COMMON/, `common n; end; ${LOCAL} subroutine s; common n; end`],
  [
    "6.3.1.3",
    /cannot reach the mapped 'b'/,
    `${caller(unit("extrinsic('F77')", "integer x(4)"), "call s(a)", "integer a(4), b(4); common /c/ b; !hpf$ distribute b(block)")}; ${unit("", "integer x(4), b(4); common /c/ b", "x = b")}`,
  ],
  ["11.1", /may not be RECURSIVE/, called(`${SERIAL} recursive`, X)],
  ["11.1", /alternate returns/, called(LOCAL, X, { head: "subroutine s(x, *)", call: "call s(a, *1); 1 continue" })],
  ["11.1.1.1", /'x' .* must be replicated/, unit(LOCAL, "!hpf$ template t(4); !hpf$ align x with t(1)")],
  [
    "11.1.1.1",
    /mapped component 'v'/,
    `${MAPPED_TYPE}; ${called(LOCAL, "use m; type(t) x", { own: "use m; type(t) a" })}`,
  ],
  ["11.2.1", /PASS_BY does not apply to 'x' in HPF/, unit(LOCAL, "integer, pass_by('*') :: x")],
  ["11.2.1", /MAP_TO does not apply to 'x' in F77/, c("integer, map_to('INT') :: x", undefined, F77)],
  ["11.2.1", /'y' is not one/, c("integer, map_to('INT') :: x, y")],
  ["11.3", /REDISTRIBUTE/, unit(LOCAL, X, "!hpf$ redistribute x(cyclic)")],
  ["11.3.1", /DISTRIBUTE directive for 'y'/, unit(LOCAL, "real y(4); !hpf$ distribute y(block)")],
  ["11.3.1", /may not align with 'y'/, unit(LOCAL, `${X}, y(4); !hpf$ align x(:) with y(:)`)],
  [
    "11.3.1",
    /'x' .* may not be a POINTER/,
    called(LOCAL, "integer, pointer :: x(:)", { own: "integer, pointer :: a(:)" }),
  ],
  ["11.3.1", /'x' .* must be assumed-shape/, unit(LOCAL, "integer x(4); !hpf$ distribute x(block)")],
  ["11.3.1", /the shape, .* of 'x'/, differing(LOCAL, "integer x(4); !hpf$ distribute x(block)", "integer x(4)")],
  ["11.3.1", /the rank of 'x'/, differing(LOCAL, X, "integer x(:,:)")],
  ["11.3.1", /the INTENT of 'x'/, differing(LOCAL, `${X}; intent(in) x`, `${X}; intent(out) x`)],
  ["11.3.1", /OPTIONAL attribute of 'x'/, differing(LOCAL, X, `${X}; optional x`)],
  ["11.3.1", /the mapping of 'x'/, differing(LOCAL, X, `${X}; !hpf$ distribute x(block)`)],
  [
    "11.3.1",
    /the mapping of 'x'/,
    differing(LOCAL, `${X}; !hpf$ distribute x(cyclic)`, `${X}; !hpf$ distribute x(cyclic(2))`),
  ],
  [
    "11.3.1",
    /called in a FORALL or an INDEPENDENT loop/,
    called(LOCAL, X, { call: "!hpf$ independent; do i = 1, 2; call s(a(i:i)); end do" }),
  ],
  ["11.3.2", /POINTER component 'next'/, called(LOCAL, `${LINKED}; type(t) x`, { own: `${LINKED}; type(t) a` })],
  ["11.3.3", /DISTRIBUTE directive for 'x'/, unit(SERIAL, `${X}; !hpf$ distribute x(block)`)],
  ["11.3.3", /directive for 'x'/, differing(SERIAL, `${X}; !hpf$ distribute x(block)`, X)],
  ["11.3.3", /directive for 'q'/, unit(SERIAL, "!hpf$ processors q(2)")],
  ["11.3.3", /'x' .* may not be a TARGET/, called(SERIAL, `${X}; target x`)],
  [
    "11.3.3",
    /result 's' .* may not be a POINTER/,
    called(SERIAL, `${X}; pointer s`, { head: FUNCTION, call: "b = s(a)" }),
  ],
  ["11.3.3", /POINTER component 'next'/, called(SERIAL, `${LINKED}; type(t) x`, { own: `${LINKED}; type(t) a` })],
  ["11.3.3", /procedure of another model/, unit(SERIAL, `interface; ${LOCAL} subroutine x; end; end interface`)],
  [
    "11.3.3",
    /'t' may not be passed/,
    `${called(SERIAL, "external x", { own: "external t", call: "call s(t)" })}; extrinsic(hpf) subroutine t; end`,
  ],
  ["11.4.1", /must be INTEGER or REAL, not LOGICAL/, c("logical s", "function s()")],
  ["11.4.1", /result 's' .* is an array/, c("real, map_to('FLOAT') :: s(2)", "function s()")],
  ["11.4.1", /'x' .* is assumed-shape/, c("real, map_to('FLOAT') :: x(:)")],
  ["11.4.1", /'x' .* may not be a POINTER, a TARGET/, c("real, map_to('FLOAT'), target :: x")],
  ["11.4.1", /component 'next'/, c(`${LINKED}; type(t), map_to('(INT)') :: x`)],
  ["11.4.1", /'x' .* must be constant/, c("integer, map_to('INT') :: n, x(n)", "subroutine s(x, n)")],
  [
    "11.4.1",
    /'x' .* must be constant/,
    c("integer, map_to('INT') :: n; character(n), map_to('CHAR_PTR') :: x", "subroutine s(x, n)"),
  ],
  ["11.4.1", /'x' .* may not be a procedure/, c("external x")],
  ["11.4.1", /alternate returns/, c("", "subroutine s(*)")],
  ["11.4.2", /'x' .* has no MAP_TO .*MAP_TO\('FLOAT'\) would do/, c("real x")],
  ["11.4.2", /result 's' .* has no MAP_TO/, c("real s", "function s()")],
  ["11.4.2", /no value 'UNSIGNED'/, c("integer, map_to('UNSIGNED') :: x")],
  ["11.4.2", /'INT'\) does not go with the type of 'x'/, c("logical, map_to('INT') :: x")],
  ["11.4.2", /length of 1/, c("character(2), map_to('CHAR') :: x")],
  ["11.4.2", /neither a type nor a list/, c("integer, map_to('(INT,') :: x")],
  ["11.4.2", /list is for a derived type/, c("integer, map_to('(INT)') :: x")],
  ["11.4.2", /1 values for 2 components/, c("type t; integer i, j; end type; type(t), map_to('(INT)') :: x")],
  ["11.4.2", /the type of 'x%j'/, c("type t; integer i, j; end type; type(t), map_to('(INT, FLOAT)') :: x")],
  ["11.4.2", /'x' is a scalar/, c("integer, map_to('INT'), layout('C_ARRAY') :: x")],
  ["11.4.2", /assumed size, so it may not have LAYOUT/, c("integer, map_to('INT'), layout('C_ARRAY') :: x(2,*)")],
  ["11.4.2", /cannot be 'HPF_ARRAY'/, c("integer, map_to('INT'), layout('HPF_ARRAY') :: x(2)")],
  ["11.4.2", /cannot be '\*\*\*'/, c("integer, map_to('INT'), pass_by('***') :: x")],
  ["11.4.2", /may not be INTENT\(INOUT\)/, c("integer, map_to('INT'), intent(inout) :: x")],
  [
    "11.4.2",
    /must be a variable/,
    caller(unit("extrinsic(c)", "integer, map_to('INT'), pass_by('**') :: x"), "call s((a(1)))"),
  ],
  ["11.6.2", /cannot be 'VAL'/, c("integer, pass_by('VAL') :: x", undefined, F77)],
  [
    "11.6.2",
    /cannot be a handle outside the LOCAL model/,
    c("integer, pass_by('HPF_HANDLE') :: x(:)", undefined, "extrinsic('F77')"),
  ],
  ["11.6.3", /'hpf_subgrid_info' is for global code/, unit(LOCAL, X, "call hpf_subgrid_info(x, n)")],
  ["11.7.1", /'y' is not one/, unit(LOCAL, `${LIBRARY}, y(2)`, "x = global_size(y)")],
  ["11.7.1", /whole dummy argument/, unit(LOCAL, LIBRARY, "x = global_size(x(2:))")],
  [
    "11.7.1",
    /OPTIONAL dummy 'n'/,
    unit(LOCAL, `${LIBRARY}; optional n`, "x = local_blkcnt(x, n)", "subroutine s(x, n)"),
  ],
  ["11.7.1", /'s' is not called directly/, `${LOCAL} ${called(LOCAL, LIBRARY, { body: "x = global_size(x)" })}`],
  ["11.7.1", /'my_processor' is for LOCAL code/, "use hpf_local_library; n = my_processor(); end"],
  ["11.7.2", /may not use 'hpf_local_library'/, unit(SERIAL, LIBRARY)],
  ["11.7.2", /may not call 'hpf_template'/, unit(SERIAL, `use hpf_library; ${X}`, "call hpf_template(x, n)")],
];

const PURE = `pure ${LOCAL}`;
const LENIENT = [
  [
    "11.1.1.3",
    /result .* is an array/,
    called(LOCAL, `${X}, s(4)`, { head: FUNCTION, body: "s = 1", call: "a = s(a)" }),
  ],
  [
    "11.3.1",
    /'x' .* is a procedure/,
    `${called(LOCAL, "external x", { own: `interface; ${LOCAL} subroutine t; end; end interface`, call: "call s(t)" })}; ${LOCAL} subroutine t; end`,
  ],
  ["11.4.1", /assumed-shape/, c("real, map_to('FLOAT') :: x(:)", undefined, "extrinsic(c_local)")],
  ["11.4.2", /has no MAP_TO/, c("real x", undefined, "extrinsic(c_local)")],
  [
    "11.3.1",
    /called in a FORALL/,
    called(PURE, "integer, intent(in) :: x; integer s", {
      head: FUNCTION,
      body: "s = x",
      call: "forall (i = 1:4, s(i) > 1) a(i) = 0",
    }),
  ],
  ["6.3", /needs an explicit interface/, `call s; end; ${PURE} subroutine s; end`],
  ["6.3.1.3", /COMMON 'c'/, `common /c/ n; end; ${PURE} subroutine s; common /c/ n; end`],
  ["6.3.1", /'n', which is GLOBAL data/, `${data("")}; ${PURE} function f(); use m; f = n; end`],
  ["6.3.1.2", /calls 't', which is global/, `${SERIAL} subroutine s; call t; end; subroutine t; end`],
];

const ACCEPTED = [
  ["a LOCAL procedure for a LOCAL dummy", passing(LOCAL, dummyOf(LOCAL))],
  ["a last extent of 1 in plain Fortran", differing("extrinsic('FORTRAN')", "integer x(4)", "integer x(1)", "")],
  [
    "a kind from the unit's own USE",
    `module m; character(*), parameter :: how = 'LOCAL'; end; extrinsic(model=w) subroutine s; use m, only: w => how; end`,
    false,
  ],
  [
    "recursion and pointers within local code",
    `${LOCAL} ${called(`${LOCAL} recursive`, "integer, pointer :: x(:)", { own: "integer, pointer :: a(:)" })}`,
  ],
  [
    "a block that PURE and other local code share",
    `${PURE} subroutine s; common /c/ n; end; ${LOCAL} subroutine t; common /c/ n; end`,
  ],
  [
    "a SERIAL call in an INDEPENDENT loop",
    called(SERIAL, X, { call: "!hpf$ independent; do i = 1, 2; call s(a(i:i)); end do" }),
  ],
  ["a node routine that nothing calls", "end; subroutine spare(n); call f77_my_processor(n); end"],
  [
    "a kind from named constants",
    `module m; character(*), parameter :: l = 'f77'; interface; extrinsic(l, 'lo' // 'cal') subroutine s; end; end interface; end`,
  ],
];

const citing = (section, fault) => (message) =>
  fault.test(message) && message.includes(`(HPF 2.0 section ${section}); `);

test.each(REFUSED)("%s refuses %s", async (section, fault, source) => {
  const { errors } = await diagnose(source);
  expect(errors.some(citing(section, fault)) ? "refused" : errors).toBe("refused");
});

test.each(LENIENT)("%s warns of %s, which --strict refuses", async (section, fault, source) => {
  const { errors, warnings } = await diagnose(source);
  expect(errors).toEqual([]);
  expect(warnings.filter(citing(section, fault))).not.toEqual([]);
  expect((await diagnose(source, true)).errors.filter(citing(section, fault))).not.toEqual([]);
});

test.each(ACCEPTED)("accepts %s", async (_, source, strict = true) => {
  expect(await diagnose(source, strict)).toEqual({ errors: [], warnings: [] });
});

const SPELLINGS = {
  GLOBAL: ["hpf", "'HPF'", "'hpf', 'global'", "model='GLOBAL'", "language='HPF'"],
  LOCAL: ["hpf_local", `"HPF", model="LOCAL"`, "model='Local', language='HPF'", "model='LO' // 'CAL'"],
  SERIAL: ["hpf_serial", "'HPF', 'SERIAL'", "model='SERIAL'"],
  "FORTRAN LOCAL": ["f90_local", "fortran_local", "'FORTRAN', 'LOCAL'"],
  "FORTRAN SERIAL": ["f90_serial", "fortran_serial", "'FORTRAN'"],
  "F77 LOCAL": ["f77_local", "external_name='s', model='LOCAL', language='F77'"],
  "F77 SERIAL": ["f77_serial", "'F77'", "'F77', 'SERIAL', 's'"],
};

test.each(Object.entries(SPELLINGS))("%s has each of its spellings", async (kind, specs) => {
  // The kind shows in the message about a definition of another one.
  const other = kind === "LOCAL" ? SERIAL : LOCAL;
  for (const spec of specs) {
    const { errors } = await diagnose(differing(`extrinsic(${spec})`, X, X, other));
    expect([spec, errors]).toEqual([spec, [expect.stringContaining(`extrinsic kind, ${kind} and`)]]);
  }
});

test("a bad prefix is the only error", async () => {
  const inModule = "extrinsic(hpf_fast) module m; integer n; contains; subroutine t; end subroutine; end";
  for (const source of [
    differing("extrinsic('HPF', 'ALONE')", X, X, LOCAL),
    differing(LOCAL, X, X, "extrinsic('HPF', 'ALONE')"),
    c("integer, map_to('INT') :: x", undefined, "extrinsic('C', 'ALONE')"),
    `${inModule}; ${unit(LOCAL, "use m", "n = 1")}`,
  ])
    expect((await diagnose(source)).errors).toHaveLength(1);
});

test("a wrapper that replicates a mapped array on its way to LOCAL code gets a warning", async () => {
  const program = (calls, directive = "") => `
    ${LOCAL} module m; contains; subroutine s(x); ${X}; x = 1; end subroutine; end
    use m; integer a(4), b(4); !hpf$ distribute a(block); ${calls}; contains
    subroutine outer(y); integer y(:); ${directive}; call inner(y); end subroutine
    subroutine inner(z); integer z(:); call s(z); end subroutine; end`;
  const warnings = async (...args) => (await diagnose(program(...args))).warnings;
  expect(await warnings("call outer(a); call outer(b)")).toEqual([
    expect.stringMatching(/'y' of 'outer' is replicated.* passes the unmapped 'b'.*LOCAL procedure 's'/),
  ]);
  expect(await warnings("call outer(a); call outer(b)", "!hpf$ inherit y")).toEqual([]);
  expect(await warnings("call outer(a)")).toEqual([]);
  expect(await warnings("call outer(b)")).toEqual([]);
});

test("REDUCTION on an ON directive gets a warning", async () => {
  const source =
    "real a(4); !hpf$ distribute a(block); a = 1; s = 0; !hpf$ on home (a(1)), reduction(s); s = s + a(1); end";
  expect(await diagnose(source)).toEqual({
    errors: [],
    warnings: [expect.stringContaining("REDUCTION has no effect")],
  });
});

test("the component of C_VOID_POINTER is private", async () => {
  const { errors } = await diagnose("use iso_c; type(c_void_pointer) h; h%address = 0; end");
  expect(errors).toEqual([expect.stringContaining("PRIVATE to the module 'ISO_C'")]);
});

test("only --strict minds a constant, or an unused name, from a module of another kind", async () => {
  const source = `${data("")}; ${LOCAL} subroutine s(i); use m; i = k; end`;
  expect(await diagnose(source)).toEqual({ errors: [], warnings: [] });
  expect((await diagnose(source, true)).errors).toHaveLength(2);
});
