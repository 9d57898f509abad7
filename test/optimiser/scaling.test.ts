// The array functions are distributed algorithms: their messages do not grow with the data, and their memory falls with P.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build, node } from "../support/command";

/** `a`, `b` and `c` are n by 50, `t` is 50 by n, and `x`, `y` and `place` have 50 n elements. */
const OPERATIONS = {
  shift: "b = cshift(a, 3, dim = one) + eoshift(a, -n / 2, dim = 1); b = cshift(a, (/ (j, j = 1, 50) /))",
  transpose: "t = transpose(a)",
  reduction: "total = sum(a) + sum(maxval(a, dim = one)) + sum(maxloc(a))",
  scan: "b = sum_prefix(a); y = maxval_suffix(x, segment = place > 9)",
  scatter: "y = sum_scatter(x, y, place)",
  pack: "y = pack(a, a > 2, x); t = reshape(x, shape(t))",
  matmul: "c = matmul(a, square)",
  sort: "y = sort_up(x); place = grade_down(x, 1)",
};

const SOURCE = `program scaling
  use hpf_library
  double precision, allocatable :: a(:,:), b(:,:), c(:,:), t(:,:), x(:), y(:)
  double precision :: square(50,50), total
  integer, allocatable :: place(:)
  integer :: one, operation
!hpf$ distribute (block, *) :: a, b, c, t, square
!hpf$ distribute (block) :: x, y, place
  read *, operation, n, one
  allocate (a(n,50), b(n,50), c(n,50), t(50,n), x(50*n), y(50*n), place(50*n))
  forall (i = 1:n, j = 1:50) a(i,j) = mod(i + j, 7)
  forall (i = 1:50*n) place(i) = 1 + mod(37 * i, 50 * n)
  x = mod(place, 1000)
  y = 0
  square = 1
  total = 0
  select case (operation)
${Object.values(OPERATIONS)
  .map((statement, k) => `  case (${k})\n    ${statement}`)
  .join("\n")}
  end select
  if (total < 0) print *, total
end program`;

let scratch, main;

beforeAll(async () => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  fs.writeFileSync(path.join(scratch, "scaling.f90"), SOURCE);
  main = await build(["scaling.f90"], scratch, path.join(scratch, "out"));
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** The largest figures of any processor. */
async function measure(operation, n, count) {
  const file = path.join(scratch, `${operation}-${n}-${count}.json`);
  const { status, stderr } = await node([main, "--np", `${count}`, "--stats", file], scratch, `${operation} ${n} 1\n`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const { processors } = JSON.parse(fs.readFileSync(file, "utf8"));
  const most = (figure) => Math.max(...processors.map((processor) => processor[figure]));
  return { messages: most("messages"), peakArrayBytes: most("peakArrayBytes") };
}

test.each(Object.keys(OPERATIONS).map((name, operation) => [name, operation]))("%s scales", async (name, operation) => {
  const small = await measure(operation, 200, 2);
  const large = await measure(operation, 2000, 2);
  const spread = await measure(operation, 2000, 4);
  expect(small.messages).toBeGreaterThan(0);
  // A parcel that has grown long travels alone.
  expect(large.messages).toBe(small.messages + (name === "shift" ? 1 : 0));
  // Gathering one operand would add 800 kB on any number of processors, and so lift this ratio to 0.57 or more.
  expect(spread.peakArrayBytes).toBeLessThan(0.54 * large.peakArrayBytes);
});
