// Parses a format, and steps through it (Fortran 95 section 10.3).
import { IoError } from "./items";

/** A text's name is "'", and a group's "(". `width` is also the number of X, T and P. */
export interface Edit {
  name: string;
  repeat: number;
  width?: number;
  digits?: number;
  exponentDigits?: number;
  text?: string;
  group?: Edit[];
}

const TOKEN = /[\s,]*(?:((?:'[^']*')+|(?:"[^"]*")+)|([-+]?\d+)?\s*(e[sn]|t[lr]|s[ps]|b[nz]|[ibozfedglaxtpsh()/:$]))/iy;
const NUMBERS = /\s*(\d+)?(?:\.(\d+)(?:e(\d+))?)?/iy;
const DATA_EDIT = /^(?:e[sn]|[ibozfedgla])$/;
const parsed = new Map<string, Edit[]>();

function parse(format: string): Edit[] {
  let at = 0;
  const match = (pattern: RegExp): (string | undefined)[] => {
    pattern.lastIndex = at;
    const found = pattern.exec(format);
    if (!found) throw new IoError(`the format '${format.trim()}' is wrong at position ${at + 1}`, 5006);
    at = pattern.lastIndex;
    return found.slice(1);
  };
  const group = (): Edit[] => {
    for (const edits: Edit[] = []; ;) {
      const [quoted, count = "1", letters] = match(TOKEN);
      const [name, repeat] = [letters?.toLowerCase() ?? "'", Number(count)];
      if (name === ")") return edits;
      if (quoted) edits.push({ name, repeat, text: quoted.slice(1, -1).replaceAll(quoted[0].repeat(2), quoted[0]) });
      else if (name === "h") edits.push({ name: "'", repeat: 1, text: format.slice(at, (at += repeat)) });
      else if (name === "(") edits.push({ name, repeat, group: group() });
      else if (name === "x" || name === "p") edits.push({ name, repeat: 1, width: repeat });
      else if (!DATA_EDIT.test(name) && name[0] !== "t") edits.push({ name, repeat });
      else {
        const [width, digits, exponentDigits] = match(NUMBERS).map((digit) =>
          digit === undefined ? undefined : Number(digit),
        );
        edits.push({ name, repeat, width, digits, exponentDigits });
      }
    }
  };
  match(/\s*\(/y);
  return group();
}

function* flattened(edits: Edit[]): Generator<Edit, void> {
  for (const edit of edits) for (let k = 0; k < edit.repeat; k++) yield* edit.group ? flattened(edit.group) : [edit];
}

export class FormatControl {
  position = 0;
  scale = 0;
  plus = false;
  blanksAreZero = false;
  advances = true;
  private readonly edits: Edit[];
  private cursor: Generator<Edit, void>;

  constructor(
    format: string,
    private readonly newRecord: () => void,
    private readonly literal: (text: string) => void,
  ) {
    if (!parsed.has(format)) parsed.set(format, parse(format));
    this.edits = parsed.get(format)!;
    this.cursor = flattened(this.edits);
  }

  /** The edit for the next item. At its end the format reverts to its last group. */
  next(): Edit {
    const edit = this.run(true);
    if (edit) return edit;
    this.control({ name: "/", repeat: 1 });
    this.cursor = flattened(
      this.edits.slice(
        Math.max(
          0,
          this.edits.findLastIndex(({ group }) => group),
        ),
      ),
    );
    const again = this.run(true);
    if (!again) throw new IoError("the format has no edit descriptor for an item", 5006);
    return again;
  }

  finish(): void {
    this.run(false);
  }

  private run(hasItem: boolean): Edit | undefined {
    for (let step = this.cursor.next(); !step.done; step = this.cursor.next()) {
      if (DATA_EDIT.test(step.value.name) || (step.value.name === ":" && !hasItem)) return step.value;
      this.control(step.value);
    }
    return undefined;
  }

  private control({ name, width = 1, text }: Edit): void {
    if (name === "'") this.literal(text!);
    else if (name === "/") [, this.position] = [this.newRecord(), 0];
    else if (name === "x" || name === "tr") this.position += width;
    else if (name === "t" || name === "tl")
      this.position = Math.max(0, name === "t" ? width - 1 : this.position - width);
    else if (name === "p") this.scale = width;
    else if (name === "$") this.advances = false;
    else if (name[0] === "s") this.plus = name === "sp";
    else if (name[0] === "b") this.blanksAreZero = name === "bz";
  }
}
