// The command in a process that stays, since starting it takes longer than building a test's program.
import { fork } from "node:child_process";
import path from "node:path";
import { build } from "./command";

let child;
let queue = Promise.resolve();

function ask(request) {
  child ??= fork(path.join(__dirname, "resident-process.cjs"), { execArgv: [] });
  const asked = child;
  return new Promise((resolve) => {
    // A build that hangs or crashes must fail its own test, and no other.
    const timer = setTimeout(() => asked.kill("SIGKILL"), 100_000);
    const settle = (result) => {
      clearTimeout(timer);
      asked.off("message", settle).off("exit", died);
      resolve(result);
    };
    const died = (status, signal) => {
      child = undefined;
      settle({ status, stderr: `the compiler's process ended with ${signal ?? status}` });
    };
    asked.on("message", settle).on("exit", died).send(request);
  });
}

/** For `build` and `check`. Gives the exit status and standard error. */
export const residentHpf2ts = (args, cwd, format = true) => (queue = queue.then(() => ask({ args, cwd, format })));

/** As `build`, for a program whose text nobody reads. The folder must be new, and only links to the runtime. */
export const buildUnformatted = (args, cwd, folder) =>
  build(args, cwd, folder, (all) => residentHpf2ts(all, cwd, false));

afterAll(() => child?.kill());
