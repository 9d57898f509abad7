// NAMELIST input. The group is parsed first; each member then takes the assignments that name it.
import type { AnyArray } from "../../distribution/distributed-array";
import { FortranArray, ref, type Ref, type Triplet } from "../../fortran/array";
import { forEachPart } from "../../fortran/bytes";
import { CHARACTER, type ElementType } from "../../fortran/elements";
import { fieldRef } from "../../fortran/records";
import type { ItemReader } from "../editing";
import { quoted } from "../characters";
import { BadInput } from "../errors";
import { type InputList, ItemInput } from "../items";
import { converted } from "../list-directed/scanner";
import { type Assignment, parseGroup } from "./parser";
import { type Namelist, subscriptsAt } from "./writer";
import type { TextSource } from "../files/text-records";

/** As word processors write them, in UTF-8 or in Windows' code page. */
const CURLY_QUOTE = /^(\xe2\x80[\x98-\x9e]|[\x91-\x94])/;

function faultIn(record: number | undefined, message: string): BadInput {
  const error = new BadInput(message);
  error.locate(record);
  return error;
}

/** Hands out the values of one assignment, and null values after them. */
class AssignedValues implements ItemReader {
  private index = 0;

  constructor(private readonly assignment: Assignment) {}

  /** Whether nothing but null values is left. */
  get isSpent(): boolean {
    const { values } = this.assignment;
    for (let k = this.index; k < values.length; k++) if (values[k].text !== "" || values[k].isQuoted) return false;
    return true;
  }

  take<T>(type: ElementType<T>): T | undefined {
    const { values, acrossSlash } = this.assignment;
    const value = values.at(this.index);
    if (type.category === "character" && !value?.isQuoted) {
      if (acrossSlash && this.index >= values.length - 1)
        this.refuse(`needs quotes round ${quoted(acrossSlash)}, since a '/' ends the group`);
      if (value && CURLY_QUOTE.test(value.text)) this.refuse(`needs plain quotes round ${quoted(value.text)}`);
    }
    if (!value) return undefined;
    if (--value.repeats === 0) this.index++;
    try {
      return converted(type, value);
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      throw faultIn(value.record, `${error.message}, for ${quoted(this.assignment.designator)}`);
    }
  }

  end(): void {
    if (!this.isSpent)
      this.refuse(
        `has no place for the value ${quoted(this.assignment.values.slice(this.index).find(({ text }) => text)?.text ?? "")}`,
      );
  }

  refuse(fault: string): never {
    const { record, designator } = this.assignment;
    throw faultIn(record, `In the NAMELIST input, ${quoted(designator)} ${fault}`);
  }
}

/** Carries out one assignment. Each `path` is what is left of its designator. */
class Assigner {
  private readonly input: ItemInput;

  constructor(readonly values: AssignedValues) {
    this.input = new ItemInput(values);
  }

  scalar<T>(type: ElementType<T>, place: Ref<T>, [part, ...rest]: string[]): void {
    if (part === undefined) {
      if (type.fields) forEachPart(type, place.value, (partType, inner) => this.scalar(partType, inner, []));
      else place.value = this.input.take(type, place.value);
    } else if (part[0] === "%") {
      const field =
        type.fields?.find(({ name }) => name === part.slice(1)) ??
        this.values.refuse(`has no component '${part.slice(1)}'`);
      const holder = fieldRef(place.value as Record<string, unknown>, field.key);
      if (field.shape) this.array(holder.value as AnyArray<unknown>, rest);
      else this.scalar(field.type, holder, rest);
    } else if (type.category === "character" && rest.length === 0) this.substring(place as Ref<string>, part);
    else this.values.refuse("is not an array");
  }

