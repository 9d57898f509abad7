// What --runtime-checks catches. One program holds every fault, and its input chooses one.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node } from "../../support/command";

const FAULTS = [
  ["plain(2, five) = 1", /the subscript 5 of 'plain' in dimension 2 is outside its bounds 1:4/],
  ["none(1) = 1", /'none' is not allocated/],
  ["nowhere = 1", /'nowhere' is not associated/],
  ["word(2:five) = 'x'", /the substring 2:5 of 'word' is outside its length of 4/],
  ["plain(1, :) = a(1:five)", /shapes \(4\) and \(5\) do not conform/],
  ["do i = 1, 2 * five; a(i) = b(i + 1); end do", /the subscript 11 of 'b' is outside its bounds 1:10/],
  ["forall (i = 1:10) a(i) = b(pick(i))", /the subscript 0 of 'b'/],
  ["print *, sum(b(five:11))", /the subscript 11 of 'b'/],
];

const HEAD = `real :: plain(3, 4), a(10), b(10)
integer :: pick(10), five = 5
real, allocatable :: none(:)
real, pointer :: nowhere => null()
character(4) :: word
!hpf$ distribute (block) :: a, b, pick
a = 0; b = 0; pick = 0
do i = 1, 10; if (i < 10) a(i) = b(i + 1); end do
read *, fault`.split("\n");

test("each fault is named at its line, and a guarded subscript is none", () =>
  inScratch(async (scratch) => {
    const cases = FAULTS.map(([statement], k) => `if (fault == ${k + 1}) then; ${statement}; end if`);
    fs.writeFileSync(path.join(scratch, "checked.f90"), [...HEAD, ...cases, "end"].join("\n"));
    const main = await build(["checked.f90", "--runtime-checks"], scratch, path.join(scratch, "out"));
    const run = (choice) => node([main, "--np", "2"], scratch, `${choice}\n`);
    expect(await run(0)).toMatchObject({ status: 0, stderr: "" });
    for (const [k, [, message]] of FAULTS.entries()) {
      const { status, stderr } = await run(k + 1);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`checked.f90:${HEAD.length + k + 1}:`)]);
      expect(stderr).toMatch(message);
    }
  }));
