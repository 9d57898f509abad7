import type { Procedure } from "./program";

/** An interface whose procedure is written in C or JavaScript, and is called somewhere. */
export interface ForeignProcedure {
  view: Procedure;
  /** Its name in its own language. */
  symbol: string;
  /** Its key in the object `foreign`, which FOREIGN_MODULE exports. */
  key: string;
}

export const FOREIGN_MODULE = "./foreign/index.js";

/** Without EXTERNAL_NAME the name is in lower case (HPF 2.0 section 11.4.1). */
export function foreignProcedure(view: Procedure): ForeignProcedure {
  const { externalName, language } = view.extrinsic;
  const symbol = externalName ?? view.name;
  // `$` escapes what an identifier cannot hold, so that no two symbols share a key.
  const identifier = symbol.replace(/^\d|\W/g, (character) => `$${character.charCodeAt(0)}$`);
  return { view, symbol, key: `${language === "C" ? "c" : "javaScript"}.${identifier}` };
}
