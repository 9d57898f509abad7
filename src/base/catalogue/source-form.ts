// Reading files: encodings, source form, includes and the preprocessor.
import { LIMITS } from "../limits";

export const SOURCE_FORM = {
  fileTooLarge: (file: string) => `'${file}' is larger than ${LIMITS.fileBytes >> 20} MB`,
  notATextFile: (path: string) => `'${path}' is not a text file`,
  unreadableSource: (file: string, advice: string) =>
    `cannot read '${file}': it is missing, or not a plain file${advice}`,
  emptyFile: (file: string) => `'${file}' is empty`,
  tooManyLines: (file: string) => `'${file}' has more than ${LIMITS.lines} lines, with what it includes`,
  unknownEncoding: (encoding: string) => `'${encoding}' is not a known encoding; some are shift_jis, euc-jp and latin1`,
  mixedSourceForms: (other: string, form: string, line: number) =>
    `this line looks like ${other} form, but the file is read as ${form} form, like its line ${line}; --fixed-form or --free-form settles it`,
  badFixedLineLength: () => `--fixed-line-length needs a column from 7 to ${LIMITS.fixedLineLength}, or 0 for no limit`,
  oddCommentLine: (character: string) => `a line with '${character}' in column 1 is taken as a comment`,
  danglingAmpersand: () => "no line follows this '&'",
  continuationOfOtherKind: (kind: string, reading: string) => `a ${kind} line cannot continue a ${reading}`,
  strayContinuation: (kind: string) => `this line continues no ${kind}`,
  longFreeFormLine: (width: number) => `a line longer than ${width} columns is an extension`,
  ampersandInFixedForm: () => "'&' does not continue a line in fixed form",
  tabFormat: () => "tab format is an extension",
  badLabelField: (field: string, isFormGiven: boolean) =>
    `'${field}' is not a label${isFormGiven ? ", and the file was said to be in fixed form" : "; if this file is in free form, give --free-form"}`,
  textPastLastColumn: (cut: string, width: number, enough: number) =>
    `'${cut}' is past column ${width} and is ignored; --fixed-line-length ${enough} keeps it`,
  shortHollerith: () => "the Hollerith constant is shorter than its count",
  unclosedString: () => "the character constant is not closed",
  statementTooLong: () => `the statement is longer than ${LIMITS.statementCharacters} characters`,
  strayCharacter: (description: string, codePoint: string) =>
    `${description} (${codePoint}) may stand only in a comment or a character constant`,
  parenthesesTooDeep: () => `parentheses are nested more than ${LIMITS.parentheses} deep`,
  badLabel: (digits: string) => `'${digits}' is not a label`,
  missingCommaOrOperator: (before: string, after: string) =>
    `a comma or an operator is missing between '${before}' and '${after}'`,
  missingLoopLabel: (label: number, where: string) => `the label '${label}' that ends this DO loop is missing ${where}`,
  ambiguousInclude: (name: string, first: string, second: string) =>
    `the include file '${name}' could be '${first}' or '${second}'`,
  missingInclude: (name: string, advice: string) => `cannot find the include file '${name}'${advice}`,
  circularInclude: (name: string) => `'${name}' includes itself`,
  includesTooDeep: (name: string) => `'${name}' is included more than ${LIMITS.includeDepth} files deep`,
  directiveNeedsCpp: (directive: string) => `'${directive}' needs -cpp`,
  directiveInFortranInclude: (directive: string) =>
    `'${directive}' is in a file that INCLUDE reads, which is not preprocessed; '#include' it`,
  macroNeedsCpp: (name: string) => `-D does not replace '${name}' here without -cpp`,
  badPreprocessorCondition: (isMalformed: boolean, condition: string) =>
    `cannot ${isMalformed ? "understand" : "evaluate"} the condition '${condition}'`,
  unclosedComment: () => "the comment '/*' is not closed",
  unclosedConditional: () => "this '#if' has no '#endif'",
  missingMacroName: (word: string) => `'#${word}' needs the name of a macro`,
  strayConditional: (word: string) => `'#${word}' has no '#if'`,
  branchAfterElse: (word: string) => `'#${word}' follows '#else'`,
  unquotedInclude: () => "'#include' needs a file name in quotes",
  preprocessorMessage: (word: string, text: string) => `#${word} ${text}`,
  unknownPreprocessorDirective: (word: string) => `'#${word}' is not a preprocessor directive`,
  badMacroDefinition: (text: string) => `cannot understand the macro definition '${text}'`,
  macroTooDeep: (name: string) => `the macro '${name}' is nested more than ${LIMITS.macroDepth} deep`,
  macroTooLarge: (name: string) => `the macro '${name}' expands to too much text`,
  unclosedMacroCall: (name: string) => `the arguments of the macro '${name}' have no closing parenthesis`,
  macroArgumentCount: (name: string, wanted: number, given: number) =>
    `the macro '${name}' takes ${wanted} arguments, not ${given}`,
};
