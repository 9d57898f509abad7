// The pages of the manual.
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../support/command";

/** Paths from the project's root. */
export const PAGES = [
  "README.md",
  ...fs
    .readdirSync(path.join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => path.join("docs", name)),
];

export const textOf = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");
