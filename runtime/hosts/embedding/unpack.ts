// Finds the files that a library's processors run: in the built folder, or else in the bundle that it has become part of.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Packed } from "../../parallel/program";
import { processorUrl } from "../own-folder";
import type { LibraryBuild } from ".";

export interface Home {
  /** Of the module that each processor runs. */
  url: string;
  /** For when the processors have ended. */
  release?(): void;
}

function unpack(files: Packed): Home {
  // A module knows itself by its real path.
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-")));
  const release = (): void => {
    process.off("exit", release);
    try {
      fs.rmSync(folder, { recursive: true, force: true });
    } catch {
      // Windows keeps a loaded library's file.
    }
  };
  process.on("exit", release);
  for (const [name, contents] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof contents === "string" ? contents : Buffer.from(contents.base64, "base64"));
  }
  return { url: pathToFileURL(path.join(folder, "main.js")).href, release };
}

export async function homeOf(build: LibraryBuild): Promise<Home> {
  if ("url" in build) return { url: build.url };
  const url = processorUrl();
  return url && fs.existsSync(new URL(url)) ? { url } : unpack((await build.packed()).files);
}
