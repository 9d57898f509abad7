// The tables and constants that a module's elementary functions read, as data that is placed when the module starts.
import { MATH_TABLES } from "../../../../runtime/kernels/layout";

export type Fill = (table: Float64Array) => void;

const TABLE_LENGTH = 1024;

export class Tables {
  private readonly addresses = new Map<Fill | string, number>();
  private readonly parts: Uint8Array[] = [];
  private end = MATH_TABLES;

  addressOf(fill: Fill): number {
    return this.placed(fill, () => {
      const table = new Float64Array(TABLE_LENGTH);
      fill(table);
      return table;
    });
  }

  /** It is there twice, to fill a vector. */
  addressOfConstant(value: number | bigint): number {
    return this.placed(`${typeof value} ${Object.is(value, -0) ? "-0" : value}`, () =>
      typeof value === "bigint" ? BigInt64Array.of(value, value) : Float64Array.of(value, value),
    );
  }

  text(): string[] {
    const bytes = this.parts
      .map((part) => Array.from(part, (byte) => `\\${byte.toString(16).padStart(2, "0")}`).join(""))
      .join("");
    return bytes ? [`(data (i32.const ${MATH_TABLES}) "${bytes}")`] : [];
  }

  private placed(key: Fill | string, make: () => ArrayBufferView): number {
    if (!this.addresses.has(key)) {
      const bytes = new Uint8Array(make().buffer);
      this.addresses.set(key, this.end);
      this.parts.push(bytes);
      this.end += bytes.length;
    }
    return this.addresses.get(key)!;
  }
}
