// Lays modules out for people to read.
import { StatementFormatter } from "./format-statements";
import { layOut } from "./prettier";

interface Plain {
  text: string;
  isByLine?: boolean;
}

/** Nothing, if some statement cannot be parsed away from those around it. */
async function layOutByStatement(modules: Plain[]): Promise<Map<Plain, string>> {
  try {
    const texts = await new StatementFormatter().format(modules.map(({ text }) => text));
    return new Map(modules.map((module, k) => [module, texts[k]]));
  } catch (error) {
    if (error instanceof SyntaxError) return new Map();
    throw error;
  }
}

export async function layOutModules(modules: Plain[]): Promise<string[]> {
  const laidOut = await layOutByStatement(modules.filter(({ isByLine }) => isByLine));
  const texts: string[] = [];
  for (const module of modules) texts.push(laidOut.get(module) ?? (await layOut(module.text)));
  return texts;
}
