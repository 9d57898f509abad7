import { newArray } from "../../runtime/fortran/allocation";
import { valuesOf } from "../../runtime/fortran/constructors";
import { INTEGER2, INTEGER4, REAL8 } from "../../runtime/fortran/elements";
import { backspace, close, LIST, open, read, rewind, UNFORMATTED, write } from "../../runtime/io";
import { SequentialSink } from "../../runtime/io/files/unformatted-records";
import { setDefaultConversion, units } from "../../runtime/io/files/units";
import { EVERY_CONDITION, freshFiles } from "./support";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

function line(unit, length = 8) {
  let text;
  const status = read(unit, "(a)", (input) => (text = input.text(" ".repeat(length)).trimEnd()), EVERY_CONDITION);
  return status || text;
}

test("subrecords are written, read and passed over as gfortran lays them out", () => {
  const files = freshFiles();
  open(7, { form: "unformatted" });
  const sink = new SequentialSink(units.get(7), 3);
  sink.write(Uint8Array.of(1, 0, 2, 0, 3, 0, 4, 0));
  sink.end();
  // From gfortran -fmax-subrecord-length=3.
  expect(hex(files.contents()["fort.7"])).toBe("fdffffff01000203000000fdffffff000300fdffffff020000000400feffffff");
  backspace(7);
  const values = newArray(INTEGER2, 3);
  read(7, UNFORMATTED, (input) => input.array(values));
  expect(valuesOf(values)).toEqual([1, 2, 3]);
  expect(read(7, UNFORMATTED, () => {}, EVERY_CONDITION)).toBe(-1);
});

test("CONVERT= overrides the program's default byte order", () => {
  const files = freshFiles();
  setDefaultConversion("big-endian");
  open(8, { form: "unformatted", convert: "little_endian" });
  for (const unit of [7, 8]) write(unit, UNFORMATTED, (out) => out.put(INTEGER2, 1));
  setDefaultConversion("native");
  expect(Object.values(files.contents()).map(hex)).toEqual(["02000000010002000000", "00000002000100000002"]);
  expect(() => setDefaultConversion("middle")).toThrow(/'middle'/);
});

test("a data file may have a byte order mark, CRLF, a final Ctrl-Z, or no last line end", () => {
  freshFiles({ "fort.7": "\ufeffone\r\n\r\nthree", "fort.8": "one\r\n\x1a" });
  expect([line(7), line(7), line(7), line(7)]).toEqual(["one", "", "three", -1]);
  backspace(7);
  backspace(7);
  expect(line(7)).toBe("three");
  expect([line(8), line(8)]).toEqual(["one", -1]);
});

test("a data file in UTF-16 is refused, not misread", () => {
  freshFiles({
    "fort.7": Buffer.from("\ufeff12\n", "utf16le"),
    "fort.8": Buffer.from("\ufeff12\n", "utf16le").swap16(),
  });
  expect([line(7), line(8)]).toEqual([5010, 5010]);
});

test("a record far longer than the buffers is written, read and passed over in pieces", () => {
  freshFiles();
  const [values, copy] = [newArray(INTEGER4, 30000), newArray(INTEGER4, 30000)];
  values.numbers.forEach((_, k) => (values.numbers[k] = k * k));
  for (const format of [LIST, "(*(i11))"]) {
    write(7, format, (out) => out.array(values));
    write(7, "('last')", () => {});
    rewind(7);
    read(7, format, (input) => input.array(copy));
    expect(hex(copy.numbers) === hex(values.numbers) && copy.get(30000)).toBe(29999 ** 2);
    backspace(7);
    read(7, "(f1.0)", (input) => input.take(REAL8, 0), { advance: "no" });
    read(7, "()", () => {});
    expect(line(7)).toBe("last");
    close(7, { status: "delete" });
    copy.numbers.fill(0);
  }
});
