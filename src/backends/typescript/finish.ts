// The last steps for printed modules. They need nothing but plain data, so another thread can take them.
import type { ModuleText } from "./module-text";
import { collectMarks, type Places } from "./source-marks";

export interface Finishing {
  modules: ModuleText[];
  format: boolean;
  withJavaScript: boolean;
}

export interface Finished {
  typescript: string;
  javascript?: string;
  places: Places;
}

/** The libraries take long to load, so each is imported only when it is needed. */
export async function finish({ modules, format, withJavaScript }: Finishing): Promise<Finished[]> {
  const printed = (await import("./structures")).printModules(modules).map(collectMarks);
  const plain = printed.map(({ text }, k) => ({ text, isByLine: modules[k].isByLine }));
  const texts = format ? await (await import("./format")).layOutModules(plain) : plain.map(({ text }) => text);
  const toJavaScript = withJavaScript ? (await import("./javascript")).toJavaScript : undefined;
  return texts.map((typescript, k) => ({
    typescript,
    javascript: toJavaScript?.(typescript, modules[k].needsOnlyCore),
    places: printed[k].places,
  }));
}
