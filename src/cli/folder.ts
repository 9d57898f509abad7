// Writes a program as a folder that needs nothing but Node.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { CompileError } from "../diagnostics";

/** The digest of each file that a build wrote, so that the next one knows what it may replace. */
const MANIFEST = ".hpf2ts.json";
const TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    lib: ["ES2023", "DOM"],
    module: "ESNext",
    moduleResolution: "Bundler",
    types: [],
    strict: true,
    newLine: "lf",
  },
  include: ["*.ts"],
};

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");
const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function runtimeFiles(): [string, string][] {
  const folder = path.join(__dirname, "runtime");
  const names = (fs.readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => /\.(js|ts)$/.test(name))
    .sort();
  return names.map((name) => [`runtime/${name}`, fs.readFileSync(path.join(folder, name), "utf8")]);
}

export function writeFolder(folder: string, program: Map<string, string>): void {
  const files = [
    ...program,
    ...runtimeFiles(),
    ["package.json", json({ type: "module" })],
    ["tsconfig.json", json(TSCONFIG)],
  ];
  const present = (name: string): string | undefined =>
    fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name), "utf8") : undefined;
  const written: Record<string, string> = JSON.parse(present(MANIFEST) ?? "{}");
  for (const [name, text] of files) {
    const old = present(name);
    if (old === undefined || old === text || digest(old) === written[name]) continue;
    throw new CompileError(
      undefined,
      `'${path.join(folder, name)}' is not as hpf2ts left it, and would be overwritten; move it, or build into another folder`,
    );
  }
  files.push([
    MANIFEST,
    json({ ...written, ...Object.fromEntries(files.map(([name, text]) => [name, digest(text)])) }),
  ]);
  for (const [name, text] of files) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}
