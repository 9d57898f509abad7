// After a build: node test/library-properties/main.mjs --np N. SEEDS=FIRST-LAST in the environment chooses the cases.
import * as hpf from "../../dist/runtime/index.js";
import { checkSeeds } from "./properties.mjs";

const [first, last = first] = (process.env.SEEDS ?? "1-700").split("-").map(Number);

await hpf.launch({ url: import.meta.url, defaultProcessors: 1, load: async () => () => checkSeeds(hpf, first, last) });
