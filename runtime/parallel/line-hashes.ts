// A source map records a hash of each line of the TypeScript, by which its lines are found again after an edit.

const MODULUS = 1_000_003;

/** White space does not count. */
export function lineHashes(text: string): number[] {
  const hashOf = (line: string): number => {
    let hash = 0;
    for (const character of line.replace(/\s+/g, "")) hash = (hash * 131 + character.charCodeAt(0)) % MODULUS;
    return hash;
  };
  return text.split("\n").map(hashOf);
}

/** The line that `line` once was: of those with its text, the one with the most neighbours in common, if no other ties. */
export function formerLine(line: number, present: number[], former: number[]): number | undefined {
  const agreeing = (candidate: number, step: number): number => {
    let count = 0;
    for (let k = step; present[line + k] !== undefined && present[line + k] === former[candidate + k]; k += step)
      count++;
    return count;
  };
  const [best, second] = former
    .flatMap((hash, k) => (hash === present[line] ? [{ k, score: agreeing(k, -1) + agreeing(k, 1) }] : []))
    .sort((a, b) => b.score - a.score);
  return best && best.score !== second?.score ? best.k : undefined;
}
