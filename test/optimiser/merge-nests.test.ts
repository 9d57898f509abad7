// Which nests are merged, and how the result reads. `programs/mapping/merged-nests.hpf` checks what they compute.
import { compile } from "../../dist";

const program = (body) => `program p
  real, target :: a(100), b(100), c(100), apart(100)
  real, pointer :: x(:), y(:)
!hpf$ distribute a(block)
!hpf$ align with a :: b, c
!hpf$ distribute apart(cyclic)
  read *, a, b, c, k
  x => a(k:)
  y => a
${body}
  print *, s, t, a, b, c, apart
end`;

async function merged(body, options = {}) {
  const { files, report } = await compile({ "p.hpf": program(body) }, { dumpAfter: "merge-nests", ...options });
  expect(report).toBe("");
  return files["merge-nests.ir"];
}
const nestsIn = (text) => text.match(/end nest/g).length;

const STENCIL = "b(2:99) = a(1:98) + a(3:100)\n s = sum(b(2:99))\n a(2:99) = b(2:99)";

test.each([
  ["a stencil, its sum and its copy-back", STENCIL, 1],
  ["a sum and a loop", "s = sum(a * b)\n k = k + 1\n do i = 1, 100\n t = max(t, c(i) * k)\n end do", 1],
  ["two under one condition", "if (k > 1) b = a + 1\n if (k > 1) c = b + 1", 1],
  ["a nest that needs a neighbour's new value", "b(2:99) = a(1:98)\n c(2:99) = b(3:100)", 2],
  ["a nest that needs a sum", "s = sum(a * b)\n t = s + 1\n c = c / t", 2],
  ["a condition that changes", "if (k > 1) b = a + 1\n k = 0\n if (k > 1) c = b + 1", 2],
  [
    "a scalar that a jump may skip",
    "do\n if (k > 1) then\n if (k > 2) exit\n b = a + 1\n end if\n t = 1\n if (k > 1) c = b + t\n end do",
    2,
  ],
  ["other bounds", "b(2:99) = a(1:98)\n a = b + 1", 2],
  ["other mappings", "do i = 1, 100\n a(i) = i\n end do\n do i = 1, 100\n apart(i) = i\n end do", 2],
  ["two names for one array", "do i = 1, 9\n x(i) = i\n end do\n do i = 1, 9\n y(i) = y(i) + 1\n end do", 2],
  ["a scalar that both need", "do i = 1, 9\n a(i) = k\n end do\n k = 2\n do i = 1, 9\n b(i) = k\n end do", 2],
])("%s", async (_, body, count) => {
  expect(nestsIn(await merged(body))).toBe(count);
});

test("a temporary within one nest is a plain array of the share", async () => {
  const text = await merged("a(2:99) = a(1:98) + a(3:100)");
  expect(text).not.toMatch(/temporaryLike/);
  expect(text).toMatch(/nest onHome\(a, [^]*let saved = .*iFirst:iLast/);
});

test("an element that all the owners need is still broadcast", async () => {
  expect(await merged("a(k:) = a(k:) / a(k)")).toMatch(/let aValue = a\(k\)\n +nest/);
});

test("each statement keeps its comment", async () => {
  const body = "! smooth\n b(2:99) = a(1:98)\n! put back\n a(2:99) = b(2:99)\n! add up\n s = sum(a(1:98))";
  const { files } = await compile({ "p.hpf": program(body) }, {});
  expect(Object.values(files).join()).toMatch(/\/\/ smooth\n +for .* b\.set.*\n+ +\/\/ put back\n +for .* a\.set/);
});
