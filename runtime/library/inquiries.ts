// The mapping inquiries (HPF 2.0 sections 7.7 and 12.2). They describe the mapping in use, and send no messages.
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { type Distribution, type Format, type Placement, REPLICATE, type Target } from "../distribution/mapping";
import { span } from "../distribution/sequence";
import type { Ref } from "../fortran/array";
import { Fault } from "../fortran/fault";
import { axisOf, isArray, volume } from "./operands";

type Integers = AnyArray<number>;
type Subject = Omit<Target, "layout"> & Pick<DistributedArray<unknown>, "shadows">;

const FORMAT_NAMES: Record<Format["kind"], string> = {
  collapsed: "COLLAPSED",
  block: "BLOCK",
  cyclic: "CYCLIC",
  genBlock: "GEN_BLOCK",
  indirect: "INDIRECT",
};

/** An aligned scalar comes as its Placement. What has no mapping is its own target, and is not distributed. */
function subjectOf(value: unknown): Subject {
  if (isArray(value)) return DistributedArray.of(value);
  const placement = typeof (value as Partial<Placement>).place === "function" ? (value as Placement) : REPLICATE;
  return { lower: [], shape: [], shadows: [], ...placement.place([], []) };
}

function axesOf({ root }: Subject): Distribution["axes"] {
  return root.distribution?.axes ?? root.shape.map((extent) => ({ kind: "collapsed", blockSize: extent }));
}

/** Into the first elements of an output argument, if it is present. */
function answer<T>(keyword: string, vector: AnyArray<T> | undefined, values: readonly T[]): void {
  if (!vector) return;
  if (vector.size < values.length)
    throw new Fault(`the argument '${keyword}' has ${vector.size} elements, but needs ${values.length}`);
  values.forEach((value, k) => vector.set([vector.lower[0] + k], value));
}

export function hpfAlignment(
  alignee: unknown,
  lb?: Integers,
  ub?: Integers,
  stride?: Integers,
  axisMap?: Integers,
  identityMap?: Ref<boolean>,
  ncopies?: Ref<number>,
): void {
  const { lower, shape, root, ties } = subjectOf(alignee);
  const targetAxes = shape.map((_, axis) => ties.findIndex((tie) => tie.axis === axis));
  const strides = targetAxes.map((targetAxis) => ties[targetAxis]?.stride ?? 0);
  const firsts = targetAxes.map((targetAxis, axis) =>
    targetAxis < 0 ? 0 : strides[axis] * lower[axis] + ties[targetAxis].offset! - root.lower[targetAxis] + 1,
  );
  answer("lb", lb, firsts);
  answer(
    "ub",
    ub,
    firsts.map((first, axis) => first + strides[axis] * (shape[axis] - 1)),
  );
  answer("stride", stride, strides);
  answer(
    "axis_map",
    axisMap,
    targetAxes.map((targetAxis) => targetAxis + 1),
  );
  const isPlain = targetAxes.every((targetAxis, axis) => targetAxis === axis && strides[axis] > 0);
  if (identityMap) identityMap.value = isPlain && shape.join() === root.shape.join();
  if (ncopies) ncopies.value = volume(root.shape.filter((_, axis) => ties[axis].offset === undefined));
}

export function hpfTemplate(
  alignee: unknown,
  templateRank?: Ref<number>,
  lb?: Integers,
  ub?: Integers,
  axisType?: AnyArray<string>,
  axisInfo?: Integers,
  numberAligned?: Ref<number>,
): void {
  const { root, ties } = subjectOf(alignee);
  if (templateRank) templateRank.value = root.shape.length;
  answer("lb", lb, root.lower);
  answer(
    "ub",
    ub,
    root.lower.map((lower, axis) => lower + root.shape[axis] - 1),
  );
  answer(
    "axis_type",
    axisType,
    ties.map(({ axis, offset }) => (axis !== undefined ? "NORMAL" : offset === undefined ? "REPLICATED" : "SINGLE")),
  );
  answer(
    "axis_info",
    axisInfo,
    ties.map(({ axis, offset }, k) => (axis !== undefined ? axis + 1 : (offset ?? root.shape[k]))),
  );
  const isLive = (follower: object): boolean => !(follower instanceof DistributedArray && follower.local.block?.freed);
  if (numberAligned) numberAligned.value = Math.max(1, [...root.followers].filter(isLive).length);
}

export function hpfDistribution(
  distributee: unknown,
  axisType?: AnyArray<string>,
  axisInfo?: Integers,
  processorsRank?: Ref<number>,
  processorsShape?: Integers,
  plb?: Integers,
  pub?: Integers,
  pstride?: Integers,
  lowShadow?: Integers,
  highShadow?: Integers,
): void {
  const subject = subjectOf(distributee);
  const axes = axesOf(subject);
  const { grid = [], triplets } = subject.root.distribution?.onto ?? {};
  answer(
    "axis_type",
    axisType,
    axes.map(({ kind }) => FORMAT_NAMES[kind]),
  );
  answer(
    "axis_info",
    axisInfo,
    axes.map(({ blockSize }) => blockSize),
  );
  if (processorsRank) processorsRank.value = grid.length;
  answer("processors_shape", processorsShape, grid);

  let along = 0;
  const spans = axes.map(
    ({ dealing }) => (dealing && triplets?.[along++]) ?? { first: 1, last: dealing?.count ?? 1, stride: 1 },
  );
  answer(
    "plb",
    plb,
    spans.map(({ first }) => first),
  );
  answer(
    "pub",
    pub,
    spans.map(({ last }) => last),
  );
  answer(
    "pstride",
    pstride,
    spans.map(({ stride }) => stride),
  );
  const widths = subject.ties.map(({ axis }) => (axis === undefined ? undefined : subject.shadows?.[axis]) ?? [0, 0]);
  answer(
    "low_shadow",
    lowShadow,
    widths.map(([low]) => low),
  );
  answer(
    "high_shadow",
    highShadow,
    widths.map(([, high]) => high),
  );
}

export function hpfMapArray(array: AnyArray<unknown>, templateDim: number, mapArray: Integers): void {
  const subject = subjectOf(array);
  const { shape } = subject.root;
  const axis = axisOf(templateDim, shape.length, "TEMPLATE_DIM");
  const { dealing } = axesOf(subject)[axis];
  answer(
    "map_array",
    mapArray,
    Array.from({ length: shape[axis] }, (_, position) => (dealing?.owner(position) ?? 0) + 1),
  );
}

export function hpfNumberMapped(array: AnyArray<unknown>, processorsDim: number, numberMapped: Integers): void {
  const subject = subjectOf(array);
  const distributed = axesOf(subject).flatMap(({ dealing }, axis) =>
    dealing ? [{ dealing, extent: subject.root.shape[axis] }] : [],
  );
  const { dealing, extent } = distributed[axisOf(processorsDim, distributed.length, "PROCESSORS_DIM")];
  answer(
    "number_mapped",
    numberMapped,
    Array.from({ length: dealing.count }, (_, k) => dealing.owned(span(0, extent - 1), k).count),
  );
}
