// `--watch`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { inScratch, node, ROOT, writeFiles } from "../support/command";

const MAIN = "program p\n  implicit none\n  include 'n.h'\n  print '(a,i2)', 'n is', n\nend\n";
const size = (n) => ({ "n.h": `integer, parameter :: n = ${n}\n` });

/** `until` waits for text on either stream, after what it last found. */
function watching(args, files, action) {
  return inScratch(async (scratch) => {
    writeFiles(scratch, files);
    const env = { ...process.env, HPF2TS_FORMAT: "off" };
    const command = [path.join(ROOT, "dist/cli.js"), ...args, "--watch"];
    const child = spawn(process.execPath, command, { cwd: scratch, env, timeout: 110_000 });
    const closed = once(child, "close");
    let unread = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => {
        unread += data;
        child.emit("text");
      });
    async function until(text) {
      while (!unread.includes(text))
        if ((await Promise.race([once(child, "text"), closed])).length > 0) throw new Error(`it ended: ${unread}`);
      unread = unread.slice(unread.indexOf(text) + text.length);
    }
    try {
      await action({ scratch, until, child, closed, write: (changed) => writeFiles(scratch, changed) });
    } finally {
      child.kill();
      await closed;
    }
  });
}

test("check survives errors, and follows an include file that is missing at first", () =>
  watching(["check", "p.f90"], { "p.f90": MAIN }, async ({ scratch, until, write }) => {
    await until("p.f90:3:3: error");
    await until("status 1; waiting");
    write(size(1));
    await until("done; waiting");
    // As an editor saves.
    write({ draft: MAIN.replace(", n\n", ", m\n") });
    fs.renameSync(path.join(scratch, "draft"), path.join(scratch, "p.f90"));
    await until("'m' is not declared");
  }));

test("build writes the folder again", () =>
  watching(["build", "p.f90", "-o", "out"], { "p.f90": MAIN, ...size(1) }, async ({ scratch, until, write }) => {
    await until("done; waiting");
    write(size(2));
    await until("done; waiting");
    expect((await node(["out/main.js"], scratch)).stdout).toBe("n is 2\n");
  }));

test("run stops a program that is outdated, and ends at Ctrl-C", () => {
  const files = { "p.f90": MAIN.replace("end\n", "call flush(6)\ncall sleep(1000)\nend\n"), ...size(1) };
  return watching(["run", "p.f90"], files, async ({ until, write, child, closed }) => {
    await until("n is 1");
    write(size(2));
    await until("n is 2");
    child.kill("SIGINT");
    expect(await closed).toEqual([130, null]);
  });
});
