// How a processor tells the owners of an array which elements it wants, and how either finds them in its memory.
import { Bitmap } from "../distribution/position-set";
import { asBytes } from "../parallel/collectives";
import { machine, receive, send } from "../parallel/machine";
import { Channel } from "../parallel/transport";
import type { Mapped, Request, RunList } from "./findings";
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
  /** By axis, where the local array has other subscripts: those, which keep the order of the indices and have no gaps. */
  subscripts: readonly (((index: number) => number) | undefined)[];
}

function spansOf({ type, lower, shape }: Mapped, peer: number, list: RunList, addressing: Addressing): Spans {
  const { strides, subscripts } = addressing;
  const spans = new Spans(peer, type, list.length);
  const last = shape.length - 1;
  for (let k = 0; k < list.length; k++) {
    const word = list[k];
    let position = word < 0 ? -1 - word : word;
    for (const end = position + (word < 0 ? list[++k] : 1); position < end;) {
      let count = end - position;
      let offset = 0;
      for (let axis = 0, rest = position; axis <= last; axis++) {
        const outer = axis === last ? 0 : Math.floor(rest / shape[axis]);
        const along = rest - outer * shape[axis];
        const subscriptOf = subscripts[axis];
        if (axis === 0) count = Math.min(count, shape[0] - along);
        offset += strides[axis] * (subscriptOf ? subscriptOf(lower[axis] + along) : lower[axis] + along);
        rest = outer;
      }
      spans.add(offset, count);
      position += count;
    }
  }
  return spans;
}

export function elementsOf(array: Mapped, peer: number, request: Request, addressing: Addressing): Elements {
  if (!(request instanceof Bitmap)) return spansOf(array, peer, request, addressing);
  const { size } = request.census();
  if (addressing.subscripts[0]) return spansOf(array, peer, [-1 - request.first, size], addressing);
  return new Selection(peer, array.type, size, addressing.strides[0] * (array.lower[0] + request.start), request.words);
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
