// Tells text files whose characters are wider than a byte, which no edit descriptor could read.

/** Each with the bytes of a character, and the place among them of an ASCII code. */
const WIDE_FORMS = [
  { name: "UTF-32", mark: /^\xff\xfe\0\0/, width: 4, place: 0 },
  { name: "UTF-32", mark: /^\0\0\xfe\xff/, width: 4, place: 3 },
  { name: "UTF-16", mark: /^\xff\xfe([^\0]\0|$)/, width: 2, place: 0 },
  { name: "UTF-16", mark: /^\xfe\xff\0/, width: 2, place: 1 },
];
const LEAST_CHARACTERS = 2;
const LEAST_ASCII_SHARE = 0.75;

/** Records of bytes may hold NULs too, but their line feeds are not padded to a character's width. */
function isWideAscii(opening: string, width: number, place: number): boolean {
  const count = opening.length / width;
  if (!Number.isInteger(count) || count < LEAST_CHARACTERS) return false;
  let ascii = 0;
  for (let at = 0; at < opening.length; at += width) {
    const bytes = opening.slice(at, at + width);
    if (/[\t\n\r -~]/.test(bytes[place]) && bytes.replaceAll("\0", "").length === 1) ascii++;
    else if (bytes.includes("\n")) return false;
  }
  return ascii >= LEAST_ASCII_SHARE * count;
}

/** The encoding that a file's first bytes show, if it is such a one. */
export function wideEncodingOf(opening: string): string | undefined {
  const marked = WIDE_FORMS.find(({ mark }) => mark.test(opening));
  if (marked || !opening.includes("\0")) return marked?.name;
  const unmarked = WIDE_FORMS.find(({ width, place }) => isWideAscii(opening, width, place));
  return unmarked && `${unmarked.name} with no byte order mark`;
}
