// HPF_LIBRARY and the array intrinsics against their definitions.
import fs from "node:fs";
import path from "node:path";
import { compile } from "../../dist";
import { build, inScratch, node, ROOT } from "../support/command";

test.each([
  [1, "1-400"],
  [3, "401-800"],
  [4, "801-1100"],
])("on %i processors the array functions agree with their definitions over random mappings", async (count, seeds) => {
  const { status, stderr } = await node([path.join(__dirname, "properties/main.mjs"), "--np", `${count}`, seeds], ROOT);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

const DECLARATIONS =
  "use hpf_library\ninteger :: a(4,3), v(4), n\nlogical :: m(4,3)\nreal :: x(4)\n!hpf$ distribute v(block)\n";

test.each([
  ["a = sum_prefix(a, 3)", "'dim' of 'sum_prefix' must be from 1 to 2"],
  ["a = sum_prefix(a, mask=m(:,1))", "'mask' of 'sum_prefix' does not conform"],
  ["a = copy_prefix(a, exclusive=.true.)", "no argument 'exclusive'"],
  ["x = iany_suffix(x)", "does not take REAL for 'array'"],
  ["n = sum_prefix(n)", "needs an array for 'array'"],
  ["a = sum_scatter(v, a, v)", "needs the argument 'indx2'"],
  ["x = sum_scatter(v, x, v)", "'base' of 'sum_scatter' must be INTEGER"],
  ["v = sum_scatter(v, v, v(1:3))", "'indx1' of 'sum_scatter' does not conform"],
  ["a = transpose(a, (/ 1, 1 /))", "'order' of 'transpose' must be a permutation"],
  ["call hpf_template(a, 2)", "needs a variable for 'template_rank'"],
  ["call hpf_map_array(a, 1)", "needs the argument 'map_array'"],
])("'%s' is refused", async (statement, message) => {
  const { diagnostics } = await compile({ "p.f90": `${DECLARATIONS}${statement}\nend\n` });
  expect(diagnostics).toMatchObject([{ severity: "error", line: 6, message: expect.stringContaining(message) }]);
});

test("an argument that only the run can check stops it at the statement's line", () => {
  const faults = [
    ["v = sum_scatter(v, v, v + n)", "INDX1 of a scatter is 5, but must be from 1 to 4"],
    ["a = sum_prefix(a, n + 1)", "DIM is 3, but must be from 1 to 2"],
    ["a = a + cshift(a, 1, n + 1)", "DIM.* must be from 1 to"],
    ["v(:n) = pack(v, v > 0, v(:n))", "the VECTOR of PACK has 2 elements, but the mask selects 4"],
    ["call hpf_map_array(v, 1, a(:n,1))", "the argument 'map_array' has 2 elements, but needs 4"],
  ];
  const choices = faults.map(([statement], k) => `if (k == ${k}) ${statement}\n`).join("");
  return inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "p.f90"), `${DECLARATIONS}read *, k, n, v\n${choices}end\n`);
    const main = await build(["p.f90"], scratch, path.join(scratch, "out"));
    for (const [k, [, message]] of faults.entries()) {
      const { status, stderr } = await node([main, "--np", "2"], scratch, `${k} 2 1 1 2 3\n`);
      expect(stderr).toMatch(new RegExp(`p\\.f90:${7 + k}\\b.*${message}`));
      expect(status).toBe(2);
    }
  });
});
