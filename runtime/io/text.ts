// Fortran strings hold one byte in each character.
const CHARACTERS_PER_CALL = 4096;

const LONG_TEXT = 256;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function textOf(bytes: Uint8Array): string {
  // The decoder is far faster, and right for ASCII. Its "latin1" is really another encoding.
  if (bytes.length > LONG_TEXT && bytes.buffer instanceof ArrayBuffer) {
    const decoded = utf8.decode(bytes);
    if (decoded.length === bytes.length && !decoded.includes("\ufffd")) return decoded;
  }
  let text = "";
  for (let at = 0; at < bytes.length; at += CHARACTERS_PER_CALL) {
    const part = bytes.length > CHARACTERS_PER_CALL ? bytes.subarray(at, at + CHARACTERS_PER_CALL) : bytes;
    text += String.fromCharCode.apply(null, part as unknown as number[]);
  }
  return text;
}

export function bytesOfText(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** A Fortran string as a person reads it, if it holds UTF-8. */
export function legible(text: string): string {
  return utf8.decode(bytesOfText(text));
}

/** The value of a specifier such as STATUS=. */
export function keyword(text: string): string {
  return text.trim().toLowerCase();
}

const BLANKS = Array.from({ length: 64 }, (_, count) => " ".repeat(count));

export function blanks(count: number): string {
  return BLANKS[count] ?? " ".repeat(count);
}
