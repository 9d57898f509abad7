// Reads the command line before yargs does, which would take `-Wall` for four flags, and has no advice to give.
import fs from "node:fs";
import type { Options } from "yargs";
import { type Message, messages } from "../base/catalogue";
import { CompileError, suggestion } from "../base/diagnostics";
import { changesResults, meaningOf, NEEDLESS_WITH_VALUE, spellings } from "./foreign-flags";

/** The flags of each command, by its name. */
export type Vocabulary = Map<string, Record<string, Options>>;

/** The name of the command that a command line need not name. */
export const DEFAULT_COMMAND = "$0";
const ALWAYS = ["help", "version", "h", "v"];

const dashed = (name: string): string => (name.length > 1 ? `--${name}` : `-${name}`);
const isFlag = (arg: string): boolean => /^-\D/.test(arg);

/** As yargs knows it: `--no-runtimeChecks` is "runtime-checks". */
function nameOf(flag: string): string {
  const name = flag.replace(/^--(no-)?|^-|=[^]*/g, "");
  return name.replace(/(?<=[a-z])[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

function refusal(flag: string, known: string[]): Message {
  if (flag === "-c") return messages.noObjectFiles(flag);
  if (flag === "-fsyntax-only") return messages.flagIsCommand(flag, "check");
  if (changesResults(flag)) return messages.unsupportedFlag(flag);
  const [word] = flag.split("=");
  const candidates = known.flatMap((name) => (word.startsWith("--no-") ? `--no-${name}` : dashed(name)));
  const near = suggestion(word, candidates) || suggestion(flag, spellings());
  return !near && flag.startsWith("-l") ? messages.noLibrarySearch(flag) : messages.unknownFlag(flag, near);
}

/** A flag with one dash, as flags that yargs reads rightly. */
function respelt(flag: string, known: string[]): string[] {
  const meaning = meaningOf(flag);
  if (meaning) return meaning;
  if (/^-[IDO]./.test(flag)) return [flag.slice(0, 2), flag.slice(2)];
  if (/^-.(=|$)/.test(flag) && known.includes(flag[1])) return [flag];
  throw new CompileError(undefined, refusal(flag, known));
}

function commandOf(word: string | undefined, vocabulary: Vocabulary): string {
  if (word === undefined || vocabulary.has(word)) return word ?? DEFAULT_COMMAND;
  const near = /[./\\]/.test(word) || fs.existsSync(word) ? "" : suggestion(word, vocabulary.keys());
  if (near) throw new CompileError(undefined, messages.unknownCommand(word, near));
  return DEFAULT_COMMAND;
}

/** The arguments in our own spelling. It throws for a flag that the command lacks, and for a misspelt command. */
export function normalized(args: string[], vocabulary: Vocabulary): string[] {
  const options: Record<string, Options | undefined> = Object.assign({}, ...vocabulary.values());
  const known = [...Object.keys(options), ...ALWAYS];
  const rest = [...args];
  const [result, words]: string[][] = [[], []];
  /** The spelling of each flag that was given, by its name. */
  const given = new Map<string, string>();
  while (rest.length > 0 && rest[0] !== "--") {
    const arg = rest.shift()!;
    if (!isFlag(arg)) {
      words.push(arg);
      result.push(arg);
    } else if (NEEDLESS_WITH_VALUE.includes(arg)) rest.shift();
    else {
      const own = arg.startsWith("--") ? [arg] : respelt(arg, known);
      if (own.length === 0) continue;
      const name = nameOf(own[0]);
      if (!known.includes(name)) throw new CompileError(undefined, refusal(arg, known));
      given.set(name, arg);
      const awaitsValue = options[name]?.requiresArg && own.length === 1 && !own[0].includes("=");
      result.push(...own, ...rest.splice(0, awaitsValue ? 1 : 0));
    }
  }
  const flags = vocabulary.get(commandOf(words[0], vocabulary))!;
  for (const [name, spelling] of given) {
    if (name in flags || ALWAYS.includes(name)) continue;
    const owners = [...vocabulary].filter(([, others]) => others[name] && !others[name].hidden);
    const [owner] = owners.find(([command]) => command !== DEFAULT_COMMAND)!;
    throw new CompileError(undefined, messages.flagOfOtherCommand(spelling, owner));
  }
  return [...result, ...rest];
}
