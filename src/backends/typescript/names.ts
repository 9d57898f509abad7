// Settles the spelling of every symbol: source names stay, but for clashes and reserved words.
const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends
false finally for function if implements import in instanceof interface let new null package private protected public return
static super switch this throw true try typeof undefined var void while with yield Math BigInt Number NaN Infinity hpf heap twins foreign`.split(
    /\s+/,
  );

export class Names {
  private readonly spellings = new Map<object, string>();
  private readonly scopes = [new Set(RESERVED)];

  /** A name that hides nothing in sight. */
  fresh(wanted: string): string {
    let name = wanted;
    for (let k = 2; this.scopes.some((scope) => scope.has(name)); k++)
      name = `${wanted}${/\d$/.test(wanted) ? "_" : ""}${k}`;
    this.scopes.at(-1)!.add(name);
    return name;
  }

  declare(symbol: { name: string }, wanted = symbol.name): string {
    this.spellings.set(symbol, this.fresh(wanted));
    return this.of(symbol);
  }

  of(symbol: { name: string }): string {
    const name = this.spellings.get(symbol);
    if (name === undefined) throw new Error(`'${symbol.name}' is used before it is declared`);
    return name;
  }

  within<T>(print: () => T): T {
    this.scopes.push(new Set());
    const result = print();
    this.scopes.pop();
    return result;
  }
}
