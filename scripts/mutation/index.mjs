// Mutation testing of the compiler: no mutant of our own programs may crash or hang it, and what it accepts must
// type-check. Usage: node scripts/mutation/index.mjs [--count N] [--first N] [--keep FOLDER] [FOLDERS...]
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { compile } from "../../dist/index.js";
import { mutant, readOriginals } from "./mutants.mjs";

const ROOT = path.join(import.meta.dirname, "../..");
const HANG_MILLISECONDS = 60_000;
const BATCH = 400;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: "string", default: "20000" },
    first: { type: "string", default: "0" },
    keep: { type: "string" },
  },
});
const originals = readOriginals(
  positionals.length > 0 ? positionals : ["samples", "test/programs"].map((folder) => path.join(ROOT, folder)),
);
const faulty = new Set();

function record(number, fault) {
  if (faulty.has(number)) return;
  faulty.add(number);
  const { name, text } = mutant(originals, number);
  console.log(`${number}-${name}: ${fault}`);
  if (!values.keep) return;
  fs.mkdirSync(values.keep, { recursive: true });
  fs.writeFileSync(path.join(values.keep, `${number}-${name}`), text, "latin1");
}

let worker;

async function translate(number) {
  worker ??= new Worker(new URL("worker.mjs", import.meta.url), { resourceLimits: { maxOldGenerationSizeMb: 1500 } });
  worker.postMessage({ ...mutant(originals, number), options: { runtimeChecks: number % 4 === 0 } });
  try {
    return (await once(worker, "message", { signal: AbortSignal.timeout(HANG_MILLISECONDS) }))[0];
  } catch (error) {
    await worker.terminate();
    worker = undefined;
    return { bug: error.name === "AbortError" ? "hangs" : `crashes: ${error.message}` };
  }
}

const { support } = await compile({ "empty.f90": "program empty\nend" }, { format: false });

/** One run of tsc for many programs, each in a folder beside the runtime. */
function typeCheck(programs) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-mutants-"));
  const write = (name, contents) => {
    fs.mkdirSync(path.dirname(path.join(scratch, name)), { recursive: true });
    fs.writeFileSync(path.join(scratch, name), contents);
  };
  for (const [name, contents] of Object.entries(support)) write(name, contents);
  write("batch.json", JSON.stringify({ extends: "./tsconfig.json", include: ["mutant*/*.ts"] }));
  for (const [number, files] of programs)
    for (const [name, text] of files) write(`mutant${number}/${name}`, text.replaceAll('"./runtime/', '"../runtime/'));
  const args = [path.join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "batch.json", "--noEmit", "--skipLibCheck"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: scratch, encoding: "utf8", maxBuffer: Infinity });
  fs.rmSync(scratch, { recursive: true });
  const errors = [...stdout.matchAll(/^mutant(\d+)\/(.*)$/gm)];
  if (status !== 0 && errors.length === 0) throw new Error(`tsc failed:\n${stdout}`);
  for (const [, number, message] of errors) record(Number(number), message);
}

const [first, count] = [Number(values.first), Number(values.count)];
let [accepted, batch] = [0, []];
for (let number = first; number < first + count; number++) {
  const { typescript, bug } = await translate(number);
  if (bug) record(number, bug);
  else if (typescript.length > 0) batch.push([number, typescript]);
  if (batch.length === BATCH || (batch.length > 0 && number === first + count - 1)) {
    typeCheck(batch);
    [accepted, batch] = [accepted + batch.length, []];
  }
}
await worker?.terminate();
console.log(`${count} mutants of ${originals.length} programs: ${accepted} accepted, ${faulty.size} faults`);
process.exitCode = faulty.size > 0 ? 1 : 0;
