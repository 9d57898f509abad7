// Settles the spelling of every symbol: source names stay, but for clashes and reserved words.
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends
false finally for function if implements import in instanceof interface let new null package private protected public return
static super switch this throw true try typeof undefined var void while with yield Math BigInt Number NaN Infinity hpf fround nests twins foreign`.split(
    /\s+/,
  ),
);

interface Scope {
  taken: Set<string>;
  spellings: Map<object, string>;
}

/** A function that is being printed. Its names may hide those outside that it does not use. */
interface Frame {
  /** The position of its first scope. */
  start: number;
  /** The names from outside that it uses. */
  needed: Set<string>;
  /** Whether one of those was first used when it had been hidden already. */
  hasHidden: boolean;
}

const newScope = (): Scope => ({ taken: new Set(), spellings: new Map() });

export class Names {
  private readonly scopes = [newScope()];
  private readonly frames: Frame[] = [{ start: 0, needed: new Set(), hasHidden: false }];

  /** A name that hides nothing that is needed. */
  fresh(wanted: string): string {
    const { start, needed } = this.frames.at(-1)!;
    const isTaken = (name: string): boolean => RESERVED.has(name) || needed.has(name) || this.isTakenFrom(start, name);
    let name = wanted;
    for (let k = 2; isTaken(name); k++) name = `${wanted}${/\d$/.test(wanted) ? "_" : ""}${k}`;
    this.scopes.at(-1)!.taken.add(name);
    return name;
  }

  /** A symbol may be declared again in an inner block, where it hides itself. */
  declare(symbol: { name: string }, wanted = symbol.name): string {
    const [at, own] = [this.scopeOf(symbol), this.scopes.at(-1)!];
    const hidesItself = at >= this.frames.at(-1)!.start && this.scopes[at] !== own;
    const name = hidesItself ? this.scopes[at].spellings.get(symbol)! : this.fresh(wanted);
    own.spellings.set(symbol, name);
    return name;
  }

  /** For a symbol that is a property of another. */
  spell(symbol: object, spelling: string): void {
    this.scopes.at(-1)!.spellings.set(symbol, spelling);
  }

  of(symbol: { name: string }): string {
    const at = this.scopeOf(symbol);
    if (at < 0) throw new Error(`'${symbol.name}' is used before it is declared`);
    const name = this.scopes[at].spellings.get(symbol)!;
    for (let k = this.frames.length - 1; this.frames[k].start > at; k--) {
      const frame = this.frames[k];
      if (frame.needed.has(name)) continue;
      frame.needed.add(name);
      frame.hasHidden ||= this.isTakenFrom(frame.start, name);
    }
    return name;
  }

  within<T>(print: () => T): T {
    this.scopes.push(newScope());
    const result = print();
    this.scopes.pop();
    return result;
  }

  /** Prints a function, and again if it turns out to have hidden a name that it needs. */
  withinFunction<T>(print: () => T): T {
    const frame: Frame = { start: this.scopes.length, needed: new Set(), hasHidden: false };
    this.frames.push(frame);
    let result: T;
    do {
      frame.hasHidden = false;
      result = this.within(print);
    } while (frame.hasHidden);
    this.frames.pop();
    return result;
  }

  private scopeOf(symbol: object): number {
    return this.scopes.findLastIndex(({ spellings }) => spellings.has(symbol));
  }

  private isTakenFrom(start: number, name: string): boolean {
    return this.scopes.some(({ taken }, k) => k >= start && taken.has(name));
  }
}
