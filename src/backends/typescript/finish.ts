// The last steps for printed modules. They need nothing but text, so another thread can take them.
import type { ModuleText } from ".";

export interface Finishing {
  modules: ModuleText[];
  format: boolean;
  withJavaScript: boolean;
}

export interface Finished {
  typescript: string;
  javascript?: string;
}

/** The text of a module as it was printed, for when nobody will read it. */
function plainText({ comments, imports, body }: ModuleText): string {
  const declarations = imports.map(
    ({ from, names, namespace }) =>
      `import ${names ? `{ ${names.join(", ")} } from ` : namespace ? `* as ${namespace} from ` : ""}${JSON.stringify(from)};`,
  );
  return [...comments, ...declarations, "", body, ""].join("\n");
}

export async function finish({ modules, format, withJavaScript }: Finishing): Promise<Finished[]> {
  const texts = format ? await (await import("./format")).layOutModules(modules) : modules.map(plainText);
  if (!withJavaScript) return texts.map((typescript) => ({ typescript }));
  const { toJavaScript } = await import("./javascript");
  return texts.map((typescript) => ({ typescript, javascript: toJavaScript(typescript) }));
}
