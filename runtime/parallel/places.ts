// Finds the Fortran line of a JavaScript stack frame, through the source maps beside the program.
import { decode } from "@jridgewell/sourcemap-codec";
import { formerLine, lineHashes } from "./line-hashes";

export interface Place {
  file: string;
  line: number;
  /** The line uses something that may be unallocated, null or absent. */
  isUnchecked?: boolean;
}

export interface Frame extends Place {
  procedure: string;
}

/** As V8 and as other engines write one. */
const FRAME = /^\s*(?:at (?:(.*?) \()?|(\w*)@)(.*?):(\d+):\d+\)?$/;
/** Under `node --enable-source-maps` a frame names the Fortran file itself. */
const FORTRAN_FILE = /^(?:file:|\/|[A-Z]:\\).*(?<!\.[cm]?[jt]s)$/;

const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[^,]*,(.*)/;

interface SourceMap {
  sources: string[];
  sourcesContent: string[];
  mappings: string;
  x_lineHashes: number[];
  x_uncheckedLines?: number[];
}

/** Takes a line of a script, counted from 0. */
type Finder = (line: number) => Place | undefined;

/** A line's first segment speaks for all of it. */
function finderOf({ sources, mappings, x_uncheckedLines }: SourceMap): Finder {
  // An older map does not say, so any of its lines may be.
  const unchecked = x_uncheckedLines && new Set(x_uncheckedLines);
  const lines = decode(mappings);
  return (line) => {
    const [, source, sourceLine] = lines[line]?.[0] ?? [];
    if (source === undefined) return undefined;
    return { file: sources[source], line: sourceLine! + 1, isUnchecked: unchecked?.has(line) ?? true };
  };
}

/** tsc's map leads to the TypeScript as it is now, and the build's map from the TypeScript as it was. */
function finderAfterTsc(base64: string, built: SourceMap): Finder {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const compiled = JSON.parse(new TextDecoder().decode(bytes)) as SourceMap;
  const [toTypeScript, toFortran] = [finderOf(compiled), finderOf(built)];
  const hashes = lineHashes(compiled.sourcesContent[0]);
  return (line) => {
    const place = toTypeScript(line);
    const former = place && formerLine(place.line - 1, hashes, built.x_lineHashes);
    return former === undefined ? undefined : toFortran(former);
  };
}

export class Places {
  private readonly folder: string;
  private readonly finders = new Map<string, Finder | undefined>();

  /** `read` throws if there is no such file. */
  constructor(
    programUrl: string,
    private readonly read: (url: string) => string,
  ) {
    this.folder = programUrl.replace(/[^/]*$/, "");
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

  /**
   * Whether an `undefined` that was met on this stack can be the program's: generated code met it, or a running line may
   * have handed it on. A line of which no map tells may have.
   */
  mayBeFromProgram(stack = ""): boolean {
    const urls = stack.split("\n").flatMap((text) => FRAME.exec(text)?.[3] ?? []);
    const frames = this.frames(stack);
    if (
      urls.some((url) => FORTRAN_FILE.test(url)) ||
      urls.slice(0, frames.length > 0 ? 1 : undefined).some(this.isGenerated)
    )
      return true;
    return frames.some(({ isUnchecked }) => isUnchecked);
  }

  private readonly isGenerated = (url: string): boolean =>
    url.startsWith(this.folder) && !url.includes("/", this.folder.length);

  /** `line` is asked only for a script that comes from Fortran. */
  at(url: string, line: () => number): Place | undefined {
    if (!this.finders.has(url)) this.finders.set(url, this.load(url));
    return this.finders.get(url)?.(line() - 1);
  }

  private load(url: string): Finder | undefined {
    if (!this.isGenerated(url)) return undefined;
    try {
      const script = this.read(url);
      // A script that was compiled again with other settings names no map, and the old one would mislead.
      if (!script.includes("\n//# sourceMappingURL=")) return undefined;
      const map = JSON.parse(this.read(`${url}.map`)) as SourceMap;
      const inline = INLINE_MAP.exec(script)?.[1];
      return inline ? finderAfterTsc(inline, map) : finderOf(map);
    } catch {
      return undefined;
    }
  }
}
