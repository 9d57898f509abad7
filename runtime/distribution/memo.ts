// Remembers what was worked out from a few numbers, so that a loop plans its communication once.

interface Entry<Value> {
  key: readonly number[];
  value: Value;
  next: Entry<Value> | undefined;
}

/** In list items; an entry counts as 64. When it is spent everything is forgotten, which keeps memory level. */
const BUDGET = 2 ** 21;
const tables: Map<number, unknown>[] = [];
let spent = 0;
let everCharged = 0;
let lastId = 0;

/** A number that stands for an object in keys. */
export const newId = (): number => ++lastId;

/** Accounts for a list that an entry may keep alive. */
export function charge(items: number): void {
  spent += items;
  everCharged += items;
}

export const charged = (): number => everCharged;

export class Memo<Value> {
  private readonly table = new Map<number, Entry<Value>>();

  constructor() {
    tables.push(this.table);
  }

  recall(key: readonly number[], compute: () => Value): Value {
    let hash = 0;
    for (let k = 0; k < key.length; k++) hash = (Math.imul(hash, 16777619) + key[k]) & 0x3fffffff;
    for (let entry = this.table.get(hash); entry; entry = entry.next) {
      let k = key.length === entry.key.length ? 0 : -1;
      while (k >= 0 && k < key.length && key[k] === entry.key[k]) k++;
      if (k === key.length) return entry.value;
    }
    if ((spent += 64) > BUDGET) {
      for (const table of tables) table.clear();
      spent = 0;
    }
    const value = compute();
    this.table.set(hash, { key, value, next: this.table.get(hash) });
    return value;
  }
}

const listIds = new WeakMap<object, number>();

/** For a list that never changes. */
export function idOf(list: object): number {
  let id = listIds.get(list);
  if (id === undefined) listIds.set(list, (id = newId()));
  return id;
}
