// Reads a file as physical lines.
import { messages } from "../base/catalogue";
import { CompileError, type Location, type SourceFile } from "../base/diagnostics";
import { decode, type Decoded, isAscii } from "./encoding";
import { LIMITS } from "../base/limits";

export type SourceForm = "fixed" | "free";

export interface TextFile extends SourceFile {
  encoding: Omit<Decoded, "bytes">;
  form: SourceForm;
  /** The suffix, a flag or the text shows the form; it is no mere default. */
  isFormSure: boolean;
  /** Its lines carry sequence numbers after column 72. */
  isNumbered: boolean;
}

export interface PhysicalLine {
  /** One character for each byte. */
  text: string;
  file: TextFile;
  line: number;
  /** The columns that macros added, which do not count towards the length of a fixed-form line. */
  growth?: number;
}

/** In longer lines a column counts bytes, which saves decoding them again for each character. */
const DECODED_COLUMNS = 500;

/** `at` is an index in the line's bytes. */
export function placeIn({ text, file, line }: PhysicalLine, at = 0): Location {
  const before = text.slice(0, at);
  const isPlain = at > DECODED_COLUMNS || isAscii(before);
  return { file, line, column: 1 + (isPlain ? at : file.encoding.legible(before).length) };
}

/** Bytes of a line as a comment or a message shows them. */
export function legible({ file }: PhysicalLine, bytes: string): string {
  return file.encoding
    .legible(bytes)
    .replace(/[^\P{Cc}\t]/gu, " ")
    .trim();
}

/** `from` is the line that includes the file. Its form is yet to be settled. */
export function physicalLines(path: string, contents: Uint8Array, named?: string, from?: Location): PhysicalLine[] {
  if (contents.length > LIMITS.fileBytes) throw new CompileError(from, messages.fileTooLarge(path));
  const { bytes, ...encoding } = decode(contents, named);
  // Old systems end a file with Ctrl-Z, and fill its last block.
  let end = bytes.length;
  while (end > 0 && "\x1a\0\r\n".includes(bytes[end - 1])) end--;
  const text = bytes.slice(0, end);
  const controls = text.slice(0, 200).match(/[^\P{Cc}\s\x80-\x9f]/gu) ?? [];
  if (text.includes("\0") || controls.length > 3 || bytes[0] === "\0")
    throw new CompileError(from, messages.notATextFile(path));
  const lines = text.split(/\r?\r?\n|\r/).map((line) => line.replace(/^\f+/, ""));
  const file: TextFile = {
    path,
    lines: lines.map(encoding.legible),
    encoding,
    form: "free",
    isFormSure: false,
    isNumbered: lines.filter((line) => /^.{71} [\w$.][\w$. /-]{0,7} *$/.test(line)).length > 2,
  };
  return lines.map((line, index) => ({ text: line, file, line: index + 1 }));
}
