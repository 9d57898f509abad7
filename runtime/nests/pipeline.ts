// Runs a nest whose iterations need what earlier ones have stored. Its operands come with the old values, as for any
// nest. Each processor then cuts its share into strips, and passes on the edges of each as soon as it has run it.
import type { Box } from "../distribution/copy";
import { Footprint } from "../distribution/footprint";
import { stripCount } from "../distribution/pipeline";
import { Loop, type Reach } from "../distribution/reach";
import { affine, isEmpty, lastOf, nth, pick, type Sequence, span } from "../distribution/sequence";
import type { ElementType } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { Updated } from "./arrays";
import { Exchange } from "./exchange";
import { Outcome } from "./outcomes";
import { trafficOf } from "./parcels";
import type { Caller } from "./plan";
import type { Recorder } from "./recorder";
import { Share } from "./section";
import type { IterationSpace } from "./space";

/** An operand that the nest updates. */
interface Swept {
  type: ElementType<unknown>;
  read: readonly Reach[];
  written: readonly Reach[];
  reading: Footprint;
  writing: Footprint;
}

/** One strip of one processor. */
interface Tile {
  rank: number;
  strip: number;
  /** Of the loop that is cut. */
  indices: Sequence;
}

interface Stage {
  receives: Exchange[];
  shares: Share[];
  sends: Exchange[];
}

const overlap = (a: Sequence, b: Sequence): Sequence =>
  span(Math.max(a.first, b.first), Math.min(lastOf(a), lastOf(b)));
const volumeOf = (box: Box): number => box.reduce((volume, { count }) => volume * count, 1);

function sweptOf(item: unknown, space: IterationSpace): Swept | undefined {
  if (!(item instanceof Updated)) return undefined;
  const [read, written] = item.reachesIn(space);
  const [reading, writing] = [read, written].map((reaches) => Footprint.of(item.array, reaches, space.iterations));
  return { type: item.array.type, read, written, reading, writing };
}

class Tiles {
  /** By item of the nest's list. */
  private readonly swept: (Swept | undefined)[];
  private readonly ranks: number[];
  /** The loop that is cut into strips. */
  private readonly cut: Loop;
  /** In an order in which they could run. All send and receive in this order, so none waits for another in a circle. */
  private readonly all: Tile[];

  constructor(
    private readonly space: IterationSpace,
    items: readonly unknown[],
  ) {
    const { loops, iterations } = space;
    this.swept = items.map((item) => sweptOf(item, space));
    this.ranks = machine.active.filter((rank) => iterations.has(rank));
    // Strips let owners overlap that follow each other along another loop.
    const cut = loops.findLast((loop) => loops.some((other) => other !== loop && this.crossesOwners(other)));
    this.cut = cut ?? loops[0];
    const { axis } = this.cut;
    const writing = this.swept.find(Boolean)?.writing;
    const work = cut && writing ? this.ranks.reduce((sum, rank) => sum + volumeOf(writing.box(rank)!), 0) : 0;
    const tiles = this.ranks.flatMap((rank) => {
      const own = iterations.of(rank)[axis];
      const strips = stripCount(own.count, work / this.ranks.length);
      const start = (strip: number): number => Math.floor((strip * own.count) / strips);
      const indicesOf = (strip: number): Sequence => pick(own, span(start(strip), start(strip + 1) - 1));
      return Array.from({ length: strips }, (_, strip) => ({ rank, strip, indices: indicesOf(strip) }));
    });
    const depth = ({ rank }: Tile): number => loops.reduce((sum, loop) => sum + this.start(rank, loop), 0);
    this.all = tiles.sort(
      (a, b) => this.start(a.rank, this.cut) - this.start(b.rank, this.cut) || a.strip - b.strip || depth(a) - depth(b),
    );
  }

