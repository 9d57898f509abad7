// Finds the Fortran line of a JavaScript stack frame, through the source maps beside the program.
export interface Place {
  file: string;
  line: number;
}

export interface Frame extends Place {
  procedure: string;
}

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** As V8 and as other engines write one. */
const FRAME = /^\s*(?:at (?:(.*?) \()?|(\w*)@)(.*?):(\d+):\d+\)?$/;
/** Under `node --enable-source-maps` a frame names the Fortran file itself. */
const FORTRAN_FILE = /^(?:file:|\/|[A-Z]:\\).*(?<!\.[cm]?[jt]s)$/;

function decodeSegment(segment: string): number[] {
  const fields: number[] = [];
  let [value, shift] = [0, 0];
  for (const character of segment) {
    const digit = BASE64.indexOf(character);
    value += (digit & 31) << shift;
    shift += 5;
    if (digit & 32) continue;
    fields.push(value & 1 ? -(value >> 1) : value >> 1);
    [value, shift] = [0, 0];
  }
  return fields;
}

/** By line of the JavaScript, from 0. The maps have at most one segment to a line. */
function decodeMap(text: string): (Place | undefined)[] {
  const { sources, mappings } = JSON.parse(text) as { sources: string[]; mappings: string };
  let [source, line] = [0, 1];
  return mappings.split(";").map((segment) => {
    const fields = decodeSegment(segment);
    if (fields.length < 4) return undefined;
    source += fields[1];
    line += fields[2];
    return { file: sources[source], line };
  });
}

export class Places {
  private readonly folder: string;
  private readonly maps = new Map<string, (Place | undefined)[]>();

  /** `read` throws if there is no such file. */
  constructor(
    programUrl: string,
    private readonly read: (url: string) => string,
  ) {
    this.folder = new URL(".", programUrl).href;
  }

  /** The frames that come from Fortran, innermost first. */
  frames(stack = ""): Frame[] {
    return stack.split("\n").flatMap((text) => {
      const [, name, firefoxName, url, line] = FRAME.exec(text) ?? [];
      const place = FORTRAN_FILE.test(url)
        ? { file: url.split(/[/\\]/).at(-1)!, line: Number(line) }
        : url && this.at(url, () => Number(line));
      return place ? [{ ...place, procedure: (name ?? firefoxName ?? "").split(".").at(-1)! }] : [];
    });
  }

  /** `line` is asked only for a script that comes from Fortran. */
  at(url: string, line: () => number): Place | undefined {
    if (!this.maps.has(url)) this.maps.set(url, this.load(url));
    const map = this.maps.get(url)!;
    return map.length > 0 ? map[line() - 1] : undefined;
  }

  private load(url: string): (Place | undefined)[] {
    if (!url.startsWith(this.folder) || url.includes("/", this.folder.length)) return [];
    try {
      // A script that the user has compiled again names no map, and the old one would mislead.
      return this.read(url).includes("\n//# sourceMappingURL=") ? decodeMap(this.read(`${url}.map`)) : [];
    } catch {
      return [];
    }
  }
}
