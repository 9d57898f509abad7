// NAMELIST output, laid out as gfortran does it.
import type { AnyArray } from "../../distribution/distributed-array";
import type { Complex } from "../../fortran/complex";
import { CHARACTER, type ElementType } from "../../fortran/elements";
import { inPieces, type OutputList } from "../items";
import { complexText, delimited, INTEGER_WIDTHS, realText, realWidth } from "../list-directed/writer";
import type { TextSink } from "../files/text-records";
import type { Modes } from "../files/unit";

/** The format of a statement whose list holds the group's members, in this order. */
export class Namelist {
  constructor(
    readonly name: string,
    readonly members: readonly string[],
  ) {}
}

export function namelist(name: string, ...members: string[]): Namelist {
  return new Namelist(name, members);
}

/** The first line of an object has its name in place of one of these. */
const VALUES_PER_LINE = 6;

/** The subscripts of the element at that place in array element order, from 0. */
export function subscriptsAt({ lower, shape }: Pick<AnyArray<unknown>, "lower" | "shape">, place: number): number[] {
  return shape.map((extent, axis) => {
    const index = place % extent;
    place = (place - index) / extent;
    return lower[axis] + index;
  });
}

export class NamelistOutput implements OutputList {
  private member = 0;

  /** Processors that write nothing have no `sink`, but help to fetch mapped arrays. */
  constructor(
    private readonly group: Namelist,
    private readonly sink: TextSink | undefined,
    private readonly modes: Modes,
    private readonly allWrite: boolean,
  ) {
    sink?.write(`&${group.name.toUpperCase()}`, true);
  }

  put<T>(type: ElementType<T>, value: T): this {
    this.scalar(this.group.members[this.member++], type, value);
    return this;
  }

  text(value: string): this {
    return this.put(CHARACTER(value.length), value);
  }

  array<T>(array: AnyArray<T>): this {
    this.elements(this.group.members[this.member++], array);
    return this;
  }

  end(): void {
    this.sink?.write(" /", true);
  }

  private scalar<T>(name: string, type: ElementType<T>, value: T): void {
    if (!type.fields) return this.values(name, type, (add) => add(value));
    for (const field of type.fields) {
      const part = (value as Record<string, unknown>)[field.key];
      if (field.shape) this.elements(`${name}%${field.name}`, part as AnyArray<unknown>);
      else this.scalar(`${name}%${field.name}`, field.type, part);
    }
  }

  private elements<T>(name: string, array: AnyArray<T>): void {
    const { type } = array;
    const each = (visit: (value: T) => void): void =>
      inPieces(array, this.allWrite, (piece) => piece.forEachOffset((at) => visit(type.load(piece.data, at))));
    if (!type.fields) return this.values(name, type, each);
    let place = 0;
    each((record) => this.scalar(`${name}(${subscriptsAt(array, place++)})`, type, record));
  }

  /** Equal neighbours share a repeat count. */
  private values<T>(name: string, type: ElementType<T>, each: (add: (value: T) => void) => void): void {
    const isBare = type.category === "character" && this.modes.delim === "none";
    let [line, onLine, text, repeats] = [` ${name.toUpperCase()}=`, 1, "", 0];
    const endRun = (): void => {
      if (repeats === 0) return;
      line += (repeats > 1 ? ` ${repeats}*` : "") + this.laidOut(type, text, repeats > 1) + (isBare ? "" : ",");
      if (++onLine < VALUES_PER_LINE) return;
      this.sink?.write(line, true);
      [line, onLine] = [" ", 0];
    };
    each((value) => {
      if (!this.sink) return;
      const next = this.valueText(type, value);
      if (repeats > 0 && next === text) return void repeats++;
      endRun();
      [text, repeats] = [next, 1];
    });
    endRun();
    this.sink?.write(line, true);
  }

  private valueText<T>({ category, kind }: ElementType<T>, value: T): string {
    if (category === "character") return delimited(value as string, this.modes.delim ?? "quote");
    if (category === "complex") return complexText(value as Complex, kind);
    return category === "real"
      ? realText(value as number, kind)
      : category === "logical"
        ? value
          ? "T"
          : "F"
        : String(value);
  }

  private laidOut<T>({ category, kind }: ElementType<T>, text: string, isRepeated: boolean): string {
    if (category === "integer") return text.padEnd(INTEGER_WIDTHS[kind]);
    if (category !== "real") return text;
    return isRepeated ? text.padEnd(realWidth(kind)) : text.padStart(realWidth(kind));
  }
}
