#!/usr/bin/env node
// The command's entry point. It is a file of its own so that the compiler, too, loads from V8's code cache.
import { createRequire } from "node:module";
import v8 from "node:v8";
import { cacheCompiledCode } from "./code-cache";

// Little of a compiler stays hot for long, and optimising the rest costs more than it saves. Later V8s lack this flag.
if (process.versions.v8.startsWith("11.")) v8.setFlagsFromString("--interrupt-budget=1000000");

cacheCompiledCode(["run", "build", "check"].find((command) => command === process.argv[2]) ?? "print");
createRequire(__filename)("./command.js");
