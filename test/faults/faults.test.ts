import { once } from "node:events";
import { conclude } from "../../runtime/parallel/ending";
import { mishaps, placeOf } from "./support";

const { main, start } = mishaps();
const run = (...args) => start([process.execPath, main, "--np", "2", ...args]);
const fault = (stderr, stdout = "before\n") => ({ status: 2, stdout, stderr: `${stderr}\n` });
const EXHAUSTED = "error: the stack is exhausted by recursion in 'descend'";
const DIVISION = fault(`${placeOf("division")}: error: integer division by zero (on processor 1)`);

test.each([
  [["divide"], DIVISION],
  [["divide", "--no-wasm"], DIVISION],
  [["reading"], DIVISION],
  [["recurse", "--no-wasm"], fault(`${placeOf("recursion")}: ${EXHAUSTED}`, "before\n20000\n")],
  [
    ["recurse"],
    { ...fault("", "before\n20000\n"), stderr: expect.stringMatching(`^mishaps.hpf:\\d+: ${EXHAUSTED}\n$`) },
  ],
  [["throw"], { ...fault(""), stderr: expect.stringMatching(`^${placeOf("callee")}: error: .*no luck.*\n$`) }],
  [["die"], fault("error: a processor died: it exited with status 3")],
  [
    ["truncate"],
    fault(
      `${placeOf("short")}: error: a message of 8 bytes from rank 1 would be truncated: the receive has room for 4`,
    ),
  ],
  [["abort"], { status: 9, stdout: "before\n", stderr: "MPI_ABORT on processor 1, with the code 9\n" }],
  [["arguments", "--", "--np"], { status: 0, stdout: "before\n 2 --np\n66\n", stderr: "" }],
  [["--np=257"], fault("error: --np needs a count from 1 to 256", "")],
  [["--stats"], fault("error: --stats needs a value", "")],
  [["--mpi"], { ...fault("", ""), stderr: expect.stringMatching(/build it again with --mpi\n$/) }],
])("%j", async (args, expected) => expect(await run(...args).ended).toEqual(expected));

test("a fault has its line under --enable-source-maps too", async () =>
  expect(await start([process.execPath, "--enable-source-maps", main, "--np", "2", "divide"]).ended).toEqual(DIVISION));

test("a deadlock is reported with each processor's line", async () => {
  const lines = [
    "error: deadlock: no processor can go on",
    `${placeOf("receive")}: note: processor 0 waits for a message from any processor`,
    `${placeOf("barrier")}: note: processor 1 waits in a collective MPI call for processor 0`,
  ];
  expect(await run("deadlock").ended).toEqual(fault(lines.join("\n")));
});

test("a STOP on one processor ends another that never communicates, and its files are written", async () => {
  const { ended, log } = run("stop");
  expect(await ended).toEqual({ status: 7, stdout: "before\n", stderr: "STOP 7\n" });
  expect(log()).toBe("kept\n");
});

test("Ctrl-C keeps what was written", async () => {
  const { child, ended, log } = run("spin");
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await ended).toEqual({ status: "SIGINT", stdout: "before\n", stderr: "" });
  expect(log()).toBe("kept\n");
});

test("a closed pipe ends the program quietly", async () => {
  const { child, ended } = run("flood");
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

test("the cause speaks, and not what it strands", () => {
  const stranded = { kind: "stranded", message: "waits" };
  const stopped = (status) => ({ kind: "stopped", status, message: `STOP ${status}`, endsAll: true });
  const ending = (...outcomes) => conclude(outcomes.map((outcome, rank) => ({ rank, outcome })).reverse());
  expect(ending(stranded, stopped(0), stopped(3), stopped(4))).toMatchObject({ status: 3, rank: 2 });
  expect(ending(stopped(1), { kind: "fault", message: "bad" }).message).toBe("error: bad (on processor 1)");
  expect(ending({ kind: "finished" }, stranded).message).toMatch(/deadlock.*\n.*0 has finished\n.*1 waits$/);
});
