// Source form: what the grammar is given, for files as people save them.
import { Diagnostics, plainDiagnostic, suggestion } from "../../src/base/diagnostics";
import { readSource } from "../../src/source";
import { inMemory } from "../../src/source/memory";

/** Reads the first of the files. Strings stand for their bytes. */
function read(files, options = {}) {
  const diagnostics = new Diagnostics(options.strict);
  const contents = Object.entries(files).map(([name, text]) => [name, Buffer.from(text, "latin1")]);
  const source = diagnostics.attempt(() =>
    readSource(contents[0][0], inMemory(new Map(contents)), options, diagnostics),
  );
  return {
    lines: source?.original.split("\n").slice(0, -1),
    comments: [...(source?.comments.values() ?? [])].flat(),
    messages: diagnostics.all.map(plainDiagnostic).map((d) => `${d.file}:${d.line}: ${d.severity}: ${d.message}`),
  };
}

function statements(files, options) {
  const { lines, messages } = read(files, options);
  expect(messages).toEqual([]);
  return lines;
}

const utf8 = (text) => Buffer.from(text).toString("latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");
const card = (text, rest) => text.padEnd(72) + rest;

describe("files as people save them", () => {
  const TEXT = "C note\n      X = 1 +\n     &  2\n      END\n";

  test.each([
    ["a BOM", utf8(`\ufeff${TEXT}`)],
    ["UTF-16", utf16(`\ufeff${TEXT}`)],
    ["big-endian UTF-16", utf16(`\ufeff${TEXT}`).swap16()],
    ["UTF-16 with no BOM", utf16(TEXT)],
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["CR", TEXT.replaceAll("\n", "\r")],
    ["form feeds", `\f${TEXT.replace("      END", "\f\n\f      END")}`],
    ["a final Ctrl-Z", `${TEXT}\x1a\0\0`],
    ["trailing blanks", TEXT.replaceAll("\n", `${" ".repeat(90)}\t\n`)],
    ["no last newline", TEXT.trimEnd()],
  ])("%s, in a source and in an include file", (_, bytes) => {
    const expected = { lines: ["X=1+2", "END"], comments: ["note"], messages: [] };
    expect(read({ "a.hpf": bytes })).toEqual(expected);
    expect(read({ "a.f": "      INCLUDE 'b.h'", "b.h": bytes })).toEqual(expected);
  });

  test.each([
    ["UTF-8", utf8("熱の表"), "熱の表"],
    ["UTF-8 whose last byte is a Latin-1 blank", utf8("voilà"), "voilà"],
    ["Shift-JIS whose last byte is a backslash", "\x94\x4d\x82\xcc\x95\x5c", "熱の表"],
    ["EUC-JP", "\xc7\xae\xa4\xce\xc9\xbd", "熱の表"],
    ["Latin-1", "temp\xe9rature Gr\xf6\xdfe", "température Größe"],
  ])("%s: comments are legible, and constants keep their bytes", (_, bytes, text) => {
    const result = read({ "a.F90": `! ${bytes}\nprint *, '${bytes}'\n` });
    expect(result).toEqual({ lines: [`print*,'${bytes}'`], comments: [text], messages: [] });
  });

  test("--encoding settles what cannot be told", () => {
    expect(read({ "a.f90": "! \xf4\xc5\xd0\xcc\xcf\nend" }, { encoding: "koi8-r" }).comments).toEqual(["Тепло"]);
    expect(read({ "a.f90": "end" }, { encoding: "klingon" }).messages[0]).toMatch("'klingon' is not a known encoding");
  });

  test("a UTF-8 card is as long as it looks", () => {
    const line = `      S = '${"é".repeat(60)}'`;
    expect(statements({ "a.f": utf8(`${line}\n`) })).toEqual([utf8(`S='${"é".repeat(60)}'`)]);
  });

  test("an include file is found under blanks, accents, another case and backslashes", () => {
    const files = { "my dir/a.f": utf8("      include 'Été\\SIZE.H'"), "more/été/size.h": "      n = 1" };
    expect(statements(files, { includeDirectories: ["more"] })).toEqual(["n=1"]);
    expect(statements({ "a.f": "      include 'lib3f.h'\n      end" })).toEqual(["end"]);
  });
});

