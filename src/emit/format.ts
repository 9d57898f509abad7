// Lays modules out for people to read. Its libraries take long to load, so it is imported only when needed.
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { ImportDeclarationStructure } from "ts-morph";
import type { PrintedModule } from ".";
import { layOut, layOutPieces, type Pieces } from "./format-pieces";

/** In characters. Small pieces keep prettier's trees out of the old generation of the heap. */
const PIECE = 10_000;
/** What a thread must have to do to be worth its start. */
const SHARE = 100_000;
const MOST_HELPERS = 6;

function piecesOf({ body, cuts = [] }: PrintedModule): string[] {
  const starts = [0];
  for (const cut of cuts) if (cut - starts.at(-1)! > PIECE) starts.push(cut);
  return starts.map((start, k) => body.slice(start, starts[k + 1]));
}

async function headingOf({ name, comments, imports }: PrintedModule): Promise<string> {
  const { Project, StructureKind } = await import("ts-morph");
  const declarations = imports.map(({ from, names, namespace }): ImportDeclarationStructure => ({
    kind: StructureKind.ImportDeclaration,
    moduleSpecifier: from,
    namedImports: names,
    namespaceImport: namespace,
  }));
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  return layOut(project.createSourceFile(`${name}.ts`, { statements: [...comments, ...declarations] }).getFullText());
}

/** Settles when the helper has ended, for whatever reason. */
function startHelper(pieces: Pieces, results: Map<number, string>): Promise<unknown> {
  const worker = new Worker(path.join(__dirname, "format-thread.js"), { workerData: pieces });
  worker.on("message", ([index, text]) => results.set(index, text));
  // This thread does again what a helper left undone, and then meets the error itself.
  worker.on("error", () => {});
  return new Promise((resolve) => worker.on("exit", resolve));
}

/** Sets other threads to work. The function that it returns joins in, and gives the text of each module. */
export function startFormatting(modules: PrintedModule[], progress?: (step: string) => void): () => Promise<string[]> {
  const byModule = modules.map(piecesOf);
  const pieces: Pieces = { texts: byModule.flat(), taken: new Int32Array(new SharedArrayBuffer(4)) };
  const results = new Map<number, string>();
  const size = modules.reduce((sum, { body }) => sum + body.length, 0);
  const count = Math.min(Math.floor(size / SHARE), os.availableParallelism() - 1, MOST_HELPERS);
  const helpers = Array.from({ length: count }, () => startHelper(pieces, results));
  return async () => {
    const headings: string[] = [];
    for (const module of modules) headings.push(await headingOf(module));
    await layOutPieces(pieces, (index, text) => {
      results.set(index, text);
      progress?.(`formatting, ${Math.floor((100 * index) / pieces.texts.length)}%`);
    });
    await Promise.all(helpers);
    const texts: string[] = [];
    for (const [index, text] of pieces.texts.entries()) texts.push(results.get(index) ?? (await layOut(text)));
    return byModule.map(({ length }, k) => [headings[k], ...texts.splice(0, length)].filter(Boolean).join("\n"));
  };
}