  array<T>(array: AnyArray<T>, path: string[]): void {
    const hasSubscripts = path[0]?.[0] === "(";
    const subscripts = hasSubscripts ? this.subscripts(array, path[0]) : array.shape.map((): Triplet => []);
    const rest = hasSubscripts ? path.slice(1) : path;
    const isElement = subscripts.every((subscript) => typeof subscript === "number");
    if (!isElement && rest.length === 0) return this.input.array(array.section(...subscripts));
    // As an extension, further values go to the elements that follow the one named.
    const run = isElement ? array : array.section(...subscripts);
    const first = isElement
      ? subscripts.reduceRight((later, index, axis) => later * array.shape[axis] + index - array.lower[axis], 0)
      : 0;
    const end = isElement && rest.length > 0 ? first + 1 : run.size;
    for (let place = first; place < end && (place === first || !this.values.isSpent); place++) {
      const indices = subscriptsAt(run, place);
      if (rest.length === 0) this.input.element(run, ...indices);
      else if (run instanceof FortranArray) this.scalar(run.type, run.cell(...indices), rest);
      else {
        const element = ref(run.get(...indices));
        this.scalar(run.type, element, rest);
        run.set(indices, element.value);
      }
    }
  }

  private substring(place: Ref<string>, part: string): void {
    const text = place.value;
    const range = this.subscript(part.slice(1, -1));
    const [first = 1, last = text.length, stride] =
      typeof range === "number" ? this.values.refuse("is not an array") : range;
    if (first < 1 || last > text.length || first > last || stride !== undefined)
      this.values.refuse("is not within the string");
    place.value = text.slice(0, first - 1) + this.input.text(text.slice(first - 1, last)) + text.slice(last);
  }

  private subscript(text: string): number | Triplet {
    if (!/^[+-]?\d+$|^([+-]?\d+)?:([+-]?\d+)?(:[+-]?0*[1-9]\d*)?$/.test(text))
      this.values.refuse("has a bad subscript");
    const [first, last, stride] = text.split(":").map((number) => (number === "" ? undefined : Number(number)));
    return text.includes(":") ? [first, last, stride] : first!;
  }

  private subscripts<T>(array: AnyArray<T>, part: string): (number | Triplet)[] {
    const subscripts = part
      .slice(1, -1)
      .split(",")
      .map((text) => this.subscript(text));
    if (subscripts.length !== array.rank) this.values.refuse(`needs ${array.rank} subscripts`);
    subscripts.forEach((subscript, axis) => {
      const ends = typeof subscript === "number" ? [subscript] : subscript.slice(0, 2);
      if (ends.some((end) => end !== undefined && (end < array.lower[axis] || end > array.upper(axis))))
        this.values.refuse("is out of bounds");
    });
    return subscripts;
  }
}

export class NamelistInput implements InputList {
  private readonly assignments: Assignment[];
  private readonly unknown?: Assignment;
  private member = 0;

  constructor(
    private readonly group: Namelist,
    source: TextSource,
  ) {
    this.assignments = parseGroup(source, group);
    // What comes before an unknown name is still assigned.
    const index = this.assignments.findIndex(({ path }) => !group.members.includes(path[0]));
    if (index >= 0) [this.unknown] = this.assignments.splice(index);
  }

  take<T>(type: ElementType<T>, old: T): T {
    const place = ref(old);
    this.assign((assigner, path) => assigner.scalar(type, place, path));
    return place.value;
  }

  text(old: string): string {
    return this.take(CHARACTER(old.length), old);
  }

  array<T>(array: AnyArray<T>): void {
    this.assign((assigner, path) => assigner.array(array, path));
  }

  element(): never {
    throw new Error("the members of a NAMELIST group are whole variables");
  }

  end(): void {
    if (this.unknown)
      throw faultIn(
        this.unknown.record,
        `The NAMELIST group '${this.group.name}' has no member ${quoted(this.unknown.path[0])}`,
      );
  }

  private assign(action: (assigner: Assigner, path: string[]) => void): void {
    const { members } = this.group;
    const name = members[this.member];
    if (members.indexOf(name) < this.member++) return;
    for (const assignment of this.assignments) {
      if (assignment.path[0] !== name) continue;
      const assigner = new Assigner(new AssignedValues(assignment));
      action(assigner, assignment.path.slice(1));
      assigner.values.end();
    }
  }
}
