// Steps through a format in time with the list (Fortran 95 section 10.3).
import type { ElementType } from "../../fortran/elements";
import { type DataCode, evaluated, type Format, formatError, Step } from "./parser";

/** The fields of the legacy descriptors that state no width, by the item's kind. */
const INTEGER_WIDTHS: Record<number, number> = { 1: 7, 2: 7, 4: 12, 8: 23 };
const REAL_FIELDS: Record<number, Partial<Step>> = { 4: { width: 15, digits: 7 }, 8: { width: 25, digits: 16 } };

export abstract class FormatControl {
  protected scale = 0;
  private index = 0;
  /** How many more items the data descriptor before `index` serves. */
  private repeats = 0;
  /** For each open group, how many passes are left. */
  private readonly passes: number[] = [];

  constructor(protected readonly format: Format) {}

  meetsText(): boolean {
    const { code } = this.nextData();
    this.repeats++;
    return code === "A";
  }

  /** Carries out a descriptor that has no item. */
  protected abstract control(step: Step): void;

  protected abstract nextRecord(): void;

  /** The descriptor for the next item. At the format's end a new record begins. */
  protected nextData(): Step {
    const { steps, reversion, source } = this.format;
    if (this.repeats > 0) {
      this.repeats--;
      const repeated = steps[this.index - 1];
      return repeated.varying ? evaluated(this.format, repeated) : repeated;
    }
    let step = this.advance(false);
    if (!step) {
      if (steps.findLast(({ isData }, index) => isData && index >= reversion)) {
        this.nextRecord();
        this.index = reversion;
        step = this.advance(false);
      }
      if (!step) throw formatError(source, "has no data descriptor for an item of the list");
    }
    this.repeats = step.count - 1;
    return step;
  }

  /** With the list used up, goes on to a data descriptor, a colon or the end. */
  protected finish(): void {
    if (this.repeats === 0) this.advance(true);
  }

  /** The descriptor with a width, once it is known to suit the item. */
  protected suited<T>(step: Step, { category, kind }: ElementType<T>): Step {
    const code = step.code as DataCode;
    const wanted =
      code === "I"
        ? "integer"
        : code === "L"
          ? "logical"
          : code === "F" || code === "D" || code[0] === "E"
            ? "real"
            : category;
    if (wanted !== category) {
      throw formatError(this.format.source, `has '${code}' for an item of type ${category.toUpperCase()}`);
    }
    if (step.width !== undefined || code === "A" || category === "character") return step;
    const field =
      category === "real" && !"BOZ".includes(code)
        ? REAL_FIELDS[kind]
        : { width: category === "logical" ? 2 : INTEGER_WIDTHS[kind] };
    return Object.assign(new Step(code, true), field);
  }

  private advance(stopsAtColon: boolean): Step | undefined {
    const { passes } = this;
    const { steps } = this.format;
    for (let skipped = 0; this.index < steps.length;) {
      let step = steps[this.index++];
      if (step.varying) {
        step = evaluated(this.format, step);
        // What is repeated no times is passed over.
        if (step.count === 0 && (step.isData || step.code === "(")) {
          if (!step.isData) this.index = step.target;
          if (passes.includes(Infinity) && ++skipped > steps.length) return undefined;
          continue;
        }
      }
      if (step.isData) return step;
      switch (step.code) {
        case "(":
          passes.push(step.count);
          break;
        case ")":
          if (--passes[passes.length - 1] > 0) this.index = step.target;
          else passes.pop();
          break;
        case ":":
          if (stopsAtColon) return undefined;
          break;
        case "/":
          for (let left = step.count; left > 0; left--) this.nextRecord();
          break;
        case "P":
          this.scale = step.count;
          break;
        default:
          this.control(step);
      }
    }
    return undefined;
  }
}

/** The position in the record, from 0, after a T, TL, TR or X edit. */
export function movedPosition(position: number, { code, count }: Step): number {
  return Math.max(0, code === "T" ? count - 1 : code === "TL" ? position - count : position + count);
}
