#!/usr/bin/env node
// The command's entry point. It is a file of its own so that the compiler, too, loads from V8's code cache.
import { createRequire } from "node:module";
import v8 from "node:v8";
import { cacheCompiledCode } from "../platforms/node/code-cache";

// Little of a compiler stays hot for long, and optimising the rest costs more than it saves. That holds for the
// assembler too, which is WebAssembly. The flags are those of Node 20's V8.
if (process.versions.v8.startsWith("11.3."))
  v8.setFlagsFromString("--interrupt-budget=1000000 --wasm-tiering-budget=100000000");

cacheCompiledCode(["run", "build", "check"].find((command) => command === process.argv[2]) ?? "print");
(createRequire(__filename)("./command.js") as typeof import("./main")).main();
