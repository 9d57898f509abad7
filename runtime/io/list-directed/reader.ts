// List-directed input.
import type { ElementType } from "../../fortran/elements";
import type { ItemReader } from "../editing";
import { COMMA, converted, ListScanner, nullValue, SLASH, type Value } from "./scanner";
import type { TextSource } from "../files/text-records";

export class ListReader implements ItemReader {
  private readonly scanner: ListScanner;
  /** Absent before the first item. */
  private value?: Value;

  constructor(source: TextSource) {
    this.scanner = new ListScanner(source, false);
  }

  take<T>(type: ElementType<T>): T | undefined {
    if (!this.value?.repeats) this.value = this.scan(type.category === "complex");
    this.value.repeats--;
    return converted(type, this.value);
  }

  end(): void {
    this.scanner.record.advance();
  }

  private scan(isComplex: boolean): Value {
    const { scanner } = this;
    let next = scanner.skipBlanks();
    // The first comma after a value only closes that value.
    if (this.value && next === COMMA) {
      scanner.record.at++;
      next = scanner.skipBlanks();
    }
    return next === SLASH ? nullValue(Infinity) : scanner.value(isComplex);
  }
}
