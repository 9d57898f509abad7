// The tables and constants that a module's elementary functions read, as data that is placed when the module starts.
import { LINK_TABLE, MATH_TABLES } from "../../../../runtime/kernels/layout";
import {
  fillArctangents,
  fillExponentials,
  fillLogarithms,
  fillScaledErfcs,
  fillSines,
} from "../../../../runtime/math/elementary/tables";

export interface Table {
  fill(table: Float64Array): void;
  /** A power of two. */
  rows: number;
  width: 2 | 4;
}

export const EXPONENTIALS: Table = { fill: fillExponentials, rows: 512, width: 2 };
export const LOGARITHMS: Table = { fill: fillLogarithms, rows: 256, width: 4 };
export const SINES: Table = { fill: fillSines, rows: 256, width: 4 };
export const ARCTANGENTS: Table = { fill: fillArctangents, rows: 128, width: 2 };
export const SCALED_ERFCS: Table = { fill: fillScaledErfcs, rows: 64, width: 4 };

export class Tables {
  private readonly addresses = new Map<Table | string, number>();
  private readonly parts: Uint8Array[] = [];
  private end = MATH_TABLES;

  addressOf(table: Table): number {
    return this.placed(table, () => {
      const numbers = new Float64Array(table.rows * table.width);
      table.fill(numbers);
      return numbers;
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

  private placed(key: Table | string, make: () => ArrayBufferView): number {
    if (!this.addresses.has(key)) {
      const bytes = new Uint8Array(make().buffer);
      this.addresses.set(key, this.end);
      this.parts.push(bytes);
      this.end += bytes.length;
      if (this.end > LINK_TABLE) throw new Error("the tables of the elementary functions have outgrown their place");
    }
    return this.addresses.get(key)!;
  }
}
