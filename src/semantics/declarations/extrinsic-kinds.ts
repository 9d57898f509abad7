// The EXTRINSIC prefix (HPF 2.0 section 6.2), and the attributes that say how arguments are passed (section 11.2).
import { type Message, messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import type { ExtrinsicKind, Model, Variable } from "../../ir/program";
import type * as ast from "../../syntax/ast";
import { parseMapTo } from "../extrinsic/c-interface";
import { UNKNOWN_KIND } from "../extrinsic/kinds";
import type { Scope } from "../scope";
import { stringConstant } from "./constants";
import type { Draft } from "./drafts";
import { isForeign } from "../../ir/call-graph";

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
    throw new CompileError(location, messages.unknownExtrinsicKind(name, name.startsWith("hpf")));
  }
  const language = match[1] === "f90" ? "FORTRAN" : match[1].toUpperCase();
  return { language, model: (match[2] as Model | undefined) ?? defaultModel(language), explicit: true };
}

function defaultModel(language: string): Model {
  return language === "HPF" ? "global" : "serial";
}

/** `scope` is where the prefix's constants are looked up. */
export function resolveExtrinsic(scope: Scope, prefix: ast.Unit["extrinsic"], host: ExtrinsicKind): ExtrinsicKind {
  if (!prefix) return host === UNKNOWN_KIND ? host : { ...host, externalName: undefined, inherited: true };
  const fail = (message: Message): never => {
    throw new CompileError(prefix.location, message);
  };
  const [first] = prefix.args;
  if (!first) fail(messages.emptyExtrinsicPrefix());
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
    if (!keyword && prefix.args[position - 1]?.keyword) fail(messages.extrinsicArgumentNeedsKeyword());
    const specifier = keyword ?? SPECIFIERS[position] ?? fail(messages.tooManyExtrinsicArguments());
    if (!SPECIFIERS.includes(specifier)) fail(messages.unknownExtrinsicArgument(specifier));
    if (given.has(specifier)) fail(messages.duplicateExtrinsicArgument(specifier));
    given.set(specifier, stringConstant(scope, value).trim());
  });
  const language = given.get("language")?.toUpperCase() ?? host.language;
  if (language === "") fail(messages.blankLanguage());
  if (language.startsWith("HPF") && language !== "HPF") fail(messages.reservedLanguage(language));
  const written =
    given.get("model")?.toUpperCase() ?? (given.has("language") ? defaultModel(language) : host.model).toUpperCase();
  const model =
    MODELS.find((known) => known.toUpperCase() === written) ??
    fail(messages.unknownModel(written, written.startsWith("HPF")));
  const kind = { language, model, externalName: given.get("external_name"), explicit: true };
  if (model === "global" && isForeign(kind)) fail(messages.noGlobalModel(language));
  if (kind.externalName === "") fail(messages.blankExternalName());
  return kind;
}

export function applyPassingAttributes(scope: Scope, variable: Variable, draft: Draft): void {
  if (scope.unit.extrinsic === UNKNOWN_KIND) return;
  for (const attribute of draft.attributes.values()) {
    if (attribute.kind !== "map_to" && attribute.kind !== "layout" && attribute.kind !== "pass_by") continue;
    const { kind, args } = attribute;
    const { name, location, storage, dimensions } = variable;
    const { language } = scope.unit.extrinsic;
    const word = kind.toUpperCase();
    const fail = (message: Message): never => {
      throw new CompileError(location, message);
    };
    const allowed =
      PASSING_VALUES[language]?.[kind] ?? fail(messages.passingAttributeNotInLanguage(word, name, language));
    const section = language === "C" ? "11.4.2" : "11.6.2";
    if (storage.class !== "dummy" && !(storage.class === "result" && kind === "map_to"))
      fail(messages.passingAttributeOfNondummy(word, name));
    if (args.length !== 1 || args[0].keyword) fail(messages.passingAttributeNeedsString(word, name));
    const value = stringConstant(scope, args[0].value).replace(/\s/g, "").toUpperCase();
    const passing = (variable.passing ??= {});
    if (kind === "map_to") {
      passing.mapTo = parseMapTo(value) ?? fail(messages.malformedMapTo(value, name, section));
      continue;
    }
    if (!allowed.includes(value))
      fail(
        messages.passingAttributeValue(
          word,
          name,
          value,
          language,
          section,
          allowed.map((choice) => `'${choice}'`).join(" or "),
        ),
      );
    if (dimensions.length === 0 && (kind === "layout" || value === "HPF_HANDLE"))
      fail(messages.passingAttributeOfScalar(word, value, name, section));
    if (value === "HPF_HANDLE" && scope.unit.extrinsic.model !== "local")
      fail(messages.handleOutsideLocal(name, section));
    passing[kind === "layout" ? "layout" : "passBy"] = value;
  }
}
