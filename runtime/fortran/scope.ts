// Temporaries and automatic arrays live on a stack: generated code marks it, and later releases back to the mark.
import { type Block, freeBlock } from "./memory";

const pending: (Block | (() => void))[] = [];

export function enterScope(): number {
  return pending.length;
}

/** Frees the blocks, and runs the actions, that were deferred since `enterScope`, latest first. */
export function leaveScope(mark: number): void {
  while (pending.length > mark) {
    const entry = pending.pop()!;
    if (typeof entry === "function") entry();
    else freeBlock(entry);
  }
}

/** Runs `action` in a scope of its own. */
export function scoped<T>(action: () => T): T {
  const mark = enterScope();
  const result = action();
  leaveScope(mark);
  return result;
}

export function defer(entry: Block | (() => void)): void {
  pending.push(entry);
}
