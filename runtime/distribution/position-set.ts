// A set of positions in array element order, as a bitmap of which only the pages in use exist.

const PAGE = 4096;
/** A flat set has one page, for any position below this. */
export const FLAT_LIMIT = 2 ** 31;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** Some members of a set. Bit k of the `words`, counted from the lowest of the first, stands for position `start + k`. */
export class Bitmap {
  constructor(
    readonly start: number,
    readonly words: Int32Array,
  ) {}

  /** How many members there are, and in how many runs. */
  census(): { size: number; runs: number } {
    const { words } = this;
    let [size, runs] = [0, 0];
    for (let k = 0, before = 0; k < words.length; before = words[k++] >>> 31) {
      const word = words[k];
      if (word === 0) continue;
      size += word === -1 ? 32 : countBits(word);
      runs += word === -1 ? 1 - before : countBits(word & ~((word << 1) | before));
    }
    return { size, runs };
  }

  /** Adds where each run of members starts, and the position after its end. */
  addRunsTo(ends: number[]): number[] {
    const { words, start } = this;
    let before = 0;
    if (ends.length > 0 && ends[ends.length - 1] === start) {
      ends.pop();
      before = 1;
    }
    for (let k = 0; k < words.length; before = words[k++] >>> 31) {
      // A bit is set where membership changes.
      for (let changes = words[k] ^ ((words[k] << 1) | before); changes !== 0; changes &= changes - 1)
        ends.push(start + 32 * k + lowestBit(changes));
    }
    if (before) ends.push(start + 32 * words.length);
    return ends;
  }

  /** The members from `from` up to `to`, for reading. Its first and last words are not empty. Undefined if there are none. */
  between(from: number, to: number): Bitmap | undefined {
    const { words, start } = this;
    const [low, high] = [(from - start) >> 5, (to - 1 - start) >> 5];
    const [lowMask, highMask] = [-1 << from, -1 >>> (31 - ((to - 1) & 31))];
    const wordAt = (k: number): number => words[k] & (k === low ? lowMask : -1) & (k === high ? highMask : -1);
    let [first, last] = [low, high];
    while (first <= last && (words[first] === 0 || wordAt(first) === 0)) first++;
    if (first > last) return undefined;
    while (words[last] === 0 || wordAt(last) === 0) last--;
    const isWhole = wordAt(first) === words[first] && wordAt(last) === words[last];
    if (isWhole) return new Bitmap(start + 32 * first, words.subarray(first, last + 1));
    const copy = words.slice(first, last + 1);
    copy[0] = wordAt(first);
    copy[last - first] = wordAt(last);
    return new Bitmap(start + 32 * first, copy);
  }

  /** Adds the members of another, each moved on by `shift`. They must fit, with a word to spare unless whole words move. */
  include({ start, words: theirs }: Bitmap, shift = 0): void {
    const { words } = this;
    const distance = start + shift - this.start;
    const [at, bits] = [Math.floor(distance / 32), distance & 31];
    for (let k = 0; k < theirs.length; k++) {
      words[at + k] |= theirs[k] << bits;
      if (bits > 0) words[at + k + 1] |= theirs[k] >>> (32 - bits);
    }
  }

  /** Of one that `between` has made: the least member. */
  get first(): number {
    return this.start + lowestBit(this.words[0]);
  }

  /** Likewise the position after the greatest. */
  get end(): number {
    const { start, words } = this;
    return start + 32 * words.length - Math.clz32(words[words.length - 1]);
  }
}

/** Positions count from 0. */
export class PositionSet {
  private readonly pages: (Int32Array | undefined)[];
  /** By page and word: how many members come before. */
  private readonly preceding: (Int32Array | undefined)[] = [];
  private readonly pagesPerPosition: number;
  private readonly wordMask: number;
  private readonly pageWords: number;

  constructor(
    limit: number,
    readonly isFlat = false,
  ) {
    const page = isFlat ? FLAT_LIMIT : PAGE;
    this.pages = new Array<undefined>(Math.ceil(limit / page)).fill(undefined);
    this.pagesPerPosition = 1 / page;
    this.wordMask = page / 32 - 1;
    this.pageWords = Math.ceil(Math.min(limit, page) / 32);
  }

  private pageOf(position: number): Int32Array {
    return (this.pages[(position * this.pagesPerPosition) | 0] ??= new Int32Array(this.pageWords));
  }

  /** All of a flat set. */
  get bitmap(): Bitmap {
    return new Bitmap(0, this.pageOf(0));
  }

  add(position: number): void {
    this.pageOf(position)[(position >> 5) & this.wordMask] |= 1 << position;
  }

  addRun(first: number, count: number): void {
    for (let position = first, left = count; left > 0;) {
      const bits = Math.min(left, 32 - (position & 31));
      this.pageOf(position)[(position >> 5) & this.wordMask] |= (-1 >>> (32 - bits)) << position;
      position += bits;
      left -= bits;
    }
  }

  /** Adds to a flat set the members of another bitmap of its length. */
  addWords(words: Int32Array): void {
    const [own] = this.pages;
    if (!own) this.pages[0] = words.slice();
    else new Bitmap(0, own).include(new Bitmap(0, words));
  }

  /** In order: where each run of members starts, and the position after its end. */
  runs(): number[] {
    const ends: number[] = [];
    this.pages.forEach((words, page) => words && new Bitmap(page * PAGE, words).addRunsTo(ends));
    return ends;
  }

  /** Of two sets with one limit. A flat one equals no other kind. */
  equals(other: PositionSet): boolean {
    const isSame = (words: Int32Array | undefined, page: number): boolean => {
      const theirs = other.pages[page];
      if (!words || !theirs) return !(words ?? theirs)?.some(Boolean);
      for (let k = 0; k < words.length; k++) if (words[k] !== theirs[k]) return false;
      return true;
    };
    return this === other || (this.isFlat === other.isFlat && this.pages.every(isSame));
  }

  /** Numbers the members in order from 0, for `numberOf`, and returns how many there are. */
  enumerate(): number {
    let count = 0;
    for (let page = 0; page < this.pages.length; page++) {
      const words = this.pages[page];
      if (!words) continue;
      const preceding = (this.preceding[page] = new Int32Array(words.length));
      for (let k = 0; k < words.length; count += countBits(words[k++])) preceding[k] = count;
    }
    return count;
  }

  /** Any number, for a position that is no member. */
  numberOf(position: number): number {
    const page = (position * this.pagesPerPosition) | 0;
    const words = this.pages[page];
    const k = (position >> 5) & this.wordMask;
    return words && k < words.length ? this.preceding[page]![k] + countBits(words[k] & ~(-1 << position)) : 0;
  }
}
