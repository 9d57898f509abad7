// MAXLOC and MINLOC. Each processor searches its part, and the candidates are compared.
import type { AnyArray } from "../distribution/distributed-array";
import { nth } from "../distribution/sequence";
import { automatic, temporary } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { arrayOf } from "../fortran/constructors";
import { type ElementType, INTEGER4, type NumberData } from "../fortran/elements";
import { allReduceBytes } from "../parallel/collectives";
import { machine } from "../parallel/machine";
import { Frame, partOfResult } from "./frame";
import {
  type ArrayResult,
  axisOf,
  type Integer,
  type Operand,
  resultOf,
  scoped,
  subscriptsAt,
  unmappedIfWhole,
  volume,
} from "./operands";
import { copyElement, copyRun, dataOf, keysOf, linesOf, lineStart } from "./parts";
import { laterWins, type Search, searchLines } from "./search";

/** Whether another processor's candidate replaces this one's. A place of 0 stands for no candidate. */
function replaces(theirKey: number, theirPlace: number, key: number, place: number, search: Search): boolean {
  if (theirPlace === 0 || place === 0) return place === 0;
  return theirPlace > place ? laterWins(theirKey, key, search) : !laterWins(key, theirKey, search);
}

/** A candidate travels as its place in array element order, and then its value. */
interface Candidate {
  bytes: Uint8Array;
  place: Float64Array;
  value: NumberData;
}

const candidates = new WeakMap<ElementType<unknown>, Candidate[]>();

/** Room for two, which is kept because making it costs more than sending it. */
function candidatesFor(type: ElementType<unknown>): Candidate[] {
  const create = (): Candidate => {
    const buffer = new ArrayBuffer(8 + type.bytes);
    const value = new type.view!(buffer, 8, type.slots) as NumberData;
    return { bytes: new Uint8Array(buffer), place: new Float64Array(buffer, 0, 1), value };
  };
  if (!candidates.has(type)) candidates.set(type, [create(), create()]);
  return candidates.get(type)!;
}

/** The subscripts of the best element of the whole array. */
function locate<T>(array: AnyArray<T>, mask: Operand<boolean> | undefined, search: Search): number[] {
  const frame = Frame.of([array, mask]);
  const { type, shape } = array;
  const part = frame.take(array);
  const found = dataOf(temporary(INTEGER4, 1));
  searchLines(found, part, frame.takeMask(mask), linesOf(frame.extents), search);
  let place = found[0] >>> 0;
  if (frame.isShared) {
    const [mine, theirs] = candidatesFor(type);
    mine.place[0] = 0;
    if (place > 0) {
      const box = frame.boxOf(machine.rank)!;
      const subscripts = subscriptsAt(place - 1, frame.extents).map((local, axis) => nth(box[axis], local - 1));
      mine.place[0] = subscripts.reduce(
        (total, subscript, axis) => total + (subscript - 1) * volume(shape.slice(0, axis)),
        1,
      );
      copyElement(type, mine.value, 0, dataOf(part), place - 1);
    }
    allReduceBytes(mine.bytes, theirs.bytes, () => {
      const [key, theirKey] = [mine, theirs].map(({ value }) => type.load(value, 0) as number);
      if (replaces(theirKey, theirs.place[0], key, mine.place[0], search)) mine.bytes.set(theirs.bytes);
    });
    place = mine.place[0];
  }
  return place === 0 ? shape.map(() => 0) : subscriptsAt(place - 1, shape);
}

function locateAlong<T>(
  array: AnyArray<T>,
  axis: number,
  mask: Operand<boolean> | undefined,
  search: Search,
): AnyArray<number> {
  const frame = Frame.of([array, mask]);
  const reduced = frame.without(axis);
  const [part, lines] = [frame.take(array), linesOf(frame.extents, axis)];
  const found = temporary(INTEGER4, lines.inner * lines.outer);
  const places = dataOf(found);
  searchLines(places, part, frame.takeMask(mask), lines, search);
  if (!frame.isShared) return found.shaped(...reduced.shape);

  const best = automatic(array.type, found.size);
  const [values, elements] = [dataOf(best), dataOf(part)];
  const indices = frame.boxOf(machine.rank)?.[axis];
  places.forEach((place, line) => {
    if (place === 0) return;
    copyElement(array.type, values, line, elements, lineStart(lines, line) + (place - 1) * lines.inner);
    places[line] = nth(indices!, place - 1);
  });
  frame.collect(axis, reduced, [found, best], ([theirFound, theirBest]) => {
    const [keys, theirKeys, theirPlaces, theirValues] = [
      keysOf(best),
      keysOf(theirBest),
      dataOf(theirFound),
      dataOf(theirBest),
    ];
    for (let line = 0; line < places.length; line++) {
      if (!replaces(theirKeys[line], theirPlaces[line], keys[line], places[line], search)) continue;
      places[line] = theirPlaces[line];
      copyElement(array.type, values, line, theirValues, line);
    }
  });
  const result = reduced.create(INTEGER4);
  copyRun(INTEGER4, dataOf(partOfResult(result)), 0, places, 0, volume(reduced.extents));
  return result;
}

type Searched = [array: AnyArray<unknown>, dim?: Integer, mask?: Operand<boolean>, back?: boolean];
/** With DIM it is a scalar for a vector. Without DIM every processor has all of it. */
type Location<Args extends Searched> = Args[1] extends Integer
  ? ArrayResult<Args, number> & number
  : FortranArray<number>;

function location(largest: boolean): <Args extends Searched>(...args: Args) => Location<Args> {
  const compute = (...[array, dim, mask, back = false]: Searched): unknown => {
    const axis = dim === undefined ? undefined : axisOf(dim, array.rank);
    if (axis !== undefined && array.rank > 1) return locateAlong(array, axis, mask, { largest, back });
    const subscripts = scoped(() => locate(array, mask, { largest, back }));
    return axis === undefined ? arrayOf(INTEGER4, subscripts) : subscripts[0];
  };
  return (...args) =>
    args[1] === undefined
      ? (compute(...(args.map(unmappedIfWhole) as Searched)) as never)
      : resultOf<Searched, never>(compute, args);
}

export const maxloc = location(true);
export const minloc = location(false);
