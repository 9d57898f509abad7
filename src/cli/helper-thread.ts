// The entry point of the helper thread.
import { parentPort } from "node:worker_threads";
import { finish, type Finishing } from "../backends/typescript/finish";
import { cacheCompiledCode } from "./code-cache";

cacheCompiledCode();
const loaded = Promise.all([
  import("../backends/typescript/structures"),
  import("../backends/typescript/format"),
  import("../backends/typescript/javascript"),
]);

parentPort!.once("message", async (finishing: Finishing) => {
  await loaded;
  parentPort!.postMessage(await finish(finishing));
});
