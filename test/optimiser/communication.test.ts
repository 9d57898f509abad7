// Optimisations are judged by what --stats counts.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build, node } from "../support/command";

/** `a` and `b` are n by n and mapped alike; `t` is mapped across them; `low` and `high` lie on half the processors each. */
const CASES = {
  aligned: "b = 2 * a",
  stencil: "do k = 1, 10\n b(:,2:n-1) = a(:,1:n-2) + a(:,3:n)\n a = b\n end do",
  "a DO nest with no directive": "do j = 2, n\n do i = 1, n\n s = a(i,j-1)\n b(i,j) = s * s\n end do\n end do",
  "a copy between mappings": "t = a",
  "a reduction": "s = sum(a)\n b = s",
  "two reductions in a row": "s = sum(a(:,2:n))\n k = count(a(1,2:n) > 9)\n b = s + k",
  "two stencils in a row": "do j = 2, n\n b(1,j) = a(1,j-1)\n end do\n do j = 2, n\n b(2,j) = a(2,j-1)\n end do",
  "a column scaled by its pivot": "do k = 1, 10\n a(k+1:n,k) = a(k+1:n,k) / a(k,k)\n end do",
  "a recurrence across processors": "do j = 2, n\n a(1,j) = a(1,j) + a(1,j-1)\n end do",
  "a sweep in two strips": "do j = 2, n\n do i = 1, n\n a(i,j) = a(i,j) - a(i,j-1)\n end do\n end do",
  "a generator that carries its seed":
    "k = 1\n do j = 1, n\n do i = 1, n\n k = mod(75 * k, 65537)\n b(i,j) = k\n end do\n end do",
  "a sum of scattered elements": "s = 0\n do k = 1, n\n s = s + a(k, mod(k * k, n) + 1)\n end do\n b = s",
  "a histogram": "do j = 1, n\n k = mod(nint(a(1,j)), 8)\n bins(k) = bins(k) + 1\n end do",
  "a work array that NEW leaves out": "do j = 1, n\n work(1:2) = a(1:2,j)\n b(1,j) = work(1) * work(2)\n end do",
  "a step of elimination": "forall (i = 2:n, j = 2:n) a(i,j) = a(i,j) - a(i,1) * a(1,j)",
  "an operand that a loop leaves alone":
    "b = 0\n do k = 1, 10\n b = b + transpose(a) * k\n b(:,2:) = b(:,2:) + a(:,:n-1)\n end do",
  "a triangle": "t = 0\n do j = 1, n\n do i = j, n\n t(i,j) = t(i,j) + a(i,j)\n end do\n end do",
  "a stencil in place": "k = 3\n a(:,k:n-1) = a(:,k-1:n-2) + a(:,k+1:n)",
  "a loop over pointers": "old => a\n new => b\n do j = 2, n\n do i = 1, n\n new(i,j) = old(i,j-1)\n end do\n end do",
  "an INDEPENDENT loop over pointers to halves":
    "old => a(:,:n/2)\n new => a(:,n/2+1:)\n!hpf$ independent\n do j = 1, n/2\n do i = 1, n\n new(i,j) = old(i,j)\n end do\n end do",
  "a loop that passes columns by their first elements":
    "!hpf$ independent\n do j = 1, n\n call negate(n, a(1,j))\n end do",
  "a dummy with no directive": "call twice(a)",
  tasks: [1, 3]
    .map(
      (first) =>
        `!hpf$ on (p(${first}:${first + 1})), resident begin\n ${first === 1 ? "low = low - sum(low)" : "high = high - sum(high)"}\n!hpf$ end on`,
    )
    .join("\n"),
};

/** The case that does nothing. */
const IDLE = 999;

