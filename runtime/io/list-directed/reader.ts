// List-directed input.
import type { ElementType } from "../../fortran/elements";
import { quoted } from "../characters";
import type { ItemReader } from "../editing";
import { BadInput } from "../errors";
import { COMMA, converted, ListScanner, nullValue, SLASH, type Value } from "./scanner";
import type { TextSource } from "../files/text-records";

const SPENT = nullValue(0);

export class ListReader implements ItemReader {
  private readonly scanner: ListScanner;
  /** Absent before the first item. */
  private value?: Value;
  /** A text that has taken in semicolons. They may have been meant to part it from the values that are then missed. */
  private suspect?: string;

  constructor(source: TextSource) {
    this.scanner = new ListScanner(source, false);
  }

  take<T>(type: ElementType<T>): T | undefined {
    if (!this.value?.repeats) {
      const { scanner } = this;
      const next = this.passSeparator();
      const real = type.category === "real" ? scanner.plainReal(type.kind) : NaN;
      this.value = SPENT;
      if (!Number.isNaN(real)) return real as T;
      this.value = next === SLASH ? nullValue(Infinity) : scanner.value(type.category === "complex");
    }
    const { value, suspect } = this;
    value.repeats--;
    if (type.category === "character" && !value.isQuoted && value.text.includes(";")) this.suspect ??= value.text;
    try {
      return converted(type, value);
    } catch (error) {
      if (error instanceof BadInput && suspect)
        error.message += ` (semicolons part no values, so ${quoted(suspect)} was read as one)`;
      throw error;
    }
  }

  end(): void {
    this.scanner.record.advance();
  }

  /** Returns the code of the next value's first character. */
  private passSeparator(): number {
    const { scanner } = this;
    let next = scanner.skipBlanks();
    // The first comma after a value only closes that value.
    if (this.value && next === COMMA) {
      scanner.record.at++;
      next = scanner.skipBlanks();
    }
    return next;
  }
}
