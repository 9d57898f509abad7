// Writes foreign/index.ts, through which gates reach their callees, and the types of what the user's scripts must export.
import type { OutputFiles } from "../base/options";
import { typeScriptSignature } from "./declarations";
import type { ForeignProcedure } from "../ir/foreign";

export interface Supplier {
  /** A standard library is the system's, and is not carried. */
  kind: "script" | "library" | "standard";
  /** A script's is without its suffix. */
  name: string;
  symbols: string[];
  companions?: string[];
  /** Those that it was chosen for. */
  procedures: ForeignProcedure[];
}

const RUNTIME = '"../runtime/index.js"';
const literal = JSON.stringify;

/** The procedures with distinct keys: several interfaces may name one. */
const distinct = (procedures: ForeignProcedure[]): ForeignProcedure[] => [
  ...new Map(procedures.map((procedure) => [procedure.key, procedure])).values(),
];

function declarationsOf({ procedures }: Supplier): string {
  const bySymbol = new Map(procedures.map((procedure) => [procedure.symbol, procedure]));
  const lines = [...bySymbol.values()].map((procedure) => {
    const { parameters, result } = typeScriptSignature(procedure);
    const { symbol, key } = procedure;
    // An alias, since the symbol may be a reserved word, or no identifier at all.
    const name = key.replace(".", "_");
    return `declare function ${name}(${parameters}): ${result};\nexport { ${name} as ${/^[a-z_$][\w$]*$/i.test(symbol) ? symbol : literal(symbol)} };\n`;
  });
  return [`// What the program expects of this file.\nimport type * as hpf from ${RUNTIME};\n`, ...lines].join("\n");
}

function indexOf(suppliers: Supplier[]): string {
  const [imports, libraries] = [[`import * as hpf from ${RUNTIME};`], [] as string[]];
  const entries: Record<string, string[]> = { c: [], javaScript: [] };
  suppliers.forEach(({ kind, name, companions = [], procedures }, position) => {
    const holder = `${kind}${position + 1}`;
    if (kind === "script") imports.push(`import * as ${holder} from ${literal(`./${name}.js`)};`);
    else if (kind === "standard") libraries.push(`const ${holder} = new hpf.CLibrary(${literal(name)});`);
    else {
      const own = procedures.some(({ view }) => view.extrinsic.model === "local");
      const url = `new URL(${literal(`./${encodeURIComponent(name)}`)}, import.meta.url)`;
      const global = suppliers.slice(position + 1).some((later) => later.kind === "library");
      const group = companions.length > 0 ? `, companions: ${literal(companions)}` : "";
      libraries.push(`const ${holder} = new hpf.CLibrary(${url}, { own: ${own}, global: ${global}${group} });`);
    }
    for (const { key, symbol } of distinct(procedures)) {
      const [language, property] = key.split(".");
      const [named, implementation] = [literal(symbol), `${holder}[${literal(symbol)}]`];
      const value =
        kind !== "script"
          ? `${holder}.procedure(${named})`
          : language === "c"
            ? `hpf.emulatedC(${named}, ${implementation})`
            : `{ name: ${named}, implementation: ${implementation} }`;
      entries[language].push(`    ${property === "__proto__" ? `[${literal(property)}]` : property}: ${value},\n`);
    }
  });
  const groups = Object.entries(entries).flatMap(([language, lines]) =>
    lines.length > 0 ? [`  ${language}: {\n${lines.join("")}  },\n`] : [],
  );
  return [
    "// The C and JavaScript procedures that the program calls.\n" + imports.join("\n"),
    ...libraries,
    `export const foreign = {\n${groups.join("")}};\n`,
  ].join("\n\n");
}

export function linkingFiles(suppliers: Supplier[]): OutputFiles {
  // It needs no types, so one text serves as TypeScript and as JavaScript.
  const index = indexOf(suppliers);
  const scripts = suppliers.filter(({ kind }) => kind === "script");
  return new Map([
    ["foreign/index.ts", index],
    ["foreign/index.js", index],
    ...scripts.map((script): [string, string] => [`foreign/${script.name}.d.ts`, declarationsOf(script)]),
  ]);
}
