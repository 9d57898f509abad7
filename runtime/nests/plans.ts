// The plans that a site keeps, by key.
import { charged } from "../distribution/memo";
import type { Key } from "./key";
import type { Plan } from "./plan";

/** So many are kept at first sight, which is enough for the levels of a multigrid cycle. */
const TRUSTED = 16;
/** Marks for the keys that were seen once, at any site. They are wiped when an eighth are set. */
const SIGHTINGS = 2 ** 18;
/** For all sites together, in the items of lists. When it is spent all plans are forgotten, which keeps memory level. */
const BUDGET = 2 ** 23;
const PLAN_ITEMS = 1024;

let sightings: Uint8Array | undefined;
let sighted = 0;
let spent = 0;
let chargedBefore = 0;
const tables: Map<number, Entry>[] = [];

interface Entry {
  key: readonly number[];
  plan: Plan;
}

function wasSighted(hash: number): boolean {
  sightings ??= new Uint8Array(SIGHTINGS);
  const at = (hash ^ (hash >> 15)) & (SIGHTINGS - 1);
  if (sightings[at]) return true;
  if (++sighted % (SIGHTINGS >> 3) === 0) sightings.fill(0);
  sightings[at] = 1;
  return false;
}

function spend(items: number): void {
  if ((spent += items) <= BUDGET) return;
  for (const table of tables) table.clear();
  spent = items;
}

/**
 * Elimination never needs a plan twice, and keeping those would burden the collector; a sweep over lines needs each again
 * in the next time step. So after the first few, a plan is kept only when it is made for the second time.
 */
export class Plans {
  latest: Plan | undefined = undefined;
  private latestKey: readonly number[] = [];
  /** Of the key that was last looked for in the table. */
  private hash = 0;
  private readonly table = new Map<number, Entry>();
  private readonly salt = Math.imul(tables.push(this.table), 0x9e3779b1);

  find(key: Key): Plan | undefined {
    if (key.equals(this.latestKey)) return this.latest;
    const entry = this.table.get((this.hash = key.hash));
    chargedBefore = charged();
    if (!entry || !key.equals(entry.key)) return undefined;
    this.latestKey = entry.key;
    return (this.latest = entry.plan);
  }

  /** For a key that has just not been found. */
  add(key: Key, plan: Plan): Plan {
    const { table, hash } = this;
    this.latestKey = key.saved();
    if (table.size < TRUSTED || wasSighted(hash ^ this.salt)) {
      spend(PLAN_ITEMS + charged() - chargedBefore);
      table.set(hash, { key: this.latestKey, plan });
    }
    return (this.latest = plan);
  }
}
