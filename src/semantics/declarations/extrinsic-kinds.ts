// The EXTRINSIC prefix (HPF 2.0 section 6.2), and the attributes that say how arguments are passed (section 11.2).
import { CompileError } from "../../base/diagnostics";
import type { ExtrinsicKind, Model, Variable } from "../../ir/program";
import type * as ast from "../../syntax/ast";
import { parseMapTo } from "../extrinsic/c-interface";
import { isForeign, violation } from "../extrinsic/kinds";
import type { Scope } from "../scope";
import { stringConstant } from "./constants";
import type { Draft } from "./drafts";

export const GLOBAL_HPF: ExtrinsicKind = { language: "HPF", model: "global", explicit: false };

const SPECIFIERS = ["language", "model", "external_name"];
const MODELS: Model[] = ["global", "local", "serial"];

/** By language and attribute: the values that it may have. Those of MAP_TO are checked with the whole interface. */
const PASSING_VALUES: Record<string, Record<string, string[]> | undefined> = {
  C: { map_to: [], layout: ["C_ARRAY"], pass_by: ["VAL", "*", "**"] },
  F77: { layout: ["F77_ARRAY", "HPF_ARRAY"], pass_by: ["*", "HPF_HANDLE"] },
};

function fromKeyword({ name, location }: ast.Name): ExtrinsicKind {
  const match = /^(hpf|f90|fortran|f77|c)(?:_(local|serial))?$/.exec(name);
  if (!match) {
    const fault = `'${name}' is ${name.startsWith("hpf") ? "reserved, and is " : ""}not an extrinsic kind`;
    throw new CompileError(
      location,
      violation(fault, "6.2.3", "write HPF, HPF_LOCAL or HPF_SERIAL, or a language and a model in quotes"),
    );
  }
  const language = match[1] === "f90" ? "FORTRAN" : match[1].toUpperCase();
  return { language, model: (match[2] as Model | undefined) ?? defaultModel(language), explicit: true };
}

function defaultModel(language: string): Model {
  return language === "HPF" ? "global" : "serial";
}

/** `scope` is where the prefix's constants are looked up. */
export function resolveExtrinsic(scope: Scope, prefix: ast.Unit["extrinsic"], host: ExtrinsicKind): ExtrinsicKind {
  if (!prefix) return { ...host, externalName: undefined, inherited: true };
  const fail = (fault: string, remedy: string): never => {
    throw new CompileError(prefix.location, violation(fault, "6.2.3", remedy));
  };
  const [first] = prefix.args;
  const usage = "it takes LANGUAGE, MODEL and EXTERNAL_NAME";
  if (!first) fail("EXTRINSIC has no arguments", usage);
  if (prefix.args.length === 1 && !first.keyword && first.value.kind === "name") {
    const entity = scope.lookup(first.value.name);
    const isConstant =
      entity?.kind === "variable" &&
      entity.variable.storage.class === "parameter" &&
      entity.variable.type.base === "character";
    if (!isConstant) return fromKeyword(first.value);
  }
  const given = new Map<string, string>();
  prefix.args.forEach(({ keyword, value }, position) => {
    if (!keyword && prefix.args[position - 1]?.keyword)
      fail("an EXTRINSIC argument after a keyword needs a keyword too", "put the language first, or write LANGUAGE=");
    const specifier = keyword ?? SPECIFIERS[position] ?? fail("EXTRINSIC has too many arguments", usage);
    if (!SPECIFIERS.includes(specifier)) fail(`EXTRINSIC has no argument '${specifier}'`, usage);
    if (given.has(specifier)) fail(`EXTRINSIC is given '${specifier}' twice`, "leave one out");
    given.set(specifier, stringConstant(scope, value).trim());
  });
  const language = given.get("language")?.toUpperCase() ?? host.language;
  if (language === "") fail("the language is blank", "name one, such as 'HPF' or 'C'");
  if (language.startsWith("HPF") && language !== "HPF")
    fail(`the language '${language}' is reserved`, "write 'HPF', and give the model apart");
  const written =
    given.get("model")?.toUpperCase() ?? (given.has("language") ? defaultModel(language) : host.model).toUpperCase();
  const model =
    MODELS.find((known) => known.toUpperCase() === written) ??
    fail(
      `the model '${written}' is ${written.startsWith("HPF") ? "reserved" : "unknown"}`,
      "write 'GLOBAL', 'LOCAL' or 'SERIAL'",
    );
  const kind = { language, model, externalName: given.get("external_name"), explicit: true };
  if (model === "global" && isForeign(kind))
    fail(`the language '${language}' has no GLOBAL model`, "write 'LOCAL' or 'SERIAL'");
  if (kind.externalName === "") fail("EXTERNAL_NAME is blank", "give a name, or leave it out");
  return kind;
}

export function applyPassingAttributes(scope: Scope, variable: Variable, draft: Draft): void {
  for (const attribute of draft.attributes.values()) {
    if (attribute.kind !== "map_to" && attribute.kind !== "layout" && attribute.kind !== "pass_by") continue;
    const { kind, args } = attribute;
    const { name, location, storage, dimensions } = variable;
    const { language } = scope.unit.extrinsic;
    const word = kind.toUpperCase();
    const fail = (fault: string, section: string, remedy = "leave it out"): never => {
      throw new CompileError(location, violation(fault, section, remedy));
    };
    const allowed =
      PASSING_VALUES[language]?.[kind] ?? fail(`${word} does not apply to '${name}' in ${language} code`, "11.2.1");
    const section = language === "C" ? "11.4.2" : "11.6.2";
    if (storage.class !== "dummy" && !(storage.class === "result" && kind === "map_to"))
      fail(`${word} is for dummy arguments, and '${name}' is not one`, "11.2.1");
    if (args.length !== 1 || args[0].keyword)
      fail(`${word} of '${name}' takes one string`, "11.2.1", "put a list within the quotes");
    const value = stringConstant(scope, args[0].value).replace(/\s/g, "").toUpperCase();
    const passing = (variable.passing ??= {});
    if (kind === "map_to") {
      passing.mapTo =
        parseMapTo(value) ??
        fail(
          `MAP_TO('${value}') of '${name}' is neither a type nor a list`,
          section,
          "write a list as '(INT, DOUBLE)'",
        );
      continue;
    }
    if (!allowed.includes(value))
      fail(
        `${word} of '${name}' cannot be '${value}' in ${language} code`,
        section,
        `write ${allowed.map((choice) => `'${choice}'`).join(" or ")}`,
      );
    if (dimensions.length === 0 && (kind === "layout" || value === "HPF_HANDLE"))
      fail(`${word}('${value}') is for arrays, and '${name}' is a scalar`, section);
    if (value === "HPF_HANDLE" && scope.unit.extrinsic.model !== "local")
      fail(`'${name}' cannot be a handle outside the LOCAL model`, section, "make the interface EXTRINSIC(F77_LOCAL)");
    passing[kind === "layout" ? "layout" : "passBy"] = value;
  }
}
