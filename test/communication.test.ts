// Optimisations are judged by what --stats counts.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "./support/command";

/** The statistics of each processor, for each count. `a` and `b` are mapped alike; `t` is mapped across them. */
function measure(n, body, counts = [4]) {
  const source = `program p
  integer, parameter :: n = ${n}
  double precision :: a(n,n), b(n,n), t(n,n), s
!hpf$ distribute a(*,block)
!hpf$ align b(i,j) with a(i,j)
!hpf$ distribute t(block,*)
  forall (i = 1:n, j = 1:n) a(i,j) = i + j
${body}
end`;
  return inScratch(async (scratch) => {
    fs.writeFileSync(path.join(scratch, "p.f90"), source);
    const main = await build(["p.f90"], scratch, path.join(scratch, "out"));
    const results = [];
    for (const count of counts) {
      expect((await node([main, "--np", `${count}`, "--stats", "stats.json"], scratch)).status).toBe(0);
      results.push(JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8")).processors);
    }
    return results;
  });
}

const most = (processors, figure) => Math.max(...processors.map((processor) => processor[figure]));

test.concurrent("an aligned assignment sends nothing, and each processor stores its share", async () => {
  const [one, four] = await measure(200, "b = 2 * a", [1, 4]);
  expect(most(four, "bytesSent")).toBe(0);
  expect(most(four, "peakArrayBytes")).toBeLessThan(0.3 * most(one, "peakArrayBytes"));
});

test.concurrent("a stencil sends one column to each neighbour in a step", async () => {
  const [four] = await measure(100, "do k = 1, 10\n b(:,2:n-1) = a(:,1:n-2) + a(:,3:n)\n a = b\n end do");
  expect(most(four, "messages")).toBe(2 * 10);
  expect(most(four, "bytesSent")).toBe(2 * 10 * 100 * 8);
});

test.concurrent.each([
  ["a DO nest with no directive", "do j = 2, n\n do i = 1, n\n s = a(i,j-1)\n b(i,j) = s * s\n end do\n end do", 1],
  ["a copy between mappings", "t = a", 3],
  ["a reduction", "s = sum(a)\n b = s", 2],
  ["a recurrence across processors", "do j = 2, n\n a(1,j) = a(1,j) + a(1,j-1)\n end do", 3],
])("the messages of %s do not grow with the array", async (_name, body, messages) => {
  for (const n of [40, 400]) expect(most((await measure(n, body))[0], "messages")).toBe(messages);
});
