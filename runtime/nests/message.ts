// The parcels that travel together between two processors.
import { DistributedArray } from "../distribution/distributed-array";
import type { FortranArray } from "../fortran/array";
import type { DataConstructor, NumberData } from "../fortran/elements";
import { allocateBlock, type Block, freeBlock, reservedBlock } from "../fortran/memory";
import type { Operand, Parcel } from "./operand";
import type { Recorder } from "./recorder";

/** A message of up to so many bytes is put together in a buffer that is always there. */
const STAGED = 2 ** 16;
/** A shorter run of an array is sooner copied to that buffer than looked for. */
const SHORT_RUN = 256;

/** By operand: its local array, or the item of the nest's list that leads to its own storage. */
export type Arrays = readonly unknown[];

export function arrayIn(arrays: Arrays, operand: number, isOwn: boolean): FortranArray<unknown> {
  const item = arrays[operand];
  if (!isOwn) return item as FortranArray<unknown>;
  return (item instanceof DistributedArray ? item : (item as Operand<unknown>).array!).local;
}

const viewOf = ({ type }: Parcel): DataConstructor => type.view ?? Uint8Array;

function viewIn({ buffer, address, bytes }: Block, view: DataConstructor): NumberData {
  return new view(buffer, address, Math.floor(bytes / view.BYTES_PER_ELEMENT)) as NumberData;
}

/** Its views are kept, since making one costs more than sending a short message. */
class Stage {
  private block: Block | undefined = undefined;
  private readonly views = new Map<DataConstructor, NumberData>();

  view(view: DataConstructor): NumberData {
    let found = this.views.get(view);
    if (!found) this.views.set(view, (found = viewIn((this.block ??= reservedBlock(STAGED)), view)));
    return found;
  }
}

const [SENDING, RECEIVING] = [new Stage(), new Stage()];

class Part {
  /** Where it is in the message, in the numbers of its view. */
  at = 0;
  staged: NumberData | undefined = undefined;

  constructor(
    readonly operand: number,
    readonly parcel: Parcel,
    readonly width: number,
  ) {}
}

export class Message {
  private length = 0;
  private readonly parts: Part[] = [];
  private staged: Uint8Array | undefined = undefined;
  /** The array that its only parcel was last looked for in, if that is in the heap, and the run that it is there. */
  private searched: FortranArray<unknown> | undefined = undefined;
  private run: Uint8Array | undefined = undefined;
  /** While it is under way: whether it lies in a buffer, and that buffer if it is not the stage. */
  private isBuffered = false;
  private block: Block | undefined = undefined;

  /** `isOwn`: the arrays at this end are the operands' own, and not the local ones. */
  constructor(
    readonly peer: number,
    private readonly isOutgoing: boolean,
    private readonly isOwn: boolean,
  ) {}

  /** Before it is first used. With the widest numbers first, all are aligned. */
  add(operand: number, parcel: Parcel): this {
    const { parts } = this;
    const part = new Part(operand, parcel, viewOf(parcel).BYTES_PER_ELEMENT);
    let k = parts.length;
    for (; k > 0 && parts[k - 1].width < part.width; k--) parts[k] = parts[k - 1];
    parts[k] = part;
    this.length = 0;
    for (k = 0; k < parts.length; k++) {
      parts[k].at = this.length / parts[k].width;
      this.length += parts[k].parcel.bytes;
    }
    return this;
  }

  /** Where its bytes are to be: in an array itself, or in a buffer that `release` gives up. */
  room(arrays: Arrays): Uint8Array {
    const { length } = this;
    const run = length >= SHORT_RUN && this.parts.length === 1 ? this.runIn(arrays) : undefined;
    this.isBuffered = !run;
    if (run) return run;
    if (length <= STAGED) return this.staged ?? this.stage();
    return viewIn((this.block = allocateBlock(length, false)), Uint8Array) as Uint8Array;
  }

  packed(arrays: Arrays): Uint8Array {
    const room = this.room(arrays);
    const { parts } = this;
    for (let k = 0; this.isBuffered && k < parts.length; k++) {
      const part = parts[k];
      part.parcel.pack(arrayIn(arrays, part.operand, this.isOwn), this.bufferOf(part), part.at);
    }
    return room;
  }

  unpack(arrays: Arrays): void {
    const { parts } = this;
    for (let k = 0; this.isBuffered && k < parts.length; k++) {
      const part = parts[k];
      part.parcel.unpack(this.bufferOf(part), part.at, arrayIn(arrays, part.operand, this.isOwn));
    }
    this.release();
  }

  record(recorder: Recorder, arrays: Arrays): void {
    const { peer, isOutgoing, isOwn } = this;
    if (this.length > STAGED) return recorder.giveUp();
    const bytes = this.staged ?? this.stage();
    recorder.step(peer, isOutgoing ? undefined : bytes, isOutgoing ? bytes : undefined);
    for (const { operand, parcel, at, width } of this.parts) {
      const copy = parcel.regionCopy?.(arrayIn(arrays, operand, isOwn), isOutgoing);
      const [array, place] = [{ operand, isOwn }, { address: bytes.byteOffset + at * width }];
      recorder.move(copy, width, isOutgoing ? place : array, isOutgoing ? array : place);
    }
  }

  release(): void {
    if (!this.block) return;
    freeBlock(this.block);
    this.block = undefined;
  }

  private bufferOf(part: Part): NumberData {
    return part.staged ?? viewIn(this.block!, viewOf(part.parcel));
  }

  private runIn(arrays: Arrays): Uint8Array | undefined {
    const { operand, parcel } = this.parts[0];
    const array = arrayIn(arrays, operand, this.isOwn);
    if (array === this.searched) return this.run;
    if (!array.block?.inHeap) return parcel.runIn(array);
    this.searched = array;
    return (this.run = parcel.runIn(array));
  }

  private stage(): Uint8Array {
    const { parts } = this;
    const stage = this.isOutgoing ? SENDING : RECEIVING;
    for (let k = 0; k < parts.length; k++) parts[k].staged = stage.view(viewOf(parts[k].parcel));
    return (this.staged = (stage.view(Uint8Array) as Uint8Array).subarray(0, this.length));
  }
}
