#!/usr/bin/env node
// The command's entry point. It is a file of its own so that the compiler, too, loads from V8's code cache.
import { createRequire } from "node:module";
import { cacheCompiledCode } from "./code-cache";

cacheCompiledCode(["run", "build", "check"].find((command) => command === process.argv[2]) ?? "print");
createRequire(__filename)("./command.js");
