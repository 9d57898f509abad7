// The section of the home over which a nest runs, and each processor's share of the loops that drive it.
import type { Loop } from "../distribution/reach";
import type { FortranArray } from "../fortran/array";
import { defer } from "../fortran/scope";
import type { SharePart } from "../kernels/layout";

/** The bounds and step of a DO loop. */
export type LoopBounds = readonly [first: number, last: number, step?: number];

/** A split loop of which there is more to say than its bounds. The home's subscript is `scale * index + offset`. */
export class SplitLoop {
  scale = 1;
  offset = 0;
  /** Among the split loops, from 1 for the outermost. If none says, the loop of a later axis encloses an earlier one's. */
  depth = 0;

  constructor(
    readonly first: number,
    readonly last: number,
    readonly step: number,
    readonly byPosition: boolean,
  ) {}
}

/** A split loop, the one index that decides the owner, or `[]` for an axis that has no say. */
export type HomeSubscript = LoopBounds | SplitLoop | number | readonly [];

export const asSplitLoop = (loop: LoopBounds | SplitLoop): SplitLoop =>
  loop instanceof SplitLoop ? loop : new SplitLoop(loop[0], loop[1], loop[2] ?? 1, false);

/**
 * A loop whose iterations may be dealt out in any way, as by CYCLIC. The body counts its own from 0, and uses that
 * position as the subscript of the operands' axes that follow the loop.
 */
export const dealt = (first: number, last: number, step = 1): SplitLoop => new SplitLoop(first, last, step, true);

export function shifted(bounds: LoopBounds | SplitLoop, offset: number, scale = 1): SplitLoop {
  const loop = asSplitLoop(bounds);
  loop.offset = offset;
  loop.scale = scale;
  return loop;
}

export function atDepth(bounds: LoopBounds | SplitLoop, depth: number): SplitLoop {
  const loop = asSplitLoop(bounds);
  loop.depth = depth;
  return loop;
}

/** This processor's iterations of a split loop: their indices, or for a dealt loop their positions. */
export class Share {
  readonly first: number;
  readonly last: number;
  private madeIndices: FortranArray<number> | undefined = undefined;
  private madePreceding: FortranArray<number> | undefined = undefined;

  constructor(
    private readonly loop: Loop,
    byPosition: boolean,
  ) {
    this.first = byPosition ? 0 : loop.first;
    this.last = byPosition ? loop.count - 1 : loop.last;
  }

  /** By position: the index. Like `preceding`, it is a temporary, which a plan must not outlive. */
  get indices(): FortranArray<number> {
    if (!this.madeIndices) defer(() => (this.madeIndices = undefined));
    return (this.madeIndices ??= this.loop.indices);
  }

  /** For a step of 1: by index, up to one past the last, how many of these iterations come before it. */
  get preceding(): FortranArray<number> {
    if (!this.madePreceding) defer(() => (this.madePreceding = undefined));
    return (this.madePreceding ??= this.loop.preceding);
  }

  part(name: SharePart): number | FortranArray<number> {
    return name === "first" ? this.first : name === "last" ? this.last : this[name];
  }
}