describe("source form", () => {
  test.each([
    ["free form named .f", "a.f", "program p\ncall s(1, &\n  2)\nend", ["programp", "calls(1,2)", "end"]],
    ["fixed form named .f90", "a.f90", "C     note\n      x = 1\n     $ + 2", ["x=1+2"]],
    ["fixed form told by a comment alone", "a.hpf", "Cnote\n      x = 1", ["x=1"]],
    ["a free-form variable named c", "a.hpf", "c = 1\nc (2) = 3\nend", ["c=1", "c(2)=3", "end"]],
    ["lines that suit both forms", "a.hpf", `${card("      x = 1", "&")}\n     & + 2`, ["x=1+2"]],
    ["a comment that ends with &", "a.f", "Calls A &\n      x = 1", ["x=1"]],
    ["a comment after a continued constant", "a.f90", "s = 'a&\n&b' // & ! it's\n     & t", ["s='ab'//t"]],
    ["tab format", "a.f", "10\tx = 1\n\t1+ 2", ["10 x=1+2"]],
    ["sequence numbers", "a.f", `${card("      x = 1", "ABC00010")}\n${card("", "ABC00020")}\n     1+2`, ["x=1+2"]],
    ["a continued constant", "a.f90", "s = 'a &\n  ! note\n  & b!'", ["s='a  b!'"]],
    [
      "directives",
      "a.f",
      "CHPF$ ALIGN a\n*HPF$*WITH b\n!HPF$INDEPENDENT\nc!hpf$ no",
      ["!ALIGN a WITH b", "!INDEPENDENT"],
    ],
    ["a free-form directive", "a.f90", " !hpf$ align a&\n!hpf$with b", ["!align a with b"]],
    ["Hollerith", "a.f", "      data a/2*3h'! /\n      real*8 h", ["dataa/2*h'''! '/", "real*8h"]],
    [
      "a shared DO label",
      "a.f",
      "      do 1 i=1,2\n      do 1 j=1,2\n    1 x=1",
      ["do1i=1,2", "do1j=1,2", "1 x=1", "enddo", "enddo"],
    ],
    [
      "what only looks like a labelled DO",
      "a.f90",
      "do1: do i=1,2\ndo2 = 'a,b'\nend",
      ["do1:doi=1,2", "do2='a,b'", "end"],
    ],
  ])("%s", (_, name, text, expected) => expect(statements({ [name]: text })).toEqual(expected));

  test("code past column 72 is never cut in silence", () => {
    const files = { "a.f": `      x = ${"1".repeat(62)}23456789` };
    expect(read(files).messages).toEqual([expect.stringMatching(/warning: '23456789' .* 72.*--fixed-line-length/)]);
    for (const fixedLineLength of [132, 0]) expect(statements(files, { fixedLineLength })[0]).toMatch(/23456789$/);
  });

  test("--strict refuses tab format, debugging lines and long lines", () => {
    const refusals = (files) => read(files, { strict: true }).messages;
    expect(refusals({ "a.f": "\tx = 1\nD     x = 2" })).toEqual([
      expect.stringMatching(/1: error: tab format/),
      expect.stringMatching(/2: error: .*'D' in column 1/),
    ]);
    expect(refusals({ "a.f90": `x = ${"1".repeat(130)}` })).toEqual([expect.stringContaining("132 columns")]);
  });

  test("a file in both forms names the cause and the flags", () => {
    const { messages } = read({ "a.hpf": "C note\nprogram p\nx = 1\nend" });
    expect(messages).toEqual([expect.stringMatching(/^a.hpf:1: .*looks like fixed form.*line 2; --fixed-form/)]);
  });
});