const SOURCE = `program traffic
  double precision, allocatable, target :: a(:,:), b(:,:), t(:,:)
  double precision, pointer :: old(:,:), new(:,:)
  double precision :: s, work(2), low(8), high(8)
  integer :: bins(0:7) = 0, chosen
!hpf$ processors p(4)
!hpf$ distribute a(*,block)
!hpf$ align b(i,j) with a(i,j)
!hpf$ distribute t(block,*)
!hpf$ distribute low(block) onto p(1:2)
!hpf$ distribute high(block) onto p(3:4)
  read *, chosen, n
  allocate (a(n,n), b(n,n), t(n,n))
  forall (i = 1:n, j = 1:n) a(i,j) = i + j
  select case (chosen)
  case (${IDLE})
${Object.values(CASES)
  .map((body, k) => `case (${k})\n${body}`)
  .join("\n")}
  case default
    stop 'no such case'
  end select
contains
  subroutine negate(m, x)
    integer :: m, at
    double precision :: x(*)
    do at = 1, m
      x(at) = -x(at)
    end do
  end subroutine
  subroutine twice(x)
    double precision :: x(:,:)
    x = 2 * x
  end subroutine
end`;

let scratch, main;
const idleRuns = {};

beforeAll(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  fs.writeFileSync(path.join(scratch, "traffic.f90"), SOURCE);
  main = await build(["traffic.f90"], scratch, path.join(scratch, "out"));
});
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** The most that any processor counts of each figure, beyond what reading the input takes. */
async function measure(name, n, count = 4) {
  const run = async (chosen) => {
    const file = path.join(fs.mkdtempSync(path.join(scratch, "run-")), "stats.json");
    const result = await node([main, "--np", `${count}`, "--stats", file], scratch, `${chosen} ${n}\n`);
    expect(result).toMatchObject({ status: 0, stderr: "" });
    return JSON.parse(fs.readFileSync(file, "utf8")).processors;
  };
  const [idle, busy] = await Promise.all([
    (idleRuns[`${count} ${n}`] ??= run(IDLE)),
    run(Object.keys(CASES).indexOf(name)),
  ]);
  const most = (figure) => Math.max(...busy.map((processor, rank) => processor[figure] - idle[rank][figure]));
  return {
    messages: most("messages"),
    bytesSent: most("bytesSent"),
    peak: Math.max(...busy.map(({ peakArrayBytes }) => peakArrayBytes)),
  };
}

test("an aligned assignment sends nothing, and each processor stores its share", async () => {
  const [one, four] = [await measure("aligned", 400, 1), await measure("aligned", 400)];
  expect(four.messages).toBe(0);
  expect(four.peak).toBeLessThan(0.3 * one.peak);
});

test.each([4, 16])("on %i processors a stencil sends one column to each neighbour in a step", async (count) => {
  expect((await measure("stencil", 400, count)).messages).toBe(2 * 10);
});

test("a reduction's messages grow as log P", async () => {
  expect((await measure("a reduction", 400, 16)).messages).toBe(4);
});

test.concurrent.each([
  ["a DO nest with no directive", 1],
  ["a copy between mappings", 3],
  ["a reduction", 2],
  ["a column scaled by its pivot", 0],
  ["two reductions in a row", 2],
  ["two stencils in a row", 1],
  ["a recurrence across processors", 1],
  ["a sweep in two strips", 2],
  ["a generator that carries its seed", 0],
  ["a sum of scattered elements", 2],
  ["a histogram", 2],
  ["a step of elimination", 3],
  ["a dummy with no directive", 0],
  ["an operand that a loop leaves alone", 3 + 1],
  ["a triangle", 3],
  ["a loop over pointers", 1],
  ["an INDEPENDENT loop over pointers to halves", 1],
  ["a loop that passes columns by their first elements", 0],
  ["tasks", 1],
])("%s sends %i messages from a processor, not one for each element", async (name, messages) => {
  expect((await measure(name, 400)).messages).toBe(messages);
});

test("a stencil in place reads its shadows, and makes one copy of the array", async () => {
  const [aligned, inPlace] = [await measure("aligned", 400), await measure("a stencil in place", 400)];
  expect(inPlace.peak - aligned.peak).toBeLessThan(1.1 * 8 * 400 * 100);
});

test("a work array that NEW leaves out is not merged element by element", async () => {
  expect((await measure("a work array that NEW leaves out", 400)).bytesSent).toBeLessThanOrEqual(2 * 16);
});
