// Where the loops of twins are restructured, and where they must not be. programs/kernels/sweeps.f90 checks the results.
import { compile } from "../../dist";

/** The first function, which is the version for contiguous columns. */
async function flat(lines, dumpAfter, skipPasses = []) {
  const source = `subroutine s(a, b, c, m, n, r)
    integer :: m, n, i, j
    real(8) :: a(0:m+1, 0:n+1), b(0:m+1, 0:n+1), c(m, n), r, x, y
    x = r; y = 0
    ${lines}
    r = x
  end
  end`;
  const { files, report } = await compile({ "p.f90": source }, { dumpAfter, skipPasses, verify: true });
  expect(report).toBe("");
  return files[`${dumpAfter}.ir`].split(/^end$/m)[0];
}

const nest = (body, rows = "1, m") => `do j = 1, n\n do i = ${rows}\n ${body}\n end do\n end do\n`;
const byRows = (body) => `do i = 1, m\n do j = 1, n\n ${body}\n end do\n end do\n`;
const STENCIL = nest("b(i, j) = a(i, j - 1) + a(i, j + 1)");
const RECURRENCE = "a(i, j) = a(i - 1, j) + a(i, j - 1)";

async function changes(name, lines, pass = name) {
  return (await flat(lines, pass)) !== (await flat(lines, pass, [name]));
}

test.each([
  ["strip-fusion", "a stencil and its copy", STENCIL + nest("a(i, j) = b(i, j)")],
  ["strip-fusion", "sweeps with an edge between", `${STENCIL} b(:, 0) = 0\n ${nest("x = max(x, b(i, j))")}`],
  ["strip-fusion", "sweeps with a result stored between", `${nest("x = x + a(i, j)")} r = x\n ${nest("a(i, j) = 0")}`],
  ["skewing", "a recurrence along both axes", nest(RECURRENCE)],
  ["skewing", "a recurrence with a maximum", nest(`${RECURRENCE}; x = max(x, a(i, j))`)],
  ["skewing", "a recurrence with a sum", nest(`${RECURRENCE}; x = x + a(i, j)`)],
  ["interchange", "a recurrence along the rows", byRows("a(i, j) = a(i, j - 1) + c(i, j)")],
  ["interchange", "the sums of rows", "c(:, 1) = sum(a(1:m, :), dim=2)"],
  ["interchange", "a transposition", nest("a(i, j) = b(j, i)")],
  ["collapsing", "whole columns", "a = a + b"],
  ["index-splitting", "a triangle", nest("if (i >= j) a(i, j) = 0")],
  ["index-splitting", "an end-off shift", "a(:, 1) = eoshift(b(:, 1), n)"],
])("%s changes %s", async (name, _, lines) => expect(await changes(name, lines)).toBe(true));

test.each([
  ["strip-fusion", "a sweep that needs a finished sum", nest("x = x + a(i, j)") + nest("a(i, j) = a(i, j) / x")],
  ["strip-fusion", "sweeps with a message between", `${STENCIL} if (x < 0) print *, b(1, n)\n ${nest("b(i, j) = 0")}`],
  ["strip-fusion", "an indirect subscript", STENCIL + nest("a(i, j) = b(i, int(c(i, j)))")],
  ["strip-fusion", "sweeps that share nothing", nest("a(i, j) = 1") + nest("c(j, i) = 2", "2, m")],
  ["interchange", "a nest in the order of memory", STENCIL],
  ["interchange", "rows that depend on each other", byRows("a(i, j) = a(i - 1, j + 1)")],
  ["interchange", "a scalar that may pass from row to row", byRows("if (j == 1) y = 0; y = y + a(i, j); a(i, j) = y")],
  ["interchange", "a scalar in memory", byRows("r = b(i, j); a(i, j) = r")],
  ["skewing", "a running sum that is stored", nest(`${RECURRENCE} + x; x = x + a(i, j)`)],
  ["skewing", "a triangle", nest(RECURRENCE, "1, j")],
  ["skewing", "an indirect subscript", nest(`${RECURRENCE} + a(int(c(i, j)), j - 1)`)],
  ["collapsing", "a value that depends on the index", nest("c(i, j) = i")],
  ["collapsing", "a stencil", nest("c(i, j) = a(i - 1, j) + a(i + 1, j)")],
  ["index-splitting", "a condition on data", nest("if (a(i, j) > j) a(i, j) = 0")],
  ["index-splitting", "a bound that the loop changes", nest("if (i > m) m = m - 1; a(i, j) = 0")],
])("%s leaves %s", async (name, _, lines) => expect(await changes(name, lines)).toBe(false));

test("a temporary is contracted, unless it is read afterwards", async () => {
  const shift = "a(1:m, 1:n) = a(1:m, 0:n-1) + a(1:m, 2:n+1)";
  expect(await changes("contraction", shift, "strip-fusion")).toBe(true);
  const kept = `call inner\n contains\n subroutine inner\n real(8) :: w(m, n)\n integer :: i, j
    ${nest("w(i, j) = a(i, j - 1) + a(i, j + 1)")} ${nest("a(i, j) = w(i, j)")} x = w(1, 1)\n end subroutine`;
  const source = `subroutine s(a, m, n, x)\n real(8) :: a(m, 0:n+1), x\n ${kept}\n end\n end`;
  const dump = async (skipPasses) =>
    (await compile({ "p.f90": source }, { dumpAfter: "strip-fusion", skipPasses })).files["strip-fusion.ir"];
  expect(await dump([])).toBe(await dump(["contraction"]));
  expect(await dump([])).not.toBe(await dump(["strip-fusion"]));
});
