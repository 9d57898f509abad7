// Writes foreign/index.ts, through which gates reach their callees, and the types of what the user's scripts must export.
import { finish } from "../backends/typescript/finish";
import { constant, type Declaration, type Import, type ModuleText } from "../backends/typescript/module-text";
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

const RUNTIME: Import = { from: "../runtime/index.js", namespace: "hpf" };
const literal = JSON.stringify;

/** The procedures with distinct keys: several interfaces may name one. */
const distinct = (procedures: ForeignProcedure[]): ForeignProcedure[] => [
  ...new Map(procedures.map((procedure) => [procedure.key, procedure])).values(),
];

function declarationsOf({ name: file, procedures }: Supplier): ModuleText {
  const bySymbol = new Map(procedures.map((procedure) => [procedure.symbol, procedure]));
  const declarations = [...bySymbol.values()].flatMap((procedure): Declaration[] => {
    const { parameters, result } = typeScriptSignature(procedure);
    const { symbol, key } = procedure;
    // An alias, since the symbol may be a reserved word, or no identifier at all.
    const name = key.replace(".", "_");
    return [
      { kind: "ambient", name, parameters, returnType: result },
      { kind: "alias", name, as: /^[a-z_$][\w$]*$/i.test(symbol) ? symbol : literal(symbol) },
    ];
  });
  return {
    name: `${file}.d`,
    comments: ["// What the program expects of this file."],
    imports: [{ ...RUNTIME, isTypeOnly: true }],
    declarations,
  };
}

function indexOf(suppliers: Supplier[]): ModuleText {
  const [imports, libraries] = [[RUNTIME], [] as Declaration[]];
  const entries: Record<string, string[]> = { c: [], javaScript: [] };
  suppliers.forEach(({ kind, name, companions = [], procedures }, position) => {
    const holder = `${kind}${position + 1}`;
    if (kind === "script") imports.push({ from: `./${name}.js`, namespace: holder });
    else if (kind === "standard") libraries.push(constant(holder, `new hpf.CLibrary(${literal(name)})`));
    else {
      const own = procedures.some(({ view }) => view.extrinsic.model === "local");
      const url = `new URL(${literal(`./${encodeURIComponent(name)}`)}, import.meta.url)`;
      const global = suppliers.slice(position + 1).some((later) => later.kind === "library");
      const group = companions.length > 0 ? `, companions: ${literal(companions)}` : "";
      libraries.push(constant(holder, `new hpf.CLibrary(${url}, { own: ${own}, global: ${global}${group} })`));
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
      entries[language].push(`${property === "__proto__" ? `[${literal(property)}]` : property}: ${value},\n`);
    }
  });
  const groups = Object.entries(entries).flatMap(([language, lines]) =>
    lines.length > 0 ? [`${language}: {\n${lines.join("")}},\n`] : [],
  );
  const foreign = { ...constant("foreign", `{\n${groups.join("")}}`), isExported: true };
  const comments = ["// The C and JavaScript procedures that the program calls."];
  return { name: "index", comments, imports, declarations: [...libraries, foreign] };
}

export async function linkingFiles(suppliers: Supplier[], format: boolean): Promise<OutputFiles> {
  const modules = [indexOf(suppliers), ...suppliers.filter(({ kind }) => kind === "script").map(declarationsOf)];
  const texts = await finish({ modules, format, withJavaScript: false });
  const files = texts.map(({ typescript }, k): [string, string] => [`foreign/${modules[k].name}.ts`, typescript]);
  // The index needs no types, so one text serves as TypeScript and as JavaScript.
  return new Map([...files, ["foreign/index.js", texts[0].typescript]]);
}
