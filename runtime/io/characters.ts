// Text from a file, as a message shows it. Nothing in it is left invisible.
import { legible } from "./text";

const LONGEST_QUOTE = 80;
const ESCAPES: Record<string, string> = { "\t": "\\t", "\r": "\\r", "\n": "\\n", "\0": "\\0" };
const NAMES: Record<string, string> = {
  "\t": "a tab",
  "\r": "a carriage return",
  "\0": "a NUL character",
  ";": "a semicolon (values are parted by blanks or commas, and decimals follow a point)",
  "\u00a0": "a no-break space (U+00A0)",
  "\u202f": "a narrow no-break space (U+202F)",
  "\u2013": "a dash (U+2013)",
  "\u2212": "a typographic minus sign (U+2212)",
  "\ufeff": "a byte order mark (U+FEFF)",
};
/** One character of UTF-8, or else one byte. */
const CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^]/g;
const UNSEEN = /[\p{C}\p{Z}]/u;

const hex = (code: number, digits: number): string => code.toString(16).toUpperCase().padStart(digits, "0");
const codePoint = (character: string): string => `U+${hex(character.codePointAt(0)!, 4)}`;

function visible(bytes: string): string {
  if (bytes.length === 1) return /[ -~]/.test(bytes) ? bytes : (ESCAPES[bytes] ?? `\\x${hex(bytes.charCodeAt(0), 2)}`);
  const character = legible(bytes);
  return UNSEEN.test(character) ? `<${codePoint(character)}>` : character;
}

/** For a message of one line. */
export function quoted(text: string): string {
  const start = Math.max(0, text.search(/[^ ]/));
  const kept = text.slice(start, start + LONGEST_QUOTE).replace(/ +$/, "");
  const isCut = /[^ ]/.test(text.slice(start + LONGEST_QUOTE));
  return `'${kept.replace(CHARACTER, visible)}${isCut ? "..." : ""}'`;
}

/** Names the character with which `text` begins. */
export function firstCharacter(text: string): string {
  const [bytes] = text.slice(0, 4).match(CHARACTER)!;
  // A lone byte above 127 is most likely from Latin-1 or a code page like it.
  const character = bytes.length > 1 ? legible(bytes) : bytes;
  return NAMES[character] ?? (bytes.length > 1 ? `${quoted(bytes)} (${codePoint(character)})` : quoted(bytes));
}
