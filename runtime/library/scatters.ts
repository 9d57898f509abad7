// Combining scatters (HPF 2.0 section 7.4.4). The result is built in even runs, so that an owner is found by a division.
import type { AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { INTEGER4, REAL8 } from "../fortran/elements";
import { allReduce } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { bucketsOf } from "./buckets";
import { combineAll } from "./combining";
import { addAxis, deposit, type Targets } from "./deposit";
import { updatersOfBase } from "./destination";
import { copyArray, Frame, partOfResult } from "./frame";
import { onesOf } from "./masks";
import {
  type ArrayResult,
  type ElementOf,
  type Integer,
  isArray,
  isMapped,
  type Operand,
  resultOf,
  scoped,
  volume,
} from "./operands";
import { Operation, type Operator } from "./operations";
import { dataOf, fill } from "./parts";
import { dealOut, lengthsDealt, Runs, sendPieces, sentBy } from "./runs";
import { planFor } from "./scatter-schedules";
import { scatterByWindows, suitsWindow } from "./scatter-windows";
import { surveyOf } from "./survey";

/** A BASE counts as small up to this many times a processor's share of ARRAY. */
const SMALL_BASE = 2;
/** Up to this, it is sooner sent whole than looked into. */
const TINY_BASE = 1 / 16;

/** The indices into a vector serve as they are, with an origin of 1. Whoever uses those must see that they are in bounds. */
function targetsOf(
  frame: Frame,
  indices: Operand<Integer>[],
  mask: Operand<boolean> | undefined,
  shape: readonly number[],
): Targets {
  const [only, other] = indices;
  if ((mask ?? true) === true && other === undefined && isArray(only) && only.type === INTEGER4)
    return { positions: frame.takeIntegers(only), origin: 1 };
  const [positions, chosen] = [temporary(INTEGER4, volume(frame.extents)), frame.takeMask(mask)];
  indices.forEach((index, axis) => scoped(() => addAxis(positions, chosen, frame.takeIntegers(index), shape, axis)));
  return { positions, origin: 0 };
}

/** For targets of which some are not in BASE. Either they are NOWHERE, or this reports the first. */
function checkStrays({ positions, origin }: Targets, baseSize: number): void {
  if (origin === 1) addAxis(temporary(INTEGER4, positions.size), undefined, positions, [baseSize], 0);
}

function depositInBase<T>(
  operation: Operation<T>,
  base: FortranArray<T>,
  values: FortranArray<T>,
  targets: Targets,
): void {
  if (deposit(operation, base, values, targets) < values.size) checkStrays(targets, base.size);
}

/** For a small BASE: each processor combines into a whole one of its own, and deals that out. */
function combineFirst<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: FortranArray<T>,
  targets: Targets,
): void {
  const totals = fill(temporary(run.type, runs.size), operation.neutral);
  depositInBase(operation, totals, values, targets);
  const outgoing = machine.active.map((_, place) => runs.lengthOf(place));
  dealOut(
    totals,
    outgoing,
    outgoing.map(() => runs.length),
    (piece) => combineAll(operation, dataOf(run), dataOf(piece)),
  );
}

/** Sends each value, with its position in the run, to the processor that has the run. */
function sendFirst<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: FortranArray<T>,
  targets: Targets,
): void {
  const { lengths, ...sorted } = bucketsOf(values, targets, runs);
  const incoming = lengthsDealt(lengths);
  const [ownValues, ownTargets] = [sendPieces(sorted.values, lengths), sendPieces(sorted.positions, lengths)];
  incoming.forEach((length, place) =>
    scoped(() =>
      deposit(operation, run, sentBy(place, length, ownValues), {
        positions: sentBy(place, length, ownTargets),
        origin: 0,
      }),
    ),
  );
}

/** In the way that moves least. `share` is the number of values for each processor. */
function send<T>(
  operation: Operation<T>,
  run: FortranArray<T>,
  runs: Runs,
  values: FortranArray<T>,
  targets: Targets,
  share: number,
): void {
  const mayCombine = operation.operator !== "copy" && runs.size <= SMALL_BASE * share;
  if (mayCombine && runs.size <= TINY_BASE * share) return combineFirst(operation, run, runs, values, targets);
  const survey = surveyOf(targets, runs);
  if (survey.negatives > 0 || survey.end > runs.size) checkStrays(targets, runs.size);
  const { windows, schedule } = planFor(targets, runs, survey, suitsWindow(operation, survey, runs, share));
  if (windows) return scatterByWindows(operation, run, runs, values, targets, windows);
  if (schedule) return schedule.follow(operation, run, runs, values);
  const { bytes } = run.type;
  const bytesIfCombined = runs.size * bytes * (machine.active.length - 1);
  const travelling = (): number => allReduce(REAL8, survey.travelling, (a, b) => a + b);
  const combines = mayCombine && bytesIfCombined <= travelling() * (bytes + INTEGER4.bytes);
  (combines ? combineFirst : sendFirst)(operation, run, runs, values, targets);
}

/** After BASE come an index for each of its axes, and then the mask. */
type Scattered = [
  array: AnyArray<unknown>,
  base: AnyArray<unknown>,
  ...rest: (Operand<Integer> | Operand<boolean> | undefined)[],
];

function scatter(operator: Operator, args: Scattered): AnyArray<unknown> {
  const [array, base, ...rest] = args;
  const [indices, mask] = [
    rest.slice(0, base.rank) as Operand<Integer>[],
    rest[base.rank] as Operand<boolean> | undefined,
  ];
  const isShared = args.some(isMapped);
  const frame = Frame.of([array, ...rest], isShared);
  const operation = new Operation(base.type, operator);
  const result = Frame.of([base], isShared).create(base.type);
  const { block } = partOfResult(result);
  const isInBase = block !== undefined && block === partOfResult(base).block;
  scoped(() => {
    const targets = targetsOf(frame, indices, mask, base.shape);
    const isCount = array.type.category !== base.type.category;
    const values = isCount ? onesOf(frame.take(array), base.type) : frame.take(array);
    if (!isShared || machine.active.length === 1) {
      if (!isInBase) copyArray(result, base);
      return depositInBase(operation, partOfResult(result), values, targets);
    }
    const runs = Runs.even(base.size, true);
    const run = isInBase ? runs.take(base) : runs.copy(base, runs.roomIn(result));
    scoped(() => send(operation, run, runs, values, targets, array.size / machine.active.length));
    runs.put(run, result);
  });
  return result;
}

function scatterWith(
  operator: Operator,
): <Args extends Scattered>(...args: Args) => ArrayResult<Args, ElementOf<Args[1]>> {
  const compute = <Result>(...args: Scattered): Result => resultOf((...operands) => scatter(operator, operands), args);
  updatersOfBase.add(compute);
  return compute as never;
}

export const sumScatter = scatterWith("+");
export const productScatter = scatterWith("*");
export const maxvalScatter = scatterWith("max");
export const minvalScatter = scatterWith("min");
export const iallScatter = scatterWith("iand");
export const ianyScatter = scatterWith("ior");
export const iparityScatter = scatterWith("ieor");
export const allScatter = scatterWith("and");
export const anyScatter = scatterWith("or");
export const parityScatter = scatterWith("neqv");
export const countScatter = scatterWith("+");
export const copyScatter = scatterWith("copy");
