// Systems that the tests do not run on, as far as a stand-in can show them.
import fs from "node:fs";
import path from "node:path";
import { usableCores } from "../../runtime/parallel/cores";
import { mpiCommand } from "../../src/cli/mpi";
import { inScratch } from "../support/command";

const V1 = "cpu/cpu.cfs_";

test.each([
  [8, undefined, {}],
  [8, "0::/", { "cpu.max": "max 100000" }],
  [2, "0::/", { "cpu.max": "250000 100000" }],
  [1, "0::/", { "cpu.max": "50000 100000" }],
  [8, "0::/", { "cpu.max": "1600000 100000" }],
  [3, "0::/pod/box", { "pod/cpu.max": "300000 100000", "pod/box/cpu.max": "max 100000" }],
  [4, "3:cpuset:/\n2:cpu,cpuacct:/docker/1", { [`${V1}quota_us`]: "400000", [`${V1}period_us`]: "100000" }],
  [8, "1:cpu:/", { [`${V1}quota_us`]: "-1", [`${V1}period_us`]: "100000" }],
])("%i of 8 cores are usable in %j with %j", (cores, groups, files) => {
  const read = (file) => {
    const text = file === "/proc/self/cgroup" ? groups : files[path.posix.relative("/sys/fs/cgroup", file)];
    if (text === undefined) throw new Error("no such file");
    return `${text}\n`;
  };
  expect(usableCores(8, read)).toBe(cores);
});

test.each([
  ["mpirun (Open MPI) 4.1.4", true],
  ["mpirun (Open MPI) 5.0.7", false],
])("%s takes --quiet: %s", (version, isQuiet) =>
  inScratch((scratch) => {
    process.env.HPF2TS_MPIRUN = path.join(scratch, "mpirun");
    fs.writeFileSync(process.env.HPF2TS_MPIRUN, `#!/bin/sh\necho '${version}'\n`, { mode: 0o755 });
    const command = mpiCommand(2);
    delete process.env.HPF2TS_MPIRUN;
    expect([command.includes("--oversubscribe"), command.includes("--quiet")]).toEqual([true, isQuiet]);
  }),
);
