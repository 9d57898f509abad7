/** A seeded source of choices (a xorshift generator). */
export class Random {
  constructor(seed) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
    for (let k = 0; k < 4; k++) this.int(0, 1);
  }

  /** From `low` to `high`, both included. */
  int(low, high) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return low + Math.floor(((this.state >>> 0) / 2 ** 32) * (high - low + 1));
  }

  chance(percent = 50) {
    return this.int(1, 100) <= percent;
  }

  pick(choices) {
    return choices[this.int(0, choices.length - 1)];
  }

  list(count, make) {
    return Array.from({ length: count }, (_, k) => make(k));
  }

  shuffled(items) {
    const left = [...items];
    return items.map(() => left.splice(this.int(0, left.length - 1), 1)[0]);
  }
}
