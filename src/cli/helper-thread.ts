// The entry point of the helper thread.
import { parentPort } from "node:worker_threads";
import { finish, type Finishing } from "../emit/finish";
import { cacheCompiledCode } from "./code-cache";

cacheCompiledCode();
const loaded = Promise.all([import("../emit/format"), import("../emit/javascript")]);

parentPort!.once("message", async (finishing: Finishing) => {
  await loaded;
  parentPort!.postMessage(await finish(finishing));
});
