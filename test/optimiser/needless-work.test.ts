// Clearing, temporaries and gathers that are left out, and those that must stay.
import fs from "node:fs";
import path from "node:path";
import { compile } from "../../dist";
import { build, inScratch, node, writeFiles } from "../support/command";

async function typeScript(source, options = {}) {
  const { files, report } = await compile({ "p.hpf": source }, { wasm: false, ...options });
  expect(report).toBe("");
  return files["p.ts"];
}

const count = (text, pattern) => text.match(new RegExp(pattern, "g"))?.length ?? 0;

describe("a local array", () => {
  const local = (body, options?) =>
    typeScript(`subroutine s(a, n, k)\n real :: a(n), w(n)\n!hpf$ distribute (block) :: a, w\n${body}\n end`, options);

  test.each([
    ["is set before it is read", "w(2:k) = a(2:k)\n a(2:k) = w(2:k)", 0, 0],
    ["is set on both branches", "if (k > 0) then\n w = 1\n else\n w = 2\n end if\n a = w", 0, 0],
    ["is read beyond what is set", "w(2:k) = a(2:k)\n a = w", 0, 1],
    ["is set on one branch", "if (k > 0) w = 1\n a = w", 1, 0],
    ["is set with gaps", "w(::2) = 1\n a = w", 1, 0],
  ])("that %s", async (_, body, whole, edges) => {
    const text = await local(body);
    expect([count(text, "hpf.distributed\\("), count(text, "clearOutside")]).toEqual([whole, edges]);
  });

  test.each([
    ["r = a", 1],
    ["r(2:) = a(2:)", 0],
    ["r(2:) = a(2:)\n allocate (w(n))\n w = a\n r(1) = sum(w)", 2],
    ["allocate (w(n))\n w(2:) = 1\n r(2:) = w(:n-1)", 0],
  ])("as a result or an allocatable, with %j, is left unset %i times", async (body, unset) => {
    const declarations = "real :: a(n), r(n)\n real, allocatable :: w(:)\n!hpf$ distribute (block) :: a, r, w";
    expect(count(await typeScript(`function r(a, n)\n ${declarations}\n ${body}\n end`), "unsetDistributed")).toBe(
      unset,
    );
  });

  test("is made in the one branch that uses it, unless its size may have changed", async () => {
    const isLate = (text) => text.indexOf("const w") > text.indexOf("if (k");
    const branch = "if (k > 0) then\n w = a\n a = w * w\n end if";
    expect(isLate(await local(branch))).toBe(true);
    expect(isLate(await local(`n = n - 1\n${branch}`))).toBe(false);
    expect(isLate(await local(branch, { skipPasses: ["late-declarations"] }))).toBe(false);
  });
});

describe("an assignment that may read what it stores", () => {
  const source = (statement) => `program p
  type grid
    real, pointer :: u(:,:), v(:,:)
!hpf$ distribute (*,block) :: u, v
  end type
  type(grid) :: g(2)
  real :: a(50,50)
  integer :: m(50)
!hpf$ distribute a(*,block)
  read *, k, m, a
  allocate (g(1)%u(50,50), g(1)%v(50,50), g(2)%u(50,50))
  ${statement}
  print *, a, g(1)%u
end`;
  // Merging would make some of the temporaries local to a nest.
  const copies = async (statement, skipped = []) =>
    (await typeScript(source(statement), { skipPasses: ["merge-nests", ...skipped] })).match(
      /temporaryLike|copyOfSection|unaliased|const column/g,
    ) ?? [];

  test.each([
    ["g(1)%u(:,2:) = g(1)%v(:,:49)", []],
    ["g(1)%u(1,:) = g(k)%u(50,:)", []],
    ["g(1)%u(:,2:) = g(k)%u(:,:49)", ["unaliased"]],
    ["g(2)%v => g(1)%u\n g(1)%u(:,2:) = g(k)%v(:,:49)", ["unaliased"]],
    ["g(1)%u(:,2:) = g(1)%u(:,:49)", ["temporaryLike"]],
    ["forall (i = 1:50, j = 1:50) a(i,j) = a(i,j) - a(i,k) * a(k,j)", ["copyOfSection", "copyOfSection"]],
    ["forall (i = 1:50, j = 1:50) a(i,j) = a(j,i) - a(i,k)", ["temporaryLike"]],
    ["a = a + a(m,:)", ["const column"]],
    ["a = a + a(:,m)", ["temporaryLike"]],
  ])("%s makes %j", async (statement, expected) => {
    expect(await copies(statement)).toEqual(expected);
  });

  test("takes a whole temporary with the switches off", async () => {
    const skipPasses = ["small-temporaries", "overlap-tests", "allocated-pointers"];
    expect(await copies("a = a + a(m,:)\n g(1)%u = g(1)%v", skipPasses)).toEqual(["temporaryLike", "temporaryLike"]);
  });
});

test("an array function that is an operand makes no result where loops can do without", async () => {
  const calls = async (statement, options?) => {
    const declarations = "use hpf_library\n real :: a(9,9), b(9,9)\n integer :: c(9)\n logical :: m(9)";
    const text = await typeScript(`${declarations}\n read *, k, b, c, m\n ${statement}\n print *, a, c\n end`, options);
    return count(text, "hpf.(cshift|eoshift|countPrefix)");
  };
  const nested = "a = cshift(cshift(b, 1, k), -1, 3 - k) * eoshift(b, 1, dim=k)";
  expect(await calls(nested)).toBe(0);
  expect(await calls(nested, { skipPasses: ["fewer-results"] })).toBe(3);
  expect(await calls("a = 2 * cshift(b, c, k)")).toBe(1);
  expect(await calls("c = merge(count_prefix(m), count_prefix(.not. m), m)")).toBe(1);
  expect(await calls("c = merge(count_prefix(m), count_prefix(.not. m, exclusive=.true.), m)")).toBe(2);
});

test("a gate moves an array only in the calls that can touch it", async () => {
  const heading = (name) => `extrinsic(hpf_serial) subroutine ${name}(u, step)\n real :: u(:)\n integer :: step\n`;
  const source = `program p
  interface
  ${heading("seldom")} end subroutine
  ${heading("unknown")} end subroutine
  end interface
  real :: u(4000)
!hpf$ distribute u(block)
  read *, k
  u = 1
  do i = 1, 20
    if (k == 1) call seldom(u, i)
    if (k == 2) call unknown(u, i)
  end do
end
${heading("seldom")} if (mod(step, 10) /= 0) return\n if (u(step) < 0 .and. step == 20) stop\n if (step == 20) u = 2\n end
${heading("unknown")} integer :: calls = 0\n calls = calls + 1\n if (calls == 20) u = 2\n end
`;
  await inScratch(async (folder) => {
    writeFiles(folder, { "p.hpf": source });
    const main = await build(["p.hpf"], folder, path.join(folder, "out"));
    const halvesSent = async (input) => {
      const stats = path.join(folder, "stats.json");
      await node([main, "--np", "2", "--stats", stats], folder, input);
      return JSON.parse(fs.readFileSync(stats, "utf8")).processors.map(({ bytesSent }) => Math.floor(bytesSent / 8000));
    };
    expect(await halvesSent("1")).toEqual([1, 2]);
    expect(await halvesSent("2")).toEqual([20, 20]);
  });
});
