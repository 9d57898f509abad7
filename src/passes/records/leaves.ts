// The variables that stand for a split one. The axes of components come first: P(I)%R(K) is pR(K, I).
import { int, refer } from "../../ir/build";
import { unrecorded } from "../../ir/constants";
import type { AlignSubscript, Mapping, Placement } from "../../ir/mapping";
import type { Dimension, Variable } from "../../ir/program";
import { nameOf } from "../../base/names";
import { cellsOf, pathsOf } from "./cells";
import { defaultOf } from "./values";

export interface Leaf {
  path: Variable[];
  /** The axes that its components add. */
  inner: Dimension[];
  variable: Variable;
}

/** By split variable. The first leaf is the anchor, which answers inquiries, and with which other arrays are aligned. */
export type Split = Map<Variable, Leaf[]>;

export const innerAxes = (path: Variable[]): Dimension[] => path.toReversed().flatMap(({ dimensions }) => dimensions);

/** The anchor's first. It adds no axes if that can be. */
export function leafPaths({ type }: Variable): Variable[][] {
  const paths = pathsOf(type);
  const anchor = paths.find((path) => innerAxes(path).length === 0) ?? paths[0];
  return [anchor, ...paths.filter((path) => path !== anchor)];
}

/** The subscripts on an anchor's inner axes, when it is an align target. */
export const acrossInner = ({ inner }: Leaf): AlignSubscript[] => inner.map(() => ({ kind: "replicated" }));

function placementOf(record: Variable, placement: Placement, added: number, anchor?: Leaf): Placement {
  if (placement.kind === "align") {
    const subscripts = placement.subscripts.map((s) => ("axis" in s ? { ...s, axis: s.axis + added } : s));
    return { ...placement, subscripts };
  }
  if (placement.kind !== "distribute" || placement.formats === "transcriptive") return placement;
  if (!anchor) return { ...placement, formats: [...Array(added).fill({ kind: "collapsed" }), ...placement.formats] };
  // Alignment tells later passes that the components of an element lie together.
  const alike = record.dimensions.map((_, axis): AlignSubscript => ({
    kind: "linear",
    axis: axis + added,
    stride: int(1),
    offset: int(0),
  }));
  const subscripts = [...acrossInner(anchor), ...alike];
  return { kind: "align", target: refer(anchor.variable), subscripts, descriptive: placement.descriptive };
}

function mappingOf(record: Variable, inner: Dimension[], anchor?: Leaf): Mapping | undefined {
  const { mapping } = record;
  return (
    mapping && {
      ...mapping,
      placement: placementOf(record, mapping.placement, inner.length, anchor),
      shadow: mapping.shadow && [...inner.map((): [number, number] => [0, 0]), ...mapping.shadow],
      range: undefined,
    }
  );
}

export function leavesOf(record: Variable): Leaf[] {
  const leaves: Leaf[] = [];
  const { shape, storage, dimensions } = record;
  for (const path of leafPaths(record)) {
    const inner = innerAxes(path);
    const spelling = [record, ...path].map((part) => part.spelling).join("%");
    const added = inner.map((axis) =>
      shape === "deferred" ? {} : shape === "assumedShape" ? { lower: axis.lower } : axis,
    );
    const cell = unrecorded(() => cellsOf(record.type)).find((steps) =>
      steps.every(({ component }, k) => component === path[k]),
    )!;
    const variable: Variable = {
      ...record,
      name: nameOf({ spelling }),
      spelling,
      parts: [record, ...path],
      comments: leaves.length === 0 ? record.comments : undefined,
      type: path.at(-1)!.type,
      dimensions: [...added, ...dimensions],
      shape: shape ?? (inner.length > 0 ? "explicit" : undefined),
      initial: storage.class === "static" && !record.allocatable ? defaultOf(cell) : undefined,
      mapping: mappingOf(record, inner, leaves[0]),
    };
    leaves.push({ path, inner, variable });
  }
  return leaves;
}
