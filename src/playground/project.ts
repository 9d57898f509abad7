// A program and how to run it: what an example, a link and a saved draft each hold.

export interface ProjectFile {
  name: string;
  text: string;
}

export interface Project {
  files: ProjectFile[];
  processors: number;
  /** Standard input. */
  input: string;
  runtimeChecks: boolean;
}

export const MOST_PROCESSORS = 32;

export const isScript = (name: string): boolean => /\.m?[jt]s$/.test(name);

/** Any other file is there to be included, or read by the program. */
export const isSource = (name: string): boolean => isScript(name) || /\.(hpf|f\d*|for|ftn|fpp|c)$/i.test(name);

export const isFileName = (name: string): boolean => /^(?!\.\.?$)[^/\\\p{Cc}]{1,100}$/u.test(name);

/** Undefined unless `value`, which may come from anyone, is a project. */
export function projectFrom(value: unknown): Project | undefined {
  const { files, processors, input, runtimeChecks } = Object(value) as Project;
  const isFile = (file?: ProjectFile): boolean =>
    typeof file?.name === "string" && typeof file.text === "string" && isFileName(file.name);
  if (!Array.isArray(files) || files.length === 0 || !files.every(isFile)) return undefined;
  if (new Set(files.map(({ name }) => name)).size < files.length) return undefined;
  if (!Number.isInteger(processors) || processors < 1 || processors > MOST_PROCESSORS) return undefined;
  if (typeof input !== "string" || typeof runtimeChecks !== "boolean") return undefined;
  return { files: files.map(({ name, text }) => ({ name, text })), processors, input, runtimeChecks };
}
