// The MPI transport, under each MPI that is installed.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MPICH, OPEN_MPI, THREAD_FUNNELED } from "../../runtime/hosts/mpi/abi";
import { mpiCommand } from "../../src/cli/mpi";
import { mishaps, placeOf } from "../faults/support";
import { ROOT } from "../support/command";

const { main, scratch, start } = mishaps("--mpi");
const CLI = [process.execPath, path.join(ROOT, "dist/cli.js")];
const PROGRAMS = path.join(__dirname, "../programs/message-passing");

function describeWith(tool, body) {
  if (!spawnSync(tool, ["--version"]).error) return describe(tool, body);
  process.stderr.write(`skipped: the tests that need '${tool}'\n`);
  describe.skip(tool, body);
}

function withLauncher(name, action) {
  process.env.HPF2TS_MPIRUN = name;
  try {
    return action();
  } finally {
    delete process.env.HPF2TS_MPIRUN;
  }
}

const ABI_PROGRAM = `#include <mpi.h>
#include <stddef.h>
#include <stdio.h>
#define TEXT(name) QUOTED(name)
#define QUOTED(...) #__VA_ARGS__
int main(void) {
  printf("%zu %zu %zu %d %d %d\\n", offsetof(MPI_Status, MPI_SOURCE) / 4, offsetof(MPI_Status, MPI_TAG) / 4,
         sizeof(MPI_Status) / 4, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_THREAD_FUNNELED);
  printf("%zu %zu %zu\\n", sizeof(MPI_Comm), sizeof(MPI_Datatype), sizeof(MPI_Request));
  puts(TEXT(MPI_COMM_WORLD) "\\n" TEXT(MPI_BYTE) "\\n" TEXT(MPI_ERRORS_RETURN));
}`;

for (const [suffix, abi, program] of [
  ["openmpi", OPEN_MPI, "send-modes-and-requests.hpf"],
  ["mpich", MPICH, "collectives.f"],
]) {
  describeWith(`mpicc.${suffix}`, () => {
    test("the binary interface is that of mpi.h", () => {
      const binary = path.join(scratch, suffix);
      execFileSync(`mpicc.${suffix}`, ["-x", "c", "-", "-o", binary], { input: ABI_PROGRAM });
      const [numbers, sizes, ...handles] = execFileSync(binary, { encoding: "utf8" }).trim().split("\n");
      expect(numbers).toBe([...Object.values(abi.status), abi.anySource, abi.anyTag, THREAD_FUNNELED].join(" "));
      expect(sizes).toBe(abi.handle === "int" ? "4 4 4" : "8 8 8");
      expect(handles).toEqual(Object.values(abi.handles).map((handle) => expect.stringContaining(handle.toString(16))));
    });
  });

  describeWith(`mpirun.${suffix}`, () => {
    const launcher = `mpirun.${suffix}`;
    const run = (what) =>
      start([...withLauncher(launcher, () => mpiCommand(2)), process.execPath, main, "--mpi", what]);

    test(`run --mpi ${program}`, async () => {
      const { ended } = start([...CLI, "run", "--mpi", "--np", "3", path.join(PROGRAMS, program)], {
        HPF2TS_MPIRUN: launcher,
      });
      const stdout = fs.readFileSync(path.join(PROGRAMS, program.replace(/\w+$/, "out")), "utf8");
      expect(await ended).toMatchObject({ status: 0, stdout });
    });

    test("a fault on one rank is reported once", async () => {
      const { status, stdout, stderr } = await run("divide").ended;
      expect([status, stdout]).toEqual([2, "before\n"]);
      expect(stderr.match(/.*error: .*/g)).toEqual([
        `${placeOf("division")}: error: integer division by zero (on processor 1)`,
      ]);
    });

    test("a STOP on one rank ends another that never communicates", async () => {
      expect(await run("stop").ended).toMatchObject({ status: 7, stdout: expect.stringMatching(/^before\n/) });
    });
  });
}

test("a missing library or launcher says what to install", async () => {
  const { status, stderr } = await start([process.execPath, main, "--mpi"], { HPF2TS_MPI_LIBRARY: "libnone.so" }).ended;
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^error: cannot load 'libnone.so'.*install Open MPI.*\n$/),
  ]);
  expect(() => withLauncher("no-such-mpirun", mpiCommand)).toThrow(/'no-such-mpirun'.*install Open MPI/);
});
