// The SUM of a whole array in the main program is one call.
import path from "node:path";
import { compile } from "../../dist";
import { hpf2ts, inScratch, node, writeFiles } from "../support/command";

async function callsIn(body, rest = "") {
  const source = `program p
    real :: a(20,20), b(20,20), tiles(20,20)
!hpf$ distribute (*,block) :: a, b
!hpf$ distribute tiles(block,block)
    read *, a, b, tiles
    ${body}
    print *, s
    ${rest}
    end`;
  const { files, report } = await compile({ "p.hpf": source }, { dumpAfter: "partition" });
  expect(report).toBe("");
  return files["partition.ir"].match(/hpf\.sum\(/g)?.length ?? 0;
}

test.each([
  ["a whole array", "s = sum(a)", 1],
  ["all of it as a section", "s = sum(a(:,1:20))", 1],
  ["a part", "s = sum(a(:,2:))", 0],
  ["every other column", "s = sum(a(:,::2))", 0],
  ["an expression", "s = sum(a * b)", 0],
  ["what a mask picks", "s = sum(a, mask = b > 0)", 0],
  ["an array that may have shadows between its columns", "s = sum(tiles)", 0],
  ["an array in each turn of a loop", "do k = 1, 3\n print *, sum(a)\n end do", 0],
  ["a loop that goes on from a value", "s = 1\n do j = 1, 20\n do i = 1, 20\n s = s + a(i,j)\n end do\n end do", 0],
  ["an array in a procedure", "call add", 0, "contains\n subroutine add\n s = sum(a)\n end subroutine"],
])("the sum of %s", async (_, body, calls, ...rest) => {
  expect(await callsIn(body, ...rest)).toBe(calls);
});

test("sums are right under random mappings", () =>
  inScratch(async (scratch) => {
    const made = await node([path.join(__dirname, "../generator/main-sums.mjs"), "1"], scratch);
    const { source, stdout } = JSON.parse(made.stdout);
    writeFiles(scratch, { "sums.f90": source });
    const file = path.join(scratch, "sums.f90");
    const { files } = await compile({ "sums.f90": source }, { dumpAfter: "partition" });
    expect(files["partition.ir"].match(/hpf\.sum\(/g).length).toBeGreaterThan(4);
    expect(await hpf2ts(["run", file, "--np", "3"], scratch)).toMatchObject({ status: 0, stdout });
  }));
