// The escapes of character constants under --backslash.

const CONTROLS: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", 0: "\0" };

/** As in gfortran, a backslash before any other character stays. The joiner has already dealt with `\'` and `\"`. */
export function unescaped(text: string): string {
  return text.replace(/\\(?:([abfnrtv0\\])|(?:x|u00|U000000)([\da-fA-F]{2}))/g, (_, letter?: string, code?: string) =>
    letter ? (CONTROLS[letter] ?? letter) : String.fromCharCode(parseInt(code!, 16)),
  );
}
