// Whether loops with a recurrence may be cut into tiles, each of which runs after those that are no later along any loop.
import { isMappedArray } from "../ir/build";
import { writtenValueOf } from "../ir/constants";
import type { Do } from "../ir/statements";
import { type Access, formAt } from "./accesses";
import { distance, stepOf } from "./dependence";
import { toExpr } from "./linear";
import { Splitting } from "./splitting";

/** It finds every obstacle to splitting but the dependences between elements, which it judges for whole tiles. */
export class Tiling extends Splitting {
  override keepsApart(): boolean {
    return true;
  }

  /** `tiled` are nested in that order. */
  allows(tiled: Do[]): boolean {
    const { facts } = this;
    const innermost = tiled.at(-1)!;
    const path = facts.loops.get(innermost)!;
    if (this.nestObstacle || facts.repeated.has(innermost) || path.some((loop) => this.obstacle(loop))) return false;
    const areStoredByTile = this.written.every((array) => {
      const writes = facts.accessesOf(array).filter(({ writes }) => writes);
      const follows = (loop: Do): boolean =>
        !this.treatment(array, loop) &&
        array.dimensions.some((_, axis) => writes.every((write) => this.lagOn(axis, loop, writes[0], write) === 0));
      return isMappedArray(array) && !facts.fresh.has(array) && tiled.every(follows);
    });
    const keepsOrder = ([write, other]: [Access, Access]): boolean => {
      const lags = tiled.map((loop) => this.lag(loop, write, other));
      // The outermost loop in which the two iterations differ decides which runs first.
      const order = path.map((loop) => this.lag(loop, write, other)).find((lag) => lag !== 0);
      return lags.every((lag) => lag === 0 || lag === order);
    };
    return areStoredByTile && this.pairs.every(keepsOrder);
  }

  /** Whether an iteration reads an element that a later one of `loop` stores. */
  readsAhead(loop: Do): boolean {
    return this.pairs.some(([write, other]) => this.lag(loop, write, other) < 0);
  }

  /** Each store, with each reference that may reach its elements. */
  private get pairs(): [Access, Access][] {
    return this.written.flatMap((array) => {
      const all = this.facts.accessesOf(array).filter((access) => !this.missesWrites(access));
      return all.flatMap((write) => (write.writes ? all.map((other): [Access, Access] => [write, other]) : []));
    });
  }

  /** Whether `other` comes to an element later in `loop` than `write` does (1), with it (0) or sooner (-1). NaN if unknown. */
  private lag(loop: Do, write: Access, other: Access): number {
    const lags = write.array.dimensions.map((_, axis) => this.lagOn(axis, loop, write, other));
    return lags.find((lag) => !Number.isNaN(lag)) ?? NaN;
  }

  private lagOn(axis: number, loop: Do, write: Access, other: Access): number {
    const [stored, reached] = [write, other].map((access) =>
      access.loops.includes(loop) ? this.affineIn(formAt(access, axis), loop.variable) : undefined,
    );
    if (!stored || stored.scale !== reached?.scale || !this.facts.isSafeEarly(toExpr(stored.offset))) return NaN;
    const gap = distance(stored.offset, reached.offset) ?? NaN;
    return gap === 0 ? 0 : Math.sign(gap * stored.scale * (writtenValueOf(stepOf(loop)) ?? NaN));
  }
}
