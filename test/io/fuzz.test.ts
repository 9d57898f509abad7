// Damaged formats and input end in a status, never in another exception or a hang. IO_FUZZ_RUNS sets the count.
import { newArray } from "../../runtime/fortran/allocation";
import { Complex } from "../../runtime/fortran/complex";
import {
  CHARACTER,
  COMPLEX8,
  INTEGER1,
  INTEGER4,
  INTEGER8,
  LOGICAL4,
  REAL4,
  REAL8,
} from "../../runtime/fortran/elements";
import { componentArray, RecordType } from "../../runtime/fortran/records";
import { backspace, internalFile, LIST, namelist, open, read, UNFORMATTED, write } from "../../runtime/io";
import { EVERY_CONDITION, freshFiles, seeded } from "./support";

const RUNS = Number(process.env.IO_FUZZ_RUNS ?? 1000);

class Pair {
  static type = new RecordType(Pair, () => [
    { name: "k", type: INTEGER4 },
    { name: "v", type: REAL4, shape: [2] },
  ]);
  k = 0;
  v = componentArray(REAL4, 2);
}

const SCALARS = [
  [INTEGER4, -12],
  [REAL8, 1234.5e-7],
  [LOGICAL4, true],
  [CHARACTER(4), "text"],
  [COMPLEX8, new Complex(1, NaN)],
  [INTEGER8, 2n ** 62n],
  [INTEGER1, 5],
  [REAL4, 0],
];
const FORMATS = ["(i5.2,1p,e12.4e2,l2,a3,2(f6.1,1x),z16/t3,b8,g9.2)", "(bz,2(g8.1,tl2),:,'it''s',3hab),*(sp,en9.1,a))"];
const RECORDS = ["-12 1.5d-3, .true. 'a''b' (1, 2)\n3*7 /\n", '2*, t,"x\n y" 1*(inf,nan) 99 ,1 .5+2\r\n'];
const GROUPS = [
  "&g n=3 a(1,0:1)=2*4 ! note\n s(2:3)='xy', p(2)%v(1)=1.5 p(1)=1,2,3 /\n",
  '$g a=1,,3 p(1:2)%k = 5 6 s="q"\n a(2,1)=7 $end\n',
];
const PIECES = [..."()'\",/*:.=%&$!-+ \n\t\0\xff0199aeEgGiIpPtTxXhH", "99999999999", "((((", "(2", "e400"];

/** The statuses of `statement` over damaged samples. */
function statuses(seed, samples, statement) {
  const { below, pick } = seeded(seed);
  const seen = new Set();
  for (let run = 0; run < RUNS; run++) {
    let text = pick(samples);
    for (let edits = below(4); edits > 0; edits--) {
      const at = below(text.length);
      text = text.slice(0, at) + (below(3) ? pick(PIECES) : "") + text.slice(at + pick([0, 1, 1, 4]));
    }
    try {
      seen.add(statement(text));
    } catch (error) {
      throw new Error(`${JSON.stringify(text)}: ${error.stack}`, { cause: error });
    }
  }
  return [...seen].sort((a, b) => a - b);
}

const takeAll = (input) => SCALARS.forEach(([type, value]) => input.take(type, value));

function readFile(text, format, items) {
  freshFiles({ "fort.9": Uint8Array.from(text, (character) => character.charCodeAt(0)) });
  return read(9, format, items, EVERY_CONDITION);
}

test("formats, on output", () => {
  const putAll = (out) => SCALARS.forEach(([type, value]) => out.put(type, value));
  const lines = newArray(CHARACTER(80), 4);
  const statement = (format) =>
    write(format.length % 2 ? lines : internalFile(" ".repeat(40), () => {}), format, putAll, EVERY_CONDITION);
  expect(statuses(1, FORMATS, statement)).toEqual([-2, -1, 0, 5006]);
});

test("formats, on input", () => {
  const data = "   12  1.5000E+02 Tabc   1.0    2.0              7f\n    101    1.5\n";
  expect(statuses(2, FORMATS, (format) => readFile(data, format, takeAll))).toEqual(
    expect.arrayContaining([0, 5006, 5010]),
  );
});

test("list-directed input", () => {
  expect(statuses(3, RECORDS, (text) => readFile(text, LIST, takeAll))).toEqual([-1, 0, 5010]);
});

test("NAMELIST input", () => {
  const [matrix, pairs] = [newArray(INTEGER4, 2, [0, 1]), newArray(Pair.type, 2)];
  const members = (input) => {
    input.take(INTEGER4, 0);
    input.array(matrix);
    input.text("abcd");
    input.array(pairs);
  };
  expect(statuses(4, GROUPS, (text) => readFile(text, namelist("g", "n", "a", "s", "p"), members))).toEqual([
    -1, 0, 5010,
  ]);
});

test("unformatted records", () => {
  const record = "\x08\0\0\0abcdefgh\x08\0\0\0";
  const statement = (text) => {
    const status = readFile(text, UNFORMATTED, (input) => input.take(REAL8, 0));
    open(9, { position: "append" });
    return backspace(9, EVERY_CONDITION) || status;
  };
  expect(statuses(5, [record, record + record], statement)).toEqual(expect.arrayContaining([0, 5017]));
});
