// Which runs of a nest are replayed, and that a replay sends what a full run does.
import fs from "node:fs";
import path from "node:path";
import { build, inScratch, node, writeFiles } from "../support/command";

const RUNS = 40;
const SOURCE = `program replays
  integer :: a(64), b(64), to(64), i, step, divisor
!hpf$ distribute (block) :: a, b, to
  a = 1
  forall (i = 1:64) to(i) = 65 - i
  read *, divisor
  do step = 1, ${RUNS}
    b(2:63) = (a(1:62) + a(3:64)) / (divisor - step)
    a(step:64) = b(step:64) + 1
    do i = 1, 64
      to(i) = to(i) + 1
      if (to(i) < 0) stop 3
    end do
    call system_clock(i)
  end do
end program`;

/** Appended to twins.js, it prints the name of a site whenever that calls its body in full. */
const SPY = `for (const [name, site] of Object.entries(nests)) {
  const call = site.call.bind(site);
  site.call = (...args) => (process.stdout.write(name + "\\n"), call(...args));
}`;

async function run(main, setting, args, input = "99\n") {
  // The setting reaches the program's threads, and no other test.
  const preamble = `data:text/javascript,process.env.HPF2TS_REPLAY=${JSON.stringify(setting)}`;
  return node(["--import", preamble, main, ...args], path.dirname(main), input);
}

test("a nest is replayed once it has run 16 times alike, and its faults keep their line", () =>
  inScratch(async (scratch) => {
    writeFiles(scratch, { "replays.hpf": SOURCE });
    const main = await build(["replays.hpf"], scratch, path.join(scratch, "out"));
    const fault = await run(main, "", ["--np", "2"], "30\n");
    expect(fault.stderr).toMatch(/^replays.hpf:8: error: integer division by zero/);

    fs.appendFileSync(path.join(scratch, "out/twins.js"), SPY);
    const fullRuns = async (setting, ...flags) => {
      const names = (await run(main, setting, ["--np", "1", ...flags])).stdout.split("\n");
      return [...new Set(names)].map((name) => names.filter((own) => own === name).length).filter((count) => count > 1);
    };
    // The second nest's bounds move, and the third has an aside.
    expect(await fullRuns("")).toEqual([16, RUNS, RUNS]);
    expect(await fullRuns("early")).toEqual([RUNS]);
    expect(await fullRuns("off")).toEqual([RUNS, RUNS, RUNS]);
    expect(await fullRuns("", "--no-wasm")).toEqual([RUNS, RUNS, RUNS]);
  }));

test("replays print and send what full runs do", () =>
  inScratch(async (scratch) => {
    const folder = path.join(__dirname, "../programs/mapping");
    const main = await build(["repeated-nests.hpf"], folder, scratch);
    const traffic = async (setting) => {
      const { stdout } = await run(main, setting, ["--np", "4", "--stats", "stats.json"]);
      expect(stdout).toBe(fs.readFileSync(path.join(folder, "repeated-nests.out"), "latin1"));
      const { processors } = JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8"));
      return processors.map(({ messages, bytesSent }) => [messages, bytesSent]);
    };
    expect(await traffic("early")).toEqual(await traffic("off"));
  }));
