// Obeys one command line after another for resident.ts.
const { obey } = require("../../dist/command.js");

let stderr = "";
process.stderr.write = (text) => Boolean((stderr += text));

process.on("message", async ({ args, cwd }) => {
  process.chdir(cwd);
  stderr = "";
  await obey(args);
  process.send({ status: process.exitCode, stderr });
});
