// Macro expansion. As in gfortran's traditional preprocessor, a parameter is replaced even between quotes.
import { asProgramText } from "../../../runtime/parallel/host";
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { LIMITS } from "../../base/limits";

interface Macro {
  parameters?: string[];
  body: string;
}

interface Token {
  text: string;
  /** The macros that it came from, which it may not call again. */
  origins: string[];
}

const TOKEN = /'[^']*'?|"[^"]*"?|[\w\x80-\xff]+|[ \t]+|[^]/g;
const PARAMETER = /(?<!#)#[ \t]*(\w+)|[ \t]*##[ \t]*|\w+/g;

/** The line ended inside the arguments of a macro. */
export class UnfinishedCall extends CompileError {}

const tokenize = (text: string, origins: string[] = []): Token[] =>
  (text.match(TOKEN) ?? []).map((part) => ({ text: part, origins }));
const joined = (tokens: Token[]): string => tokens.map(({ text }) => text).join("");
const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

export class Macros {
  private readonly table = new Map<string, Macro>([["__HPF2TS__", { body: "1" }]]);
  private tokensMade = 0;

  has(name: string): boolean {
    return this.table.has(name) || name === "__FILE__" || name === "__LINE__";
  }

  /** Takes what follows `#define`. */
  define(text: string, place?: Location): void {
    const [, name, list, body] = text.match(/^([A-Za-z_]\w*)(?:\(([^)]*)\)|(?![\w(]))(.*)$/s) ?? [];
    const parameters = list?.trim() === "" ? [] : list?.split(",").map((parameter) => parameter.trim());
    if (!name || parameters?.some((parameter) => !/^([A-Za-z_]\w*|\.\.\.)$/.test(parameter)))
      throw new CompileError(place, messages.badMacroDefinition(text));
    this.table.set(name, { parameters, body: body.replace(/^[ \t]+|[ \t]+$/g, "") });
  }

  remove(name: string): void {
    this.table.delete(name);
  }

  /** In Fortran, but not in a condition, `!` starts a comment. */
  expand(text: string, place: Location, isFortran: boolean): string {
    if (!text.match(/\w+/g)?.some((word) => this.has(word))) return text;
    return joined(this.rescan(tokenize(text), place, isFortran, 0));
  }

  private rescan(tokens: Token[], place: Location, isFortran: boolean, depth: number): Token[] {
    const [pending, done] = [tokens.toReversed(), [] as Token[]];
    for (let token; (token = pending.pop());) {
      if (token.text === "!" && isFortran) return [...done, token, ...pending.reverse()];
      const replacement = this.replacement(token, pending, place, depth);
      if (!replacement) done.push(token);
      else for (const part of replacement.reverse()) pending.push(part);
    }
    return done;
  }

  /** Takes a call's arguments off `pending`. Undefined if the token calls no macro. */
  private replacement(
    { text: name, origins }: Token,
    pending: Token[],
    place: Location,
    depth: number,
  ): Token[] | undefined {
    if (name === "__LINE__") return tokenize(String(place.line));
    if (name === "__FILE__") return tokenize(quoted(asProgramText(place.file.path)));
    const macro = this.table.get(name);
    if (!macro || origins.includes(name)) return undefined;
    if (macro.parameters && pending.findLast(({ text }) => text.trim())?.text !== "(") return undefined;
    if (origins.length + depth > LIMITS.macroDepth) throw new CompileError(place, messages.macroTooDeep(name));
    const values = new Map<string, { written: string; expanded: string }>();
    for (const [parameter, argument] of this.arguments(name, macro, pending, place))
      values.set(parameter, {
        written: joined(argument),
        expanded: joined(this.rescan(argument, place, false, depth + 1)),
      });
    const pastes = macro.body.includes("##");
    const text = macro.body.replace(PARAMETER, (part, shown?: string) => {
      if (shown) return values.has(shown) ? quoted(values.get(shown)!.written.trim()) : part;
      if (part.includes("##")) return macro.parameters ? "" : part;
      return (pastes ? values.get(part)?.written.trim() : values.get(part)?.expanded) ?? part;
    });
    const tokens = tokenize(text, [...origins, name]);
    if ((this.tokensMade += tokens.length + 1) > LIMITS.macroTokens || text.length > LIMITS.statementCharacters)
      throw new CompileError(place, messages.macroTooLarge(origins[0] ?? name));
    return tokens;
  }

  private arguments(name: string, { parameters }: Macro, pending: Token[], place: Location): [string, Token[]][] {
    if (!parameters) return [];
    while (pending.pop()!.text !== "(");
    const lists: Token[][] = [[]];
    for (let depth = 0; ;) {
      const token = pending.pop();
      if (!token) throw new UnfinishedCall(place, messages.unclosedMacroCall(name));
      if (token.text === "(") depth++;
      if (token.text === ")" && depth-- === 0) break;
      if (token.text === "," && depth === 0 && parameters[lists.length - 1] !== "...") lists.push([]);
      else lists.at(-1)!.push(token);
    }
    if (parameters[lists.length] === "...") lists.push([]);
    const given = parameters.length === 0 && lists.length === 1 && !joined(lists[0]).trim() ? 0 : lists.length;
    if (given !== parameters.length)
      throw new CompileError(place, messages.macroArgumentCount(name, parameters.length, given));
    return parameters.map((parameter, k) => [parameter === "..." ? "__VA_ARGS__" : parameter, lists[k]]);
  }
}
