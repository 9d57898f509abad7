// Remembers the translations of `run`. An entry holds while every file that was read, or looked for, is as it was.
import fs from "node:fs";
import path from "node:path";
import type { FileReader, OutputFiles } from "../base/options";
import { cacheFolder, keepNewest, replaceFile, stampOf } from "../platforms/node/cache-folder";
import { digest } from "../platforms/node/digest";
import { createFolder } from "./folder";
import type { Request } from "../driver/request";

/** A translation takes two: its record and its folder. */
const MOST_ENTRIES = 100;

type Question = [method: "read" | "list", path: string];

export interface Translation {
  folder: string;
  /** Its warnings, to be shown again. */
  report: string;
}

interface Entry extends Translation {
  inputs: { question: Question; answer: string }[];
}

function summary(answer: Uint8Array | string[] | undefined): string {
  return answer === undefined ? "none" : digest(Array.isArray(answer) ? answer.join("/") : answer);
}

export class RunCache {
  private readonly inputs = new Map<string, Entry["inputs"][number]>();
  private readonly folder = cacheFolder("runs");
  private readonly key: string;

  /** Reads the disk, and notes what it found. */
  readonly reader: FileReader = {
    read: (file) => this.note(["read", file], this.disk.read(file)),
    list: (folder) => this.note(["list", folder], this.disk.list(folder)),
  };

  constructor(
    request: Request,
    private readonly disk: Required<FileReader>,
  ) {
    this.key = digest(JSON.stringify([__filename, stampOf(__filename), process.cwd(), request]));
  }

  find(): Translation | undefined {
    if (!this.folder) return undefined;
    try {
      const record = path.join(this.folder, `${this.key}.json`);
      const entry: Entry = JSON.parse(fs.readFileSync(record, "utf8"));
      if (entry.inputs.some(({ question: [method, at], answer }) => summary(this.disk[method](at)) !== answer))
        return undefined;
      for (const used of [record, entry.folder]) fs.utimesSync(used, new Date(), new Date());
      return entry;
    } catch {
      return undefined;
    }
  }

  /** Gives the folder to run, unless the cache cannot take it. */
  store(files: OutputFiles, report: string): string | undefined {
    if (!this.folder) return undefined;
    const inputs = [...this.inputs.values()];
    // Named for its inputs, so that a folder never changes under a program that is running from it.
    const folder = path.join(this.folder, digest(JSON.stringify([this.key, inputs])));
    try {
      if (fs.existsSync(folder)) fs.utimesSync(folder, new Date(), new Date());
      else createFolder(folder, files);
      replaceFile(path.join(this.folder, `${this.key}.json`), JSON.stringify({ folder, report, inputs }));
      keepNewest(this.folder, MOST_ENTRIES);
      return folder;
    } catch {
      return undefined;
    }
  }

  private note<T extends Uint8Array | string[] | undefined>(question: Question, answer: T): T {
    this.inputs.set(question.join(" "), { question, answer: summary(answer) });
    return answer;
  }
}