describe("the preprocessor", () => {
  test.each([
    ["nested calls", "#define SQ(x) ((x)*(x))\n#define F SQ\ny = F(SQ(2))", ["y=((((2)*(2)))*(((2)*(2))))"]],
    ["a macro that names itself", "#define n n+1\n#define f(x) x\ny = n + f", ["y=n+1+f"]],
    ["strings and comments", "#define N 1\ns = 'N' // t ! N", ["s='N'//t"]],
    ["directives", "#define NP 4\n!HPF$ PROCESSORS p(NP)", ["!PROCESSORS p(4)"]],
    [
      "pasting and quoting",
      "#define P(a,b) a##b + a/**/b\n#define S(a) #a\nx = P(u,v); s = S(w)",
      ["x=uv+uv", 's="w"'],
    ],
    ["any number of arguments", "#define SAY(...) print *, __VA_ARGS__\nSAY(a, __LINE__)", ["print*,a,2"]],
    ["arguments on several lines", "#define ADD(a,b) a+b\nx = ADD(1, & ! one\n  & 2)", ["x=1+2"]],
    ["C comments", "/* it's\n long */\nx = 1 /* one */\n1 format(a/,'/*')", ["x=1", "1 format(a/,'/*')"]],
    ["skipped branches", "#if 0\n#if 1/0\n#error\n#endif\n#elif !defined X\na=1\n#else\na=2\n#endif", ["a=1"]],
    ["C's operators", "#if (1<<4|010) == 0x18 && -7/2 == -3 && (U ? 1/U : 2 > 1)\na=1\n#endif", ["a=1"]],
  ])("%s", (_, text, expected) => expect(statements({ "a.F90": text })).toEqual(expected));

  test("in fixed form, a macro may push a line past column 72, and column 6 is no part of a name", () => {
    const text = `#define N ${"1+".repeat(40)}1\n      x = N +\n     #N\n     1N`;
    expect(statements({ "a.f": text })).toEqual([`x=${"1+".repeat(40)}1+${`${"1+".repeat(40)}1`.repeat(2)}`]);
  });

  test("-D needs -cpp, an upper-case suffix or a # line, and reaches #include but not INCLUDE", () => {
    const defines = { N: "5" };
    const files = { "a.f90": '#include "b.h"\ninclude "b.h"', "b.h": " x = N" };
    expect(statements(files, { defines })).toEqual(["x=5", "x=N"]);
    expect(statements({ "a.f90": " x = N" }, { defines, preprocess: true })).toEqual(["x=5"]);
    expect(read({ "a.f90": " x = N" }, { defines }).messages[0]).toMatch(/warning: .*'N'.*-cpp/);
  });
});

describe("refusals", () => {
  const doubling = Array.from({ length: 40 }, (_, k) => `#define M${k} M${k + 1} M${k + 1}\n`).join("");
  const chain = Object.fromEntries(Array.from({ length: 60 }, (_, k) => [`${k}.f90`, `include '${k + 1}.f90'`]));

  test.each(
    [
      [{ "a.f": "\x7fELF\x02\x01\x01\0\0\0" }, "'a.f' is not a text file"],
      [{ "a.f": " \n" }, "'a.f' is empty"],
      [{ "a.f": Buffer.alloc(17 << 20, " ") }, "'a.f' is larger than 16 MB"],
      [{ "a.f90": "x = 1 + &" }, "a.f90:1: error: no line follows this '&'"],
      [{ "a.f90": "\ns = 'abc\nend" }, "a.f90:2: error: the character constant is not closed"],
      [{ "a.f90": "print *, a b" }, "missing between 'a' and 'b'"],
      [{ "a.f90": utf8("x =\u00a01") }, "(U+00A0)"],
      [{ "a.f90": "x = &\n!hpf$ independent\n1" }, "a.f90:2: error: a directive line cannot continue a statement"],
      [{ "a.f": "      do 10 i = 1, 2\n      end" }, "a.f:1: error: the label '10'"],
      [{ "a.f90": `x = ${"(".repeat(300)}` }, "nested more than 250 deep"],
      [{ "a.f90": `x = ${"1+".repeat(150_000)}1` }, "longer than 200000 characters"],
      [{ "a.f90": "include 'sizes.h'", "size.h": "" }, "'sizes.h'; did you mean 'size.h'?"],
      [{ "a.f90": "include 'ab.h'", "Ab.h": "", "aB.h": "" }, "could be 'Ab.h' or 'aB.h'"],
      [{ "a.f90": "include 'b.h'", "b.h": "include 'a.f90'" }, "b.h:1: error: 'a.f90' includes itself"],
      [{ "a.F90": '#include "a.F90"' }, "'a.F90' includes itself"],
      [chain, "more than 50 files deep"],
      [{ "a.F90": `${doubling}x = M0` }, "the macro 'M0' expands to too much text"],
      [{ "a.F90": "#define F(a) a\nx = F(1, 2)" }, "'F' takes 1 arguments, not 2"],
      [{ "a.F90": "#ifdef A\nx = 1" }, "a.F90:1: error: this '#if' has no '#endif'"],
      [{ "a.F90": "#if 1 +\n#endif" }, "cannot understand the condition '1 +'"],
      [{ "a.F90": "#error too old" }, "error: #error too old"],
      [{ "a.F90": "#defin A" }, "'#defin' is not a preprocessor directive"],
    ].map(([files, message]) => [message, files]),
  )("%s", (message, files) => expect(read(files).messages[0]).toContain(message));
});

test("a near name is suggested, and a far one is not", () => {
  expect(suggestion("totla", ["title", "total"])).toBe("; did you mean 'total'?");
  expect(suggestion("x", ["y"]) + suggestion("pressure", ["density"])).toBe("");
});
