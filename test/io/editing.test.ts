import { INTEGER4, REAL4, REAL8 } from "../../runtime/fortran/elements";
import { LIST, read, writeInternal } from "../../runtime/io";
import { seeded } from "./support";

const written = (format, value, type = REAL8) => writeInternal(420, format, (out) => out.put(type, value)).trimEnd();

function readBack(text, format, type = REAL8) {
  let value;
  read(text, format, (input) => (value = input.take(type, 0)));
  return value;
}

function* doubles(count) {
  const { below } = seeded(1);
  const bits = new DataView(new ArrayBuffer(8));
  for (let k = 0; k < count; k++) {
    bits.setUint32(0, k % 2 ? below(0x7ff00000) : 0x3c000000 + below(0x08000000));
    bits.setUint32(4, below(2 ** 32) | 1);
    yield bits.getFloat64(0);
  }
}

// As gfortran 12 prints them.
test.each([
  ["(f4.1)", 0.25, " 0.2"],
  ["(f4.1)", 0.75, " 0.8"],
  ["(f4.2)", 2.675, "2.67"],
  ["(f3.0)", 2.5, " 2."],
  ["(f3.2)", 0.5, ".50"],
  ["(f5.2)", -0.001, "-0.00"],
  ["(f0.3)", 0.5, ".500"],
  ["(f26.1)", 1e23, " 99999999999999991611392.0"],
  ["(-2p,f6.2)", 150, "  1.50"],
  ["(e10.3)", 0.9995, " 0.100E+01"],
  ["(2p,e11.3)", 1234.5, "  12.34E+02"],
  ["(-1p,d11.3)", 1234.5, "  0.012D+05"],
  ["(e10.3)", 1e100, " 0.100+101"],
  ["(e10.3e1)", 1e10, "**********"],
  ["(es12.3e4)", 5e-324, " 4.941E-0324"],
  ["(en11.2)", 999.999, "   1.00E+03"],
  ["(en11.2)", -0.0125, " -12.50E-03"],
  ["(g11.3)", 999.5, "  0.100E+04"],
  ["(g11.3)", 0, "   0.00"],
  ["(sp,f10.1)", Infinity, " +Infinity"],
  ["(f4.1)", -Infinity, "-Inf"],
  ["(f2.1)", NaN, "**"],
])("%s of %p is %p", (format, value, text) => expect(written(format, value)).toBe(text));

test("the digits are those of JavaScript's exact conversion", () => {
  const { below } = seeded(2);
  const wrong = [...doubles(3000)].filter((value) => {
    const digits = below(22);
    const [significand, power] = value.toExponential(digits).split("e");
    const [exact] = value.toExponential(100).split("e");
    const isTie = /^50*$/.test(exact.slice(digits + 2));
    const expected = `${significand}${digits ? "" : "."}E${power[0]}${power.slice(1).padStart(3, "0")}`;
    return !isTie && written(`(es40.${digits}e3)`, value).trim() !== expected;
  });
  expect(wrong).toEqual([]);
});

test("input is the nearest real, and list-directed output reads back exactly", () => {
  const { below } = seeded(3);
  const wrong = [...doubles(2000)].filter((value) => {
    const text = value.toExponential(below(32));
    const single = Math.fround(value);
    const survives = (number, type) => readBack(written(LIST, number, type), LIST, type) === number;
    return readBack(text, "(f60.0)") !== Number(text) || !survives(value, REAL8) || !survives(single, REAL4);
  });
  expect(wrong).toEqual([]);
});

test("a single is not rounded twice", () => {
  expect(readBack("1.00000005960464477539062500001", LIST, REAL4)).toBe(1 + 2 ** -23);
  expect(readBack("1.000000059604644775390625", LIST, REAL4)).toBe(1);
  expect(readBack("1.00000017881393432617187499999", LIST, REAL4)).toBe(1 + 2 ** -23);
});

test("an error that nothing catches quotes the input or the format", () => {
  expect(() => readBack("12x", "(i3)", INTEGER4)).toThrow(/'12x'.*internal file/);
  expect(() => readBack("2147483648", LIST, INTEGER4)).toThrow(/too large/);
  expect(() => written("(i3)", 1)).toThrow(/'\(i3\)' has 'I' for an item of type REAL/);
  expect(written("(i3,('a'))", 1, INTEGER4)).toBe("  1a");
  expect(() => writeInternal(9, "('a')", (out) => out.text("b"))).toThrow(/no data descriptor/);
});
