// Writes a program as a folder that needs nothing but Node.
import fs from "node:fs";
import path from "node:path";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import type { OutputFiles } from "../base/options";
import { digest } from "../platforms/node/digest";
import { isCompiledFrom } from "./recompiled";

/** The digest of each file that a build wrote, so that the next one knows what it may replace. */
const MANIFEST = ".hpf2ts.json";

function writeAll(folder: string, files: OutputFiles): void {
  for (const [name, contents] of files) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), contents);
  }
}

/** Files are written aside and then renamed, so that a failure leaves the folder as it was. */
function staged(parent: string, files: OutputFiles, install: (stage: string) => void): void {
  fs.mkdirSync(parent, { recursive: true });
  const scratch = fs.mkdtempSync(path.join(parent, ".hpf2ts-"));
  try {
    writeAll(path.join(scratch, "files"), files);
    install(path.join(scratch, "files"));
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

export function createFolder(folder: string, files: OutputFiles): void {
  staged(path.dirname(folder), files, (stage) => fs.renameSync(stage, folder));
}

function readManifest(folder: string): Map<string, unknown> {
  try {
    const entries = Object.entries(JSON.parse(fs.readFileSync(path.join(folder, MANIFEST), "utf8")));
    return new Map(entries.filter(([name]) => !name.split(/[\\/]/).includes("..")));
  } catch {
    return new Map();
  }
}

/** Undefined where there is nothing, and empty for what is not a plain file. */
function digestAt(file: string): string | undefined {
  const status = fs.lstatSync(file, { throwIfNoEntry: false });
  return status && (status.isFile() ? digest(fs.readFileSync(file)) : "");
}

/** The manifest, with the present digest of each script that tsc has made again from its unedited TypeScript. */
async function ownFiles(folder: string): Promise<Map<string, unknown>> {
  const written = readManifest(folder);
  for (const [name, recorded] of written) {
    if (!name.endsWith(".js")) continue;
    const source = name.replace(/js$/, "ts");
    const paths = [name, source].map((file) => path.join(folder, file));
    const present = written.has(source) && digestAt(paths[0]);
    if (!present || present === recorded || digestAt(paths[1]) !== written.get(source)) continue;
    const [script, typescript] = paths.map((file) => fs.readFileSync(file, "utf8"));
    if (await isCompiledFrom(script, typescript)) written.set(name, present);
  }
  return written;
}

async function updateFolder(folder: string, files: OutputFiles, force: boolean): Promise<void> {
  const written = await ownFiles(folder);
  const changed: OutputFiles = new Map();
  for (const [name, contents] of files) {
    const file = path.join(folder, name);
    const old = digestAt(file);
    if (old === digest(contents)) continue;
    if (old === "" && fs.lstatSync(file).isDirectory())
      throw new CompileError(undefined, messages.folderInPlaceOfFile(file));
    if (old !== undefined && old !== written.get(name) && name !== MANIFEST && !force) {
      const reason = written.has(name) ? "has been edited since it was built" : "was not written by hpf2ts";
      throw new CompileError(undefined, messages.wouldOverwriteFile(file, reason));
    }
    changed.set(name, contents);
  }
  staged(folder, changed, (stage) => {
    for (const name of changed.keys()) fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    for (const name of changed.keys()) fs.renameSync(path.join(stage, name), path.join(folder, name));
  });
  for (const [name, old] of written)
    if (!files.has(name) && old && digestAt(path.join(folder, name)) === old) fs.rmSync(path.join(folder, name));
}

/** Without `force`, it replaces and removes only what an earlier build wrote and nobody has edited. */
export async function writeFolder(folder: string, program: OutputFiles, force: boolean): Promise<void> {
  const digests = Object.fromEntries([...program].map(([name, contents]) => [name, digest(contents)]));
  const files = new Map([...program, [MANIFEST, `${JSON.stringify(digests, null, 2)}\n`]]);
  const status = fs.statSync(folder, { throwIfNoEntry: false });
  if (!status) createFolder(path.resolve(folder), files);
  else if (status.isDirectory()) await updateFolder(folder, files, force);
  else throw new CompileError(undefined, messages.notAFolder(folder));
}
