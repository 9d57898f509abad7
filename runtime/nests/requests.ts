// How a processor tells the owners of an array which elements it wants, and how either finds them in its memory.
import { Bitmap } from "../distribution/position-set";
import { asBytes } from "../parallel/collectives";
import { machine, receive, send } from "../parallel/machine";
import { Channel } from "../parallel/transport";
import { listOf, type Mapped, type Request, type RunList } from "./findings";
import { type Elements, Selection, Spans } from "./spans";

const FEW_RUNS = 3;
/** The words of a message before its request: the two generations, and where a bitmap starts or else LISTED. */
const HEAD = 3;
const LISTED = -1;
export const NO_GENERATION = -1;

export interface Letter {
  /** The generation of a schedule that still suits the sender, in which case no request comes with the first letter. */
  proposed: number;
  /** The first generation that the sender has not used. */
  fresh: number;
  request: Request;
}

const wordsFor = ({ size }: Mapped): Int32ArrayConstructor | Float64ArrayConstructor =>
  size < 2 ** 31 ? Int32Array : Float64Array;

/** A letter to each of the other active processors. `requests` are by place. */
export function sendLetters(array: Mapped, proposed: number, fresh: number, requests?: readonly Request[]): void {
  const { active, place } = machine;
  for (let turn = 1; turn < active.length; turn++) {
    const to = (place + turn) % active.length;
    const request = requests?.[to] ?? [];
    const body = request instanceof Bitmap ? request.words : request;
    const words = new (wordsFor(array))(HEAD + body.length);
    words.set([proposed, fresh, request instanceof Bitmap ? request.start : LISTED]);
    words.set(body, HEAD);
    send(active[to], asBytes(words));
  }
}

export function receiveLetter(array: Mapped, from: number): Letter {
  const Words = wordsFor(array);
  const words = new Words(machine.transport!.nextLength(Channel.compiler, from) / Words.BYTES_PER_ELEMENT);
  receive(from, asBytes(words));
  const body = words.subarray(HEAD);
  const request = words[2] === LISTED ? body : new Bitmap(words[2], body as Int32Array);
  return { proposed: words[0], fresh: words[1], request };
}

/** Where the elements of a mapped array lie in a local one. */
export interface Addressing {
  strides: readonly number[];
  /** By axis, where the local array has other subscripts: those. */
  subscripts: readonly (((index: number) => number) | undefined)[];
}

/** From the origin of the local array. */
function offsetOf({ lower, shape }: Mapped, position: number, { strides, subscripts }: Addressing): number {
  let offset = 0;
  for (let axis = 0, rest = position; axis < shape.length; axis++) {
    const outer = axis === shape.length - 1 ? 0 : Math.floor(rest / shape[axis]);
    const index = lower[axis] + rest - outer * shape[axis];
    const subscriptOf = subscripts[axis];
    offset += strides[axis] * (subscriptOf ? subscriptOf(index) : index);
    rest = outer;
  }
  return offset;
}

function spansOf(array: Mapped, peer: number, list: RunList, addressing: Addressing): Spans {
  const spans = new Spans(peer, array.type, list.length);
  const line = array.shape[0];
  for (let k = 0; k < list.length; k++) {
    const word = list[k];
    let position = word < 0 ? -1 - word : word;
    for (let left = word < 0 ? list[++k] : 1, count: number; left > 0; left -= count, position += count) {
      count = left === 1 ? 1 : Math.min(left, line - (position % line));
      spans.add(offsetOf(array, position, addressing), count);
    }
  }
  return spans;
}

/** The same elements, by their offsets in the local array over the stride of its first axis. */
function relocated(array: Mapped, request: Bitmap, addressing: Addressing): Bitmap {
  const placeOf = (position: number): number => offsetOf(array, position, addressing) / addressing.strides[0];
  const [{ first, end }, [line]] = [request, array.shape];
  if (array.rank === 1) return new Bitmap(request.start + array.lower[0], request.words);
  const start = placeOf(first) - 32;
  const places = new Bitmap(start, new Int32Array(Math.ceil((placeOf(end - 1) - start) / 32) + 2));
  for (let from = first, to: number; from < end; from = to) {
    to = Math.min(end, from - (from % line) + line);
    const piece = request.between(from, to);
    if (piece) places.include(piece, placeOf(piece.first) - piece.first);
  }
  return places;
}

/** Whether later positions lie further on, by whole strides of the first axis. In a section they may not. */
const keepsOrder = ({ strides }: Addressing): boolean =>
  strides.every((stride, axis) => axis === 0 || (stride / strides[axis - 1] >= 1 && stride % strides[0] === 0));

export function elementsOf(array: Mapped, peer: number, request: Request, addressing: Addressing): Elements {
  if (!(request instanceof Bitmap)) return spansOf(array, peer, request, addressing);
  const { size } = request.census();
  const { subscripts } = addressing;
  if (subscripts[0] && array.rank === 1) return spansOf(array, peer, [-1 - request.first, size], addressing);
  if (subscripts.some(Boolean) || !keepsOrder(addressing)) return spansOf(array, peer, listOf(request), addressing);
  const { start, words } = relocated(array, request, addressing);
  return new Selection(peer, array.type, size, addressing.strides[0] * start, words);
}

/** The request cut where its positions are not consecutive; undefined if that gives more than a few parts. */
export function fewRunsOf(request: Request): RunList[] | undefined {
  if (request instanceof Bitmap) return undefined;
  const runs: number[][] = [];
  for (let k = 0, end = NaN; k < request.length; k++) {
    const word = request[k];
    const [position, count] = word < 0 ? [-1 - word, request[++k]] : [word, 1];
    if (position !== end && runs.push([]) > FEW_RUNS) return undefined;
    runs.at(-1)!.push(-1 - position, count);
    end = position + count;
  }
  return runs;
}
