// A set of positions in array element order, as a bitmap of which only the pages in use exist.

const PAGE = 4096;
const WORDS = PAGE / 32;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Positions count from 0. */
export class PositionSet {
  private readonly pages: (Int32Array | undefined)[];
  /** By page and word: how many members come before. */
  private readonly preceding: (Int32Array | undefined)[] = [];

  constructor(limit: number) {
    this.pages = new Array<undefined>(Math.ceil(limit / PAGE)).fill(undefined);
  }

  private pageOf(position: number): Int32Array {
    return (this.pages[(position / PAGE) | 0] ??= new Int32Array(WORDS));
  }

  add(position: number): void {
    this.pageOf(position)[(position >> 5) & (WORDS - 1)] |= 1 << position;
  }

  addRun(first: number, count: number): void {
    for (let position = first, left = count; left > 0;) {
      const bits = Math.min(left, 32 - (position & 31));
      this.pageOf(position)[(position >> 5) & (WORDS - 1)] |= (-1 >>> (32 - bits)) << position;
      position += bits;
      left -= bits;
    }
  }

  /** In order: where each run of members starts, and the position after its end. */
  runs(): number[] {
    const ends: number[] = [];
    this.pages.forEach((words, page) => {
      for (let k = 0; words && k < WORDS; k++) {
        const start = page * PAGE + k * 32;
        // A bit is set where membership changes, as if the words on either side were empty.
        for (let changes = words[k] ^ (words[k] << 1); changes !== 0; changes &= changes - 1) {
          const position = start + 31 - Math.clz32(changes & -changes);
          if (ends.length > 0 && ends[ends.length - 1] === position) ends.pop();
          else ends.push(position);
        }
        if (words[k] < 0) ends.push(start + 32);
      }
    });
    return ends;
  }

  /** Numbers the members in order from 0, for `numberOf`, and returns how many there are. */
  enumerate(): number {
    let count = 0;
    this.pages.forEach((words, page) => {
      this.preceding[page] = words?.map((word) => (count += countBits(word)) - countBits(word));
    });
    return count;
  }

  /** Any number, for a position that is no member. */
  numberOf(position: number): number {
    const page = (position / PAGE) | 0;
    const words = this.pages[page];
    const k = (position >> 5) & (WORDS - 1);
    return words ? this.preceding[page]![k] + countBits(words[k] & ~(-1 << position)) : 0;
  }
}