  /** This processor's. */
  stages(): Stage[] {
    const { cut, space } = this;
    const { rank } = machine;
    /** A tile of an earlier range of the loop is needed from the first strip on. */
    const neededAt = (tile: Tile): number => (this.start(tile.rank, cut) < this.start(rank, cut) ? 0 : tile.strip);
    const stageOf = (own: Tile): Stage => {
      const strip = Object.assign(new Loop(cut.all), { mine: own.indices });
      return {
        receives: this.all.flatMap((tile) => (neededAt(tile) === own.strip && this.message(tile, rank)) || []),
        shares: space.shares.with(cut.axis, new Share(strip, false)),
        sends: this.ranks.flatMap((reader) => this.message(own, reader) ?? []),
      };
    };
    return this.all.filter((tile) => tile.rank === rank).map(stageOf);
  }

  /** How many iterations of the loop come before the processor's. */
  private start(rank: number, { axis, all }: Loop): number {
    return (nth(this.space.iterations.of(rank)[axis], 0) - all.first) / all.step;
  }

  private crossesOwners(loop: Loop): boolean {
    const reachesFurther = ({ read, written }: Swept): boolean =>
      written.some((own, axis) => own.loop === loop && (own.low !== read[axis].low || own.high !== read[axis].high));
    return (
      this.ranks.some((rank) => this.start(rank, loop) > 0) && this.swept.some((own) => own && reachesFurther(own))
    );
  }

  /** What `reader` reaches of all that the tile stores, if the tile comes first. This processor is one of the two. */
  private message({ rank, indices }: Tile, reader: number): Exchange | undefined {
    const { loops, layout } = this.space;
    const leads = loops.map((loop) => this.start(reader, loop) - this.start(rank, loop));
    if (Math.min(...leads) < 0 || Math.max(...leads) === 0 || !layout.serves(rank, reader)) return undefined;
    const isIncoming = reader === machine.rank;
    const peer = isIncoming ? rank : reader;
    const traffic = this.swept.map((own) => {
      const box = own?.writing.box(rank)!.map((stored, axis) => {
        const { loop, scale, low } = own.written[axis];
        const shared = overlap(stored, own.reading.box(reader)![axis]);
        if (loop !== this.cut) return shared;
        const strip = affine(indices, scale, low);
        return overlap(shared, span(Math.min(strip.first, lastOf(strip)), Math.max(strip.first, lastOf(strip))));
      });
      if (!own || !box || isEmpty(box)) return undefined;
      const [incoming, outgoing] = isIncoming ? [box, undefined] : [undefined, box];
      return trafficOf([{ to: peer, from: peer, incoming, outgoing }], own.type);
    });
    // Either way, the end that is here is the local arrays.
    return Exchange.of(traffic, isIncoming);
  }
}

/** It stands between a plan and the nest's body, which it calls once for each strip. */
export class Pipeline<Body> implements Caller<Body> {
  private readonly stages: Stage[];
  /** The positions of the items that each strip hands to the next. */
  private readonly outcomes: number[];

  constructor(
    private readonly caller: Caller<Body>,
    space: IterationSpace,
    items: readonly unknown[],
  ) {
    this.stages = space.isActive ? new Tiles(space, items).stages() : [];
    this.outcomes = items.flatMap((item, k) => (item instanceof Outcome ? [k] : []));
  }

  call(body: Body, locals: unknown[]): unknown {
    const { outcomes, stages } = this;
    let result: unknown;
    for (let stage = 0; stage < stages.length; stage++) {
      const { receives, shares, sends } = stages[stage];
      for (let k = 0; k < receives.length; k++) receives[k].run(locals, locals);
      result = this.caller.call(body, locals.slice(), shares);
      for (let k = 0; k < sends.length; k++) sends[k].run(locals, locals);
      for (let k = 0; k < outcomes.length; k++)
        locals[outcomes[k]] = outcomes.length === 1 ? result : (result as unknown[])[k];
    }
    return result;
  }

  record(recorder: Recorder, body: Body): void {
    const { locals } = recorder;
    for (const { receives, shares, sends } of this.stages) {
      for (const message of receives) message.record(recorder, locals, locals);
      this.caller.record(recorder, body, shares);
      for (const message of sends) message.record(recorder, locals, locals);
    }
  }
}
