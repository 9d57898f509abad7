// Data files as people save them are read right, or refused with the cause.
import { INTEGER4, LOGICAL4, REAL8 } from "../../runtime/fortran/elements";
import { backspace, ioMessage, LIST, namelist, open, read, rewind, write } from "../../runtime/io";
import { EVERY_CONDITION, freshFiles } from "./support";

const bytes = (text) => Buffer.from(text, "latin1");

function line() {
  let text;
  const status = read(7, "(a)", (input) => (text = input.text(" ".repeat(8)).trimEnd()), EVERY_CONDITION);
  return status || text;
}

/** The message of the first READ that fails. */
function failure(data, format, items) {
  freshFiles({ "fort.7": data });
  while (read(7, format, items, EVERY_CONDITION) === 0);
  return ioMessage("");
}

describe("line ends", () => {
  test("lines may end in a carriage return alone, and later records then do too", () => {
    const files = freshFiles({ "fort.7": "one\r\rthree\rfour" });
    expect([line(), line(), line()]).toEqual(["one", "", "three"]);
    backspace(7);
    expect([line(), line(), line()]).toEqual(["three", "four", -1]);
    rewind(7);
    line();
    write(7, "('two')", () => {});
    expect(Buffer.from(files.contents()["fort.7"]).toString()).toBe("one\rtwo\r");
  });

  test("BACKSPACE finds them in a file of which nothing has been read", () => {
    freshFiles({ "fort.7": "one\rtwo\r" });
    open(7, { position: "append" });
    backspace(7);
    expect(line()).toBe("two");
  });

  test.each([0, 100000])("a carriage return is data in a file that has a line feed %i bytes on", (length) => {
    freshFiles({ "fort.7": `a\rb${" ".repeat(length)}\nc\rd` });
    expect([line(), line(), line()]).toEqual(["a\rb", "c\rd", -1]);
  });
});

describe("wide encodings", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    [utf16("12 3\r\n"), "UTF-16 with no byte order mark"],
    [utf16("\n12\n").swap16(), "UTF-16 with no byte order mark"],
    [bytes("\xff\xfe\0\x001\0\0\0"), "UTF-32"],
  ])("%j is refused", (data, name) => {
    expect(failure(data, "(a)", (input) => input.text(" "))).toBe(`The file is ${name}; save it as UTF-8`);
  });

  test("records that merely hold NULs are read", () => {
    freshFiles({ "fort.7": "a\0b\0c\0d\n" });
    expect(line()).toBe("a\0b\0c\0d");
  });
});

test.each([
  ["1.5\n2.5\t\n", "(f9.0)", REAL8, /'2\.5\\t' in the input, at a tab, in record 2$/],
  ["1\n\n2\n1O\n", LIST, INTEGER4, /'1O' in the input, at 'O', in record 4$/],
  ["\u22121.5\n", LIST, REAL8, /typographic minus sign \(U\+2212\), in record 1$/],
  ["1\u00a0000\n", LIST, INTEGER4, /'1<U\+00A0>000'.*no-break space/],
  [bytes("1\xa0000\n"), "(i9)", INTEGER4, /'1\\xA0000'.*no-break space/],
  ["1.5;2.5\n", LIST, REAL8, /at a semicolon/],
  ["T;F\n", LIST, LOGICAL4, /at a semicolon/],
  ['"12"\n', LIST, INTEGER4, /only text may be in quotes/],
])("the fault in %j is shown", (data, format, type, message) => {
  expect(failure(data, format, (input) => input.take(type))).toMatch(message);
});

test("semicolons that a text has taken in are named when the next value is bad", () => {
  const row = (input) => [input.text(" "), input.take(INTEGER4)];
  expect(failure("a;1\nb;2\n", LIST, row)).toMatch(/semicolons part no values, so 'a;1' was read as one/);
});

test("the record's number follows BACKSPACE and REWIND", () => {
  freshFiles({ "fort.7": "1\n2\nx\n" });
  const next = () => (read(7, LIST, (input) => input.take(INTEGER4), EVERY_CONDITION), ioMessage("good"));
  next();
  rewind(7);
  next();
  next();
  backspace(7);
  expect([next(), next()]).toEqual(["good", expect.stringMatching(/record 3$/)]);
});

describe("NAMELIST", () => {
  const group = namelist("run", "path", "steps");
  const members = (input) => [input.text("        "), input.take(INTEGER4, 0)];

  test.each([
    ["&run\n path = in/a,\n steps = 4 /\n", /'path' needs quotes round 'in\/a'.*record 2$/],
    ["&run path = /usr/a steps = 4 /\n", /needs quotes round '\/usr\/a'/],
    ["&run path = out/\n steps = 4 /\n", /needs quotes round 'out\/'/],
    ["&run path = \u201ca\u201d /\n", /needs plain quotes/],
    ["&run path = 'a'\n steps =\n 4.5 /\n", /at '\.', for 'steps', in record 3$/],
    ["&runs steps = 4 &end\n&other /\n", /no NAMELIST group 'run' was found, only 'runs', 'other'$/],
    ["&run steps = 4\n", /'run' lacks its closing '\/'/],
  ])("%j is refused", (data, message) => {
    expect(failure(data, group, members)).toMatch(message);
  });

  test.each(["&run path = a, steps = 4/end", "&run steps = 4 path = a /", "&run steps = 4 path = 'a'/b"])(
    "%j is read",
    (data) => {
      freshFiles({ "fort.7": data });
      let values;
      read(7, group, (input) => (values = members(input)));
      expect(values).toEqual(["a       ", 4]);
    },
  );
});
