// The entry point of the helper thread.
import { parentPort } from "node:worker_threads";
import { finish, type Finishing } from "../../backends/typescript/finish";
import { cacheCompiledCode } from "./code-cache";

cacheCompiledCode();
const loaded = Promise.all([
  import("../../backends/typescript/structures"),
  import("../../backends/typescript/format"),
  import("../../backends/typescript/javascript"),
]);

parentPort!.on("message", async (finishing: Finishing | undefined) => {
  if (!finishing) return parentPort!.close();
  await loaded;
  parentPort!.postMessage(await finish(finishing));
});
