// Translates the programs that it is sent, on a thread that can be ended if one of them hangs.
import { parentPort } from "node:worker_threads";
import { compile } from "../../dist/index.js";

parentPort.on("message", async ({ name, text, options }) => {
  const { files, diagnostics } = await compile({ [name]: Buffer.from(text, "latin1") }, { ...options, format: false });
  parentPort.postMessage({
    typescript: Object.entries(files).filter(([file]) => file.endsWith(".ts")),
    bug: diagnostics.find(({ message }) => /^this is a bug|nested too deeply/.test(message))?.message,
  });
});
