// The compiler's table of the runtime, against the runtime itself.
import * as hpf from "../../runtime";
import { RUNTIME_TABLE, runtimeName } from "../../src/ir/runtime";

const rows = Object.entries(RUNTIME_TABLE);
const exported = (name) => name.split(".").reduce((owner, key) => owner?.[key], hpf);
const namesWith = (property) => rows.filter(([, row]) => row[property]).map(([name]) => name);

test("every export has a row, and every row an export of its kind", () => {
  expect(Object.keys(hpf).filter((name) => !Object.hasOwn(RUNTIME_TABLE, name))).toEqual([]);
  const kindOf = (value) => (typeof value === "function" && !/^class\b/.test(String(value)) ? "function" : "value");
  const wrong = rows.filter(([name, { is }]) => !(name.split(".")[0] in hpf) || kindOf(exported(name)) !== is);
  expect(wrong).toEqual([]);
});

test("no row contradicts itself", () => {
  const contradicts = (row) =>
    (row.pure && (row.communicates || row.allocates || row.neverReturns)) ||
    (row.fresh && !row.allocates) ||
    ((row.automatic || row.wholeMapped) && !row.fresh) ||
    (row.automatic && !row.bounds);
  expect(rows.filter(([, row]) => contradicts(row))).toEqual([]);
});

test("a function that takes bounds lays its array out by them", () => {
  const names = namesWith("bounds").filter((name) => RUNTIME_TABLE[name].bounds === "afterFirstArgument");
  expect(names).toContain("newArray");
  const scope = hpf.enterScope();
  for (const name of names) {
    const { lower, shape, strides } = exported(name)(hpf.REAL8, [0, 2], 4);
    expect([name, [...lower], [...shape], [...strides]]).toEqual([name, [0, 1], [3, 4], [1, 3]]);
  }
  hpf.leaveScope(scope);
});

test("a name's spelling promises nothing", () => {
  expect(namesWith("fresh")).not.toContain("newUnit");
  expect(() => runtimeName("newNothing")).toThrow("the runtime has no 'newNothing'");
  expect(() => runtimeName("toString")).toThrow();
});
