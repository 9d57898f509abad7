// After a build: node test/library/properties/main.mjs --np N FIRST-LAST, for the cases with those seeds.
import * as hpf from "../../../dist/runtime/index.js";
import { launch } from "../../../dist/runtime/node/index.js";
import { checkSeeds } from "./properties.mjs";

function run() {
  const [first, last = first] = hpf.commandArgument(1).split("-").map(Number);
  checkSeeds(hpf, first, last);
}

await launch({ url: import.meta.url, defaultProcessors: 1, load: async () => run });
