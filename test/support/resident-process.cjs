// Obeys one command line after another for resident.ts.
const fs = require("node:fs");
const path = require("node:path");
const { obey } = require("../../dist/command.js");

const RUNTIME = path.resolve(__dirname, "../../dist/runtime");

let stderr = "";
process.stderr.write = (text) => Boolean((stderr += text));

// The command finds no runtime to copy, since copying its 200 files costs as much as translating a program.
const { readdirSync } = fs;
fs.readdirSync = (folder, ...rest) => (folder === RUNTIME ? [] : readdirSync(folder, ...rest));

function linkRuntime(folder) {
  const runtime = path.join(folder, "runtime");
  // It exists if the program needs koffi.
  if (!fs.existsSync(runtime)) fs.symlinkSync(RUNTIME, runtime);
  else for (const name of readdirSync(RUNTIME)) fs.symlinkSync(path.join(RUNTIME, name), path.join(runtime, name));
}

process.on("message", async ({ args, cwd, format }) => {
  process.chdir(cwd);
  process.env.HPF2TS_FORMAT = format ? "on" : "off";
  stderr = "";
  await obey(args);
  if (args[0] === "build" && process.exitCode === 0) linkRuntime(args[args.indexOf("-o") + 1]);
  process.send({ status: process.exitCode, stderr });
});
