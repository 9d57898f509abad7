// Keeps the remarks true when nests are merged. All the cost of a nest is counted at its first line.
import type { Location } from "../../base/diagnostics";
import type { Variable } from "../../ir/program";
import type { Remark } from "../remarks";
import type { Joined } from "./join";

const keyOf = ({ file, line }: Location): string => `${line}:${file.path}`;

export class Amendments {
  private byLine?: Map<string, Remark[]>;
  private readonly withdrawn = new Set<Remark>();

  constructor(private readonly remarks: Remark[]) {}

  /** `lines` are those of the statements that have joined the nest. */
  merged({ nest, shared, returned }: Joined, lines: Location[]): void {
    const first = nest.location;
    for (const location of lines.filter((own) => keyOf(own) !== keyOf(first))) {
      for (const array of shared) this.withdraw(location, `section copy of '${array.spelling}'`);
      if (this.at(location).some(({ kind }) => kind === "communication"))
        this.add(first, "communication", `the same messages serve line ${location.line}`);
      this.add(location, "parallel", `it runs in one nest with line ${first.line}, where its cost is counted`);
    }
    for (const { spelling } of returned)
      this.add(first, "communication", `return of '${spelling}', unless it lies with the home`);
  }

  /** An element of the array is no longer broadcast. */
  fetched({ spelling }: Variable, location: Location, isAtHome: boolean): void {
    const remark = this.at(location).find(({ message }) => message === `broadcast of an element of '${spelling}'`);
    if (remark) this.withdrawn.add(remark);
    if (!isAtHome) this.add(location, "communication", `an element of '${spelling}' travels with the section copy`);
  }

  /** The temporary is no longer mapped. */
  localized(array: Variable, location: Location): void {
    this.withdraw(location, `'${array.spelling}'`);
  }

  finish(): void {
    const kept = this.remarks.splice(0).filter((remark) => !this.withdrawn.has(remark));
    for (const remark of kept) this.remarks.push(remark);
  }

  private at(location: Location): Remark[] {
    if (!this.byLine) {
      this.byLine = new Map();
      for (const remark of this.remarks) this.listFor(remark.location).push(remark);
    }
    return this.listFor(location).filter((remark) => !this.withdrawn.has(remark));
  }

  private listFor(location: Location): Remark[] {
    const key = keyOf(location);
    return this.byLine!.get(key) ?? this.byLine!.set(key, []).get(key)!;
  }

  private withdraw(location: Location, words: string): void {
    for (const remark of this.at(location)) if (remark.message.includes(words)) this.withdrawn.add(remark);
  }

  private add(location: Location, kind: Remark["kind"], message: string): void {
    const remark = { location, kind, message };
    this.remarks.push(remark);
    if (this.byLine) this.listFor(location).push(remark);
  }
}
