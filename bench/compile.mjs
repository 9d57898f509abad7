// Times `build` on generated programs of many small procedures, beside gfortran -O2 if it is installed, and the start
// of a cached `run`. Usage: node bench/compile.mjs [PROCEDURES...]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const CLI = path.join(import.meta.dirname, "../dist/cli.js");

/** Twenty lines each, of three kinds: mapped arrays, Fortran 77 loops, and scalar code with output. */
const BODIES = [
  (k) => `  real(8) :: t(n)
!HPF$ DISTRIBUTE (BLOCK) :: a, b
!HPF$ ALIGN t(i) WITH a(i)
  t = 0
  t(2:n-1) = 0.5d0 * (a(1:n-2) + a(3:n)) + ${k}
!HPF$ INDEPENDENT
  do i = 1, n
    b(i) = b(i) * 0.25d0 + t(i) / ${k + 1}
  end do
  where (b > ${k}) b = b - 1
  s = s + sum(a * b)
  if (s > 1d6) then
    s = sqrt(s)
  end if`,
  (k) => `  real(8) :: w(8, 8), x
  integer :: j
  do j = 1, 8
    do i = 1, 8
      w(i, j) = s / (i + j + ${k})
    end do
  end do
  x = 0
  do j = 2, 8
    do i = 1, j
      x = x + w(i, j) * w(j, i) - w(i, j - 1)
    end do
  end do
  s = x + a(1) - b(n)`,
  (k) => `  integer :: m, steps
  m = ${k} + n
  steps = 0
  do while (m > 1)
    if (mod(m, 2) == 0) then
      m = m / 2
    else
      m = 3 * m + 1
    end if
    steps = steps + 1
  end do
  i = min(steps, n)
  s = s + a(i) * exp(-b(i))
  if (s < -1d9) print '(a,i6,es12.4)', 'low in', ${k}, s`,
];

function program(count) {
  const numbers = Array.from({ length: count }, (_, k) => k + 1);
  const procedures = numbers.map(
    (k) =>
      `subroutine step${k}(a, b, n, s)\n  integer :: n, i\n  real(8) :: a(n), b(n), s\n${BODIES[k % 3](k)}\nend subroutine\n\n`,
  );
  const calls = numbers.map((k) => `  call step${k}(a, b, 64, s)\n`);
  return `program many\n  real(8) :: a(64), b(64), s\n  a = 1; b = 2; s = 0\n${calls.join("")}  print *, s\nend\n${procedures.join("")}`;
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-bench-"));

/** The least of `repeats` times, in seconds; undefined if there is no such command. */
function seconds(repeats, command, ...args) {
  const times = [];
  for (let k = 0; k < repeats; k++) {
    const start = performance.now();
    const { error, status, stderr } = spawnSync(command, args, { cwd: scratch, encoding: "utf8" });
    if (error) return undefined;
    if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}`);
    times.push(Math.round((performance.now() - start) / 10) / 100);
  }
  return Math.min(...times);
}

const hpf2ts = (repeats, ...args) => seconds(repeats, process.execPath, CLI, ...args);

try {
  const rows = (process.argv.length > 2 ? process.argv.slice(2).map(Number) : [50, 500, 5000]).map((count) => {
    const [text, repeats] = [program(count), count > 500 ? 1 : 2];
    fs.writeFileSync(path.join(scratch, "many.f90"), text);
    return {
      procedures: count,
      lines: text.split("\n").length - 1,
      check: hpf2ts(repeats, "check", "many.f90"),
      build: hpf2ts(repeats, "build", "many.f90", "-o", "out"),
      "gfortran -O2": seconds(repeats, "gfortran", "-O2", "many.f90"),
      "cached run": hpf2ts(3, "run", "many.f90", "--np", "1"),
      "built program": seconds(2, process.execPath, "out/main.js", "--np", "1"),
    };
  });
  console.table(rows);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
