// Prefix and suffix scans (HPF 2.0 section 7.4.5). Each processor scans its stretch of every line, and then takes in a
// carry from the stretch before. The carries pass down the line, one short message from each processor to the next.
import type { AnyArray } from "../distribution/distributed-array";
import { temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { type ElementType, INTEGER4, LOGICAL1, type NumberData } from "../fortran/elements";
import { machine } from "../parallel/machine";
import { combineOne, delayLines, reduceLines, scanLines } from "./combining";
import { Frame, partOfResult } from "./frame";
import { countTrue, onesOf, replaceUnchosen } from "./masks";
import {
  arrayFunction,
  arrayFunctionOf,
  axisOf,
  checkShape,
  type Integer,
  isArray,
  type Operand,
  scoped,
} from "./operands";
import { Operation, type Operator } from "./operations";
import { copyElement, copyInto, dataOf, fill, type Lines, linesOf, lineStart, receivePart, sendPart } from "./parts";
import { runningSums } from "./running-sums";
import { Runs } from "./runs";

const enum Direction {
  Prefix = 1,
  Suffix = -1,
}

interface Request {
  operator: Operator;
  direction: Direction;
  array: AnyArray<unknown>;
  dim?: Integer;
  mask?: Operand<boolean>;
  segment?: AnyArray<boolean>;
  exclusive?: boolean;
  /** For COUNT: the type of the result. */
  countType?: ElementType<unknown>;
}

/** For each line, how a stretch ends: its last inclusive result, and its last SEGMENT value. */
interface Carry {
  values: FortranArray<unknown>;
  segments?: FortranArray<boolean>;
}

/** This processor's stretch of each line, scanned in place. */
class Stretches {
  private readonly data: NumberData;
  private readonly nothing: NumberData;
  /** From one element of a line to the next that the scan visits. */
  private readonly step: number;
  private readonly lineCount: number;

  constructor(
    private readonly operation: Operation<unknown>,
    values: FortranArray<unknown>,
    private readonly segments: NumberData | undefined,
    private readonly lines: Lines,
    private readonly direction: Direction,
  ) {
    this.data = dataOf(values);
    this.nothing = dataOf(fill(temporary(values.type, 1), operation.identity));
    this.step = direction * lines.inner;
    this.lineCount = lines.inner * lines.outer;
  }

  private firstOf(line: number): number {
    return lineStart(this.lines, line) - (this.step < 0 ? this.step * (this.lines.length - 1) : 0);
  }

  leaveOut(mask: NumberData): void {
    replaceUnchosen(this.operation.type, this.data, this.nothing, mask);
  }

  scan(): void {
    scanLines(this.operation, this.data, this.segments, this.lines, this.direction);
  }

  newCarry(): Carry {
    const { lineCount } = this;
    return {
      values: temporary(this.operation.type, lineCount),
      segments: this.segments && temporary(LOGICAL1, lineCount),
    };
  }

  /** For each line: how many of its first elements go on with the segment that `carry` ends in. */
  reachOf(carry: Carry): Int32Array {
    const { segments, step } = this;
    const { length } = this.lines;
    const reach = new Int32Array(this.lineCount);
    if (!segments) return reach.fill(length);
    const before = dataOf(carry.segments!);
    for (let line = 0; line < reach.length; line++) {
      for (let at = this.firstOf(line); reach[line] < length && !segments[at] === !before[line]; at += step)
        reach[line]++;
    }
    return reach;
  }

  /** Made before `takeIn`, so that the next processor need not wait for that. */
  carryOut(carried: NumberData, reach: Int32Array): Carry {
    const { operation, segments } = this;
    const carry = this.newCarry();
    const [values, lastSegments] = [dataOf(carry.values), carry.segments && dataOf(carry.segments)];
    for (let line = 0; line < this.lineCount; line++) {
      const last = this.firstOf(line) + this.step * (this.lines.length - 1);
      copyElement(operation.type, values, line, this.data, last);
      if (reach[line] === this.lines.length) operation.apply(values, line, carried, line);
      if (lastSegments) lastSegments[line] = segments![last] ? 1 : 0;
    }
    return carry;
  }

  takeIn(carried: NumberData, reach: Int32Array): void {
    const { operation, data, step } = this;
    for (let line = 0; line < reach.length; line++)
      if (reach[line] > 0) combineOne(operation, data, this.firstOf(line), step, reach[line], carried, line);
  }

  /** Moves each inclusive result one place on within its segment. */
  exclude(carried: NumberData, reach: Int32Array): void {
    const { data, nothing } = this;
    const { type } = this.operation;
    delayLines(this.operation, data, this.segments, this.lines, this.direction, nothing);
    for (let line = 0; line < this.lineCount; line++) {
      const first = this.firstOf(line);
      if (reach[line] > 0) copyElement(type, data, first, carried, line);
      else copyElement(type, data, first, nothing, 0);
    }
  }
}

/** The processors before and after this one in a scan. */
type Neighbours = readonly [previous: number | undefined, next: number | undefined];

/** For one line. Integers sum exactly, so the carry can go round first, and one pass gives the results. */
function sumInOnePass(
  { direction, countType, exclusive = false }: Request,
  results: FortranArray<unknown>,
  terms: NumberData,
  [previous, next]: Neighbours,
): void {
  if (results.size === 0) return;
  const [carry, total] = [0, 1].map(() => fill(temporary(INTEGER4, 1), 0));
  const [carried, summed] = [dataOf(carry), dataOf(total)];
  if (next !== undefined && countType) summed[0] = countTrue(terms);
  else if (next !== undefined)
    reduceLines(new Operation(INTEGER4, "+"), summed, terms, undefined, linesOf([terms.length]));
  if (previous !== undefined) receivePart(previous, carry);
  summed[0] += carried[0];
  if (next !== undefined) sendPart(next, total);
  runningSums(dataOf(results), terms, carried[0], { counts: !!countType, direction, isExclusive: exclusive });
}

/**
 * Scans into `results`. `take` gives this processor's part of an operand, and `chain` is the processors that have
 * something of its lines, by rising index.
 */
function scanParts(
  request: Request,
  results: FortranArray<unknown>,
  lines: Lines,
  chain: number[],
  take: <T>(array: AnyArray<T>) => FortranArray<T>,
): void {
  const { operator, direction, array, mask = true, segment, countType } = request;
  const place = chain.indexOf(machine.rank);
  const neighbours: Neighbours = [chain[place - direction], chain[place + direction]];
  const sumsWords = operator === "+" && results.type === INTEGER4 && array.type.bytes === INTEGER4.bytes;
  if (sumsWords && mask === true && !segment && lines.inner * lines.outer === 1)
    return sumInOnePass(request, results, dataOf(take(array)), neighbours);
  const operation = new Operation(results.type, operator);
  scoped(() => copyInto(results, countType ? onesOf(take(array), countType) : take(array)));
  const stretches = new Stretches(operation, results, segment && dataOf(take(segment)), lines, direction);
  if (isArray(mask)) scoped(() => stretches.leaveOut(dataOf(take(mask))));
  else if (!mask) fill(results, operation.identity);
  if (results.size === 0) return;
  stretches.scan();

  const [previous, next] = neighbours;
  const partsOf = ({ values, segments }: Carry): FortranArray<unknown>[] => (segments ? [values, segments] : [values]);
  const carry = stretches.newCarry();
  if (previous !== undefined) for (const part of partsOf(carry)) receivePart(previous, part);
  const reach = previous === undefined ? new Int32Array(carry.values.size) : stretches.reachOf(carry);
  const carried = dataOf(carry.values);
  if (next !== undefined) for (const part of partsOf(stretches.carryOut(carried, reach))) sendPart(next, part);
  stretches.takeIn(carried, reach);
  if (request.exclusive) stretches.exclude(carried, reach);
}

function chainAlong(frame: Frame, axis: number): number[] {
  if (!frame.layout?.holds(machine.rank)) return [machine.rank];
  const stretches = frame.peers(axis).map((rank) => ({ rank, indices: frame.boxOf(rank)![axis] }));
  return stretches
    .filter(({ indices }) => indices.count > 0)
    .sort((a, b) => a.indices.first - b.indices.first)
    .map(({ rank }) => rank);
}

function scan(request: Request): AnyArray<unknown> {
  const { array, mask, segment, dim = array.rank === 1 ? 1 : undefined } = request;
  const type = request.countType ?? array.type;
  const own = Frame.of([array, mask, segment]);
  if (dim !== undefined || !own.isShared) {
    const axis = dim === undefined ? undefined : axisOf(dim, array.rank);
    const frame = own.withRuns(axis ?? 0);
    const result = frame.create(type);
    const [lines, chain] = [linesOf(frame.extents, axis), chainAlong(frame, axis ?? 0)];
    scoped(() => scanParts(request, partOfResult(result), lines, chain, (operand) => frame.take(operand)));
    return result;
  }
  const runs = Runs.even(array.size, true);
  const results = temporary(type, runs.length);
  const chain = machine.active.filter((_, place) => runs.lengthOf(place) > 0);
  for (const operand of [mask, segment]) if (isArray(operand)) checkShape(operand, array.shape);
  scoped(() => scanParts(request, results, linesOf([runs.length]), chain, (operand) => runs.take(operand)));
  return runs.put(results, own.create(type));
}

const masked = (operator: Operator, direction: Direction) =>
  arrayFunction(
    (
      array: AnyArray<unknown>,
      dim?: Integer,
      mask?: Operand<boolean>,
      segment?: AnyArray<boolean>,
      exclusive?: boolean,
    ) => scan({ operator, direction, array, dim, mask, segment, exclusive }),
  );

const unmasked = (operator: Operator, direction: Direction) =>
  arrayFunction((array: AnyArray<unknown>, dim?: Integer, segment?: AnyArray<boolean>, exclusive?: boolean) =>
    scan({ operator, direction, array, dim, segment, exclusive }),
  );

const counting = (direction: Direction) =>
  arrayFunctionOf(
    (array: AnyArray<boolean>, dim?: Integer, segment?: AnyArray<boolean>, exclusive?: boolean) =>
      scan({ operator: "+", direction, array, dim, segment, exclusive, countType: INTEGER4 }) as AnyArray<number>,
  );

export const sumPrefix = masked("+", Direction.Prefix);
export const sumSuffix = masked("+", Direction.Suffix);
export const productPrefix = masked("*", Direction.Prefix);
export const productSuffix = masked("*", Direction.Suffix);
export const maxvalPrefix = masked("max", Direction.Prefix);
export const maxvalSuffix = masked("max", Direction.Suffix);
export const minvalPrefix = masked("min", Direction.Prefix);
export const minvalSuffix = masked("min", Direction.Suffix);
export const iallPrefix = masked("iand", Direction.Prefix);
export const iallSuffix = masked("iand", Direction.Suffix);
export const ianyPrefix = masked("ior", Direction.Prefix);
export const ianySuffix = masked("ior", Direction.Suffix);
export const iparityPrefix = masked("ieor", Direction.Prefix);
export const iparitySuffix = masked("ieor", Direction.Suffix);
export const allPrefix = unmasked("and", Direction.Prefix);
export const allSuffix = unmasked("and", Direction.Suffix);
export const anyPrefix = unmasked("or", Direction.Prefix);
export const anySuffix = unmasked("or", Direction.Suffix);
export const parityPrefix = unmasked("neqv", Direction.Prefix);
export const paritySuffix = unmasked("neqv", Direction.Suffix);
export const copyPrefix = unmasked("copy", Direction.Prefix);
export const copySuffix = unmasked("copy", Direction.Suffix);
export const countPrefix = counting(Direction.Prefix);
export const countSuffix = counting(Direction.Suffix);
