// Tells how a file is encoded. The compiler works on its bytes, so that character constants keep them.
import { bytesOfText, textOf } from "../../runtime/io/text";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";

export interface Decoded {
  /** One character for each byte. An encoding whose bytes could pass for syntax has been turned into UTF-8. */
  bytes: string;
  isUtf8: boolean;
  /** Some of those bytes, as people read them. */
  legible(bytes: string): string;
}

const WIDE = /[\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;
const KANA = /[\u3041-\u30ff]/;

/** The columns that text takes on a screen, which are also its bytes in Shift-JIS, EUC-JP and Latin-1. */
export const displayWidth = (text: string): number => text.length + (text.match(WIDE)?.length ?? 0);

export const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

export const utf8Of = (text: string): Uint8Array => new TextEncoder().encode(text);

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding.replace(/^(cp|ms)-?932$/i, "shift_jis").replace(/^latin-/i, "latin"));
  } catch {
    throw new CompileError(undefined, messages.unknownEncoding(encoding));
  }
}

function markedEncoding(bytes: string): string | undefined {
  const start = bytes.slice(0, 8);
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (/^(\xff\xfe|([^\0]\0){4})/.test(start)) return "utf-16le";
  if (/^(\xfe\xff|(\0[^\0]){4})/.test(start)) return "utf-16be";
  return bytes.includes("\x1b$B") ? "iso-2022-jp" : undefined;
}

/** An accented letter may decode as one stray kanji, whereas Japanese has kana, or kanji side by side. */
function readsAsJapanese(bytes: Uint8Array, encoding: string): boolean {
  const text = decoderFor(encoding).decode(bytes);
  if (text.includes("\ufffd")) return false;
  const runs = text.match(/[\u3000-\u9fff\uff01-\uff9f]+/g) ?? [];
  return (
    KANA.test(text) || 2 * runs.filter((run) => run.length > 1 && displayWidth(run) > run.length).length > runs.length
  );
}

function guessedEncoding(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return "utf-8";
  return ["euc-jp", "shift_jis"].find((encoding) => readsAsJapanese(bytes, encoding)) ?? "windows-1252";
}

/** A byte-order mark outranks `named`, which outranks the guess. */
export function decode(contents: Uint8Array, named?: string): Decoded {
  let bytes = textOf(contents);
  const asked = named === undefined ? undefined : decoderFor(named).encoding;
  let decoder = decoderFor(markedEncoding(bytes) ?? asked ?? guessedEncoding(contents));
  if (/^(utf-16|iso-2022)/.test(decoder.encoding))
    [bytes, decoder] = [textOf(utf8Of(decoder.decode(contents))), decoderFor("utf-8")];
  return {
    bytes: bytes.replace(/^\xef\xbb\xbf/, ""),
    isUtf8: decoder.encoding === "utf-8",
    legible: (part) => (isAscii(part) ? part : decoder.decode(bytesOfText(part))),
  };
}
