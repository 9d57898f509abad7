// A LOCAL call under ON is for the active processors alone, even where all run the block round it (HPF 2.0 section 9.2.4).
import type { DistributedArray } from "../distribution/distributed-array";
import { BLOCK, COLLAPSED, cyclic, distribute, type Root } from "../distribution/mapping";
import { activeProcessors } from "../distribution/on";
import { arrangementOver } from "../distribution/processors";
import { shareArray } from "../distribution/values";
import { defer } from "../fortran/scope";
import { machine } from "../parallel/machine";
import { localPart, ownedBox } from "./calls";

type Mapped = DistributedArray<unknown>;

export const someSitOut = (): boolean => activeProcessors().length < machine.active.length;

export const firstActive = (): number => activeProcessors()[0];

function liesOutside(array: Mapped): boolean {
  const holdsAny = (rank: number): boolean => ownedBox(array, rank).every(({ count }) => count > 0);
  return (
    !array.layout.isEverywhere && machine.active.some((rank) => !activeProcessors().includes(rank) && holdsAny(rank))
  );
}

/** The template distributed anew. A format that was made for other processors, such as GEN_BLOCK, becomes BLOCK. */
function onActive({ lower, shape, distribution }: Root): Root {
  const formats = shape.map((_, axis) => {
    const { kind = "collapsed", blockSize = 1 } = distribution?.axes[axis] ?? {};
    return kind === "collapsed" ? COLLAPSED : kind === "cyclic" ? cyclic(blockSize) : BLOCK;
  });
  const spread = formats.filter((format) => format !== COLLAPSED).length;
  return distribute(formats, arrangementOver(spread, activeProcessors())).place(lower, shape).root;
}

/** Moves a gate's dummies onto the active processors, keeping them aligned with each other. An absent one is undefined. */
export function confineToActive(read: (Mapped | undefined)[], defined: (Mapped | undefined)[]): void {
  if (!someSitOut()) return;
  const arrays = [...read, ...defined].filter((array) => array !== undefined);
  const moved = new Map(arrays.filter(liesOutside).map(({ root }) => [root, onActive(root)]));
  const source = firstActive();
  for (const array of arrays) {
    const root = moved.get(array.root);
    if (root) array.remap({ place: () => ({ root, ties: array.ties }) });
    else if (array.layout.isEverywhere && defined.includes(array))
      defer(() => shareArray(source, localPart(array, false)));
  }
}
