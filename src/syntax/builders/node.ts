import type { Node } from "../ast";
import type { Cursor } from "../cursor";

/** A node's fields as the grammar gives them: with no location, and with null for an optional part that is absent. */
export type Fields<T> = {
  [Key in keyof T as Exclude<Key, "location">]: undefined extends T[Key] ? T[Key] | null : T[Key];
};

export function node<T>(at: Cursor, fields: Fields<T>): T & Node {
  const made = fields as Record<string, unknown>;
  for (const key in made) if (made[key] === null) made[key] = undefined;
  made.location = at.location;
  return made as T & Node;
}
