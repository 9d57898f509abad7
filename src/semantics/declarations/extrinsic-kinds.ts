// The EXTRINSIC prefix (HPF 2.0 section 6.2), and the attributes that say how arguments are passed (section 11.2).
import { CompileError } from "../../diagnostics";
import type { ExtrinsicKind, Model, Variable } from "../../ir/program";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";
import { stringConstant } from "./constants";
import type { Draft } from "./drafts";

export const GLOBAL_HPF: ExtrinsicKind = { language: "HPF", model: "global", explicit: false };

const SPECIFIERS = ["language", "model", "external_name"];
const MODELS: Model[] = ["global", "local", "serial"];

function fromKeyword({ name, location }: ast.Name): ExtrinsicKind {
  const match = /^(hpf|f90|fortran|f77|c)(?:_(local|serial))?$/.exec(name);
  if (!match) throw new CompileError(location, `'${name}' is not an extrinsic kind (HPF 2.0 section 6.2)`);
  const language = match[1] === "f90" ? "FORTRAN" : match[1].toUpperCase();
  return { language, model: (match[2] as Model | undefined) ?? defaultModel(language), explicit: true };
}

function defaultModel(language: string): Model {
  return language === "HPF" ? "global" : "serial";
}

/** `scope` is where the prefix's constants are looked up. */
export function resolveExtrinsic(scope: Scope, prefix: ast.Unit["extrinsic"], host: ExtrinsicKind): ExtrinsicKind {
  if (!prefix) return { ...host, externalName: undefined };
  const fail = (fault: string): never => {
    throw new CompileError(prefix.location, `${fault} (HPF 2.0 section 6.2)`);
  };
  const [first] = prefix.args;
  if (prefix.args.length === 1 && !first.keyword && first.value.kind === "name") {
    if (scope.lookup(first.value.name)?.kind !== "variable") return fromKeyword(first.value);
  }
  const given = new Map<string, string>();
  prefix.args.forEach(({ keyword, value }, position) => {
    if (!keyword && prefix.args[position - 1]?.keyword)
      fail("an EXTRINSIC argument after a keyword needs a keyword too");
    const specifier = keyword ?? SPECIFIERS[position] ?? fail("EXTRINSIC has too many arguments");
    if (!SPECIFIERS.includes(specifier)) fail(`EXTRINSIC has no argument '${specifier}'`);
    if (given.has(specifier)) fail(`EXTRINSIC is given '${specifier}' twice`);
    given.set(specifier, stringConstant(scope, value));
  });
  const language = given.get("language")?.toUpperCase() ?? host.language;
  if (language.startsWith("HPF") && language !== "HPF") fail(`the language '${language}' is reserved`);
  const written = given.get("model")?.toLowerCase() ?? (given.has("language") ? defaultModel(language) : host.model);
  const model = MODELS.find((known) => known === written) ?? fail(`there is no model '${written}'`);
  return { language, model, externalName: given.get("external_name"), explicit: true };
}

export function applyPassingAttributes(scope: Scope, variable: Variable, draft: Draft): void {
  for (const attribute of draft.attributes.values()) {
    if (!("args" in attribute)) continue;
    const { language } = scope.unit.extrinsic;
    if (language !== "C" && (language !== "F77" || attribute.kind === "map_to")) {
      const message = `${attribute.kind.toUpperCase()} does not apply to '${variable.name}' in ${language} code`;
      throw new CompileError(variable.location, `${message} (HPF 2.0 section 11.2)`);
    }
    const field = ({ map_to: "mapTo", layout: "layout", pass_by: "passBy" } as const)[attribute.kind];
    variable.passing = { ...variable.passing, [field]: stringConstant(scope, attribute.args[0].value).toUpperCase() };
  }
}
