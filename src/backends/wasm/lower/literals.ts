// The strings that a module brings with it, which lie among the descriptors of lasting data.

export class Literals {
  private readonly addresses = new Map<string, number>();
  private readonly codes = new Map<number | undefined, number>();

  /** `reserve` gives the address of so many bytes. */
  constructor(private readonly reserve: (bytes: number) => number) {}

  addressOf(text: string): number {
    if (!this.addresses.has(text)) {
      const address = this.reserve(text.length);
      this.addresses.set(text, address);
      for (let k = 0; k < text.length; k++) this.codes.set(address + k, text.charCodeAt(k) & 255);
    }
    return this.addresses.get(text)!;
  }

  /** Undefined unless a literal lies at the address. */
  codeAt(address: number | undefined): number | undefined {
    return this.codes.get(address);
  }

  text(): string[] {
    const escaped = (character: string): string => `\\${(character.charCodeAt(0) & 255).toString(16).padStart(2, "0")}`;
    return Array.from(
      this.addresses,
      ([text, address]) => `(data (i32.const ${address}) "${text.replace(/\W/g, escaped)}")`,
    );
  }
}
