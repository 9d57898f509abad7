// List-directed input.
import { Complex } from "../fortran/complex";
import type { ElementType } from "../fortran/elements";
import { badValue, parseInteger, parseLogical, parseReal } from "./format-values";
import type { ItemReader } from "./transfer-contract";

function convert<T>({ category, kind, bytes }: ElementType<T>, text: string): unknown {
  switch (category) {
    case "integer":
      return parseInteger(text, kind);
    case "real":
      if (!/\d|inf|nan/i.test(text)) throw badValue(text, "real number");
      return parseReal(text, kind);
    case "logical":
      return parseLogical(text);
    case "complex": {
      const match = /^\(\s*([^\s,]+)\s*,\s*([^\s,]+)\s*\)$/.exec(text);
      if (!match) throw badValue(text, "complex number");
      return new Complex(parseReal(match[1], kind), parseReal(match[2], kind));
    }
    default:
      return text.padEnd(bytes).slice(0, bytes);
  }
}

class ListReader implements ItemReader {
  /** What is left of the current record. */
  private rest = "";
  private hasRead = false;
  /** The next comma only closes the value before it. */
  private followsValue = false;
  private value: string | undefined;
  private repeats = 0;

  constructor(private readonly nextRecord: () => string) {}

  take<T>(type: ElementType<T>): T | undefined {
    if (this.repeats === 0) this.scan(type.category === "complex");
    this.repeats--;
    return this.value === undefined ? undefined : (convert(type, this.value) as T);
  }

  end(): void {
    if (!this.hasRead) this.nextRecord();
  }

  private consume(length: number): string {
    const text = this.rest.slice(0, length);
    this.rest = this.rest.slice(length);
    return text;
  }

  private skipBlanks(): void {
    while ((this.rest = this.rest.trimStart()) === "") this.rest = this.nextRecord();
    this.hasRead = true;
  }

  /** Takes the text through `closer`, over as many records as it needs. */
  private through(closer: string): string {
    while (!this.rest.includes(closer)) this.rest += this.nextRecord();
    return this.consume(this.rest.indexOf(closer) + 1);
  }

  private quoted(quote: string): string {
    const pieces: string[] = [];
    while (this.rest.startsWith(quote)) {
      this.consume(1);
      pieces.push(this.through(quote).slice(0, -1));
    }
    return pieces.join(quote);
  }

  private scan(isComplex: boolean): void {
    this.skipBlanks();
    if (this.followsValue && this.rest.startsWith(",")) {
      this.consume(1);
      this.skipBlanks();
    }
    this.followsValue = true;
    const count = /^0*[1-9]\d*\*/.exec(this.rest)?.[0];
    this.repeats = this.rest.startsWith("/") ? Infinity : count ? parseInt(this.consume(count.length)) : 1;
    const first = this.rest.charAt(0);
    if (first === "'" || first === '"') this.value = this.quoted(first);
    else if (first === "(" && isComplex) this.value = this.through(")");
    else this.value = this.consume(this.rest.search(/[\s,/]|$/)) || undefined;
  }
}

export function listReader(nextRecord: () => string): ItemReader {
  return new ListReader(nextRecord);
}
